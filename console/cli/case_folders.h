/* Where cases are looked for. Reading all that come with sscon takes longer than running one, so they are read as they
 * are needed. The user's own are always read, so that a broken one is always named. */
#pragma once

#include "stack/core/config.h"

/* For open_cases(): a folder given with --cases. */
bool add_case_folder(const char *path, struct error *error);
/* Opens the runner with the cases that come with sscon and the user's own. */
bool open_cases(const struct config *config, struct error *error);
/* The same, but of the former only what it takes to find `names`, as need_case() does. With no names it is not known
 * what will be needed: all are then read if the user has cases, and none otherwise. */
bool open_cases_for(const struct config *config, const char *const *names, size_t count, struct error *error);

/* After this the catalogue has the cases of that id or pattern, if there are any. A Lua file needs none. */
bool need_case(const char *name, struct error *error);
bool need_all_cases(struct error *error);

/* That of the cases that come with sscon, once they have been opened. */
const char *own_cases_folder(void);
/* Is this path, from a journal, that of a file which was run by its path and is still there? */
bool is_recorded_file(const char *path);
