/* LAPDm frames into either end of an RR connection that has messages to send. */
#include "tests/support/um_fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct um_harness *harness = um_harness_camped(1, NULL);
	struct ccch_message second;
	struct bytes message = um_hex(harness, UM_ATTACH_REQUEST);
	uint32_t conn = um_exchange_up(harness, DOMAIN_CS, UE_CAUSE_PAGING_RESPONSE, UM_PAGING_RESPONSE)->conn;
	um_inject_request(harness, RACH_LOCATION_UPDATING, &second);
	um_send_up(&harness->phones[0], DOMAIN_CS, UE_CAUSE_SIGNALLING, message);
	um_start(harness, (struct command){ .kind = COMMAND_SEND, .conn = conn, .message = message });
	if (size % 2)
		um_start(harness, (struct command){ .kind = COMMAND_RELEASE, .conn = conn });
	um_fuzz_blocks(harness, (struct bytes){ data, size }, (const enum um_channel[]){ UM_SDCCH, UM_SACCH });
	return 0;
}
