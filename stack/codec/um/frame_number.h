/* Arithmetic on TDMA frame numbers, which wrap with the hyperframe. */
#pragma once

#include <osmocom/gsm/gsm0502.h>

static inline uint32_t fn_add(uint32_t fn, uint32_t frames)
{
	return GSM_TDMA_FN_SUM(fn, frames);
}

/* Negative if `earlier` is in fact later. */
static inline int32_t fn_since(uint32_t fn, uint32_t earlier)
{
	int32_t frames = GSM_TDMA_FN_SUB(fn, earlier);
	return frames < GSM_TDMA_HYPERFRAME / 2 ? frames : frames - GSM_TDMA_HYPERFRAME;
}

/* T1', T3 and T2, as a request reference and a starting time have them (44.018 10.5.2.30, 10.5.2.38). */
static inline uint16_t fn_short(uint32_t fn)
{
	return (fn / (26 * 51) % 32) << 11 | (fn % 51) << 5 | fn % 26;
}

/* The start of the `count`th PDCH block after the one that holds `fn`. Every 13 frames have three. */
static inline uint32_t fn_blocks_later(uint32_t fn, unsigned count)
{
	uint32_t place = fn % 13;
	uint32_t block = (place < 12 ? place / 4 : 2) + count;
	return fn_add(fn - place, block / 3 * 13 + block % 3 * 4);
}

/* The uplink block that a poll reserves (44.060 10.4.5). */
static inline uint32_t fn_of_poll_answer(uint32_t fn, uint8_t rrbp)
{
	return fn_blocks_later(fn, 3 + rrbp);
}
