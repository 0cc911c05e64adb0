#include "stack/link/radio/frames.h"
#include "stack/link/radio/gsmtap.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	for (enum direction direction = UPLINK; direction <= DOWNLINK; direction++) {
		struct um_block block;
		struct gsmtap_hdr header;
		if (!gsmtap_read_block((struct bytes){ data, size }, direction, &block))
			continue;
		OSMO_ASSERT(block.length <= UM_MAX_BLOCK && block.fn < GSM_TDMA_HYPERFRAME && block.subchannel < 4);
		OSMO_ASSERT(block_last_start(direction, block.channel, block.subchannel, block.fn) <= block.fn);
		gsmtap_header_of(&header, direction, &block);
	}
	return 0;
}
