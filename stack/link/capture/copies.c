/* One message that a capture has several times: a phone logs it at each layer, and a gateway passes it on. */
#include "stack/link/capture/reader.h"

#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/nas.h"
#include "stack/codec/nas/titles.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <stdlib.h>
#include <string.h>

#define REACH 24		   /* sightings */
#define REPEATED MILLISECONDS(100) /* at one layer: no timer of the NAS is as short */
#define REROUTING SECONDS(5)	   /* half of the shortest wait before a device asks again */
#define SERVICE_REQUEST_OCTET (EPS_SERVICE_REQUEST << 4 | PDISC_EMM)
#define PADDING 6

unsigned protection_of(struct bytes message)
{
	bool is_emm = message.length > EPS_HEADER_LENGTH && (message.data[0] & GSM48_PDISC_MASK) == PDISC_EMM;
	return is_emm && message.data[0] >> 4 <= EPS_PARTLY_CIPHERED ? message.data[0] >> 4 : 0;
}

bool is_ciphered_header(unsigned header)
{
	return header == EPS_CIPHERED || header == EPS_CIPHERED_NEW_CONTEXT;
}

int fit_of(struct bytes octets, enum direction direction)
{
	struct nas_message message;
	enum nas_result result = nas_decode(&message, octets, direction, NULL);
	if (result != NAS_OK)
		return message.def ? FIT_MALFORMED : nas_title(octets, direction).label ? FIT_LOOSE : FIT_NONE;
	for (size_t i = 0; i < message.value_count; i++)
		if (!message.values[i].field)
			return FIT_LOOSE;
	return FIT_EXACT;
}

enum direction direction_of(struct bytes message)
{
	if (!message.length || is_ciphered_header(protection_of(message)))
		return DIRECTION_NONE;
	int up = fit_of(message, UPLINK), down = fit_of(message, DOWNLINK);
	return up == down ? DIRECTION_NONE : up > down ? UPLINK : DOWNLINK;
}

static bool are_equal(struct bytes a, struct bytes b)
{
	return a.length == b.length && !memcmp(a.data, b.data, a.length);
}

/* The most that can be taken off the end as a log's padding. */
static size_t zeros_behind(struct bytes octets)
{
	size_t count = 0;
	while (count < PADDING && count < octets.length && !octets.data[octets.length - 1 - count])
		count++;
	return count;
}

static bool may_be_as_long(struct bytes a, struct bytes b)
{
	return a.length - zeros_behind(a) <= b.length && b.length - zeros_behind(b) <= a.length;
}

static bool are_equal_but_for_padding(struct bytes a, struct bytes b)
{
	return may_be_as_long(a, b) && !memcmp(a.data, b.data, OSMO_MIN(a.length, b.length));
}

enum likeness { UNLIKE, SAME_LENGTH, SAME_CONTENT };

/* Is `clear` what a log shows of `wire` once the security header is off? A cipher keeps the length. */
static enum likeness as_clear_form(struct bytes clear, struct bytes wire)
{
	unsigned header = protection_of(wire);
	if (!header)
		return wire.data[0] == SERVICE_REQUEST_OCTET && clear.data[0] == wire.data[0] ? SAME_CONTENT : UNLIKE;
	struct bytes inner = after(wire, EPS_HEADER_LENGTH);
	if (are_equal_but_for_padding(clear, inner))
		return SAME_CONTENT;
	return is_ciphered_header(header) && may_be_as_long(clear, inner) ? SAME_LENGTH : UNLIKE;
}

/* Qualcomm's ESM logs its message by itself too, when EMM carries it. */
static bool is_carried(const struct sighting *esm, const struct sighting *emm)
{
	struct bytes carrier =
		emm->plain.length ? emm->plain : after(emm->wire, protection_of(emm->wire) ? EPS_HEADER_LENGTH : 0);
	return esm->stripped && (esm->wire.data[0] & GSM48_PDISC_MASK) == PDISC_ESM &&
	       carrier.length > esm->wire.length && (carrier.data[0] & GSM48_PDISC_MASK) == PDISC_EMM &&
	       memmem(carrier.data, carrier.length, esm->wire.data, esm->wire.length);
}

static enum likeness likeness_of(const struct waiting *earlier, const struct waiting *later)
{
	const struct sighting *a = &earlier->sighting, *b = &later->sighting;
	if (earlier->origins & later->origins) {
		bool is_same = are_equal(a->wire, b->wire) || are_equal(a->plain, b->wire);
		return is_same && llabs(a->air - b->air) <= REPEATED ? SAME_CONTENT : UNLIKE;
	}
	if (are_equal_but_for_padding(a->wire, b->wire))
		return SAME_CONTENT;
	if (a->stripped == b->stripped)
		return UNLIKE;
	return a->stripped ? as_clear_form(a->wire, b->wire) : as_clear_form(b->wire, a->wire);
}

static bool may_be_related(const struct waiting *earlier, const struct waiting *later)
{
	const struct sighting *a = &earlier->sighting, *b = &later->sighting;
	return earlier != later && a->kind == SIGHT_MESSAGE && !a->copy_of && a->wire.length && b->wire.length &&
	       (later->phone ? earlier->phone == later->phone : a->conn == b->conn) &&
	       llabs(a->air - b->air) <= LAYERS_APART &&
	       (a->direction == b->direction || earlier->direction_unsure || later->direction_unsure);
}

static void absorb(struct waiting *kept, struct waiting *copy)
{
	struct sighting *a = &kept->sighting, *b = &copy->sighting;
	b->copy_of = a->packet;
	kept->origins |= copy->origins;
	if (kept->direction_unsure)
		a->direction = b->direction;
	b->direction = a->direction;
	kept->direction_unsure &= copy->direction_unsure;
	struct bytes clear = b->stripped ? b->wire : b->plain;
	if (!clear.length || kept->clear || !protection_of(a->wire))
		return;
	clear.length = OSMO_MIN(clear.length, a->wire.length - EPS_HEADER_LENGTH);
	if (kept->origin != ORIGIN_RRC && a->wire.length > EPS_HEADER_LENGTH + clear.length) {
		a->wire.length = EPS_HEADER_LENGTH + clear.length;
		a->padded = true;
	}
	if (is_ciphered_header(protection_of(a->wire)))
		keep_clear(kept, clear);
}

static void find_twin(struct capture *capture, struct waiting *message)
{
	struct waiting *earlier, *twin = NULL;
	enum likeness best = SAME_LENGTH;
	size_t left = REACH;
	llist_for_each_entry_reverse(earlier, &capture->window, entry) {
		if (!left--)
			break;
		if (!may_be_related(earlier, message))
			continue;
		enum likeness likeness = likeness_of(earlier, message);
		if (likeness >= best) {
			twin = earlier; /* the oldest, since each layer keeps the order */
			best = likeness;
		} else if (is_carried(&earlier->sighting, &message->sighting)) {
			earlier->sighting.copy_of = message->sighting.packet;
		} else if (is_carried(&message->sighting, &earlier->sighting)) {
			message->sighting.copy_of = earlier->sighting.packet;
		}
	}
	if (!twin || message->sighting.copy_of)
		return;
	if (message->origin > twin->origin && !(twin->origins & message->origins))
		absorb(message, twin);
	else
		absorb(twin, message);
}

/* A connection whose first message has just come on another interface is that one, a hop further on. One that an MME
 * has sent back to be rerouted goes on in this one. */
static void find_mirror(struct capture *capture, struct connection *conn, struct sighting *message)
{
	if (!conn->has_messages && !conn->joined_late) {
		uint64_t key = key_of_octets(key_in(capture, KEY_FIRST_MESSAGE, 0), message->wire);
		const struct connection *first = connection_find(capture, key);
		if (first && first->rerouted && conn->began - first->began <= REROUTING) {
			conn->continues = first->id;
			conn->joined_late = true;
			message->copy_of = first->first_packet;
			lookup_set(capture->lookup, key, 0);
			return;
		}
		if (first && strcmp(first->carrier, conn->carrier) != 0 &&
		    llabs(conn->began - first->began) <= SAME_MOMENT) {
			conn->mirrors = first->first_packet;
			conn->original = first->id;
		} else {
			lookup_set(capture->lookup, key, conn->id);
		}
	}
	message->copy_of = conn->mirrors;
}

void copies_find(struct capture *capture, struct connection *conn, struct waiting *message)
{
	if (conn->phone || message->origin != ORIGIN_NAS)
		find_twin(capture, message);
	else
		find_mirror(capture, conn, &message->sighting);
}
