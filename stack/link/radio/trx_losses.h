/* What was lost between sscon and the air, as sscon's own punctuality, the transceiver's clock and its counters show.
 * Tells whether a block that nothing acknowledges was on the air, and reports losses that spoil a case. */
#pragma once

#include "stack/link/radio/trx_counters.h"

#include <osmocom/core/timer.h>

struct trx_losses {
	const struct link_config *link;
	const struct endpoint *peer;
	void (*confirm)(struct trx_losses *losses, const char *doubt);

	struct trx_counters counters;
	enum { UNCOUNTED, FIRST_READING, COUNTING } state;
	struct osmo_timer_list timer; /* until the next request, or until its reply is overdue */
	bool asking;
	usec_t asked, asked_before;
	uint64_t last[TRX_COUNTERS];
	bool advised_of_port, advised_of_clipping;

	/* The blocks that wait to be confirmed. */
	struct {
		bool open, clock_agrees, counters_agree;
		usec_t from, to, least_margin;
		struct error doubt; /* or empty */
	} watch;
	usec_t confirmed_to; /* the end of the last that were, or 0 */

	/* Frames lost lately, which drain away. A late frame is seen by both sides, and must not count twice. */
	struct recent_loss {
		double frames;
		usec_t at;
	} late, counted;
};

void losses_init(struct trx_losses *losses, const struct link_config *link, const struct endpoint *peer,
		 void (*confirm)(struct trx_losses *losses, const char *doubt));
/* The carrier is on the air from `first_frame` on. */
void losses_start(struct trx_losses *losses, usec_t first_frame);
/* What waits is never confirmed. */
void losses_stop(struct trx_losses *losses);

/* The block that is on the air between these times is about to be sent. `confirm` follows. */
void losses_watch(struct trx_losses *losses, usec_t from, usec_t to);
/* The frame that starts at `air` has been sent, `margin` before that. */
void losses_frame_sent(struct trx_losses *losses, usec_t air, usec_t margin);
/* A clock indication for the frame that was reckoned to start at `air` has come, `early` before that. */
void losses_clock(struct trx_losses *losses, usec_t air, usec_t early);
