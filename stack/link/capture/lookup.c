#include "stack/link/capture/lookup.h"

#include "stack/link/capture/capture.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

#define SETS CAPTURE_ROOM(16384)
#define WAYS 8

struct pair {
	uint64_t key, value;
};

struct lookup {
	struct pair (*sets)[WAYS]; /* each from the newest to the oldest */
};

uint64_t key_of_octets(uint64_t key, struct bytes octets)
{
	for (size_t at = 0; at < octets.length; at += sizeof(uint64_t)) {
		uint64_t word = 0;
		memcpy(&word, octets.data + at, OSMO_MIN(sizeof(word), octets.length - at));
		key = key_of(key, word);
	}
	return key_of(key, octets.length);
}

static int release(struct lookup *lookup)
{
	free(lookup->sets);
	return 0;
}

struct lookup *lookup_create(void *context)
{
	struct lookup *lookup = talloc(context, struct lookup);
	OSMO_ASSERT(lookup);
	lookup->sets = calloc(SETS, sizeof(*lookup->sets)); /* a small capture touches few of its pages */
	OSMO_ASSERT(lookup->sets);
	talloc_set_destructor(lookup, release);
	return lookup;
}

/* The oldest, if the key is not there. */
static size_t way_of(const struct pair *set, uint64_t key)
{
	size_t way = 0;
	while (way < WAYS - 1 && set[way].key != key)
		way++;
	return way;
}

static void put_first(struct pair *set, size_t way, struct pair pair)
{
	for (; way > 0; way--)
		set[way] = set[way - 1];
	set[0] = pair;
}

uint64_t lookup_get(struct lookup *lookup, uint64_t key)
{
	struct pair *set = lookup->sets[key % SETS];
	size_t way = way_of(set, key);
	if (set[way].key != key)
		return 0;
	put_first(set, way, set[way]);
	return set[0].value;
}

void lookup_set(struct lookup *lookup, uint64_t key, uint64_t value)
{
	struct pair *set = lookup->sets[key % SETS];
	put_first(set, way_of(set, key), (struct pair){ key, value });
}
