/* ASN.1 types that are described only so far that a reader can get past them, in unaligned PER (X.691). */
#pragma once

#include "stack/codec/per/per.h"

struct shape {
	enum { SHAPE_END, SHAPE_VALUES, SHAPE_SEQUENCE, SHAPE_CHOICE, SHAPE_LIST } kind;
	bool extensible, optional;
	uint32_t low, high;	     /* of a number, or of the size of a list */
	const struct shape *members; /* up to SHAPE_END; a list has one */
};

/* Each gives the members of an initializer, so that `{ SHAPE_OF(...), OPTIONAL_MEMBER }` can add to it. */
#define MEMBERS(...) .members = ((const struct shape[]){ __VA_ARGS__, { .kind = SHAPE_END } })
#define INTEGER(from, to) .kind = SHAPE_VALUES, .high = (to) - (from)
#define ENUMERATED(count) INTEGER(1, count)
#define BITS(count) INTEGER(0, (1U << (count)) - 1)
#define SEQUENCE(...) .kind = SHAPE_SEQUENCE, MEMBERS(__VA_ARGS__)
#define CHOICE(...) .kind = SHAPE_CHOICE, MEMBERS(__VA_ARGS__)
#define SEQUENCE_OF(fewest, most, ...) .kind = SHAPE_LIST, .low = (fewest), .high = (most), MEMBERS({ __VA_ARGS__ })
#define EXTENSIBLE .extensible = true
#define OPTIONAL_MEMBER .optional = true /* or one with a DEFAULT */
/* A type with a name, and its use as a member. Besides reading better, this keeps initializers shallow: clang-tidy
 * takes time that is exponential in their depth. */
#define DEFINE_SHAPE(name, ...) static const struct shape name[] = { { __VA_ARGS__ }, { .kind = SHAPE_END } }
#define SHAPE(name) .kind = SHAPE_SEQUENCE, .members = (name)

void per_skip(struct per *per, const struct shape *shape);
/* The length of an unconstrained string or an open type, if it does not come in fragments (11.9.3.6, 11.9.3.7). */
size_t per_unaligned_length(struct per *per);
/* Copies octets that need not start at a boundary. Fails if they are more than `size`. */
struct bytes per_unaligned_octets(struct per *per, size_t length, uint8_t *out, size_t size);
