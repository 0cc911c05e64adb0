#include "stack/codec/per/shape.h"

size_t per_unaligned_length(struct per *per)
{
	if (!per_flag(per, false))
		return per_bits(per, 0, 7);
	per->failed |= per_flag(per, false);
	return per_bits(per, 0, 14);
}

static bool pass_octets(struct per *per, size_t length)
{
	per->failed |= length * 8 > per->size * 8 - per->position;
	if (!per->failed)
		per->position += length * 8;
	return !per->failed;
}

struct bytes per_unaligned_octets(struct per *per, size_t length, uint8_t *out, size_t size)
{
	size_t start = per->position / 8;
	unsigned shift = per->position % 8;
	per->failed |= length > size;
	if (!pass_octets(per, length))
		return (struct bytes){ 0 };
	const uint8_t *in = per->in + start;
	for (size_t i = 0; i < length; i++)
		out[i] = shift ? (uint8_t)(in[i] << shift | in[i + 1] >> (8 - shift)) : in[i];
	return (struct bytes){ out, length };
}

static void skip_open_type(struct per *per)
{
	pass_octets(per, per_unaligned_length(per));
}

/* 11.6 */
static unsigned small_number(struct per *per)
{
	per->failed |= per_flag(per, false);
	return per_bits(per, 0, 6);
}

static void skip_sequence(struct per *per, const struct shape *shape, bool extended)
{
	uint32_t absent = 0;
	for (size_t i = 0; shape->members[i].kind; i++)
		if (shape->members[i].optional && !per_flag(per, false))
			absent |= 1U << i;
	for (size_t i = 0; shape->members[i].kind; i++)
		if (!(absent >> i & 1))
			per_skip(per, &shape->members[i]);
	unsigned additions = 0;
	for (unsigned count = extended ? small_number(per) + 1 : 0; count > 0; count--)
		additions += per_flag(per, false);
	while (additions-- > 0)
		skip_open_type(per);
}

static void skip_choice(struct per *per, const struct shape *shape)
{
	size_t count = 0;
	while (shape->members[count].kind)
		count++;
	per_skip(per, &shape->members[per_number(per, 0, 0, count - 1)]);
}

void per_skip(struct per *per, const struct shape *shape)
{
	bool extended = shape->extensible && per_flag(per, false);
	if (per->failed)
		return;
	if (shape->kind == SHAPE_SEQUENCE) {
		skip_sequence(per, shape, extended);
	} else if (extended) {
		small_number(per);
		if (shape->kind == SHAPE_CHOICE)
			skip_open_type(per);
	} else if (shape->kind == SHAPE_CHOICE) {
		skip_choice(per, shape);
	} else if (shape->kind == SHAPE_LIST) {
		for (size_t count = per_number(per, 0, shape->low, shape->high); count > 0; count--)
			per_skip(per, shape->members);
	} else {
		per_number(per, 0, 0, shape->high);
	}
}
