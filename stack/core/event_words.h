/* The journal and the step library have some members of an event as text in others: a step's `state` in `name`,
 * `verdict` and `s_tmsi` in `value`, and a requirement's `state` in `observed`. Only those two edges convert. */
#pragma once

#include "stack/core/event.h"

/* A shallow copy with `name` and `value` as the edges have them. */
struct event event_in_words(const struct event *event);
/* Its `observed`, likewise. */
const char *check_in_words(const struct event_check *check);

/* The other way, in place; `checks` are the event's. False if a word is missing or unknown: that member is then its
 * NONE, and the others are converted all the same. */
bool event_from_words(struct event *event, struct event_check *checks, struct error *error);
