/* The input is a run of datagrams, each after an octet with its length, so that bursts can add up to blocks. */
#include "stack/link/radio/carrier.h"

static void check_block(void *user, const struct um_block *block)
{
	(void)user;
	OSMO_ASSERT(block_length_fits(UPLINK, block->channel, block->length));
	OSMO_ASSERT(block->fn < GSM_TDMA_HYPERFRAME && block->timing_advance <= MAX_TIMING_ADVANCE);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct carrier carrier = { .bsic = 63, .receive = check_block };
	struct uplink_burst burst;
	trxd_read((struct bytes){ data, size }, &burst);
	for (size_t at = 0; at < size && at + 1 + data[at] <= size; at += 1 + data[at])
		if (trxd_read((struct bytes){ &data[at + 1], data[at] }, &burst))
			carrier_hear(&carrier, burst.fn, &burst);
	carrier_flush(&carrier, GSM_TDMA_HYPERFRAME);
	return 0;
}
