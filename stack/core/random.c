/* SplitMix64 (Steele, Lea and Flood): the same draws with every C library, which a replay depends on. */
#include "stack/core/random.h"

void random_init(struct random *random, uint64_t seed, const char *stream)
{
	random->state = seed;
	for (; *stream; stream++)
		random->state = random_next(random) ^ (uint8_t)*stream;
}

uint64_t random_next(struct random *random)
{
	uint64_t mixed = random->state += 0x9e3779b97f4a7c15;
	mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
	mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
	return mixed ^ mixed >> 31;
}

uint32_t random_below(struct random *random, uint32_t bound)
{
	return (uint32_t)(random_next(random) % bound);
}

void random_fill(struct random *random, uint8_t *out, size_t length)
{
	for (size_t i = 0; i < length; i++)
		out[i] = (uint8_t)random_next(random);
}
