/* How time passes in a session: the operator's own waits, jumps, and whether the built-in device's clock hurries. */
#pragma once

#include "console/ladder/view.h"
#include "console/prompt/words.h"

/* The operator's `wait`, with its arguments. A message that has come since the last pace_mark() counts, once. */
bool pace_wait(const struct words *words, struct error *error);
void pace_mark(void);
/* What the operator or else the case now waits for, as an EV_WAIT; or NULL. */
const struct event *pace_waiting(void);
bool pace_can_jump(void);
bool pace_jump(struct error *error);

/* The rest is for session.c. */

/* If `scripted`, the clock always hurries. */
void pace_open(struct view *view, bool scripted);
void pace_close(void);
/* Before the view has the event. */
void pace_hear(const struct event *event);
/* Ends the operator's wait if it is over. False if it has come to nothing. */
bool pace_follow_wait(struct error *error);
void pace_set_clock(bool quitting);

bool pace_waiting_by_hand(void);
bool pace_work_is_due(void);
/* The clock is frozen, and nothing will happen until it is let go. */
bool pace_stands_still(void);
/* Has what was typed last run its course? */
bool pace_device_settled(void);
