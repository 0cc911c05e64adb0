/* The command `wait`, for the operator and for each program that is connected. */
#pragma once

#include "console/ladder/view.h"
#include "console/prompt/words.h"
#include "stack/codec/nas/nas.h"

#include <osmocom/core/timer.h>

/* Starts zeroed. */
struct wait {
	const struct nas_message_def *message; /* NULL if the time is to pass */
	usec_t duration;
	uint64_t unseen; /* the first row that may match; after a match, the one that follows it */
	struct osmo_timer_list timer;
};

enum wait_progress { WAIT_ON, WAIT_OVER, WAIT_IN_VAIN };

/* `words` are the command with its arguments. */
bool wait_start(struct wait *wait, const struct words *words, struct error *error);
/* `in_vain` ends it at once, as the clock will not move. */
enum wait_progress wait_follow(struct wait *wait, const struct view *view, bool in_vain, struct error *error);
