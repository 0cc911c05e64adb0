/* Between the Um stack, on either side, and what carries its radio blocks. */
#pragma once

#include "stack/codec/um/block.h"
#include "stack/core/config.h"

/* Calls up. */
struct um_radio_user {
	/* Network side: called for every TDMA frame in turn while a carrier is on, early enough to `transmit` the
	 * blocks that start in it. Numbers skip only after `status`. Not called on the mobile side. */
	void (*frame)(void *user, uint32_t fn);
	/* A whole block, once its last burst has ended. A mobile hears all carriers, and picks its own. */
	void (*receive)(void *user, const struct um_block *block);
	/* Network side: the carriers of the last `tune` are on the air (true also if that named none), or the radio is
	 * not, and why. Never called from within `tune`. */
	void (*status)(void *user, bool on_air, const char *why);
	/* From a radio that `confirms`: the `unacknowledged` blocks since the last call were on the air (`doubt` is
	 * NULL), or why they may not have been. A failed `status` takes its place. */
	void (*confirm)(void *user, const char *doubt);
};

/* A talloc chunk: freeing it closes it. */
struct um_radio {
	/* Network side: the ARFCNs to transmit on from now, which may be none. `status` follows. */
	bool (*tune)(struct um_radio *radio, const uint16_t *arfcns, size_t count, struct error *error);
	/* A mobile may hand over a block before its frame; the radio holds it until then, and a later block for the
	 * same place replaces it. A block whose first frame is over is lost. */
	void (*transmit)(struct um_radio *radio, const struct um_block *block);
	/* The clock's time at the start of a frame near the present one. */
	usec_t (*air_time)(struct um_radio *radio, uint32_t fn);
	bool confirms; /* it sends ahead of the air, and can lose blocks on the way there */

	const struct um_radio_user *up;
	void *user;
};

/* In-process: one network side and any number of mobiles. Of two mobiles that send at once, only the one that
 * joined first is heard. */
struct um_radio *um_loop_open(void *context);
struct um_radio *um_loop_join(struct um_radio *network_side, void *context);
/* GSMTAP virtual Um; `sends` is DOWNLINK for the network side. */
struct um_radio *um_virtual_open(void *context, const struct link_config *link, enum direction sends,
				 struct error *error);
/* TRXC and TRXD, network side, one carrier at a time. */
struct um_radio *um_trx_open(void *context, const struct link_config *link, struct error *error);

/* The block that starts at this frame of this timeslot (45.002 clause 7), if one does. CCCH blocks read as UM_PCH. */
bool um_block_starts(enum direction direction, uint8_t timeslot, uint32_t fn, enum um_channel *channel,
		     uint8_t *subchannel);
/* Adds a block to the trace. */
void um_trace(usec_t air, enum direction direction, const struct um_block *block);
