/* The MAC header and data blocks. */
#include "stack/codec/um/rlcmac_control.h"

#include <osmocom/core/bits.h>
#include <string.h>

#define HEADER_LENGTH 3
#define TLLI_LENGTH 4
#define MORE_DATA 2	 /* M, in a length indicator */
#define LAST_INDICATOR 1 /* E */

enum payload_type { PAYLOAD_DATA, PAYLOAD_CONTROL, PAYLOAD_SEGMENTED_CONTROL };

/* Whole octets; CS-2 to CS-4 have spare bits in one more. */
static const uint8_t block_octets[] = { [1] = 23, [2] = 33, [3] = 39, [4] = 53 };

size_t rlcmac_room(uint8_t coding_scheme, bool has_tlli)
{
	return block_octets[coding_scheme] - HEADER_LENGTH - (has_tlli ? TLLI_LENGTH : 0);
}

static uint8_t coding_scheme_of(size_t length)
{
	for (size_t scheme = 1; scheme < ARRAY_SIZE(block_octets); scheme++)
		if (length == block_octets[scheme] || (scheme > 1 && length == block_octets[scheme] + 1U))
			return scheme;
	return 0;
}

/* 44.060 10.4.14. Returns how many there are. */
static size_t write_indicators(uint8_t *out, const struct rlc_data *data)
{
	size_t room = rlcmac_room(data->coding_scheme, data->has_tlli);
	size_t count = data->end_count, start = 0;
	if (data->length + count > room)
		count--; /* the last frame of a TBF needs none if it fills its block */
	for (size_t i = 0; i < count; start = data->ends[i++])
		out[i] = (data->ends[i] - start) << 2 | (data->ends[i] < data->length ? MORE_DATA : 0);
	if (start < data->length && data->length + count < room)
		out[count++] = 0; /* a frame that would have fitted but for its indicator */
	if (count)
		out[count - 1] |= LAST_INDICATOR;
	return count;
}

static void encode_data(struct um_block *out, enum direction direction, const struct rlcmac_block *block)
{
	const struct rlc_data *data = &block->data;
	size_t octets = block_octets[data->coding_scheme];
	memset(out->data + 1, GSM_MACBLOCK_PADDING, octets - 1);
	out->data[octets] = 0;
	out->length = octets + (data->coding_scheme > 1);

	size_t indicators = write_indicators(out->data + HEADER_LENGTH, data);
	uint8_t *next = out->data + HEADER_LENGTH + indicators;
	if (direction == UPLINK)
		out->data[0] = data->countdown << 2 | data->stalled << 1;
	out->data[1] = block->tfi << 1 | (direction == UPLINK ? data->has_tlli : data->final);
	out->data[2] = data->bsn << 1 | !indicators;
	if (data->has_tlli) {
		osmo_store32be(data->tlli, next);
		next += TLLI_LENGTH;
	}
	memcpy(next, data->payload, data->length);
}

void rlcmac_encode(struct um_block *out, enum direction direction, const struct rlcmac_block *block)
{
	out->data[0] = direction == DOWNLINK ? block->rrbp << 4 | block->poll << 3 | block->usf : 0;
	if (block->kind == RLCMAC_DATA) {
		encode_data(out, direction, block);
		return;
	}
	struct rlcmac_block fields = *block;
	struct csn csn = csn_writer(out->data + 1, GSM_MACBLOCK_LEN - 1);
	rlcmac_control(&csn, direction, &fields);
	csn_bits(&csn, 0, 1); /* no later release's additions: padding follows */
	out->data[0] |= PAYLOAD_CONTROL << 6;
	out->length = GSM_MACBLOCK_LEN;
}

/* Cuts the `room` octets of payload into frames. */
static bool read_indicators(struct rlc_data *data, struct bytes indicators, size_t room, struct error *error)
{
	size_t used = 0;
	bool more = true;
	for (size_t i = 0; i < indicators.length; i++) {
		size_t length = indicators.data[i] >> 2;
		if (!more || (!length && i + 1 < indicators.length))
			return error_set(error, "a length indicator follows the last LLC frame");
		if (!length)
			break;
		used += length;
		if (used > room)
			return error_set(error, "a length indicator points past the end of the block");
		data->ends[data->end_count++] = used;
		more = indicators.data[i] & MORE_DATA;
	}
	data->length = more ? room : used;
	if (data->final && data->length > used)
		data->ends[data->end_count++] = data->length;
	return true;
}

static bool decode_data(struct rlcmac_block *block, enum direction direction, const uint8_t *octets,
			struct error *error)
{
	struct rlc_data *data = &block->data;
	size_t end = block_octets[data->coding_scheme], next = HEADER_LENGTH;
	bool has_pfi = false;
	block->kind = RLCMAC_DATA;
	block->tfi = octets[1] >> 1 & 0x1f;
	data->bsn = octets[2] >> 1;
	if (direction == UPLINK) {
		data->countdown = octets[0] >> 2 & 0xf;
		data->stalled = octets[0] & 2;
		data->final = !data->countdown;
		data->has_tlli = octets[1] & 1;
		has_pfi = octets[1] & 0x40;
	} else {
		data->final = octets[1] & 1;
	}

	while (!(octets[next - 1] & LAST_INDICATOR))
		if (next++ == end)
			return error_set(error, "its length indicators do not end");
	struct bytes indicators = { octets + HEADER_LENGTH, next - HEADER_LENGTH };
	size_t payload = next + (data->has_tlli ? TLLI_LENGTH : 0) + has_pfi;
	if (payload > end)
		return error_set(error, "its header is longer than the block");
	if (data->has_tlli)
		data->tlli = osmo_load32be(octets + next);
	memcpy(data->payload, octets + payload, end - payload);
	return read_indicators(data, indicators, end - payload, error);
}

bool rlcmac_decode(struct rlcmac_block *block, enum direction direction, struct bytes octets, struct error *error)
{
	*block = (struct rlcmac_block){ .data.coding_scheme = coding_scheme_of(octets.length) };
	if (!block->data.coding_scheme)
		return error_set(error, "no coding scheme has %zu octets", octets.length);
	if (direction == DOWNLINK) {
		block->rrbp = octets.data[0] >> 4 & 3;
		block->poll = octets.data[0] & 8;
		block->usf = octets.data[0] & 7;
	}
	enum payload_type type = octets.data[0] >> 6;
	if (type == PAYLOAD_DATA)
		return decode_data(block, direction, octets.data, error);
	if (type == PAYLOAD_SEGMENTED_CONTROL && direction == DOWNLINK) {
		block->kind = RLCMAC_OTHER;
		return true;
	}
	if (type != PAYLOAD_CONTROL || block->data.coding_scheme != 1)
		return error_set(error, "payload type %d is not defined for CS-%d", type, block->data.coding_scheme);
	struct csn csn = csn_reader(octets.data + 1, GSM_MACBLOCK_LEN - 1);
	rlcmac_control(&csn, direction, block);
	return !csn.failed || error_set(error, "control message type %d cannot be read", octets.data[1] >> 2);
}
