#include "stack/link/radio/gsmtap.h"

#include "stack/core/trace.h"
#include "stack/link/radio/frames.h"

#include <arpa/inet.h>
#include <string.h>

#define SIGNAL_DBM (-60) /* of a serving cell */
#define SNR_DB 40

/* A channel is written as its first row, and read from any. */
static const struct {
	enum um_channel channel;
	uint8_t type;
} channel_types[] = {
	{ UM_BCCH, GSMTAP_CHANNEL_BCCH },    { UM_PCH, GSMTAP_CHANNEL_PCH },
	{ UM_AGCH, GSMTAP_CHANNEL_AGCH },    { UM_RACH, GSMTAP_CHANNEL_RACH },
	{ UM_SDCCH, GSMTAP_CHANNEL_SDCCH4 }, { UM_SACCH, GSMTAP_CHANNEL_SDCCH4 | GSMTAP_CHANNEL_ACCH },
	{ UM_PDCH, GSMTAP_CHANNEL_PDTCH },   { UM_PTCCH, GSMTAP_CHANNEL_PTCCH },
	{ UM_PCH, GSMTAP_CHANNEL_CCCH },     { UM_PDCH, GSMTAP_CHANNEL_PACCH },
};

void gsmtap_header_of(struct gsmtap_hdr *header, enum direction direction, const struct um_block *block)
{
	size_t row = 0;
	while (channel_types[row].channel != block->channel)
		row++;
	*header = (struct gsmtap_hdr){
		.version = GSMTAP_VERSION,
		.hdr_len = sizeof(*header) / 4,
		.type = GSMTAP_TYPE_UM,
		.timeslot = channel_timeslot(block->channel),
		.arfcn = htons(block->arfcn | (direction == UPLINK ? GSMTAP_ARFCN_F_UPLINK : 0)),
		.signal_dbm = (int8_t)OSMO_MAX(SIGNAL_DBM - block->weaker, INT8_MIN),
		.snr_db = SNR_DB,
		.frame_number = htonl(block->fn),
		.sub_type = channel_types[row].type,
		.sub_slot = block->subchannel,
	};
}

static bool channel_of(uint8_t type, enum um_channel *channel)
{
	for (size_t row = 0; row < ARRAY_SIZE(channel_types); row++) {
		if (channel_types[row].type == type) {
			*channel = channel_types[row].channel;
			return true;
		}
	}
	return false;
}

bool gsmtap_read_block(struct bytes datagram, enum direction direction, struct um_block *block)
{
	struct gsmtap_hdr header;
	if (datagram.length < sizeof(header))
		return false;
	memcpy(&header, datagram.data, sizeof(header));
	size_t offset = header.hdr_len * 4;
	uint16_t arfcn = ntohs(header.arfcn);
	if (header.version != GSMTAP_VERSION || header.type != GSMTAP_TYPE_UM || offset < sizeof(header) ||
	    offset > datagram.length || (arfcn & GSMTAP_ARFCN_F_UPLINK ? UPLINK : DOWNLINK) != direction)
		return false;

	size_t length = datagram.length - offset;
	*block = (struct um_block){ .fn = ntohl(header.frame_number), .arfcn = arfcn & GSMTAP_ARFCN_MASK };
	if (!channel_of(header.sub_type, &block->channel) || header.timeslot != channel_timeslot(block->channel) ||
	    !block_length_fits(direction, block->channel, length))
		return false;
	/* virtphy does not wrap the number of a block that it puts just past the end of the hyperframe. */
	block->fn %= GSM_TDMA_HYPERFRAME;
	if (block->channel == UM_SDCCH || block->channel == UM_SACCH)
		block->subchannel = header.sub_slot;
	if (direction == DOWNLINK && header.signal_dbm < SIGNAL_DBM)
		block->weaker = SIGNAL_DBM - header.signal_dbm;
	block->length = length;
	memcpy(block->data, datagram.data + offset, length);
	return block->subchannel < 4;
}

void um_trace(usec_t air, enum direction direction, const struct um_block *block)
{
	if (!trace_is_open())
		return;
	struct gsmtap_hdr header;
	gsmtap_header_of(&header, direction, block);
	trace_gsmtap(air, &header, (struct bytes){ block->data, block->length });
}
