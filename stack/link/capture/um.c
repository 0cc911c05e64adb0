/* The blocks of Um: the common channels, and LAPDm (44.006) on the dedicated ones. */
#include "stack/link/capture/reader.h"

#include "stack/codec/nas/nas.h"
#include "stack/codec/um/ccch.h"
#include "stack/codec/um/frame_number.h"
#include "stack/codec/um/sysinfo.h"

#include <osmocom/core/gsmtap.h>

#define SACCH_HEADER 2
#define LAPDM_HEADER 3
#define SAPI_SMS 3
#define POLL 0x10
#define MORE 0x02
#define SDCCH_4_SUBCHANNELS 4
enum { FRAME_UI = 0x03, FRAME_SABM = 0x2f, FRAME_DISC = 0x43 };

static char um_cell(struct capture *capture, uint16_t arfcn)
{
	return (char)lookup_get(capture->lookup, key_in(capture, KEY_CELL, arfcn));
}

static void read_broadcast(struct capture *capture, const struct um_place *place, struct bytes block)
{
	struct sysinfo info;
	if (!capture->own || block.length != GSM_MACBLOCK_LEN || block.data[2] != GSM48_MT_RR_SYSINFO_3)
		return;
	sysinfo_decode_3(&info, block.data);
	lookup_set(capture->lookup, key_in(capture, KEY_CELL, place->arfcn), info.cell.name);
}

static uint64_t request_key(const struct capture *capture, const struct um_place *place, struct request_reference which)
{
	return key_in(capture, KEY_REQUEST, (uint64_t)place->arfcn << 24 | which.short_fn << 8 | which.request);
}

static uint64_t assignment_key(const struct capture *capture, uint16_t arfcn, uint8_t subchannel)
{
	return key_in(capture, KEY_ASSIGNMENT, arfcn << 8 | subchannel % SDCCH_4_SUBCHANNELS);
}

/* What its octet means depends on the cell, so only that of our own cells is read. */
static void read_request(struct capture *capture, const struct um_place *place, struct bytes block)
{
	if (!capture->own || block.length != 1)
		return;
	struct request_reference reference = { block.data[0], fn_short(place->fn) };
	lookup_set(capture->lookup, request_key(capture, place, reference), ++capture->last_access);
	sight(capture, NULL,
	      (struct sighting){ .kind = SIGHT_ACCESS,
				 .rat = RAT_GERAN,
				 .direction = UPLINK,
				 .access = capture->last_access,
				 .name = "CHANNEL REQUEST",
				 .cause = get_value_string(rach_cause_names, rach_cause_of(block.data[0])),
				 .wire = block });
}

static void read_common(struct capture *capture, const struct um_place *place, struct bytes block)
{
	struct ccch_message message;
	if (block.length != GSM_MACBLOCK_LEN || !ccch_decode(&message, block.data))
		return;
	if (message.kind == CCCH_PAGE) {
		if (message.identity.type)
			sight(capture, NULL,
			      (struct sighting){ .kind = SIGHT_PAGE,
						 .rat = RAT_GERAN,
						 .direction = DOWNLINK,
						 .domain = message.domain,
						 .name = "PAGING REQUEST TYPE 1",
						 .identity = message.identity,
						 .wire = block });
		return;
	}
	uint32_t access = lookup_get(capture->lookup, request_key(capture, place, message.reference));
	if (message.kind == CCCH_SDCCH)
		lookup_set(capture->lookup, assignment_key(capture, message.arfcn, message.subchannel), access);
	else
		gprs_assigned(capture, &message, access);
}

static uint64_t channel_key(const struct capture *capture, const struct um_place *place)
{
	return key_in(capture, KEY_CHANNEL, (uint64_t)place->arfcn << 16 | place->timeslot << 8 | place->subslot);
}

static struct connection *open_channel(struct capture *capture, const struct um_place *place, bool joined_late)
{
	return connection_open(capture, channel_key(capture, place),
			       (struct connection){ .rat = RAT_GERAN,
						    .domain = DOMAIN_CS,
						    .carrier = "Um",
						    .joined_late = joined_late,
						    .cell = um_cell(capture, place->arfcn) });
}

static void release(struct capture *capture, struct connection *conn, enum direction by, const char *name)
{
	if (conn && !conn->released) {
		conn->released = true;
		sight(capture, conn, (struct sighting){ .kind = SIGHT_RELEASE, .direction = by, .name = name });
	}
}

static void deliver(struct capture *capture, struct connection *conn, struct sighting message)
{
	const uint8_t *octets = message.wire.data;
	sight_message(capture, conn, ORIGIN_UM, message);
	if (message.wire.length >= 2 && octets[0] == GSM48_PDISC_RR && octets[1] == GSM48_MT_RR_CHAN_REL)
		release(capture, conn, DOWNLINK, NULL);
}

static void establish(struct capture *capture, const struct um_place *place, struct bytes message)
{
	struct connection *conn = connection_find(capture, channel_key(capture, place));
	uint64_t hash = key_of_octets(0, message), assignment = assignment_key(capture, place->arfcn, place->subslot);
	uint32_t access = lookup_get(capture->lookup, assignment);
	if (conn && conn->opening == hash && !access && capture->air - conn->began < SECONDS(6))
		return; /* the UA was late */
	lookup_set(capture->lookup, assignment, 0);
	conn = open_channel(capture, place, !message.length);
	conn->opening = hash;
	conn->next_frame[0][0] = conn->next_frame[1][0] = 1;
	window_give_access(capture, access, conn);
	if (message.length)
		deliver(capture, conn, (struct sighting){ .direction = UPLINK, .access = access, .wire = message });
}

static void read_information(struct capture *capture, const struct um_place *place, const uint8_t *header,
			     struct bytes part)
{
	struct connection *conn = connection_find(capture, channel_key(capture, place));
	conn = conn ?: open_channel(capture, place, true);
	bool up = place->direction == UPLINK, sms = header[0] >> 2 & 7, last = !(header[2] & MORE);
	uint8_t number = header[1] >> 1 & 7, *next = &conn->next_frame[up][sms];
	uint64_t key = key_of(conn->id, up << 1 | sms);
	if (*next == (number + 1) % 8 + 1)
		return; /* it is sent again */
	if (*next != number + 1) {
		pieces_drop(capture, key);
		conn->may_be_cut[up][sms] = true;
	}
	*next = (number + 1) % 8 + 1;
	conn->opening = 0;
	struct bytes message = pieces_add(capture, key, !pieces_pending(capture, key), last, part);
	if (!message.length)
		return;
	struct nas_message decoded;
	if (!conn->may_be_cut[up][sms] || nas_decode(&decoded, message, place->direction, NULL) == NAS_OK)
		deliver(capture, conn, (struct sighting){ .direction = place->direction, .wire = message });
	conn->may_be_cut[up][sms] = false;
}

/* SCAT and SnoopSnitch put each message of a phone's log into a UI frame. On the air, the main link has only the
 * PHYSICAL INFORMATION of a handover in one (44.018 3.4.4.2.2). */
static bool is_made_up(const struct capture *capture, const struct um_place *place, struct bytes message)
{
	bool is_physical =
		message.length >= 2 && message.data[0] == GSM48_PDISC_RR && message.data[1] == GSM48_MT_RR_HANDO_INFO;
	return !capture->own && (!place->fn || !(place->channel & GSMTAP_CHANNEL_ACCH || is_physical));
}

static void read_dedicated(struct capture *capture, const struct um_place *place, struct bytes block)
{
	bool is_slow = place->channel & GSMTAP_CHANNEL_ACCH;
	size_t start = is_slow ? SACCH_HEADER : 0;
	if (block.length < start + LAPDM_HEADER)
		return;
	const uint8_t *header = block.data + start;
	struct bytes information = { header + LAPDM_HEADER, header[2] >> 2 };
	uint8_t sapi = header[0] >> 2 & 7, control = header[1] & ~POLL;
	if ((header[0] & 0xe1) != 1 || !(header[2] & 1) || information.length > block.length - start - LAPDM_HEADER ||
	    (sapi && sapi != SAPI_SMS))
		return;
	struct connection *conn = connection_find(capture, channel_key(capture, place));
	if (control == FRAME_UI && is_made_up(capture, place, information)) {
		phone_read_layer_3(capture, ORIGIN_UM, place->channel,
				   place->direction == UPLINK ? UPLINK : DIRECTION_NONE, information);
	} else if (is_slow && !sapi) {
		return;
	} else if (!(control & 1)) {
		read_information(capture, place, header, information);
	} else if (control == FRAME_SABM && !sapi) {
		establish(capture, place, information);
	} else if (control == FRAME_SABM && conn) {
		conn->next_frame[0][1] = conn->next_frame[1][1] = 1;
	} else if (control == FRAME_DISC && !sapi) {
		release(capture, conn, place->direction, "DISC");
	}
}

void um_read(struct capture *capture, const struct um_place *place, struct bytes block)
{
	packet_has_frame_number(capture, place->fn);
	if (!place->fn)
		phone_is_on(capture, RAT_GERAN);
	switch (place->channel & ~GSMTAP_CHANNEL_ACCH) {
	case GSMTAP_CHANNEL_BCCH:
		read_broadcast(capture, place, block);
		break;
	case GSMTAP_CHANNEL_RACH:
		read_request(capture, place, block);
		break;
	case GSMTAP_CHANNEL_CCCH:
	case GSMTAP_CHANNEL_AGCH:
	case GSMTAP_CHANNEL_PCH:
		read_common(capture, place, block);
		break;
	case GSMTAP_CHANNEL_SDCCH:
	case GSMTAP_CHANNEL_SDCCH4:
	case GSMTAP_CHANNEL_SDCCH8:
	case GSMTAP_CHANNEL_TCH_F:
	case GSMTAP_CHANNEL_TCH_H:
		read_dedicated(capture, place, block);
		break;
	case GSMTAP_CHANNEL_PACCH:
	case GSMTAP_CHANNEL_PDCH:
		gprs_read_block(capture, place, block);
		break;
	default:
		break;
	}
}
