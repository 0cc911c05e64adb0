#include "stack/link/radio/frames.h"
#include "stack/link/radio/trxc.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct trxc_response response;
	uint32_t fn;
	if (trxc_read_response((struct bytes){ data, size }, &response))
		OSMO_ASSERT(strlen(response.name) + strlen(response.arguments) < size);
	if (trxc_read_clock((struct bytes){ data, size }, &fn))
		OSMO_ASSERT(fn < GSM_TDMA_HYPERFRAME);
	return 0;
}
