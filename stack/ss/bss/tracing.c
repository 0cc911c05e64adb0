/* The trace of Um, with what Wireshark needs to show every layer-3 message in it. */
#include "stack/core/trace.h"
#include "stack/link/um/lapdm.h"
#include "stack/ss/bss/packet.h"

#include <osmocom/core/byteswap.h>
#include <osmocom/gprs/protocol/gsm_08_16.h>
#include <osmocom/gprs/protocol/gsm_08_18.h>
#include <osmocom/gsm/tlv.h>

#define NS_HEADER 4
#define FIRST_CELL_BVCI 2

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

/* Wireshark does not put LLC frames together from RLC blocks, so the trace has each frame whole as well. It goes in a
 * BSSGP UNITDATA (48.018 10.2) because that names the TLLI and the direction, without which Wireshark has to guess
 * whose a DETACH REQUEST is. */
void tracing_llc_frame(const struct logical_link *link, usec_t air, enum direction direction, struct bytes frame)
{
	const struct gsm48_system_information_type_3 *si3 = (const void *)link->bts->sysinfo[SI_3];
	const struct {
		struct gsm48_loc_area_id lai;
		uint8_t rac;
		uint16_t identity;
	} __attribute__((packed)) cell = { si3->lai, link->bts->cell.area.rac, si3->cell_identity };
	const uint8_t for_ever[] = { 0xff, 0xff };

	uint8_t header[TRACE_MAX_HEADER] = { NS_PDUT_UNITDATA, [3] = FIRST_CELL_BVCI + link->bts->cell.name - 'A' };
	struct bssgp_ud_hdr *unitdata = (void *)(header + NS_HEADER);
	unitdata->pdu_type = direction == UPLINK ? BSSGP_PDUT_UL_UNITDATA : BSSGP_PDUT_DL_UNITDATA;
	unitdata->tlli = osmo_htonl(link->tlli);
	uint8_t *end = direction == UPLINK
			       ? tvlv_put(unitdata->data, BSSGP_IE_CELL_ID, sizeof(cell), (const uint8_t *)&cell)
			       : tvlv_put(unitdata->data, BSSGP_IE_PDU_LIFETIME, sizeof(for_ever), for_ever);
	*end++ = BSSGP_IE_LLC_PDU;
	osmo_store16be(frame.length, end);
	trace_udp(air, direction, TRACE_NS_PORT, (struct bytes){ header, end + 2 - header }, frame);
}
