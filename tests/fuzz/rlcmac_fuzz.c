/* RLC/MAC blocks and channel requests into the network, and RLC/MAC blocks into a mobile, with a TBF running each way.
 */
#include "tests/support/um_fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const two_phase[] = { "ue.two_phase_access=yes", NULL };
	static const uint8_t long_message[300] = { 0x0f };
	struct bytes message = { long_message, sizeof(long_message) };
	struct um_harness *harness = um_harness_camped(1, size % 2 ? two_phase : NULL);
	size_t from = 0;
	um_send_up(&harness->phones[0], DOMAIN_PS, UE_CAUSE_SIGNALLING, message);
	uint32_t conn = um_await(harness, &from, EV_DATA_BLOCK, UPLINK, SECONDS(1))->conn;
	um_start(harness, (struct command){ .kind = COMMAND_SEND, .conn = conn, .message = message });
	um_start(harness,
		 (struct command){ .kind = COMMAND_SEND, .conn = conn, .message = um_hex(harness, UM_ATTACH_ACCEPT) });
	harness->phones[0].answer = message;
	um_fuzz_blocks(harness, (struct bytes){ data, size }, (const enum um_channel[]){ UM_PDCH, UM_RACH });
	return 0;
}
