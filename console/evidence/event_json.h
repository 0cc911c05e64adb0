/* An event as the JSON object that a journal holds. */
#pragma once

#include "stack/core/event.h"

#include <jansson.h>

/* Any text: bytes that are not UTF-8 become \xNN. */
json_t *json_from_text(const char *text);

/* `start` is the clock's reading that becomes time zero. */
json_t *event_to_json(const struct event *event, usec_t start);
/* The event borrows its text from `object`; the rest is allocated under `context`. */
bool event_from_json(void *context, const json_t *object, struct event *event, struct error *error);
