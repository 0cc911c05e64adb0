/* The trace of Um, with what Wireshark needs to show every layer-3 message in it. */
#include "stack/core/trace.h"
#include "stack/geran/bss/bts.h"
#include "stack/geran/link/datalink.h"

#include <osmocom/core/byteswap.h>

/* Wireshark tells LAPDm links apart by timeslot and sub-slot alone, and leaves an I frame undissected if the one before
 * it had the same N(S), even in an earlier connection. Where that would happen, the sub-slot goes up by four. */
void tracing_new_connection(struct bss *bss, uint8_t subchannel)
{
	if (bss->traced_links[subchannel].ended_at_zero)
		bss->traced_links[subchannel].offset += SDCCH_COUNT;
	bss->traced_links[subchannel].ended_at_zero = false;
}

void tracing_block(const struct bts *bts, enum direction direction, const struct um_block *block)
{
	if (!trace_is_open())
		return;
	struct um_block traced = *block;
	if ((block->channel == UM_SDCCH || block->channel == UM_SACCH) && block->subchannel < SDCCH_COUNT) {
		traced.subchannel += bts->bss->traced_links[block->subchannel].offset;
		if (block->channel == UM_SDCCH && direction == DOWNLINK && datalink_is_information(block->data))
			bts->bss->traced_links[block->subchannel].ended_at_zero = !datalink_sequence(block->data);
	}
	um_trace(bts_air_time(bts, block->fn), direction, &traced);
}

/* Wireshark does not put LLC frames together from RLC blocks, so the trace has each frame whole as well. */
void tracing_llc_frame(const struct bts *bts, usec_t air, enum direction direction, struct bytes frame)
{
	uint16_t flags = direction == UPLINK ? GSMTAP_ARFCN_F_UPLINK : 0;
	const struct gsmtap_hdr header = { .version = GSMTAP_VERSION,
					   .hdr_len = sizeof(header) / 4,
					   .type = GSMTAP_TYPE_GB_LLC,
					   .timeslot = UM_PACKET_TIMESLOT,
					   .arfcn = osmo_htons(bts->arfcn | flags),
					   .frame_number = osmo_htonl(bts->bss->fn) };
	trace_gsmtap(air, &header, frame);
}
