/* TRXD, versions 0 and 1: one burst in each datagram (OsmoTRX user manual, "TRX Manager UDP socket interface"). */
#pragma once

#include "stack/core/types.h"

#include <osmocom/core/bits.h>

#define TRXD_NEWEST 1
#define BURST_BITS 148
#define TRXD_V1_HEADER 11 /* an idle indication is no more than this */
#define TRXD_FN_OFFSET 1
#define TRXD_DOWNLINK_SIZE (6 + BURST_BITS)

struct uplink_burst {
	uint32_t fn;
	uint8_t timeslot;
	bool empty;	/* nothing was detected that we can use */
	int16_t toa256; /* time of arrival, in 1/256 of a symbol */
	int16_t ci;	/* carrier to interference in centibels; INT16_MAX in version 0, which does not tell */
	sbit_t bits[BURST_BITS];
};

void trxd_write(uint8_t out[TRXD_DOWNLINK_SIZE], uint8_t version, uint32_t fn, uint8_t timeslot,
		const ubit_t bits[BURST_BITS]);
bool trxd_read(struct bytes datagram, struct uplink_burst *burst);
