/* A cursor over CSN.1 bits that either reads or writes, so that one function describes a message in both directions:
 * each call writes the value that it is given and returns it, or ignores it and returns what it read. */
#pragma once

#include "stack/core/types.h"

#include <osmocom/core/bitvec.h>

struct csn {
	struct bitvec bits;
	bool writing;
	bool failed; /* it ran past the end, or met a choice that is not implemented */
};

struct csn csn_reader(const uint8_t *data, size_t length);
/* Fills `data` with the padding pattern first. */
struct csn csn_writer(uint8_t *data, size_t length);

uint32_t csn_bits(struct csn *csn, uint32_t value, unsigned width);
#define CSN_FIELD(csn, field, width) ((field) = csn_bits(csn, field, width))
/* L or H. */
bool csn_high(struct csn *csn, bool high);
/* The only choice that is implemented. */
void csn_fixed(struct csn *csn, uint32_t value, unsigned width);
/* { 0 | 1 < field > } that is never written, and is passed over when read. */
void csn_unused_option(struct csn *csn, unsigned width);
