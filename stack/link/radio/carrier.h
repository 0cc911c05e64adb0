/* Between the blocks of one carrier and its bursts (45.002, 45.003). */
#pragma once

#include "stack/link/radio/frames.h"
#include "stack/link/radio/trxd.h"

#define TIMESLOTS 8
#define MAX_TIMING_ADVANCE 63
#define BLOCK_BURSTS 4
#define CODED_BITS 116 /* of a normal burst, with its stealing flags */

struct coded_block {
	bool used;
	frame_t start;
	ubit_t bits[BLOCK_BURSTS][CODED_BITS];
};

struct partial_block {
	unsigned bursts; /* how many have come */
	frame_t start;
	struct um_block block;
	sbit_t bits[BLOCK_BURSTS][CODED_BITS];
};

/* Set the first four members, and zero the rest. */
struct carrier {
	uint16_t arfcn;
	uint8_t bsic;
	void (*receive)(void *user, const struct um_block *block);
	void *user;

	struct coded_block control_out, packet_out, ptcch_out;
	struct partial_block control_in, packet_in;
};

/* The training sequence of a BCCH carrier is its BCC (45.002 5.2.3). */
static inline uint8_t training_sequence(uint8_t bsic)
{
	return bsic & 7;
}

/* Takes the block that starts in this frame, in place of the one before it on its timeslot. */
void carrier_load(struct carrier *carrier, frame_t start, const struct um_block *block);
/* What is sent in this timeslot: a dummy burst where there is nothing else. */
void carrier_burst(const struct carrier *carrier, frame_t frame, uint8_t timeslot, ubit_t bits[BURST_BITS]);

/* Calls `receive` if this completes a block that can be decoded. */
void carrier_hear(struct carrier *carrier, frame_t frame, const struct uplink_burst *burst);
/* Stops waiting for the last bursts of blocks that started before this frame. */
void carrier_flush(struct carrier *carrier, frame_t before);
