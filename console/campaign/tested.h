/* tested.tsv, beside the cases that come with sscon: a case's id, a third-party peer and the verdict on each line. */
#pragma once

#include "lua/runner.h"

/* "srsUE 23.04: PASS; ...", or that there is none, or why that is not known. A talloc child of `context`. */
const char *tested_against(void *context, const struct case_info *info);
