#include "stack/link/radio/carrier.h"

#include <osmocom/coding/gsm0503_coding.h>
#include <string.h>

#define TAIL_BITS 3
#define TRAINING_BITS 26
#define SCH_CODED_BITS 78
#define ACCESS_DATA_AT (8 + 41) /* after the extended tail and the synchronisation sequence (45.002 5.2.7) */
#define PTCCH_SPACING 26

/* Six parity bits let one in 64 of the bursts that a transceiver finds in noise pass for a channel request, which
 * would fail a device that must stay silent. */
#define ACCESS_MAX_ERRORS 6 /* of 36 bits */
#define ACCESS_MIN_CI 50    /* centibels */

/* 45.002 5.2.3 (set 1), 5.2.5 and 5.2.6. */
static const char *const training_bits[] = {
	"00100101110000100010010111", "00101101110111100010110111", "01000011101110100100001110",
	"01000111101101000100011110", "00011010111001000001101011", "01001110101100000100111010",
	"10100111110110001010011111", "11101111000100101110111100",
};
static const char sch_training_bits[] = "1011100101100010000001000000111100101101010001010111011000011011";
static const char dummy_bits[] = "11111011011101100000101001001110000010010001000000011111000111000101110"
				 "00101110001010111010010100011001100111001111010011111000100101111101010";

static ubit_t *put_pattern(ubit_t *out, const char *pattern)
{
	while (*pattern)
		*out++ = *pattern++ - '0';
	return out;
}

/* The two halves of `coded` around a training sequence. */
static void put_burst(ubit_t *bits, const ubit_t *coded, size_t count, const char *training)
{
	size_t half = count / 2;
	memcpy(&bits[TAIL_BITS], coded, half);
	memcpy(put_pattern(&bits[TAIL_BITS + half], training), &coded[half], half);
}

/* 44.018 9.1.30 */
static void put_sch(ubit_t *bits, uint8_t bsic, uint32_t fn)
{
	unsigned t1 = fn / GSM_TDMA_SUPERFRAME, t2 = fn % 26, t3 = fn % 51 / 10;
	const uint8_t information[] = { bsic << 2 | t1 >> 9, t1 >> 1, t1 << 7 | t2 << 2 | t3 >> 1, t3 & 1 };
	ubit_t coded[SCH_CODED_BITS];
	gsm0503_sch_encode(coded, information);
	put_burst(bits, coded, sizeof(coded), sch_training_bits);
}

void carrier_load(struct carrier *carrier, frame_t start, const struct um_block *block)
{
	struct coded_block *coded = block->channel == UM_PDCH	 ? &carrier->packet_out
				    : block->channel == UM_PTCCH ? &carrier->ptcch_out
								 : &carrier->control_out;
	/* CS-1 is the coding of the control channels (45.003 5.1.1). */
	coded->used = gsm0503_pdtch_encode((ubit_t *)coded->bits, block->data, block->length) > 0;
	coded->start = start;
}

static const ubit_t *part_in(const struct coded_block *coded, frame_t frame, unsigned spacing)
{
	frame_t since = frame - coded->start;
	bool sent = coded->used && since >= 0 && since % spacing == 0 && since / spacing < BLOCK_BURSTS;
	return sent ? coded->bits[since / spacing] : NULL;
}

void carrier_burst(const struct carrier *carrier, frame_t frame, uint8_t timeslot, ubit_t bits[BURST_BITS])
{
	uint32_t fn = frame_number(frame);
	const ubit_t *coded = NULL;
	memset(bits, 0, BURST_BITS);
	if (timeslot == UM_CONTROL_TIMESLOT) {
		if (fn % 51 % 10 == 0 && fn % 51 != 50)
			return; /* FCCH is all zeros */
		if (fn % 51 % 10 == 1) {
			put_sch(bits, carrier->bsic, fn);
			return;
		}
		coded = part_in(&carrier->control_out, frame, 1);
	} else if (timeslot == UM_PACKET_TIMESLOT) {
		coded = fn % 13 == 12 ? part_in(&carrier->ptcch_out, frame, PTCCH_SPACING)
				      : part_in(&carrier->packet_out, frame, 1);
	}
	if (coded)
		put_burst(bits, coded, CODED_BITS, training_bits[training_sequence(carrier->bsic)]);
	else
		put_pattern(&bits[TAIL_BITS], dummy_bits);
}

static void hear_access(struct carrier *carrier, struct um_block *block, const struct uplink_burst *burst)
{
	int errors, total;
	if (burst->empty || burst->ci < ACCESS_MIN_CI ||
	    gsm0503_rach_decode_ber(block->data, &burst->bits[ACCESS_DATA_AT], carrier->bsic, &errors, &total) ||
	    errors > ACCESS_MAX_ERRORS)
		return;
	block->length = 1;
	block->timing_advance = OSMO_MIN(OSMO_MAX((burst->toa256 + 128) / 256, 0), MAX_TIMING_ADVANCE);
	carrier->receive(carrier->user, block);
}

static void decode(struct carrier *carrier, struct partial_block *partial)
{
	struct um_block block = partial->block;
	const sbit_t *bits = (const sbit_t *)partial->bits;
	int errors, total, length = -1;
	/* The code has rate 1/2, so fewer bursts than this cannot hold a block. */
	if (partial->bursts >= BLOCK_BURSTS - 1) {
		if (block.channel == UM_PDCH)
			length = gsm0503_pdtch_decode(block.data, bits, NULL, &errors, &total);
		else if (gsm0503_xcch_decode(block.data, bits, &errors, &total) == 0)
			length = GSM_MACBLOCK_LEN;
	}
	partial->bursts = 0;
	if (length > 0) {
		block.length = length;
		carrier->receive(carrier->user, &block);
	}
}

static void hear_normal(struct carrier *carrier, frame_t start, unsigned index, const struct um_block *block,
			const struct uplink_burst *burst)
{
	struct partial_block *partial = block->channel == UM_PDCH ? &carrier->packet_in : &carrier->control_in;
	if (partial->bursts && partial->start != start)
		decode(carrier, partial);
	if (!burst->empty) {
		const size_t half = CODED_BITS / 2;
		if (!partial->bursts)
			*partial = (struct partial_block){ .start = start, .block = *block };
		partial->bursts++;
		memcpy(partial->bits[index], &burst->bits[TAIL_BITS], half);
		memcpy(&partial->bits[index][half], &burst->bits[TAIL_BITS + half + TRAINING_BITS], half);
	}
	if (index == BLOCK_BURSTS - 1)
		decode(carrier, partial);
}

void carrier_hear(struct carrier *carrier, frame_t frame, const struct uplink_burst *burst)
{
	for (unsigned index = 0; index < BLOCK_BURSTS; index++) {
		struct um_block block = { .fn = frame_number(frame - index), .arfcn = carrier->arfcn };
		if (!um_block_starts(UPLINK, burst->timeslot, block.fn, &block.channel, &block.subchannel))
			continue;
		if (block.channel != UM_RACH && block.channel != UM_PTCCH)
			hear_normal(carrier, frame - index, index, &block, burst);
		else if (index == 0)
			hear_access(carrier, &block, burst);
		return;
	}
}

void carrier_flush(struct carrier *carrier, frame_t before)
{
	if (carrier->control_in.bursts && carrier->control_in.start < before)
		decode(carrier, &carrier->control_in);
	if (carrier->packet_in.bursts && carrier->packet_in.start < before)
		decode(carrier, &carrier->packet_in);
}
