/* The filter of the list of cases. */
#pragma once

#include "lua/runner.h"

/* Every word must fit: the name of a radio access is the case's own; a pattern matches its id; any other is part of its
 * id, title, group or clauses. Letter case does not count. */
bool case_filter_passes(const char *filter, const struct case_info *info);
/* The filter that a line at the prompt stands for: what follows a slash, or all of a line that cannot become a command.
 * NULL if it is none. */
const char *case_filter_in(const char *line);
