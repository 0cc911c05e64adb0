#include "stack/link/radio/trx_counters.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint64_t values[TRX_COUNTERS];
	if (trx_counters_parse((struct bytes){ data, size }, values) == CTRL_COUNTERS)
		OSMO_ASSERT(values[TX_STALE_BURSTS] <= INT64_MAX);
	return 0;
}
