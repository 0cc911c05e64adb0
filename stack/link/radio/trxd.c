#include "stack/link/radio/trxd.h"

#include <osmocom/gsm/gsm0502.h>
#include <string.h>

#define V0_HEADER 8
#define V0_PADDING 2
#define MTS_NOTHING 0x80
#define MTS_NOT_GMSK 0x60
#define EDGE_BURST_BITS 444

void trxd_write(uint8_t out[TRXD_DOWNLINK_SIZE], uint8_t version, uint32_t fn, uint8_t timeslot,
		const ubit_t bits[BURST_BITS])
{
	out[0] = version << 4 | timeslot;
	osmo_store32be(fn, &out[1]);
	out[5] = 0; /* a BCCH carrier has full power in every timeslot (45.008 7.1) */
	memcpy(&out[6], bits, BURST_BITS);
}

bool trxd_read(struct bytes datagram, struct uplink_burst *burst)
{
	const uint8_t *in = datagram.data;
	if (datagram.length < V0_HEADER)
		return false;
	uint8_t version = in[0] >> 4;
	size_t header = version ? TRXD_V1_HEADER : V0_HEADER;
	if (version > TRXD_NEWEST || datagram.length < header)
		return false;
	size_t bits = datagram.length - header;
	*burst = (struct uplink_burst){
		.timeslot = in[0] & 7,
		.fn = osmo_load32be(&in[1]),
		.toa256 = (int16_t)osmo_load16be(&in[6]),
		.ci = version ? (int16_t)osmo_load16be(&in[9]) : INT16_MAX,
		.empty = version ? in[8] & (MTS_NOTHING | MTS_NOT_GMSK) : bits >= EDGE_BURST_BITS,
	};
	if (burst->fn >= GSM_TDMA_HYPERFRAME)
		return false;
	if (burst->empty)
		return true;
	if (bits != BURST_BITS && (version || bits != BURST_BITS + V0_PADDING))
		return false;
	/* 0 is surely a zero and 255 surely a one; libosmocoding has 127 and -127. */
	for (size_t i = 0; i < BURST_BITS; i++)
		burst->bits[i] = OSMO_MAX(127 - in[header + i], -127);
	return true;
}
