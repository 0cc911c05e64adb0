/* The packed encoding rules of X.691, aligned or not. One function serves both ways: when writing it takes the value
 * and returns it, when reading it returns what it read. So a type is described once, as
 *	area->code = per_fixed(per, area->code, 16);
 * After a failure nothing more is read or written, and numbers come out as their lowest value. */
#pragma once

#include "stack/core/types.h"

#define PER_LONGEST 131072 /* of a string that comes in fragments */

struct per {
	const uint8_t *in;
	uint8_t *out;	 /* NULL when reading */
	size_t size;	 /* octets */
	size_t position; /* bits */
	bool unaligned;
	bool failed;
};

struct per per_reader(struct bytes in);
struct per per_writer(uint8_t *out, size_t size);
/* What has been read or written, up to a whole octet. */
struct bytes per_done(const struct per *per);

/* A bit field of up to 32 bits. */
uint32_t per_bits(struct per *per, uint32_t value, unsigned count);
bool per_flag(struct per *per, bool value);
void per_align(struct per *per);
/* A constrained whole number: an INTEGER, the size of a list or a string, an index with no extension marker. */
uint64_t per_number(struct per *per, uint64_t value, uint64_t low, uint64_t high);
/* The index of an extensible ENUMERATED or CHOICE; extensions count on from `root_count`. */
unsigned per_index(struct per *per, unsigned index, unsigned root_count);
/* A BIT STRING or OCTET STRING of a fixed size, up to 32 bits. */
uint32_t per_fixed(struct per *per, uint32_t value, unsigned bit_count);
/* The content of a string, from an octet boundary. What is read is borrowed from the input. */
struct bytes per_content(struct per *per, const uint8_t *data, size_t length);
/* An OCTET STRING of any size. One of 16 K or more is read into a place of its own, and lasts until the next such one
 * that is not inside it. */
struct bytes per_octets(struct per *per, struct bytes value);

/* An open type: code its content with what per_open() returns, then close it. */
struct per per_open(struct per *per);
void per_close(struct per *per, const struct per *content);
/* Reads past the additions to a SEQUENCE whose extension bit is set. */
void per_skip_additions(struct per *per);
