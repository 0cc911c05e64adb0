/* The two ends of one TBF in acknowledged mode (44.060 9.1). Both start as all zeroes. Blocks are counted from the
 * start of the TBF; only on the air do their numbers wrap. */
#pragma once

#include "stack/codec/um/rlcmac.h"

#define RLC_WINDOW 64
#define RLC_MAX_FRAMES 8 /* in one TBF */
#define RLC_MAX_FRAME_LENGTH 1560

struct rlc_sent_block {
	struct rlc_data data;
	enum { RLC_PENDING, RLC_WANTED, RLC_ACKNOWLEDGED } state;
	uint8_t carries, completes; /* bit n is the TBF's frame n */
};

struct rlc_cursor {
	size_t frame, offset;
};

struct rlc_sender {
	struct bytes frames[RLC_MAX_FRAMES]; /* borrowed until they are delivered */
	size_t frame_count;
	struct rlc_cursor cursor;
	uint32_t oldest, next; /* V(A), V(S) */
	uint32_t repeat;
	struct rlc_sent_block window[RLC_WINDOW];
};

/* How the next new block is made. */
struct rlc_format {
	uint8_t coding_scheme;
	bool has_tlli;
	uint32_t tlli;
	uint8_t countdown_max;
};

/* False once the TBF is full or has begun. */
bool rlc_sender_add(struct rlc_sender *sender, struct bytes frame);
/* Whether a block is due that is new, or known to be missing. */
bool rlc_sender_has_news(const struct rlc_sender *sender);
/* A missing block, else a new one, else those that await their acknowledgement in turn; NULL if there is none. */
const struct rlc_sent_block *rlc_sender_next(struct rlc_sender *sender, const struct rlc_format *format);
/* Returns how many more frames it delivers. An ack for blocks that were never sent counts for nothing. */
size_t rlc_sender_acknowledge(struct rlc_sender *sender, const struct rlc_ack *ack);
/* Takes all that is not acknowledged for missing. */
void rlc_sender_repeat_all(struct rlc_sender *sender);
bool rlc_sender_finished(const struct rlc_sender *sender);

struct rlc_receiver {
	uint32_t oldest, next; /* V(Q), V(R) */
	bool complete;
	bool held[RLC_WINDOW];
	struct rlc_data window[RLC_WINDOW];
	size_t length;
	uint8_t frame[RLC_MAX_FRAME_LENGTH];
};

/* Delivers the frames that the block completes, in order; one that is too long is cut. False if the block is not new.
 */
bool rlc_receive(struct rlc_receiver *receiver, const struct rlc_data *data,
		 void (*deliver)(void *context, struct bytes frame), void *context);
struct rlc_ack rlc_receiver_ack(const struct rlc_receiver *receiver);
