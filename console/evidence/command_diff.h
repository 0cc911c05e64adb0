/* Compares the EV_COMMAND of a replayed case with a recorded one. Texts are talloc children of `context`. */
#pragma once

#include "stack/core/event.h"

bool same_command(const struct event *one, const struct event *other);
/* "send ATTACH ACCEPT", or with `in_full` all that same_command() looks at. */
char *command_text(void *context, const struct event *command, bool in_full);
/* How two that are not the same differ, as the reason of a verdict. */
char *command_difference(void *context, const struct event *issued, const struct event *recorded);
