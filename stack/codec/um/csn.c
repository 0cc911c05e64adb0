#include "stack/codec/um/csn.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <string.h>

struct csn csn_reader(const uint8_t *data, size_t length)
{
	return (struct csn){ .bits = { .data = (uint8_t *)data, .data_len = length } };
}

struct csn csn_writer(uint8_t *data, size_t length)
{
	memset(data, GSM_MACBLOCK_PADDING, length);
	return (struct csn){ .bits = { .data = data, .data_len = length }, .writing = true };
}

static bool has_room(struct csn *csn, unsigned width)
{
	csn->failed |= bitvec_tailroom_bits(&csn->bits) < width;
	return !csn->failed;
}

uint32_t csn_bits(struct csn *csn, uint32_t value, unsigned width)
{
	unsigned position = csn->bits.cur_bit;
	if (!has_room(csn, width))
		return 0;
	if (csn->writing)
		bitvec_write_field(&csn->bits, &position, value, width);
	else
		value = bitvec_read_field(&csn->bits, &position, width);
	csn->bits.cur_bit = position;
	return value;
}

bool csn_high(struct csn *csn, bool high)
{
	if (!has_room(csn, 1))
		return false;
	if (!csn->writing)
		return bitvec_get_bit_high(&csn->bits) == H;
	bitvec_set_bit(&csn->bits, high ? H : L);
	return high;
}

void csn_fixed(struct csn *csn, uint32_t value, unsigned width)
{
	if (csn_bits(csn, value, width) != value)
		csn->failed = true;
}

void csn_unused_option(struct csn *csn, unsigned width)
{
	if (csn_bits(csn, 0, 1))
		csn_bits(csn, 0, width);
}
