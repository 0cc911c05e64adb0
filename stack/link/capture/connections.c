/* The connections that are followed, and the messages that have not come whole yet. */
#include "stack/link/capture/reader.h"

#include <stdlib.h>
#include <string.h>

#define LONGEST_MESSAGE (128 << 10)

struct connection *connection_with_id(const struct capture *capture, uint32_t id)
{
	struct connection *conn = &capture->connections[id % CONNECTIONS];
	return id && conn->id == id ? conn : NULL;
}

struct connection *connection_find(struct capture *capture, uint64_t key)
{
	return connection_with_id(capture, lookup_get(capture->lookup, key));
}

struct connection *connection_open(struct capture *capture, uint64_t key, struct connection from)
{
	from.id = ++capture->last_conn ?: ++capture->last_conn;
	from.began = capture->air;
	from.first_packet = capture->totals.packets;
	lookup_set(capture->lookup, key, from.id);
	capture->connections[from.id % CONNECTIONS] = from;
	return &capture->connections[from.id % CONNECTIONS];
}

/* Its own place, or else the one that has waited longest. */
static size_t place_of(const struct capture *capture, uint64_t key)
{
	size_t oldest = 0;
	for (size_t i = 0; i < ARRAY_SIZE(capture->pieces); i++) {
		if (capture->pieces[i].key == key)
			return i;
		if (capture->pieces[i].used < capture->pieces[oldest].used)
			oldest = i;
	}
	return oldest;
}

bool pieces_pending(const struct capture *capture, uint64_t key)
{
	return capture->pieces[place_of(capture, key)].key == key;
}

void pieces_drop(struct capture *capture, uint64_t key)
{
	struct pieces *pieces = &capture->pieces[place_of(capture, key)];
	if (pieces->key == key)
		pieces->key = pieces->used = 0;
}

struct bytes pieces_add(struct capture *capture, uint64_t key, bool first, bool last, struct bytes part)
{
	if (first && last)
		return part;
	struct pieces *pieces = &capture->pieces[place_of(capture, key)];
	if (first && pieces->key && pieces->key != key)
		packet_unreadable(capture, ANY_SOURCE); /* that message is lost */
	if (first)
		*pieces = (struct pieces){ .key = key, .data = pieces->data };
	if (pieces->key != key || pieces->length + part.length > LONGEST_MESSAGE) {
		pieces_drop(capture, key);
		packet_unreadable(capture, ANY_SOURCE);
		return (struct bytes){ 0 };
	}
	uint8_t *grown = realloc(pieces->data, pieces->length + part.length + 1);
	OSMO_ASSERT(grown);
	/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): a part that has waited is in another place than this. */
	memcpy(grown + pieces->length, part.data, part.length);
	pieces->data = grown;
	pieces->length += part.length;
	pieces->key = last ? 0 : key;
	pieces->used = last ? 0 : capture->totals.packets;
	return last ? (struct bytes){ grown, pieces->length } : (struct bytes){ 0 };
}

/* Under the first a message waits for the fragment at a position; under the others that waits for what precedes it. */
enum { AWAITED, EARLY, EARLY_AND_LAST };

static uint64_t fragment_key(uint64_t key, uint32_t position, unsigned how)
{
	return key_of(key_of(key, position), how);
}

struct bytes pieces_join(struct capture *capture, uint64_t key, struct fragment next)
{
	if (!next.first && !pieces_pending(capture, fragment_key(key, next.position, AWAITED)))
		return pieces_add(capture, fragment_key(key, next.position, next.last ? EARLY_AND_LAST : EARLY), true,
				  false, next.part);
	for (;; next.first = false) {
		uint64_t awaited = fragment_key(key, next.position, AWAITED);
		struct bytes message = pieces_add(capture, awaited, next.first, next.last, next.part);
		if (next.last || !pieces_pending(capture, awaited))
			return message;
		next.position += next.counts_octets ? next.part.length : 1;
		capture->pieces[place_of(capture, awaited)].key = fragment_key(key, next.position, AWAITED);
		next.last = pieces_pending(capture, fragment_key(key, next.position, EARLY_AND_LAST));
		uint64_t early = fragment_key(key, next.position, next.last ? EARLY_AND_LAST : EARLY);
		if (!pieces_pending(capture, early))
			return message;
		struct pieces *waiting = &capture->pieces[place_of(capture, early)];
		next.part = (struct bytes){ waiting->data, waiting->length };
		pieces_drop(capture, early);
	}
}
