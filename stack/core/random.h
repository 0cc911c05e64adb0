/* Seeded chance. Each user has a named stream of its own, so that one's draws do not shift another's. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct random {
	uint64_t state;
};

void random_init(struct random *random, uint64_t seed, const char *stream);
uint64_t random_next(struct random *random);
/* 0 to bound - 1. */
uint32_t random_below(struct random *random, uint32_t bound);
void random_fill(struct random *random, uint8_t *out, size_t length);
