/* GSMTAP: version 2, and version 3 as SCAT writes it. */
#include "stack/link/capture/reader.h"

#include "stack/codec/rrc/overheard.h"
#include "stack/core/trace.h"

#include <osmocom/core/bits.h>
#include <string.h>

#define V3_HEADER 8
#define V3_END_OF_METADATA 0xfffe
#define V3_UMTS_RRC 0x0303
#define V3_LTE_RRC 0x0403
#define V3_LTE_NAS 0x0404
#define V3_FIRST_LTE_CHANNEL 8 /* the DL-CCCH, which version 2 has first too */

static void read_umts_rrc(struct capture *capture, int sub_type, struct bytes wire)
{
	static const enum rrc_channel channels[] = { RRC_DL_DCCH, RRC_UL_DCCH, RRC_DL_CCCH, RRC_UL_CCCH };
	bool known = sub_type >= 0 && sub_type < (int)ARRAY_SIZE(channels);
	phone_read_rrc(capture, RAT_UTRAN, known ? channels[sub_type] : RRC_OTHER_CHANNEL, wire);
}

static void read_lte_rrc(struct capture *capture, int sub_type, struct bytes wire)
{
	static const enum rrc_channel channels[] = { RRC_DL_CCCH, RRC_DL_DCCH, RRC_UL_CCCH, RRC_UL_DCCH };
	bool known = sub_type >= 0 && sub_type < (int)ARRAY_SIZE(channels);
	phone_read_rrc(capture, RAT_EUTRAN, known ? channels[sub_type] : RRC_OTHER_CHANNEL, wire);
}

struct bytes gsmtap_note(struct bytes datagram)
{
	const size_t headers = sizeof(struct gsmtap_hdr) + sizeof(struct gsmtap_osmocore_log_hdr);
	const size_t name_at = sizeof(struct gsmtap_hdr) + offsetof(struct gsmtap_osmocore_log_hdr, proc_name);
	bool is_note = datagram.length > headers && datagram.data[0] == GSMTAP_VERSION &&
		       datagram.data[offsetof(struct gsmtap_hdr, type)] == GSMTAP_TYPE_OSMOCORE_LOG &&
		       !memcmp(datagram.data + name_at, TRACE_NOTE_AUTHOR, sizeof(TRACE_NOTE_AUTHOR));
	return is_note ? after(datagram, headers) : (struct bytes){ 0 };
}

static bool read_version_2(struct capture *capture, struct bytes datagram)
{
	struct gsmtap_hdr header;
	if (datagram.length < sizeof(header))
		return false;
	memcpy(&header, datagram.data, sizeof(header));
	size_t length = 4 * header.hdr_len;
	if (length < sizeof(header) || length > datagram.length)
		return false;
	struct bytes payload = after(datagram, length);
	uint16_t arfcn = osmo_load16be(&header.arfcn);
	/* SCAT leaves the flag clear in much that goes up. */
	enum direction direction = arfcn & GSMTAP_ARFCN_F_UPLINK ? UPLINK : DIRECTION_NONE;
	switch (header.type) {
	case GSMTAP_TYPE_UM:
		um_read(capture,
			&(struct um_place){ arfcn & GSMTAP_ARFCN_MASK, header.timeslot, header.sub_slot,
					    header.sub_type, osmo_load32be(&header.frame_number),
					    direction ?: DOWNLINK },
			payload);
		break;
	case GSMTAP_TYPE_ABIS:
		phone_read_layer_3(capture, ORIGIN_NAS, header.sub_type, direction, payload);
		break;
	case GSMTAP_TYPE_UMTS_RRC:
		read_umts_rrc(capture, header.sub_type, payload);
		break;
	case GSMTAP_TYPE_LTE_RRC:
		read_lte_rrc(capture, header.sub_type, payload);
		break;
	case GSMTAP_TYPE_LTE_NAS:
		phone_read_eps(capture, header.sub_type, direction, payload);
		break;
	default:
		if (capture->own && gsmtap_note(datagram).length)
			sight(capture, NULL, (struct sighting){ .kind = SIGHT_NOTE, .wire = gsmtap_note(datagram) });
	}
	return true;
}

/* SCAT rounds the length up to whole words, but writes no zeros to fill them. */
static size_t header_of_version_3(struct bytes datagram)
{
	static const uint8_t zeros[3];
	size_t stated = 4 * osmo_load16be(datagram.data + 2), room = OSMO_MIN(stated, datagram.length), at = V3_HEADER;
	while (at + 4 <= room && osmo_load16be(datagram.data + at) != V3_END_OF_METADATA)
		at += 4 + osmo_load16be(datagram.data + at + 2);
	size_t end = at + 2;
	if (end > room || osmo_load16be(datagram.data + at) != V3_END_OF_METADATA || stated - end > sizeof(zeros))
		return stated;
	return room == stated && !memcmp(datagram.data + end, zeros, stated - end) ? stated : end;
}

static bool read_version_3(struct capture *capture, struct bytes datagram)
{
	size_t length = datagram.length < V3_HEADER ? 0 : header_of_version_3(datagram);
	if (length < V3_HEADER || length > datagram.length)
		return false;
	uint16_t type = osmo_load16be(datagram.data + 4), sub_type = osmo_load16be(datagram.data + 6);
	if (type == V3_UMTS_RRC)
		read_umts_rrc(capture, sub_type - 1, after(datagram, length));
	else if (type == V3_LTE_RRC)
		read_lte_rrc(capture, sub_type - V3_FIRST_LTE_CHANNEL, after(datagram, length));
	else if (type == V3_LTE_NAS)
		phone_read_eps(capture, sub_type, DIRECTION_NONE, after(datagram, length));
	return true;
}

void gsmtap_read(struct capture *capture, struct bytes datagram)
{
	uint8_t version = datagram.length ? datagram.data[0] : 0;
	capture->totals.understood++;
	if (!(version == GSMTAP_VERSION && read_version_2(capture, datagram)) &&
	    !(version == 3 && read_version_3(capture, datagram)))
		capture->totals.unreadable++;
}
