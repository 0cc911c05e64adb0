/* The radio blocks of Um, and the channels that they are on. */
#pragma once

#include "stack/core/types.h"

/* Every cell is one carrier with these two timeslots, and the training sequence of its BCC. */
#define UM_CONTROL_TIMESLOT 0 /* FCCH, SCH, BCCH, CCCH, SDCCH/4 and its SACCH */
#define UM_PACKET_TIMESLOT 7  /* PDCH */
#define UM_MAX_BLOCK 54	      /* CS-4 */

enum um_channel { UM_BCCH, UM_PCH, UM_AGCH, UM_RACH, UM_SDCCH, UM_SACCH, UM_PDCH, UM_PTCCH };

struct um_block {
	uint32_t fn; /* of its first burst */
	uint16_t arfcn;
	enum um_channel channel; /* a receiver may get either of UM_PCH and UM_AGCH for a CCCH block */
	uint8_t subchannel;	 /* of SDCCH/4 */
	/* One octet for an access burst; 23, 34, 40 or 54 on the PDCH; else 23, with the layer-1 header on SACCH. */
	uint8_t length;
	uint8_t data[UM_MAX_BLOCK];
	uint8_t timing_advance; /* measured on an access burst */
	uint8_t weaker;		/* downlink: dB below the level of a serving cell */
	/* Downlink: nothing would show that it was lost, as with a page that must go unanswered. A radio that can lose
	 * it says afterwards whether it did. */
	bool unacknowledged;
};
