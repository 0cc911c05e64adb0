/* Sits where the Um stack would, above a radio of either side, and keeps what comes up. */
#pragma once

#include "stack/link/radio/radio.h"

#define PROBE_BLOCKS 64

struct radio_probe {
	struct um_radio *radio;
	/* Network side: sends a made-up block wherever one starts on this ARFCN, unless it is 0. */
	uint16_t broadcast;
	bool page_due; /* makes the next CCCH block a page */
	unsigned confirmations;
	struct error doubt; /* of the last, or empty */

	unsigned frames, skips;
	uint32_t fn;
	usec_t lead; /* how long before its air time the last frame was announced */

	unsigned statuses, failures;
	bool on_air;
	struct error why; /* of the last failure */

	unsigned received;
	unsigned intact[UM_PTCCH + 1];	     /* by channel: those that are as probe_block() makes them */
	struct um_block block[PROBE_BLOCKS]; /* the first */
	usec_t arrival[PROBE_BLOCKS];
	struct um_block last;
};

void probe_attach(struct radio_probe *probe, struct um_radio *radio);
void probe_tune(struct radio_probe *probe, uint16_t arfcn);
/* The first block of this channel from frame `fn` on, with content that depends on where it is. */
struct um_block probe_block(enum direction direction, uint16_t arfcn, enum um_channel channel, uint32_t fn,
			    uint8_t length);
bool probe_same_block(const struct um_block *a, const struct um_block *b);

/* Runs the loop until the condition holds, and fails the test if that takes half a minute. */
#define RUN_UNTIL(condition)                                                                                           \
	for (usec_t deadline = clock_now() + SECONDS(30); !(condition); loop_for(MILLISECONDS(2)))                     \
	assert_true(clock_now() < deadline)

/* A loopback address that no other process uses. */
void probe_own_address(char address[CONFIG_TEXT]);
/* To where the SS receives on this link. */
void probe_send_datagram(const struct link_config *link, struct bytes datagram);
