/* A table of a fixed size, which forgets what has not been asked for longest. */
#pragma once

#include "stack/core/types.h"

/* Keys are hashes, which are taken never to collide. */
static inline uint64_t key_of(uint64_t key, uint64_t more)
{
	key = (key ^ key >> 29) * 0xbf58476d1ce4e5b9U + more + 1;
	key = (key ^ key >> 32) * 0x94d049bb133111ebU;
	return key ^ key >> 31;
}

uint64_t key_of_octets(uint64_t key, struct bytes octets);

/* A talloc child of `context`. */
struct lookup *lookup_create(void *context);
/* 0 if it is not there. */
uint64_t lookup_get(struct lookup *lookup, uint64_t key);
void lookup_set(struct lookup *lookup, uint64_t key, uint64_t value);
