/* Sightings wait here in their order, since what comes later may say whose they are, what they mean in the clear, or
 * that something is missing among them. */
#include "stack/link/capture/reader.h"

#include "stack/codec/nas/nas.h"
#include "stack/core/rat.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <stdlib.h>
#include <string.h>

#define WINDOW CAPTURE_ROOM(2048)
#define ACCESS_REACH 256
#define REQUEST_REACH 8
#define ANSWER_TIME SECONDS(15)		 /* T3410 and T3430 */
#define MOST_OCTETS (NAS_MAX_LENGTH + 1) /* enough to be too long */

struct waiting *sight(struct capture *capture, struct connection *conn, struct sighting sighting)
{
	size_t length = OSMO_MIN(sighting.wire.length, MOST_OCTETS);
	struct waiting *waiting = malloc(sizeof(*waiting) + length);
	OSMO_ASSERT(waiting);
	*waiting = (struct waiting){ .sighting = sighting, .own = capture->own ? capture->own_imsi : 0 };
	if (length)
		memcpy(waiting->octets, sighting.wire.data, length);
	struct sighting *kept = &waiting->sighting;
	kept->wire = (struct bytes){ waiting->octets, length };
	kept->packet = capture->totals.packets;
	kept->air = capture->air;
	if (conn) {
		waiting->source = conn->source;
		waiting->phone = conn->phone;
		kept->conn = conn->id;
		kept->rat = conn->rat;
		kept->domain = conn->domain;
		kept->cell = conn->cell;
		kept->area = conn->area;
		kept->has_area = conn->has_area;
		kept->has_rac = conn->has_rac;
	}
	llist_add_tail(&waiting->entry, &capture->window);
	capture->waiting_count++;
	return waiting;
}

void keep_clear(struct waiting *message, struct bytes octets)
{
	message->clear = malloc(octets.length);
	OSMO_ASSERT(message->clear);
	message->sighting.plain = (struct bytes){ memcpy(message->clear, octets.data, octets.length), octets.length };
}

/* 24.008 10.3.1: in a shared GSM cell the skip indicator of a first message names the chosen PLMN. */
static void take_chosen_plmn_off(struct waiting *message)
{
	enum { LAST_PLMN = 5 };
	struct sighting *kept = &message->sighting;
	if (kept->wire.length < 2 || !(kept->wire.data[0] >> 4) || kept->wire.data[0] >> 4 > LAST_PLMN ||
	    !rat_of(kept->rat)->gb_mode || !may_open_rr_connection(kept->wire))
		return;
	keep_clear(message, kept->wire);
	message->clear[0] &= GSM48_PDISC_MASK;
	kept->direction = UPLINK;
	message->direction_unsure = false;
}

/* What the network answers on LTE was sent there. */
static void take_as_answer(struct capture *capture, const struct waiting *answer)
{
	struct waiting *earlier;
	size_t left = REQUEST_REACH;
	llist_for_each_entry_reverse(earlier, &capture->window, entry) {
		struct sighting *request = &earlier->sighting;
		if (!left--)
			return;
		if (earlier->phone == answer->phone && request->kind == SIGHT_MESSAGE && request->direction == UPLINK &&
		    !request->copy_of) {
			request->for_5g &= answer->sighting.air - request->air > ANSWER_TIME;
			return;
		}
	}
}

struct waiting *sight_message(struct capture *capture, struct connection *conn, enum origin origin,
			      struct sighting sighting)
{
	sighting.kind = SIGHT_MESSAGE;
	sighting.direction = sighting.direction ?: direction_of(sighting.wire);
	struct waiting *message = sight(capture, conn, sighting);
	message->origin = origin;
	message->origins = 1U << origin;
	message->direction_unsure = !sighting.direction;
	message->sighting.direction = sighting.direction ?: DOWNLINK;
	if (!capture->own)
		take_chosen_plmn_off(message);
	if (!sighting.ciphered)
		identities_note(conn, message);
	if (!capture->own)
		copies_find(capture, conn, message);
	if (conn->phone && rat_of(conn->rat)->has_emm && message->sighting.direction == DOWNLINK &&
	    !message->sighting.copy_of)
		take_as_answer(capture, message);
	conn->has_messages = true;
	return message;
}

void sight_gap(struct capture *capture, uint64_t source, uint64_t since)
{
	struct waiting *waiting;
	capture->totals.gaps++;
	llist_for_each_entry_reverse(waiting, &capture->window, entry) {
		if (waiting->sighting.packet <= since)
			break;
		waiting->sighting.after_gap |= waiting->source == source;
	}
	sight(capture, NULL, (struct sighting){ .kind = SIGHT_GAP })->source = source;
}

void window_give_access(struct capture *capture, uint32_t access, const struct connection *conn)
{
	struct waiting *waiting;
	size_t left = access ? ACCESS_REACH : 0;
	llist_for_each_entry_reverse(waiting, &capture->window, entry) {
		if (!left--)
			return;
		if (waiting->sighting.kind == SIGHT_ACCESS && waiting->sighting.access == access) {
			waiting->sighting.conn = conn->id;
			return;
		}
	}
}

static struct waiting *take_oldest(struct capture *capture)
{
	struct waiting *oldest = llist_first_entry(&capture->window, struct waiting, entry);
	llist_del(&oldest->entry);
	capture->waiting_count--;
	return oldest;
}

static void discard(struct waiting *waiting)
{
	free(waiting->clear);
	free(waiting);
}

void window_pass(struct capture *capture)
{
	struct waiting *oldest = take_oldest(capture);
	if (!oldest->dropped)
		devices_report(capture, oldest);
	discard(oldest);
}

bool window_is_full(const struct capture *capture)
{
	return capture->waiting_count > WINDOW;
}

void window_clear(struct capture *capture)
{
	struct waiting *waiting, *next;
	llist_for_each_entry_safe(waiting, next, &capture->window, entry)
		discard(waiting);
	INIT_LLIST_HEAD(&capture->window);
	capture->waiting_count = 0;
}
