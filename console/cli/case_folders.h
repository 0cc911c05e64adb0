/* Where cases are looked for. */
#pragma once

#include "stack/core/config.h"

/* For open_cases(): a folder given with --cases. */
bool add_case_folder(const char *path, struct error *error);
/* Opens the runner with the cases that come with sscon and the user's own. */
bool open_cases(const struct config *config, struct error *error);
