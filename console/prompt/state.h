/* What the commands `state`, `verdict` and `auto list` tell. */
#pragma once

#include "stack/core/event.h"

/* "idle", "running", "paused" or "action": what the session is at. */
const char *state_word(void);
/* The EV_VERDICT of the newest run of a case in this session, or with NULL of the last case. There is none while cases
 * are running, so that an older one cannot be taken for theirs. */
const struct event *state_verdict(const char *id, struct error *error);

void state_show(void);
void state_show_orders(void);
