/* Cells, paging and RR connections between the network side and the mobile, over the loop radio. */
#include "stack/link/radio/frames.h"
#include "tests/support/um_fixture.h"

#include <stdio.h>

static const struct event *set_cell(struct cell cell)
{
	return um_execute(harness, (struct command){ .kind = COMMAND_CELL, .cell = cell });
}

static void switch_off(char name)
{
	assert_true(set_cell((struct cell){ .name = name })->ok);
}

static const struct event *connect_for(enum ue_cause cause, const char *hex)
{
	const struct event *message = um_exchange_up(harness, DOMAIN_CS, cause, hex);
	assert_non_null(message);
	assert_octets(message->wire, um_hex(harness, hex));
	return message;
}

static const struct event *release(uint32_t conn, bool resume_gprs)
{
	return um_execute(harness,
			  (struct command){ .kind = COMMAND_RELEASE, .conn = conn, .resume_gprs = resume_gprs });
}

static const struct event *page(void)
{
	const struct identity tmsi = { .type = IDENTITY_TMSI, .tmsi = 1 };
	return um_execute(harness, (struct command){ .kind = COMMAND_PAGE, .domain = DOMAIN_CS, .identity = tmsi });
}

static void assert_last_received(const char *hex)
{
	assert_true(phone->received_count);
	assert_octets(phone->received[phone->received_count - 1], um_hex(harness, hex));
}

static void the_mobile_learns_the_cell_and_its_changes_in_one_piece(void **state)
{
	(void)state;
	for (unsigned i = 1; i <= 16; i++) {
		struct cell cell = um_cell('A', 1 + i, 100 + i);
		cell.area.plmn.mcc = 2;
		cell.nmo = 1 + i % 3;
		cell.att = i % 2;
		cell.t3212 = i;
		char area[32];
		snprintf(area, sizeof(area), "002-01-%u-%u", 1 + i, 100 + i);
		assert_string_equal(set_cell(cell)->value, area);
		loop_for(SECONDS(4));
		assert_int_equal(phone->campings, 1 + i);
		assert_true(phone->cell.area.plmn.mcc == 2 && phone->cell.area.code == 1 + i);
		assert_true(phone->cell.area.rac == 100 + i && phone->cell.nmo == cell.nmo && phone->cell.gprs);
		assert_true(phone->cell.att == cell.att && phone->cell.t3212 == i);
	}
}

static void a_cell_without_gprs_still_connects(void **state)
{
	(void)state;
	struct cell cell = um_cell('A', 1, 1);
	cell.gprs = false;
	assert_true(set_cell(cell)->ok);
	loop_for(SECONDS(2));
	assert_true(phone->cell.on && !phone->cell.gprs);
	um_send_up(phone, DOMAIN_PS, UE_CAUSE_REGISTRATION, um_hex(harness, UM_ATTACH_REQUEST));
	assert_true(release(connect_for(UE_CAUSE_REGISTRATION, UM_LOCATION_UPDATING_REQUEST)->conn, false)->ok);
	assert_int_equal(phone->undelivered, 1);
}

static void the_mobile_follows_coverage_and_prefers_an_allowed_cell(void **state)
{
	(void)state;
	switch_off('A');
	loop_for(MILLISECONDS(2500));
	assert_false(phone->cell.on);
	phone->forbidden_lac = 2;
	assert_true(set_cell(um_cell('B', 2, 1))->ok);
	loop_for(SECONDS(2));
	assert_true(phone->cell.on && phone->cell.area.code == 2);
	assert_true(set_cell(um_cell('C', 3, 1))->ok);
	loop_for(SECONDS(3));
	assert_int_equal(phone->cell.area.code, 3);
	assert_int_equal(connect_for(UE_CAUSE_REGISTRATION, UM_LOCATION_UPDATING_REQUEST)->cell, 'C');

	size_t from = harness->event_count;
	switch_off('C');
	assert_int_equal(next(&from, EV_RELEASE, DOWNLINK)->cell, 'C');
	loop_for(SECONDS(3));
	assert_true(phone->cell.on && phone->cell.area.code == 2 && phone->releases == 1);
}

/* 45.002 6.5.2 by hand: with one of three blocks reserved and two multiframes, the groups are IMSI mod 1000 mod 4. */
static void a_page_goes_out_in_the_paging_group_of_the_sim(void **state)
{
	(void)state;
	static const struct {
		const char *setting;
		uint32_t fn;
	} groups[] = { { "sim.imsi=001010000000996", 12 },
		       { "sim.imsi=001010000000001", 16 },
		       { "sim.imsi=001010000007122", 51 + 12 },
		       { "sim.imsi=001010000000003", 51 + 16 } };
	for (size_t i = 0, from = 0; i < ARRAY_SIZE(groups); i++, from = 0) {
		open_harness(1, SETTINGS(groups[i].setting));
		assert_true(set_cell(um_cell('B', 1, 1))->ok);
		assert_true(page()->ok);
		loop_for(SECONDS(2));
		const struct event *sent = next(&from, EV_PAGE, DOWNLINK);
		assert_int_equal(frame_after(sent->air + 1) % 102, groups[i].fn);
		assert_string_equal(sent->value, "tmsi:00000001");
		assert_int_equal(um_count(harness, EV_PAGE, DOWNLINK, NULL), 2);
		assert_true(phone->pages == 1 && phone->page_domain == DOMAIN_CS);
	}
	strcpy(phone->identities.imsi, "001010000000002");
	um_set_tlli(phone, UM_RANDOM_TLLI);
	assert_true(page()->ok);
	loop_for(SECONDS(1));
	assert_int_equal(phone->pages, 1);
}

static void a_page_that_the_device_cannot_hear_fails(void **state)
{
	(void)state;
	connect_for(UE_CAUSE_REGISTRATION, UM_LOCATION_UPDATING_REQUEST);
	assert_false(page()->ok);
	assert_int_equal(um_count(harness, EV_PAGE, DOWNLINK, NULL), 0);
}

static void each_cause_has_its_channel_request(void **state)
{
	(void)state;
	static const char *const words[] = { [UE_CAUSE_REGISTRATION] = "location-updating",
					     [UE_CAUSE_DETACH] = "other-sdcch-procedure",
					     [UE_CAUSE_SIGNALLING] = "other-sdcch-procedure",
					     [UE_CAUSE_PAGING_RESPONSE] = "answer-to-paging" };
	for (enum ue_cause cause = 0; cause < ARRAY_SIZE(words); cause++) {
		size_t from = harness->event_count;
		const struct event *message = connect_for(cause, UM_PAGING_RESPONSE);
		const struct event *access = next(&from, EV_ACCESS, UPLINK);
		assert_string_equal(access->value, words[cause]);
		assert_int_equal(message->access, access->access);
		const struct event *outcome = release(message->conn, cause == UE_CAUSE_DETACH);
		assert_true(outcome->ok && !outcome->value);
		assert_int_equal(next(&from, EV_RELEASE, DOWNLINK)->conn, message->conn);
		loop_for(SECONDS(1));
		assert_last_received(cause == UE_CAUSE_DETACH ? "060d00c1" : "060d00");
		assert_int_equal(phone->releases, cause + 1);
	}
	assert_int_equal(um_count(harness, EV_ACCESS, UPLINK, NULL), ARRAY_SIZE(words));
}

static void an_early_release_still_resumes_gprs_and_packets_wait(void **state)
{
	(void)state;
	size_t from = 0;
	um_send_up(phone, DOMAIN_CS, UE_CAUSE_PAGING_RESPONSE, um_hex(harness, UM_PAGING_RESPONSE));
	um_send_up(phone, DOMAIN_PS, UE_CAUSE_SIGNALLING, um_hex(harness, UM_ATTACH_REQUEST));
	um_send_up(phone, DOMAIN_CS, UE_CAUSE_SIGNALLING, um_hex(harness, UM_CLASSMARK_CHANGE));
	um_send_up(phone, DOMAIN_CS, UE_CAUSE_SIGNALLING, um_hex(harness, UM_SUSPENSION_REQUEST));
	assert_true(release(next(&from, EV_MESSAGE, UPLINK)->conn, false)->ok);
	assert_int_equal(um_count(harness, EV_MESSAGE, UPLINK, NULL), 3);
	from = harness->event_count;
	assert_int_equal(next(&from, EV_MESSAGE, UPLINK)->domain, DOMAIN_PS);
	assert_last_received("060d00c1");
}

static void long_messages_are_segmented_both_ways(void **state)
{
	(void)state;
	static const size_t lengths[] = { 21, 1, 20, 40, 41, 251 };
	uint8_t octets[252];
	for (size_t i = 0; i < sizeof(octets); i++)
		octets[i] = 0x0f + i;
	uint32_t conn = 0;
	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		struct bytes message = { octets, lengths[i] };
		size_t from = harness->event_count;
		um_send_up(phone, DOMAIN_CS, UE_CAUSE_SIGNALLING, message);
		const struct event *arrived = next(&from, EV_MESSAGE, UPLINK);
		assert_octets(arrived->wire, message);
		conn = arrived->conn;
		const struct event *outcome = um_send_down(harness, conn, message);
		assert_true(outcome->ok);
		assert_octets(phone->received[i], message);
		assert_int_equal(next(&from, EV_MESSAGE, DOWNLINK)->air, outcome->air);
		assert_in_range(phone->received_at - outcome->air, 0, MILLISECONDS(20));
		assert_int_equal(phone->delivered, i + 1);
	}
	assert_false(um_send_down(harness, conn, (struct bytes){ octets, sizeof(octets) })->ok);
}

static void measurement_reports_make_one_signal(void **state)
{
	(void)state;
	open_harness(1, SETTINGS("ue.measurement_reports=yes"));
	connect_for(UE_CAUSE_REGISTRATION, UM_LOCATION_UPDATING_REQUEST);
	loop_for(SECONDS(60));
	assert_int_equal(um_count(harness, EV_SIGNAL, UPLINK, "MEASUREMENT REPORT"), 1);
	assert_int_equal(um_count(harness, EV_MESSAGE, UPLINK, NULL), 1);
	assert_int_equal(um_count(harness, EV_RELEASE, DIRECTION_NONE, NULL), 0);
}

static void a_vanished_mobile_is_a_radio_link_failure(void **state)
{
	(void)state;
	size_t from = 0;
	uint32_t conn = connect_for(UE_CAUSE_REGISTRATION, UM_LOCATION_UPDATING_REQUEST)->conn;
	phone->access->power(phone->access, false);
	assert_false(um_send_down(harness, conn, um_hex(harness, UM_LOCATION_UPDATING_ACCEPT))->ok);
	assert_string_equal(next(&from, EV_RELEASE, UPLINK)->text, "radio link failure");
	assert_int_equal(um_count(harness, EV_MESSAGE, DOWNLINK, NULL), 1);
	assert_false(release(conn, false)->ok);

	open_harness(1, NULL);
	conn = connect_for(UE_CAUSE_DETACH, UM_LOCATION_UPDATING_REQUEST)->conn;
	phone->access->power(phone->access, false);
	assert_string_equal(release(conn, false)->value, "unconfirmed");
}

static void an_abort_ends_the_connection_and_the_next_message_gets_a_new_one(void **state)
{
	(void)state;
	size_t from = 0;
	uint32_t conn = connect_for(UE_CAUSE_REGISTRATION, UM_LOCATION_UPDATING_REQUEST)->conn;
	loop_for(SECONDS(1));
	phone->access->abort(phone->access, DOMAIN_CS);
	assert_int_not_equal(connect_for(UE_CAUSE_PAGING_RESPONSE, UM_PAGING_RESPONSE)->conn, conn);
	assert_int_equal(next(&from, EV_RELEASE, UPLINK)->conn, conn);
	assert_int_equal(phone->releases, 0);
}

static void inject_frame(uint8_t subchannel, const char *hex)
{
	uint8_t frame[GSM_MACBLOCK_LEN] = { 0 };
	struct bytes start = um_hex(harness, hex);
	memcpy(frame, start.data, start.length);
	um_inject(harness, UM_SDCCH, subchannel, (struct bytes){ frame, sizeof(frame) });
}

static void a_send_fails_if_the_device_only_talks_past_it(void **state)
{
	(void)state;
	/* Receiver not ready; a new SABM; a DISC with information. */
	static const char *const frames[] = { "030501", "013f01", "015305" };
	for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
		struct ccch_message channel;
		size_t from = harness->event_count;
		assert_true(um_inject_request(harness, RACH_ANSWER_TO_PAGING, &channel));
		inject_frame(channel.subchannel, "013f35" UM_PAGING_RESPONSE);
		uint32_t conn = next(&from, EV_MESSAGE, UPLINK)->conn;
		um_start(harness, (struct command){ .kind = COMMAND_SEND,
						    .conn = conn,
						    .message = um_hex(harness, UM_LOCATION_UPDATING_ACCEPT) });
		next(&from, EV_MESSAGE, DOWNLINK);
		const struct event *outcome = NULL;
		for (int turn = 0; turn < 120 && !outcome; turn++) {
			inject_frame(channel.subchannel, frames[i]);
			outcome = um_await(harness, &from, EV_OUTCOME, DIRECTION_NONE, MILLISECONDS(250));
		}
		assert_true(outcome && !outcome->ok);
	}
	assert_true(um_count(harness, EV_SIGNAL, UPLINK, "LAPDm FRAME"));
}

static void (*transmit)(struct um_radio *radio, const struct um_block *block);

static void transmit_all_but_assignments(struct um_radio *radio, const struct um_block *block)
{
	if (block->channel != UM_AGCH)
		transmit(radio, block);
}

static void an_unanswered_channel_request_is_repeated_then_given_up(void **state)
{
	(void)state;
	struct ccch_message assignment;
	um_send_up(phone, DOMAIN_CS, UE_CAUSE_REGISTRATION, um_hex(harness, UM_LOCATION_UPDATING_REQUEST));
	transmit = harness->radio->transmit;
	harness->radio->transmit = transmit_all_but_assignments;
	loop_for(SECONDS(8));
	assert_int_equal(um_count(harness, EV_ACCESS, UPLINK, NULL), 8);
	assert_true(phone->undelivered == 1 && phone->releases == 1);
	assert_int_equal(um_count(harness, EV_RELEASE, DIRECTION_NONE, NULL), 0);
	for (int i = 0; i < 4; i++)
		assert_true(um_inject_request(harness, RACH_LOCATION_UPDATING, &assignment));
}

static void a_radio_that_goes_away_breaks_the_bench_until_it_is_back(void **state)
{
	(void)state;
	size_t from = 0;
	uint32_t link = um_exchange_up(harness, DOMAIN_PS, UE_CAUSE_REGISTRATION, UM_ATTACH_REQUEST)->conn;
	struct command send = { .kind = COMMAND_SEND, .conn = link, .message = um_hex(harness, UM_ATTACH_ACCEPT) };
	uint32_t ticket = um_start(harness, send);
	harness->radio->up->status(harness->radio->user, false, "unplugged");
	const struct event *broken = next(&from, EV_BENCH, DIRECTION_NONE);
	assert_true(!broken->ok && !strcmp(broken->name, "link") && !strcmp(broken->text, "unplugged"));
	assert_string_equal(um_outcome(harness, ticket)->text, "unplugged");
	assert_false(page()->ok);
	harness->radio->up->status(harness->radio->user, true, NULL);
	assert_true(next(&from, EV_BENCH, DIRECTION_NONE)->ok);
	assert_true(um_execute(harness, send)->ok);
}

static bool tune_in_vain(struct um_radio *radio, const uint16_t *arfcns, size_t count, struct error *error)
{
	(void)radio, (void)arfcns, (void)count, (void)error;
	return true;
}

static void a_cell_that_cannot_start_says_why(void **state)
{
	(void)state;
	harness->radio->tune = tune_in_vain;
	assert_string_equal(set_cell(um_cell('B', 1, 1))->text, "cell B is not on the air: the radio did not start");
	assert_in_range(clock_now(), SECONDS(5), SECONDS(8));
	open_harness(1, SETTINGS("link.type=trx", "link.arfcn_a=871"));
	assert_non_null(strstr(set_cell(um_cell('B', 1, 1))->text, "link.arfcn_b"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		UM_TEST(the_mobile_learns_the_cell_and_its_changes_in_one_piece),
		UM_TEST(a_cell_without_gprs_still_connects),
		UM_TEST(the_mobile_follows_coverage_and_prefers_an_allowed_cell),
		UM_TEST(a_page_goes_out_in_the_paging_group_of_the_sim),
		UM_TEST(a_page_that_the_device_cannot_hear_fails),
		UM_TEST(each_cause_has_its_channel_request),
		UM_TEST(an_early_release_still_resumes_gprs_and_packets_wait),
		UM_TEST(long_messages_are_segmented_both_ways),
		UM_TEST(measurement_reports_make_one_signal),
		UM_TEST(a_vanished_mobile_is_a_radio_link_failure),
		UM_TEST(an_abort_ends_the_connection_and_the_next_message_gets_a_new_one),
		UM_TEST(a_send_fails_if_the_device_only_talks_past_it),
		UM_TEST(an_unanswered_channel_request_is_repeated_then_given_up),
		UM_TEST(a_radio_that_goes_away_breaks_the_bench_until_it_is_back),
		UM_TEST(a_cell_that_cannot_start_says_why),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
