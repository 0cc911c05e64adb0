#include "stack/core/clock.h"
#include "stack/link/radio/frames.h"
#include "tests/support/radio_probe.h"

#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define ARFCN 871

static void *context;
static struct radio_probe network, near, far;

static int set_up(void **state)
{
	(void)state;
	clock_init(TIME_VIRTUAL);
	context = talloc_new(NULL);
	probe_attach(&network, um_loop_open(context));
	probe_attach(&near, um_loop_join(network.radio, context));
	probe_attach(&far, um_loop_join(network.radio, context));
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	talloc_free(context);
	return osmo_timers_check();
}

static void send_from(struct radio_probe *probe, const struct um_block *block)
{
	probe->radio->transmit(probe->radio, block);
}

/* One character for each frame: a digit where an SDCCH starts, a to d for a SACCH, else the channel's initial. */
static const char *layout(enum direction direction, uint8_t timeslot, uint32_t first, uint32_t count)
{
	static const char letters[] = {
		[UM_BCCH] = 'B',  [UM_PCH] = 'C',  [UM_RACH] = 'R',  [UM_SDCCH] = '0',
		[UM_SACCH] = 'a', [UM_PDCH] = 'P', [UM_PTCCH] = 'T',
	};
	static char text[105];
	memset(text, 0, sizeof(text));
	for (uint32_t i = 0; i < count; i++) {
		enum um_channel channel;
		uint8_t subchannel;
		bool starts = um_block_starts(direction, timeslot, first + i, &channel, &subchannel);
		text[i] = starts ? letters[channel] + subchannel : '.';
	}
	return text;
}

static void blocks_start_as_45002_maps_them(void **state)
{
	(void)state;
	assert_string_equal(layout(DOWNLINK, 0, 0, 51), "..B...C.....C...C.....0...1.....2...3.....a...b....");
	assert_string_equal(layout(DOWNLINK, 0, 51, 51), "..B...C.....C...C.....0...1.....2...3.....c...d....");
	assert_string_equal(layout(UPLINK, 0, 0, 51), "3...RRc...d...RRRRRRRRRRRRRRRRRRRRRRR0...1...RR2...");
	assert_string_equal(layout(UPLINK, 0, 51, 51), "3...RRa...b...RRRRRRRRRRRRRRRRRRRRRRR0...1...RR2...");
	assert_string_equal(layout(DOWNLINK, 7, 0, 52), "P...P...P...TP...P...P....P...P...P....P...P...P....");
	assert_string_equal(layout(DOWNLINK, 7, 52, 26), "P...P...P....P...P...P....");
	assert_string_equal(layout(UPLINK, 7, 52, 52), "P...P...P...TP...P...P....P...P...P...TP...P...P....");
	assert_string_equal(layout(DOWNLINK, 3, 0, 13), ".............");
}

static void runs_only_while_a_carrier_is_on(void **state)
{
	(void)state;
	assert_int_equal(osmo_timers_check(), 0);
	probe_tune(&network, ARFCN);
	assert_int_equal(network.statuses, 0);
	loop_for(SECONDS(6) + 1);
	assert_true(network.on_air);
	assert_int_equal(network.frames, 1300);
	assert_int_equal(network.skips, 0);

	probe_tune(&network, 0);
	loop_for(SECONDS(1));
	assert_int_equal(network.statuses, 2);
	assert_int_equal(network.frames, 1300);
	assert_int_equal(osmo_timers_check(), 0);
}

static void every_mobile_hears_a_block_as_it_ends(void **state)
{
	(void)state;
	probe_tune(&network, ARFCN);
	RUN_UNTIL(far.received >= PROBE_BLOCKS);
	assert_int_equal(near.received, far.received);
	for (size_t i = 0; i < PROBE_BLOCKS; i++) {
		const struct um_block *block = &far.block[i];
		assert_int_equal(far.arrival[i], (block->fn + (block->channel == UM_PTCCH ? 79 : 4)) * 120000 / 26);
	}
	assert_int_equal(far.intact[UM_BCCH], 3);
}

static void holds_an_early_block_and_loses_a_late_or_mistuned_one(void **state)
{
	(void)state;
	probe_tune(&network, ARFCN);
	loop_for(SECONDS(1));
	struct um_block early = probe_block(UPLINK, ARFCN, UM_RACH, 400, 1);
	struct um_block late = probe_block(UPLINK, ARFCN, UM_PDCH, 208, 23);
	struct um_block mistuned = probe_block(UPLINK, ARFCN + 2, UM_PDCH, 260, 23);
	send_from(&far, &early);
	send_from(&far, &late);
	send_from(&far, &mistuned);
	loop_for(SECONDS(2));
	assert_int_equal(network.received, 1);
	assert_true(probe_same_block(&network.last, &early));
	assert_int_equal(network.arrival[0], network.radio->air_time(network.radio, early.fn + 1));
}

static void the_nearer_mobile_wins_a_collision(void **state)
{
	(void)state;
	probe_tune(&network, ARFCN);
	loop_for(1);
	for (unsigned near_first = 0; near_first < 2; near_first++) {
		struct um_block strong = probe_block(UPLINK, ARFCN, UM_PDCH, network.fn + 20, 23), weak = strong;
		weak.data[0] ^= 1;
		send_from(near_first ? &near : &far, near_first ? &strong : &weak);
		send_from(near_first ? &far : &near, near_first ? &weak : &strong);
		loop_for(SECONDS(1));
		assert_int_equal(network.received, near_first + 1);
		assert_true(probe_same_block(&network.last, &strong));
	}
}

static void either_side_may_close_first(void **state)
{
	(void)state;
	probe_tune(&network, ARFCN);
	struct um_block block = probe_block(UPLINK, ARFCN, UM_RACH, 20, 1);
	send_from(&near, &block);
	talloc_free(near.radio);
	loop_for(SECONDS(1));
	assert_int_equal(network.received, 0);
	assert_int_equal(near.received, 0);
	talloc_free(network.radio);
	send_from(&far, &block);
	assert_int_equal(osmo_timers_check(), 0);
}

static void crosses_the_end_of_the_hyperframe(void **state)
{
	(void)state;
	const usec_t wrap = frames_duration(GSM_TDMA_HYPERFRAME);
	loop_for(wrap - SECONDS(1));
	probe_tune(&network, ARFCN);
	loop_for(1);
	assert_int_equal(far.radio->air_time(far.radio, 26), wrap + MILLISECONDS(120));
	loop_for(SECONDS(2));
	assert_int_equal(network.skips, 0);
	assert_int_equal(network.fn, 216);
	assert_int_equal(far.radio->air_time(far.radio, GSM_TDMA_HYPERFRAME - 26), wrap - MILLISECONDS(120));
}

static void refuses_two_cells_on_one_carrier(void **state)
{
	(void)state;
	struct error error;
	assert_false(network.radio->tune(network.radio, (uint16_t[]){ 1, 1 }, 2, &error));
	assert_string_equal(error.text, "two cells cannot be on ARFCN 1 at once");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(blocks_start_as_45002_maps_them),
		TEST(runs_only_while_a_carrier_is_on),
		TEST(every_mobile_hears_a_block_as_it_ends),
		TEST(holds_an_early_block_and_loses_a_late_or_mistuned_one),
		TEST(the_nearer_mobile_wins_a_collision),
		TEST(either_side_may_close_first),
		TEST(crosses_the_end_of_the_hyperframe),
		TEST(refuses_two_cells_on_one_carrier),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
