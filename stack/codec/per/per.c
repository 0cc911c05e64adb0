#include "stack/codec/per/per.h"

#include <string.h>

#define LONGEST_LENGTH_FIELD 2
#define FRAGMENT 16384
#define MOST_FRAGMENTS 4 /* under one length */

struct per per_reader(struct bytes in)
{
	return (struct per){ .in = in.data, .size = in.length };
}

struct per per_writer(uint8_t *out, size_t size)
{
	return (struct per){ .in = out, .out = out, .size = size };
}

struct bytes per_done(const struct per *per)
{
	return (struct bytes){ per->in, (per->position + 7) / 8 };
}

static bool has_room(struct per *per, size_t bit_count)
{
	if (bit_count > per->size * 8 - per->position)
		per->failed = true;
	return !per->failed;
}

uint32_t per_bits(struct per *per, uint32_t value, unsigned count)
{
	if (!has_room(per, count))
		return 0;
	uint32_t coded = 0;
	for (; count > 0; count--, per->position++) {
		size_t octet = per->position / 8;
		unsigned shift = 7 - per->position % 8;
		if (per->out)
			per->out[octet] = (shift == 7 ? 0 : per->out[octet]) | (value >> (count - 1) & 1) << shift;
		coded = coded << 1 | (per->in[octet] >> shift & 1);
	}
	return coded;
}

bool per_flag(struct per *per, bool value)
{
	return per_bits(per, value, 1);
}

void per_align(struct per *per)
{
	if (!per->unaligned)
		per_bits(per, 0, -per->position % 8);
}

static unsigned bits_for(uint64_t value)
{
	return value ? 64 - __builtin_clzll(value) : 0;
}

/* X.691 11.5.7 */
uint64_t per_number(struct per *per, uint64_t value, uint64_t low, uint64_t high)
{
	uint64_t span = high - low, offset = value - low, coded = 0;
	if (per->out && offset > span)
		per->failed = true;
	if (per->unaligned || span < UINT8_MAX) {
		coded = per_bits(per, offset, bits_for(span));
	} else {
		unsigned octets = (bits_for(span) + 7) / 8;
		if (octets > 2)
			octets = 1 + per_bits(per, (bits_for(offset | 1) - 1) / 8, bits_for(octets - 1));
		per_align(per);
		while (octets-- > 0)
			coded = coded << 8 | per_bits(per, offset >> 8 * octets, 8);
	}
	if (coded > span)
		per->failed = true;
	return per->failed ? low : low + coded;
}

/* X.691 11.6. No type that we know has more than 64 extensions. */
static unsigned small_number(struct per *per, unsigned value)
{
	if (per_flag(per, false))
		per->failed = true;
	return per_bits(per, value, 6);
}

unsigned per_index(struct per *per, unsigned index, unsigned root_count)
{
	if (per_flag(per, index >= root_count))
		return root_count + small_number(per, index - root_count);
	return per_number(per, index, 0, root_count - 1);
}

uint32_t per_fixed(struct per *per, uint32_t value, unsigned bit_count)
{
	if (bit_count > 16)
		per_align(per);
	return per_bits(per, value, bit_count);
}

struct bytes per_content(struct per *per, const uint8_t *data, size_t length)
{
	per_align(per);
	if (!has_room(per, length * 8))
		return (struct bytes){ 0 };
	size_t start = per->position / 8;
	if (per->out && data)
		memmove(per->out + start, data, length);
	per->position += length * 8;
	return (struct bytes){ per->out ? data : per->in + start, length };
}

/* X.691 11.9.3.6 to 8: the length of the next piece, which from 16 K on is a fragment with more to follow. */
static size_t piece_length(struct per *per, size_t left)
{
	per_align(per);
	if (!per_flag(per, left > INT8_MAX))
		return per_bits(per, left, 7);
	if (!per_flag(per, left >= FRAGMENT))
		return per_bits(per, left, 14);
	size_t count = per_bits(per, OSMO_MIN(left / FRAGMENT, MOST_FRAGMENTS), 6);
	per->failed |= count < 1 || count > MOST_FRAGMENTS;
	return per->failed ? 0 : count * FRAGMENT;
}

/* The fragments of an inner string are joined where they lie, since each only moves towards the start. */
static struct bytes read_fragments(struct per *per, size_t length)
{
	static uint8_t joined[PER_LONGEST];
	size_t offset = (uintptr_t)per->in + per->position / 8 - (uintptr_t)joined;
	size_t start = offset < sizeof(joined) ? offset : 0, end = start;
	for (;; length = piece_length(per, 0)) {
		struct bytes piece = per_content(per, NULL, length);
		per->failed |= length > sizeof(joined) - end;
		if (per->failed)
			return (struct bytes){ 0 };
		if (piece.data)
			memmove(joined + end, piece.data, length);
		end += length;
		if (length < FRAGMENT)
			return (struct bytes){ joined + start, end - start };
	}
}

/* The value may lie in the output already, so it is first moved to beyond all its lengths. */
static void write_fragments(struct per *per, struct bytes value)
{
	size_t lengths = value.length / FRAGMENT + LONGEST_LENGTH_FIELD;
	per_align(per);
	if (!has_room(per, (lengths + value.length) * 8))
		return;
	const uint8_t *next = memmove(per->out + per->position / 8 + lengths, value.data, value.length);
	for (size_t left = value.length, length = FRAGMENT; length >= FRAGMENT; left -= length, next += length) {
		length = piece_length(per, left);
		per_content(per, next, length);
	}
}

struct bytes per_octets(struct per *per, struct bytes value)
{
	if (per->out && value.length >= FRAGMENT) {
		write_fragments(per, value);
		return value;
	}
	size_t length = piece_length(per, value.length);
	return length < FRAGMENT ? per_content(per, value.data, length) : read_fragments(per, length);
}

struct per per_open(struct per *per)
{
	struct per content = { 0 };
	per_align(per);
	if (!per->out) {
		content = per_reader(per_octets(per, (struct bytes){ 0 }));
	} else if (has_room(per, LONGEST_LENGTH_FIELD * 8)) {
		size_t start = per->position / 8 + LONGEST_LENGTH_FIELD;
		content = per_writer(per->out + start, per->size - start);
	}
	content.failed = per->failed;
	return content;
}

void per_close(struct per *per, const struct per *content)
{
	per->failed |= content->failed;
	if (per->out)
		per_octets(per, per_done(content));
}

void per_skip_additions(struct per *per)
{
	unsigned present = 0;
	for (unsigned count = small_number(per, 0) + 1; count > 0; count--)
		present += per_flag(per, false);
	while (present-- > 0)
		per_open(per);
}
