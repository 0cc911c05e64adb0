/* What is said of a case above its steps: by sscon show, at the prompt and in the list of cases. */
#pragma once

#include "lua/runner.h"

#define FACT_LABEL_WIDTH 14

struct case_fact {
	const char *label, *text;
};

/* Ends with a NULL label. A talloc chunk that owns the texts. */
struct case_fact *case_facts(const struct case_info *info);
