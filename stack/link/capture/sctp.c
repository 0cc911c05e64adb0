/* SCTP (RFC 9260): chunks that come twice, chunks that are missing, and messages in fragments. */
#include "stack/link/capture/reader.h"

#include "stack/codec/iuh/iuh.h"
#include "stack/codec/s1ap/s1ap.h"

#include <osmocom/core/bits.h>
#include <osmocom/core/talloc.h>

#define COMMON_HEADER 12
#define CHUNK_HEADER 4
#define DATA_HEADER 16
#define FLOWS CAPTURE_ROOM(1024)
#define WAYS 4
#define REMEMBERED 128		    /* chunks of a flow */
#define RETRANSMISSION SECONDS(120) /* twice RTO.Max */
enum { CHUNK_DATA = 0, CHUNK_INIT = 1, CHUNK_INIT_ACK = 2, CHUNK_SACK = 3 };
enum { LAST_FRAGMENT = 1, FIRST_FRAGMENT = 2 };

/* One direction of an association. */
struct flow {
	uint64_t key;
	uint32_t tag;
	bool has_tag, has_tsn;
	uint32_t tsn;	      /* the highest that was seen or acknowledged */
	uint64_t last_packet; /* that showed it */
	usec_t last_air;
	uint32_t hashes[REMEMBERED];
};

struct flows {
	struct flow sets[FLOWS / WAYS][WAYS];
};

static const struct protocol {
	uint32_t ppid;
	uint16_t port; /* counts if the PPID is 0 */
	void (*read)(struct capture *capture, const struct path *path, struct bytes wire);
} protocols[] = {
	{ S1AP_PPID, 36412, s1ap_read }, { RUA_PPID, 29169, rua_read }, { HNBAP_PPID, 0, hnbap_read },
	{ 3, 2905, m3ua_read },		 { 4, 14001, sua_read },
};

static const struct protocol *protocol_of(uint32_t ppid, const uint8_t *ports)
{
	for (const struct protocol *each = protocols; each < protocols + ARRAY_SIZE(protocols); each++) {
		bool has_port =
			each->port && (each->port == osmo_load16be(ports) || each->port == osmo_load16be(ports + 2));
		if (ppid ? ppid == each->ppid : has_port)
			return each;
	}
	return NULL;
}

static struct flow *find_flow(struct capture *capture, uint64_t key)
{
	struct flow *set = capture->flows->sets[key % (FLOWS / WAYS)];
	for (struct flow *flow = set; flow < set + WAYS; flow++)
		if (flow->key == key)
			return flow;
	return NULL;
}

static struct flow *add_flow(struct capture *capture, uint64_t key)
{
	struct flow *set = capture->flows->sets[key % (FLOWS / WAYS)], *oldest = set;
	for (struct flow *flow = set; flow < set + WAYS; flow++)
		if (flow->last_packet < oldest->last_packet)
			oldest = flow;
	if (oldest->key)
		sight_gap(capture, ANY_SOURCE, capture->totals.packets); /* its numbers can no longer be followed */
	*oldest = (struct flow){ .key = key, .last_packet = capture->totals.packets };
	return oldest;
}

static void note_gap(struct capture *capture, const struct path *path, const struct flow *flow)
{
	sight_gap(capture, path->association, flow->last_packet);
}

static void advance(struct capture *capture, struct flow *flow, uint32_t tsn)
{
	flow->tsn = tsn;
	flow->has_tsn = true;
	flow->last_packet = capture->totals.packets;
	flow->last_air = capture->air;
}

static void read_data(struct capture *capture, const struct path *path, const struct protocol *protocol, uint32_t tag,
		      struct bytes chunk)
{
	struct flow *flow = find_flow(capture, path->forth) ?: add_flow(capture, path->forth);
	uint32_t tsn = osmo_load32be(chunk.data + CHUNK_HEADER), hash = key_of_octets(tag, after(chunk, CHUNK_HEADER));
	int32_t ahead = (int32_t)(tsn - flow->tsn);
	if (flow->hashes[tsn % REMEMBERED] == hash && ahead <= 0 && capture->air - flow->last_air < RETRANSMISSION)
		return;
	flow->hashes[tsn % REMEMBERED] = hash;
	bool is_new_association = flow->has_tag && flow->tag != tag;
	if (flow->has_tsn && ahead != 1 && !is_new_association)
		note_gap(capture, path, flow);
	if (ahead > 0 || ahead < -REMEMBERED || !flow->has_tsn || is_new_association)
		advance(capture, flow, tsn);
	flow->tag = tag;
	flow->has_tag = true;
	struct bytes message = pieces_join(capture, flow->key,
					   (struct fragment){ .position = tsn,
							      .first = chunk.data[1] & FIRST_FRAGMENT,
							      .last = chunk.data[1] & LAST_FRAGMENT,
							      .part = after(chunk, DATA_HEADER) });
	if (message.length)
		protocol->read(capture, path, message);
}

/* The other end has had chunks that the capture has not. */
static void read_acknowledgement(struct capture *capture, const struct path *path, uint32_t tsn)
{
	struct flow *flow = find_flow(capture, path->back);
	if (!flow && !find_flow(capture, path->forth))
		return;
	flow = flow ?: add_flow(capture, path->back);
	if (flow->has_tsn && (int32_t)(tsn - flow->tsn) <= 0)
		return;
	if (flow->has_tsn)
		note_gap(capture, path, flow);
	advance(capture, flow, tsn);
}

/* The same ports begin a new association, with new numbers. */
static void restart(struct capture *capture, const struct path *path)
{
	const uint64_t keys[] = { path->forth, path->back };
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		struct flow *flow = find_flow(capture, keys[i]);
		if (flow)
			*flow = (struct flow){ 0 };
	}
}

struct ends {
	uint64_t from, to; /* their addresses */
};

static struct ends recall_ends(struct capture *capture, uint64_t key)
{
	uint64_t from = lookup_get(capture->lookup, key);
	return (struct ends){ from, from ? lookup_get(capture->lookup, key_of(key, 0)) : 0 };
}

static void keep_ends(struct capture *capture, uint64_t key, struct ends ends)
{
	lookup_set(capture->lookup, key, ends.from);
	lookup_set(capture->lookup, key_of(key, 0), ends.to);
}

/* 0 for a tag that is too small to have been drawn, as in a capture that a program has made up. */
static uint64_t tag_key(const struct capture *capture, uint32_t ports, uint32_t tag)
{
	return tag > UINT16_MAX ? key_in(capture, KEY_TAG, (uint64_t)ports << 32 | tag) : 0;
}

/* An end may have several addresses (RFC 4960 6.4). The ports and the verification tag are the same on each, and the
 * addresses that were seen first stand for all. */
static struct ends ends_of(struct capture *capture, struct bytes packet)
{
	uint32_t ports = osmo_load32be(packet.data), back_ports = ports << 16 | ports >> 16;
	struct ends seen = { key_of(capture->epoch, capture->sender), key_of(capture->epoch, capture->receiver) };
	uint64_t by_tag = tag_key(capture, ports, osmo_load32be(packet.data + 4));
	uint64_t forth = key_of(key_of(key_of(KEY_ADDRESSES, ports), seen.from), seen.to);
	uint64_t back = key_of(key_of(key_of(KEY_ADDRESSES, back_ports), seen.to), seen.from);
	struct ends ends = by_tag ? recall_ends(capture, by_tag) : (struct ends){ 0 };
	if (ends.to && ends.from != ends.to && (ends.from == seen.to || ends.to == seen.from)) /* both use one tag */
		ends = (struct ends){ ends.to, ends.from };
	if (!ends.to) {
		struct ends reverse = recall_ends(capture, back);
		ends = reverse.to ? (struct ends){ reverse.to, reverse.from } : seen;
		if (by_tag)
			keep_ends(capture, by_tag, ends);
	}
	if (ends.from != seen.from || ends.to != seen.to)
		keep_ends(capture, forth, ends);
	/* Each of these announces the tag of the other direction. */
	bool announces = packet.length >= COMMON_HEADER + CHUNK_HEADER + sizeof(uint32_t) &&
			 (packet.data[COMMON_HEADER] == CHUNK_INIT || packet.data[COMMON_HEADER] == CHUNK_INIT_ACK);
	uint64_t announced =
		announces ? tag_key(capture, back_ports, osmo_load32be(packet.data + COMMON_HEADER + CHUNK_HEADER)) : 0;
	if (announced)
		keep_ends(capture, announced, (struct ends){ ends.to, ends.from });
	return ends;
}

void sctp_read(struct capture *capture, struct bytes packet)
{
	if (packet.length < COMMON_HEADER)
		return;
	if (!capture->flows)
		capture->flows = talloc_zero(capture, struct flows);
	OSMO_ASSERT(capture->flows);
	struct ends ends = ends_of(capture, packet);
	uint64_t from = key_of(ends.from, osmo_load16be(packet.data)),
		 to = key_of(ends.to, osmo_load16be(packet.data + 2));
	struct path path = { from + to, key_of(from, to), key_of(to, from), ends.from, ends.to };
	bool understood = false;
	for (struct bytes rest = after(packet, COMMON_HEADER); rest.length >= CHUNK_HEADER + sizeof(uint32_t);) {
		size_t length = osmo_load16be(rest.data + 2);
		bool is_data = rest.data[0] == CHUNK_DATA && rest.length >= DATA_HEADER && length > DATA_HEADER;
		const struct protocol *protocol =
			is_data ? protocol_of(osmo_load32be(rest.data + 12), packet.data) : NULL;
		understood |= protocol != NULL;
		if (protocol && length > rest.length)
			packet_unreadable(capture, path.association);
		if (length < CHUNK_HEADER || length > rest.length)
			break;
		if (protocol)
			read_data(capture, &path, protocol, osmo_load32be(packet.data + 4),
				  (struct bytes){ rest.data, length });
		else if (rest.data[0] == CHUNK_INIT)
			restart(capture, &path);
		else if (rest.data[0] == CHUNK_SACK)
			read_acknowledgement(capture, &path, osmo_load32be(rest.data + CHUNK_HEADER));
		rest = after(rest, OSMO_MIN((length + 3) & ~3U, rest.length));
	}
	capture->totals.understood += understood;
}
