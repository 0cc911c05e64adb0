/* What a real bench adds to Um: a device that outlives the process, a radio that is slow, and one that loses pages. */
#include "stack/codec/um/frame_number.h"
#include "stack/link/radio/frames.h"
#include "stack/link/um/lapdm.h"
#include "stack/link/um/llc.h"
#include "stack/ss/bss/bss.h"
#include "tests/support/um_fixture.h"

#define OUTSIDE "link.type=virtual-um"
#define ON_TRX "link.type=trx", "link.arfcn=871"

/* Between the radio and the network side. To that, sending ahead of the air is the same as hearing late. */
static struct {
	struct um_radio_user calls;
	const struct um_radio_user *network;
	frame_t delay;
	bool deaf_to_sdcch;
	unsigned sabms, information_frames;
	uint32_t first_packet_block;
} path;

struct delayed_block {
	struct osmo_timer_list timer;
	struct um_block block;
};

static void hand_up(void *data)
{
	struct delayed_block *delayed = data;
	path.network->receive(harness->radio->user, &delayed->block);
	talloc_free(delayed);
}

static int cancel(struct delayed_block *delayed)
{
	osmo_timer_del(&delayed->timer);
	return 0;
}

static void delay_block(void *user, const struct um_block *block)
{
	(void)user;
	if (block->channel == UM_PDCH && !path.first_packet_block)
		path.first_packet_block = block->fn;
	if (block->channel == UM_SDCCH) {
		path.sabms += block->data[1] == 0x3f;
		path.information_frames += datalink_is_information(block->data);
		if (path.deaf_to_sdcch)
			return;
	}
	struct delayed_block *delayed = talloc_zero(harness, struct delayed_block);
	delayed->block = *block;
	talloc_set_destructor(delayed, cancel);
	osmo_timer_setup(&delayed->timer, hand_up, delayed);
	clock_schedule(&delayed->timer, frames_duration(path.delay));
}

static void delay_uplink(frame_t frames)
{
	path = (typeof(path)){ .calls = *harness->radio->up, .network = harness->radio->up, .delay = frames };
	path.calls.receive = delay_block;
	harness->radio->up = &path.calls;
}

static const struct event *up(enum domain domain, const char *hex)
{
	const struct event *message = um_exchange_up(harness, domain, UE_CAUSE_REGISTRATION, hex);
	assert_non_null(message);
	assert_octets(message->wire, um_hex(harness, hex));
	return message;
}

static void down(uint32_t conn, const char *hex)
{
	assert_true(um_send_down(harness, conn, um_hex(harness, hex))->ok);
}

static void start_another_process(enum link_type type)
{
	struct network *old = harness->network;
	loop_for(SECONDS(15));
	harness->network = bss_create(harness, &harness->config, harness->radio, type);
	talloc_free(old);
	assert_true(um_execute(harness, (struct command){ .kind = COMMAND_CELL, .cell = um_cell('A', 1, 1) })->ok);
}

static size_t resets(void)
{
	return um_count(harness, EV_SIGNAL, DOWNLINK, "LLC XID");
}

/* The built-in link makes no reset. */
static void the_mobile_drops_what_an_earlier_process_has_numbered(void **state)
{
	(void)state;
	down(up(DOMAIN_PS, UM_ATTACH_REQUEST)->conn, UM_ATTACH_REJECT);
	start_another_process(LINK_BUILTIN);
	down(up(DOMAIN_PS, UM_ATTACH_REQUEST)->conn, UM_IDENTITY_REQUEST);
	assert_int_equal(phone->received_count, 1);
}

static void each_process_reaches_a_mobile_that_was_left_on(void **state)
{
	(void)state;
	for (uint64_t seed = 0; seed < 24; seed++) {
		bool osmocombb = seed % 3 == 0;
		open_harness(seed, SETTINGS(ON_TRX, osmocombb ? "link.osmocombb=yes" : "link.osmocombb=no",
					    seed % 2 ? "ue.block_loss=15" : "ue.block_loss=0"));
		for (size_t run = 1; run <= 3; run++) {
			uint32_t conn = up(DOMAIN_PS, UM_ATTACH_REQUEST)->conn;
			down(conn, UM_IDENTITY_REQUEST);
			down(conn, UM_ATTACH_REJECT);
			assert_int_equal(phone->received_count, 2 * run);
			assert_int_equal(resets(), osmocombb ? 0 : run);
			start_another_process(LINK_TRX);
		}
	}
}

static void the_reset_is_over_before_the_message_and_is_not_the_devices_business(void **state)
{
	(void)state;
	open_harness(1, SETTINGS(OUTSIDE));
	uint32_t conn = up(DOMAIN_PS, UM_ATTACH_REQUEST)->conn;
	size_t from = harness->event_count;
	down(conn, UM_ATTACH_REJECT);
	assert_non_null(next(&from, EV_DATA_BLOCK, UPLINK)->text);
	const struct event *response = next(&from, EV_SIGNAL, UPLINK);
	assert_string_equal(response->name, "LLC XID");
	assert_int_equal(response->domain, DOMAIN_NONE);
	assert_in_range(next(&from, EV_MESSAGE, DOWNLINK)->air - response->air, 0, MILLISECONDS(200));
	assert_null(um_await(harness, &from, EV_DATA_BLOCK, UPLINK, SECONDS(10)));

	/* The same SIM under another TLLI needs no second one; a stranger does. */
	um_set_tlli(phone, UM_RANDOM_TLLI + 2);
	conn = up(DOMAIN_PS, UM_ATTACH_REQUEST)->conn;
	assert_null(next(&from, EV_DATA_BLOCK, UPLINK)->text);
	down(conn, UM_ATTACH_REJECT);
	assert_int_equal(resets(), 1);
	loop_for(SECONDS(3));
	um_set_tlli(phone, UM_RANDOM_TLLI + 3);
	down(up(DOMAIN_PS, UM_ATTACH_REQUEST_WITH("05f4c0000009"))->conn, UM_ATTACH_REJECT);
	assert_int_equal(resets(), 2);
	assert_int_equal(phone->received_count, 3);
}

static void a_reset_that_does_not_arrive_fails_the_message_and_is_made_again(void **state)
{
	(void)state;
	open_harness(1, SETTINGS(OUTSIDE));
	uint32_t conn = up(DOMAIN_PS, UM_ATTACH_REQUEST)->conn;
	phone->access->power(phone->access, false);
	assert_false(um_send_down(harness, conn, um_hex(harness, UM_ATTACH_REJECT))->ok);
	phone->access->power(phone->access, true);
	loop_for(SECONDS(2));
	down(conn, UM_ATTACH_REJECT);
	assert_int_equal(resets(), 2);
}

static void a_message_does_not_wait_for_ever_for_the_response(void **state)
{
	(void)state;
	open_harness(1, SETTINGS(OUTSIDE));
	uint32_t conn = up(DOMAIN_PS, UM_ATTACH_REQUEST)->conn;
	loop_for(SECONDS(1));
	usec_t sent = clock_now();
	uint32_t ticket = um_start(
		harness,
		(struct command){ .kind = COMMAND_SEND, .conn = conn, .message = um_hex(harness, UM_ATTACH_REJECT) });
	while (!phone->received_count && clock_now() < sent + SECONDS(10)) {
		phone->access->abort(phone->access, DOMAIN_PS);
		loop_for(MILLISECONDS(2));
	}
	assert_true(um_outcome(harness, ticket)->ok);
	assert_in_range(phone->received_at - sent, SECONDS(2), SECONDS(4));
	assert_int_equal(um_count(harness, EV_SIGNAL, UPLINK, "LLC XID"), 0);
}

static void the_echo_of_osmocombb_is_a_response_too(void **state)
{
	(void)state;
	size_t from = 0;
	assert_true(um_inject_frame(harness, UM_RANDOM_TLLI, um_hex(harness, "01fb301f2fd2")));
	const struct event *echo = next(&from, EV_SIGNAL, UPLINK);
	assert_true(echo->ok && echo->domain == DOMAIN_NONE);
	loop_for(SECONDS(5));
	assert_int_equal(um_count(harness, EV_SIGNAL, DOWNLINK, "LLC XID"), 0);
}

/* An uplink block of an SDCCH ends 32 frames before the next downlink block. */
static void late_answers_on_an_sdcch_cost_repeats_and_nothing_else(void **state)
{
	(void)state;
	for (frame_t delay = 1; delay <= 61; delay += 6) {
		open_harness(delay, SETTINGS(ON_TRX, "link.frame_advance=50"));
		delay_uplink(delay);
		size_t from = harness->event_count;
		um_send_up(phone, DOMAIN_CS, UE_CAUSE_REGISTRATION, um_hex(harness, UM_LOCATION_UPDATING_REQUEST));
		um_send_up(phone, DOMAIN_CS, UE_CAUSE_SIGNALLING, um_hex(harness, UM_CLASSMARK_CHANGE));
		um_send_up(phone, DOMAIN_CS, UE_CAUSE_SIGNALLING,
			   um_hex(harness, UM_ATTACH_REQUEST)); /* two segments */
		uint32_t conn = next(&from, EV_MESSAGE, UPLINK)->conn;
		for (int i = 0; i < 3; i++)
			down(conn, i == 1 ? UM_ATTACH_REQUEST : UM_LOCATION_UPDATING_ACCEPT);
		loop_for(SECONDS(3));
		const struct event *release =
			um_execute(harness, (struct command){ .kind = COMMAND_RELEASE, .conn = conn });
		assert_true(release->ok && !release->value);
		loop_for(SECONDS(3));
		assert_int_equal(path.sabms, delay < 32 ? 1 : 2);
		assert_true(delay < 32 ? path.information_frames == 3 : path.information_frames > 3);
		assert_int_equal(um_count(harness, EV_MESSAGE, UPLINK, NULL), 3);
		assert_int_equal(um_count(harness, EV_SIGNAL, UPLINK, "LAPDm FRAME"), 0);
		assert_true(phone->delivered == 3 && phone->received_count == 4 && phone->releases == 1);
	}
}

static void the_mobile_gives_up_after_n200_repeats_a_multiframe_apart(void **state)
{
	(void)state;
	delay_uplink(0);
	path.deaf_to_sdcch = true;
	um_send_up(phone, DOMAIN_CS, UE_CAUSE_REGISTRATION, um_hex(harness, UM_LOCATION_UPDATING_REQUEST));
	loop_for(MILLISECONDS(2500));
	assert_int_equal(path.sabms, 1 + 5);
	assert_true(phone->undelivered == 1 && phone->releases == 1);
}

static void a_single_block_leaves_26_frames_at_any_advance(void **state)
{
	(void)state;
	for (frame_t delay = 0; delay <= 56; delay += 7) {
		open_harness(1, SETTINGS(ON_TRX, "link.frame_advance=50", "ue.two_phase_access=yes"));
		delay_uplink(delay);
		size_t from = 0;
		up(DOMAIN_PS, UM_ATTACH_REQUEST);
		const struct event *sent = next(&from, EV_SIGNAL, DOWNLINK);
		struct ccch_message assignment;
		assert_true(ccch_decode(&assignment, sent->wire.data));
		frame_t end = frame_after(sent->air) + 4, start = end;
		while (fn_short(frame_number(start)) != assignment.starting_time)
			start++;
		assert_in_range(start - end, 26, 30);
		assert_int_equal(um_count(harness, EV_ACCESS, UPLINK, NULL), 1);
		assert_int_equal(path.first_packet_block, frame_number(start));
	}
}

static void a_page_ends_only_when_the_radio_has_confirmed_it(void **state)
{
	(void)state;
	static const char *const doubts[] = { NULL, "it was dropped" };
	const struct command page = { .kind = COMMAND_PAGE,
				      .domain = DOMAIN_PS,
				      .identity = { .type = IDENTITY_TMSI } };
	harness->radio->confirms = true;
	for (size_t i = 0; i < ARRAY_SIZE(doubts); i++) {
		size_t from = harness->event_count;
		uint32_t ticket = um_start(harness, page);
		assert_null(um_await(harness, &from, EV_OUTCOME, DIRECTION_NONE, SECONDS(3)));
		assert_int_equal(phone->pages, 1 + i);
		harness->radio->up->confirm(harness->radio->user, doubts[i]);
		assert_int_equal(um_outcome(harness, ticket)->ok, !doubts[i]);
	}
	uint32_t ticket = um_start(harness, page);
	loop_for(SECONDS(1));
	harness->radio->up->status(harness->radio->user, false, "it has gone");
	assert_false(um_outcome(harness, ticket)->ok);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		UM_TEST(the_mobile_drops_what_an_earlier_process_has_numbered),
		UM_TEST(each_process_reaches_a_mobile_that_was_left_on),
		UM_TEST(the_reset_is_over_before_the_message_and_is_not_the_devices_business),
		UM_TEST(a_reset_that_does_not_arrive_fails_the_message_and_is_made_again),
		UM_TEST(a_message_does_not_wait_for_ever_for_the_response),
		UM_TEST(the_echo_of_osmocombb_is_a_response_too),
		UM_TEST(late_answers_on_an_sdcch_cost_repeats_and_nothing_else),
		UM_TEST(the_mobile_gives_up_after_n200_repeats_a_multiframe_apart),
		UM_TEST(a_single_block_leaves_26_frames_at_any_advance),
		UM_TEST(a_page_ends_only_when_the_radio_has_confirmed_it),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
