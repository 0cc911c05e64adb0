/* Keeps every event for a test to look through. */
#pragma once

#include "stack/core/network.h"

#define RECORDER_LIMIT 2048

struct recorder {
	struct event_listener listener;
	struct event *events[RECORDER_LIMIT];
	size_t count, next;
};

/* A talloc chunk. It starts the clock. */
struct recorder *recorder_start(void *context);
/* The next event of that kind, passing over others. NULL, with nothing passed over, if there is none. */
const struct event *recorder_take(struct recorder *recorder, enum event_kind kind);
/* Gives the command a ticket, runs it and the clock for `duration`, and returns its outcome if it has one. */
const struct event *recorder_run(struct recorder *recorder, struct network *network, struct command command,
				 usec_t duration);
