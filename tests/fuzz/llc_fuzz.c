/* LLC frames into the decoder as they are, and with a right FCS into the network's logical link. */
#include "stack/link/um/llc.h"
#include "tests/support/um_harness.h"

#include <osmocom/core/talloc.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct llc_frame frame, again;
	llc_decode(&frame, DOWNLINK, (struct bytes){ data, size }, NULL);
	if (size < 2 || size > LLC_MAX_INFORMATION)
		return 0;

	uint8_t octets[LLC_MAX_FRAME];
	frame = (struct llc_frame){ .kind = (data[0] >> 4) % LLC_OTHER,
				    .sapi = data[0] & 0xf,
				    .command = data[1] & 1,
				    .sequence = data[1],
				    .information = { data + 2, size - 2 } };
	struct bytes encoded = { octets, llc_encode(octets, UPLINK, &frame) };
	OSMO_ASSERT(llc_decode(&again, UPLINK, encoded, NULL) && again.kind == frame.kind &&
		    again.information.length == frame.information.length);

	struct um_harness *harness = um_harness_open(1, NULL);
	um_execute(harness, (struct command){ .kind = COMMAND_CELL, .cell = um_cell('A', 1, 1) });
	um_inject_frame(harness, UM_RANDOM_TLLI, (struct bytes){ data, size });
	um_inject_frame(harness, UM_RANDOM_TLLI, encoded);
	loop_for(MILLISECONDS(500));
	talloc_free(harness);
	return 0;
}
