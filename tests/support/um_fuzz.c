#include "tests/support/um_fuzz.h"

#include "stack/link/radio/frames.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define MAX_RECORDS 200

void um_fuzz_blocks(struct um_harness *harness, struct bytes input, const enum um_channel channels[2])
{
	static const uint8_t pdch_lengths[] = { 23, 34, 40, 54 };
	for (size_t at = 0, records = 0; at < input.length && records < MAX_RECORDS; records++) {
		uint8_t control = input.data[at++], variant = control >> 2 & 3;
		struct um_radio *radio = control & 1 ? harness->phones[0].radio : harness->radio;
		struct um_block block = { .arfcn = UM_ARFCN,
					  .channel = channels[control >> 1 & 1],
					  .subchannel = variant };
		block.length = block.channel == UM_RACH	  ? 1
			       : block.channel == UM_PDCH ? pdch_lengths[variant]
							  : GSM_MACBLOCK_LEN;
		frame_t now = frame_after(clock_now());
		block.fn = frame_number(block.channel == UM_PDCH ? block_last_start(DOWNLINK, UM_PDCH, 0, now) : now);
		memcpy(block.data, input.data + at, OSMO_MIN(block.length, input.length - at));
		at += block.length;
		radio->up->receive(radio->user, &block);
		loop_for(frames_duration((control >> 4) * (control >> 4)));
	}
	loop_for(SECONDS(1));
	/* Every command ends, once. */
	um_start(harness, (struct command){ .kind = COMMAND_CELL, .cell.name = 'A' });
	OSMO_ASSERT(um_count(harness, EV_OUTCOME, DIRECTION_NONE, NULL) == harness->last_ticket);
	talloc_free(harness);
}
