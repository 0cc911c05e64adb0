/* System information, pages and assignments into a mobile that is idle or asking for a channel. */
#include "tests/support/um_fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct um_harness *harness = um_harness_camped(1, NULL);
	if (size % 3)
		um_send_up(&harness->phones[0], size % 3 == 1 ? DOMAIN_CS : DOMAIN_PS, UE_CAUSE_REGISTRATION,
			   um_hex(harness, UM_PAGING_RESPONSE));
	um_fuzz_blocks(harness, (struct bytes){ data, size }, (const enum um_channel[]){ UM_PCH, UM_BCCH });
	return 0;
}
