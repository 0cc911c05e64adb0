/* LLC frames (44.064): put together from RLC blocks (44.060), or whole in the BSSGP UNITDATA (48.018) of our traces. */
#include "stack/link/capture/reader.h"

#include "stack/codec/nas/nas.h"
#include "stack/link/um/llc.h"
#include "stack/link/um/rlc.h"

#include <osmocom/core/bits.h>
#include <osmocom/core/talloc.h>
#include <osmocom/gprs/protocol/gsm_08_16.h>
#include <osmocom/gprs/protocol/gsm_08_18.h>
#include <osmocom/gsm/gsm48.h>
#include <osmocom/gsm/gsm_utils.h>
#include <string.h>

#define TBFS 64
#define TBF_SILENCE SECONDS(5) /* T3169, after which its TFI may be another's */
#define NS_HEADER 4
#define CELL_ID_LENGTH 8
#define SAPI_SMS 7
#define LLC_CIPHERED 2

struct tbf {
	uint64_t key;
	usec_t used, began;
	uint32_t access, tlli;
	uint32_t asked_as; /* the TLLI of the TBF on which it was asked for, or 0 */
	bool has_tlli, has_data, reported;
	uint8_t first_block[UM_MAX_BLOCK];
	size_t first_length;

	enum direction direction;
	struct rlc_receiver receiver;
};

struct gprs {
	struct capture *capture;
	bool has_gb;
	uint32_t single_block_access;
	struct tbf *in_hand; /* whose block came last */
	struct tbf tbfs[TBFS];
};

static struct gprs *gprs_of(struct capture *capture)
{
	if (!capture->gprs) {
		capture->gprs = talloc_zero(capture, struct gprs);
		OSMO_ASSERT(capture->gprs);
		capture->gprs->capture = capture;
	}
	return capture->gprs;
}

static uint64_t link_key(const struct capture *capture, uint32_t tlli)
{
	return key_in(capture, KEY_TLLI,
		      gprs_tlli_type(tlli) == TLLI_FOREIGN ? gprs_tmsi2tlli(tlli, TLLI_LOCAL) : tlli);
}

static struct connection *open_link(struct capture *capture, uint32_t tlli)
{
	struct connection link = { .rat = RAT_GERAN, .domain = DOMAIN_PS, .carrier = "Um" };
	if (gprs_tlli_type(tlli) == TLLI_FOREIGN || gprs_tlli_type(tlli) == TLLI_LOCAL)
		link.temporary = temporary_of(&(struct identity){ .type = IDENTITY_TMSI, .tmsi = tlli }, DOMAIN_PS);
	return connection_open(capture, link_key(capture, tlli), link);
}

/* 24.008 4.7.1.5: the link goes on under the TLLIs of a new P-TMSI. A TLLI that comes with another IMSI is a new one.
 */
static struct connection *link_for(struct capture *capture, uint32_t tlli, enum direction direction,
				   struct bytes message)
{
	struct connection *link = connection_find(capture, link_key(capture, tlli)) ?: open_link(capture, tlli);
	struct nas_message decoded;
	if (nas_decode(&decoded, message, direction, NULL) != NAS_OK || decoded.def->protocol != NAS_GMM)
		return link;
	const struct nas_value *named = nas_get(&decoded, direction == UPLINK ? "identity" : "ptmsi");
	if (named && direction == DOWNLINK)
		lookup_set(capture->lookup, link_key(capture, gprs_tmsi2tlli(named->identity.tmsi, TLLI_LOCAL)),
			   link->id);
	else if (named && named->identity.type == IDENTITY_IMSI && link->imsi &&
		 link->imsi != imsi_number(named->identity.digits))
		link = open_link(capture, tlli);
	return link;
}

/* The rules want to know how the TBF came about, and only our own trace is sure to show all of that. */
static void report_tbf(struct capture *capture, struct connection *link, uint32_t tlli)
{
	struct tbf *tbf = gprs_of(capture)->in_hand;
	if (!capture->own || !tbf || tbf->direction != UPLINK || tbf->reported)
		return;
	tbf->reported = true;
	window_give_access(capture, tbf->access, link);
	struct sighting block = { .kind = SIGHT_DATA_BLOCK,
				  .direction = UPLINK,
				  .access = tbf->access,
				  .tlli = tbf->has_tlli ? tbf->tlli : tlli,
				  .wire = { tbf->first_block, tbf->first_length } };
	sight(capture, link, block)->sighting.air = tbf->began;
}

/* A TBF that a device has asked for on another is that device's, whatever TLLI it names. */
static void adopt_tlli(struct capture *capture, uint32_t tlli)
{
	const struct tbf *tbf = gprs_of(capture)->in_hand;
	const struct connection *link =
		tbf && tbf->asked_as ? connection_find(capture, link_key(capture, tbf->asked_as)) : NULL;
	if (link && !connection_find(capture, link_key(capture, tlli)))
		lookup_set(capture->lookup, link_key(capture, tlli), link->id);
}

/* `place` has the direction, the TLLI, the cell and the area. */
static void read_frame(struct capture *capture, struct sighting place, enum origin origin, struct bytes octets)
{
	struct llc_frame frame = { .kind = LLC_OTHER };
	bool readable = llc_decode(&frame, place.direction, octets, NULL);
	bool is_signalling = frame.kind == LLC_UI && (frame.sapi == LLC_SAPI_GMM || frame.sapi == SAPI_SMS);
	bool is_message = is_signalling && frame.information.length && (readable || octets.data[2] & LLC_CIPHERED);
	if (!is_message && !(readable && capture->own && place.direction == UPLINK))
		return;
	if (place.direction == UPLINK && (capture->own || origin == ORIGIN_RLC))
		adopt_tlli(capture, place.tlli);
	struct connection *link = link_for(capture, place.tlli, place.direction,
					   is_message && readable ? frame.information : (struct bytes){ 0 });
	link->cell = place.cell;
	if (place.has_area) {
		link->area = place.area;
		link->has_area = link->has_rac = true;
	}
	struct sighting sighting = { .direction = place.direction, .wire = frame.information, .ciphered = !readable };
	if (place.direction == UPLINK)
		report_tbf(capture, link, place.tlli);
	if (is_message) {
		sight_message(capture, link, origin, sighting);
		return;
	}
	/* The answer to the SS's reset is nothing of the device's own. */
	bool answers_reset = frame.kind == LLC_XID && (!frame.command || llc_is_reset(&frame));
	sighting.kind = answers_reset ? SIGHT_SIGNAL : SIGHT_FRAME;
	sighting.name = get_value_string(llc_kind_names, frame.kind);
	sighting.wire = octets;
	sight(capture, link, sighting);
}

static uint64_t tbf_key(const struct capture *capture, const struct um_place *place, enum direction direction,
			uint8_t tfi)
{
	return key_in(capture, KEY_TBF, (uint64_t)place->arfcn << 24 | place->timeslot << 16 | direction << 8 | tfi);
}

/* Its own place, or else the one that has been quiet longest. */
static struct tbf *place_of(struct gprs *gprs, uint64_t key)
{
	struct tbf *oldest = gprs->tbfs;
	for (struct tbf *tbf = gprs->tbfs; tbf < gprs->tbfs + TBFS; tbf++) {
		if (tbf->key == key)
			return tbf;
		if (oldest->key && (!tbf->key || tbf->used < oldest->used))
			oldest = tbf;
	}
	return oldest;
}

static struct tbf *begin_tbf(struct capture *capture, const struct um_place *place, enum direction direction,
			     uint8_t tfi)
{
	uint64_t key = tbf_key(capture, place, direction, tfi);
	struct tbf *tbf = place_of(gprs_of(capture), key);
	*tbf = (struct tbf){ .key = key, .used = capture->air, .direction = direction };
	return tbf;
}

static struct tbf *find_tbf(struct capture *capture, const struct um_place *place, enum direction direction,
			    uint8_t tfi)
{
	uint64_t key = tbf_key(capture, place, direction, tfi);
	struct tbf *tbf = place_of(gprs_of(capture), key);
	return tbf->key == key && capture->air - tbf->used < TBF_SILENCE ? tbf : NULL;
}

void gprs_assigned(struct capture *capture, const struct ccch_message *assignment, uint32_t access)
{
	struct um_place place = { .arfcn = assignment->arfcn, .timeslot = assignment->timeslot };
	if (assignment->kind == CCCH_SINGLE_BLOCK) {
		gprs_of(capture)->single_block_access = access;
	} else if (assignment->kind == CCCH_UPLINK) {
		begin_tbf(capture, &place, UPLINK, assignment->tfi)->access = access;
	} else {
		struct tbf *tbf = begin_tbf(capture, &place, DOWNLINK, assignment->tfi);
		tbf->tlli = assignment->tlli;
		tbf->has_tlli = true;
	}
}

static void assign_on_pacch(struct capture *capture, const struct um_place *place, const struct rlcmac_block *block)
{
	struct gprs *gprs = gprs_of(capture);
	const struct rlcmac_address *to = &block->address;
	enum direction direction = block->kind == RLCMAC_UPLINK_ASSIGNMENT ? UPLINK : DOWNLINK;
	bool by_tfi = to->by == BY_UPLINK_TFI || to->by == BY_DOWNLINK_TFI;
	enum direction other_direction = to->by == BY_UPLINK_TFI ? UPLINK : DOWNLINK;
	if (by_tfi && other_direction == direction && to->value == block->tfi)
		return; /* the TBF goes on */
	const struct tbf *other = by_tfi ? find_tbf(capture, place, other_direction, to->value) : NULL;
	const struct tbf *same = find_tbf(capture, place, direction, block->tfi);
	uint32_t tlli = other ? other->tlli : to->value, access = same && !same->has_data ? same->access : 0;
	/* In our own trace Gb tells which TLLI the SS has taken it for. */
	bool has_tlli = to->by == BY_TLLI || (other && other->has_tlli && !capture->own);
	struct tbf *tbf = begin_tbf(capture, place, direction, block->tfi);
	tbf->tlli = tlli;
	tbf->has_tlli = has_tlli;
	tbf->asked_as = direction == UPLINK && (other || to->by == BY_TLLI) ? tlli : 0;
	if (direction == UPLINK && to->by == BY_TLLI) {
		tbf->access = access ?: gprs->single_block_access;
		gprs->single_block_access = 0;
	}
}

static void deliver(void *context, struct bytes frame)
{
	struct gprs *gprs = context;
	const struct tbf *tbf = gprs->in_hand;
	if (tbf->has_tlli)
		read_frame(gprs->capture, (struct sighting){ .direction = tbf->direction, .tlli = tbf->tlli },
			   ORIGIN_RLC, frame);
}

static void read_data(struct capture *capture, const struct um_place *place, const struct rlcmac_block *block,
		      struct bytes octets)
{
	struct gprs *gprs = gprs_of(capture);
	struct tbf *tbf = find_tbf(capture, place, place->direction, block->tfi);
	tbf = gprs->in_hand = tbf ?: begin_tbf(capture, place, place->direction, block->tfi);
	tbf->used = capture->air;
	if (!tbf->has_data) {
		tbf->has_data = true;
		tbf->began = capture->air;
		tbf->first_length = octets.length;
		memcpy(tbf->first_block, octets.data, octets.length);
	}
	if (block->data.has_tlli && !tbf->has_tlli) {
		tbf->tlli = block->data.tlli;
		tbf->has_tlli = true;
	}
	if (!capture->own && !gprs->has_gb)
		rlc_receive(&tbf->receiver, &block->data, deliver, gprs);
}

void gprs_read_block(struct capture *capture, const struct um_place *place, struct bytes octets)
{
	struct rlcmac_block block;
	if (!rlcmac_decode(&block, place->direction, octets, NULL))
		return;
	if (block.kind == RLCMAC_DATA)
		read_data(capture, place, &block, octets);
	else if ((block.kind == RLCMAC_UPLINK_ASSIGNMENT && !block.single_block) ||
		 block.kind == RLCMAC_DOWNLINK_ASSIGNMENT)
		assign_on_pacch(capture, place, &block);
	else if (block.kind == RLCMAC_PAGING_REQUEST)
		sight(capture, NULL,
		      (struct sighting){ .kind = SIGHT_PAGE,
					 .rat = RAT_GERAN,
					 .direction = DOWNLINK,
					 .domain = block.domain,
					 .name = "PACKET PAGING REQUEST",
					 .identity = block.identity,
					 .wire = octets });
}

/* A trace of ours that has lost its beginning has each frame both ways. */
static void prefer_gb(struct capture *capture)
{
	struct waiting *waiting;
	if (gprs_of(capture)->has_gb)
		return;
	capture->gprs->has_gb = true;
	llist_for_each_entry(waiting, &capture->window, entry)
		waiting->dropped |= waiting->origin == ORIGIN_RLC;
}

static void read_cell(struct sighting *place, const uint8_t *value, bool own)
{
	struct osmo_location_area_id lai;
	gsm48_decode_lai2((const struct gsm48_loc_area_id *)value, &lai);
	place->area = (struct area){ lai.plmn, lai.lac, value[sizeof(struct gsm48_loc_area_id)] };
	place->has_area = true;
	place->cell = own ? (char)('A' + (osmo_load16be(value + CELL_ID_LENGTH - 2) - 1U) % GSM_CELL_COUNT) : '\0';
}

bool gb_read(struct capture *capture, struct bytes datagram)
{
	const size_t headers = NS_HEADER + sizeof(struct bssgp_ud_hdr);
	if (datagram.length < headers || datagram.data[0] != NS_PDUT_UNITDATA ||
	    datagram.data[NS_HEADER] > BSSGP_PDUT_UL_UNITDATA)
		return false;
	prefer_gb(capture);
	struct sighting place = { .direction = datagram.data[NS_HEADER] == BSSGP_PDUT_UL_UNITDATA ? UPLINK : DOWNLINK,
				  .tlli = osmo_load32be(datagram.data + NS_HEADER + 1) };
	/* 48.016 10.1.2: a length takes one octet if its top bit is set, and else two. */
	for (struct bytes rest = after(datagram, headers); rest.length > 2;) {
		size_t head = rest.data[1] & 0x80 ? 2 : 3;
		struct bytes value = { rest.data + head,
				       head == 2 ? rest.data[1] & 0x7f : osmo_load16be(rest.data + 1) };
		if (value.length > rest.length - head) {
			packet_unreadable(capture, ANY_SOURCE);
			break;
		}
		if (rest.data[0] == BSSGP_IE_CELL_ID && value.length == CELL_ID_LENGTH)
			read_cell(&place, value.data, capture->own);
		else if (rest.data[0] == BSSGP_IE_LLC_PDU)
			read_frame(capture, place, ORIGIN_UM, value);
		rest = after(rest, head + value.length);
	}
	return true;
}
