/* GPRS between the network side and the mobile, over the loop radio. */
#include "stack/core/random.h"
#include "stack/link/um/llc.h"
#include "tests/support/um_fixture.h"

static const struct event *up(const char *hex)
{
	const struct event *message = um_exchange_up(harness, DOMAIN_PS, UE_CAUSE_SIGNALLING, hex);
	assert_non_null(message);
	assert_octets(message->wire, um_hex(harness, hex));
	return message;
}

static const struct event *down(uint32_t conn, const char *hex)
{
	const struct event *outcome = um_send_down(harness, conn, um_hex(harness, hex));
	assert_non_null(outcome);
	return outcome;
}

static void power_cycle(void)
{
	phone->access->power(phone->access, false);
	phone->access->power(phone->access, true);
	loop_for(SECONDS(2));
}

static void a_message_carries_the_access_that_got_its_channel(void **state)
{
	(void)state;
	static const char *const manners[][2] = { { "ue.two_phase_access=no", "one-phase-packet-access" },
						  { "ue.two_phase_access=yes", "single-block-packet-access" } };
	for (size_t i = 0, from = 0; i < ARRAY_SIZE(manners); i++, from = 0) {
		open_harness(1, SETTINGS(manners[i][0]));
		const struct event *message = up(UM_ATTACH_REQUEST);
		const struct event *access = next(&from, EV_ACCESS, UPLINK),
				   *block = next(&from, EV_DATA_BLOCK, UPLINK);
		assert_string_equal(access->value, manners[i][1]);
		assert_string_equal(block->value, "7a123456");
		assert_true(access->access && block->access == access->access && message->access == access->access);
		assert_true(block->conn && message->conn == block->conn);
		assert_true(access->air < block->air && block->air < message->air && message->air < message->at);
		assert_true(message->cell == 'A' && message->domain == DOMAIN_PS);
		loop_for(SECONDS(10));
		assert_int_equal(phone->delivered, 1);
		assert_int_equal(um_count(harness, EV_ACCESS, UPLINK, NULL), 1);
		assert_int_equal(um_count(harness, EV_DATA_BLOCK, UPLINK, NULL), 1);
	}
}

static void a_dialogue_stays_on_the_pdch(void **state)
{
	(void)state;
	const struct event *message = up(UM_ATTACH_REQUEST);
	for (int round = 0; round < 40; round++) {
		size_t from = harness->event_count;
		phone->answer = um_hex(harness, UM_IDENTITY_RESPONSE);
		assert_true(down(message->conn, UM_IDENTITY_REQUEST)->ok);
		const struct event *answer = next(&from, EV_MESSAGE, UPLINK);
		assert_int_equal(answer->conn, message->conn);
		assert_int_equal(answer->access, 0);
		assert_in_range(answer->air - message->air, 0, MILLISECONDS(400));
		message = answer;
	}
	assert_int_equal(phone->received_count, 40);
	assert_int_equal(um_count(harness, EV_SIGNAL, DOWNLINK, "IMMEDIATE ASSIGNMENT"), 1);
}

static void a_message_reaches_the_mobile_whenever_it_is_sent(void **state)
{
	(void)state;
	uint32_t conn = up(UM_ATTACH_REQUEST)->conn;
	for (usec_t pause = 0; pause < SECONDS(4); pause += MILLISECONDS(23)) {
		size_t before = phone->received_count;
		if (before % 2)
			up(UM_IDENTITY_RESPONSE);
		loop_for(pause);
		usec_t sent = clock_now();
		const struct event *outcome = down(conn, UM_IDENTITY_REQUEST);
		assert_true(outcome->ok);
		assert_int_equal(phone->received_count, before + 1);
		assert_in_range(phone->received_at - outcome->air, 0, MILLISECONDS(20));
		assert_in_range(outcome->at - sent, 0, MILLISECONDS(1200));
	}
	assert_int_equal(um_count(harness, EV_MESSAGE, DOWNLINK, NULL), phone->received_count);
}

static void a_send_to_a_vanished_mobile_fails_after_some_seconds(void **state)
{
	(void)state;
	uint32_t conn = up(UM_ATTACH_REQUEST)->conn;
	phone->access->power(phone->access, false);
	usec_t sent = clock_now();
	const struct event *outcome = down(conn, UM_ATTACH_ACCEPT);
	assert_false(outcome->ok);
	assert_non_null(strstr(outcome->text, "does not answer"));
	assert_in_range(outcome->at - sent, SECONDS(5), SECONDS(10));
	assert_int_equal(um_count(harness, EV_MESSAGE, DOWNLINK, NULL), 1);
}

static void a_detach_gets_through_though_the_phone_vanishes(void **state)
{
	(void)state;
	for (uint64_t seed = 1; seed <= 30; seed++) {
		open_harness(seed, SETTINGS("ue.block_loss=20"));
		phone->off_when_sent = true;
		up(UM_DETACH_REQUEST);
		loop_for(SECONDS(20));
		assert_int_equal(phone->delivered, 1);
		assert_int_equal(um_count(harness, EV_MESSAGE, UPLINK, NULL), 1);
	}
}

static void one_link_has_all_the_tllis_of_a_device(void **state)
{
	(void)state;
	uint32_t conn = up(UM_ATTACH_REQUEST)->conn;
	assert_true(down(conn, UM_ATTACH_ACCEPT)->ok);
	loop_for(SECONDS(3));
	assert_int_equal(up(UM_IDENTITY_RESPONSE)->conn, conn); /* the old one is still valid */
	loop_for(SECONDS(3));
	um_set_tlli(phone, 0xc0000001);
	assert_int_equal(up(UM_ATTACH_COMPLETE)->conn, conn);
	loop_for(SECONDS(3));
	um_set_tlli(phone, 0xc0000001); /* it forgets the old one */
	assert_true(down(conn, UM_IDENTITY_REQUEST)->ok);

	power_cycle();
	um_set_tlli(phone, 0x80000001);
	um_set_tlli(phone, 0x80000001);
	assert_int_equal(up(UM_ATTACH_REQUEST_WITH("05f4c0000001"))->conn, conn);
	loop_for(SECONDS(3));
	assert_true(down(conn, UM_IDENTITY_REQUEST)->ok);

	power_cycle();
	um_set_tlli(phone, UM_RANDOM_TLLI);
	assert_int_not_equal(up(UM_ATTACH_REQUEST)->conn, conn);
}

static void the_newest_allocation_of_a_ptmsi_wins(void **state)
{
	(void)state;
	uint32_t conns[2];
	for (int i = 0; i < 2; i++) {
		power_cycle();
		um_set_tlli(phone, UM_RANDOM_TLLI + i);
		conns[i] = up(UM_ATTACH_REQUEST)->conn;
		assert_true(down(conns[i], UM_ATTACH_ACCEPT)->ok);
		loop_for(SECONDS(1));
		um_set_tlli(phone, 0xc0000001);
		assert_int_equal(up(UM_ATTACH_COMPLETE)->conn, conns[i]);
	}
	assert_int_not_equal(conns[0], conns[1]);
	assert_false(down(conns[0], UM_IDENTITY_REQUEST)->ok);
}

static void only_a_true_duplicate_is_dropped(void **state)
{
	(void)state;
	static const struct {
		const char *hex;
		uint16_t sequence;
		bool reported;
	} frames[] = {
		{ UM_ATTACH_REQUEST, 0, true },	 { UM_ATTACH_COMPLETE, 1, true }, { UM_ATTACH_COMPLETE, 1, false },
		{ UM_ATTACH_COMPLETE, 2, true }, { UM_DETACH_REQUEST, 1, true },  { UM_ATTACH_REQUEST, 0, true },
		{ UM_ATTACH_REQUEST, 0, true },	 { UM_ATTACH_COMPLETE, 1, true },
	};
	for (size_t i = 0, reported = 0; i < ARRAY_SIZE(frames); i++) {
		assert_true(
			um_inject_frame(harness, 0x80000001, um_ui_frame(harness, frames[i].sequence, frames[i].hex)));
		reported += frames[i].reported;
		assert_int_equal(um_count(harness, EV_MESSAGE, UPLINK, NULL), reported);
	}
}

static void what_cannot_be_read_is_shown(void **state)
{
	(void)state;
	struct bytes frame = um_ui_frame(harness, 0, UM_ATTACH_REQUEST);
	((uint8_t *)frame.data)[10] ^= 1;
	assert_true(um_inject_frame(harness, UM_RANDOM_TLLI, frame));
	struct bytes block = um_hex(harness, "000000fd2b2b2b2b2b2b2b2b2b2b2b2b2b2b2b2b2b2b2b");
	um_inject(harness, UM_PDCH, 0, block);

	size_t from = 0;
	const struct event *signal = next(&from, EV_SIGNAL, UPLINK);
	assert_true(!signal->ok && strstr(signal->text, "FCS"));
	assert_octets(signal->wire, frame);
	signal = next(&from, EV_SIGNAL, UPLINK);
	assert_true(!signal->ok && strstr(signal->text, "past the end"));
	assert_octets(signal->wire, block);
	assert_int_equal(um_count(harness, EV_MESSAGE, UPLINK, NULL), 0);
}

static void null_and_xid_are_signals_and_xid_is_answered(void **state)
{
	(void)state;
	open_harness(1, SETTINGS("ue.llc_null=yes", "ue.llc_xid=yes"));
	assert_true(down(up(UM_ATTACH_REQUEST)->conn, UM_ATTACH_ACCEPT)->ok);
	um_set_tlli(phone, 0xc0000001);
	up(UM_ATTACH_COMPLETE);
	loop_for(SECONDS(5));
	assert_int_equal(um_count(harness, EV_SIGNAL, UPLINK, "LLC NULL"), 1);
	assert_int_equal(um_count(harness, EV_SIGNAL, UPLINK, "LLC XID"), 1);
	assert_int_equal(um_count(harness, EV_SIGNAL, DOWNLINK, "LLC XID"), 1);
	assert_int_equal(um_count(harness, EV_MESSAGE, UPLINK, NULL), 2);
	assert_true(phone->delivered == 2 && phone->received_count == 1);
}

static void a_page_waits_for_the_tbf_and_is_answered_with_a_data_block(void **state)
{
	(void)state;
	um_set_tlli(phone, 0xc0000001);
	uint32_t conn = up(UM_ATTACH_COMPLETE)->conn;
	um_start(harness, (struct command){ .kind = COMMAND_SEND,
					    .conn = conn,
					    .message = um_hex(harness, UM_IDENTITY_REQUEST) });
	const struct identity ptmsi = { .type = IDENTITY_TMSI, .tmsi = 0xc0000001 };
	assert_true(
		um_execute(harness, (struct command){ .kind = COMMAND_PAGE, .domain = DOMAIN_PS, .identity = ptmsi })
			->ok);
	loop_for(MILLISECONDS(30));
	assert_true(phone->pages == 1 && phone->page_domain == DOMAIN_PS && phone->page_identity.tmsi == ptmsi.tmsi);

	size_t from = harness->event_count;
	um_send_up(phone, DOMAIN_PS, UE_CAUSE_PAGING_RESPONSE, (struct bytes){ 0 });
	assert_int_equal(next(&from, EV_DATA_BLOCK, UPLINK)->conn, conn);
	assert_null(um_await(harness, &from, EV_MESSAGE, UPLINK, SECONDS(2)));
}

static struct bytes random_message(struct random *random, size_t length)
{
	uint8_t *octets = talloc_size(harness, length);
	random_fill(random, octets, length);
	octets[0] = 0x0f; /* nothing that the network would read */
	return (struct bytes){ octets, length };
}

/* Both phones send and are sent to, all at once. */
static void cross_traffic(uint64_t seed, const char *const *settings)
{
	enum { MESSAGES = 6 };
	struct bytes sent[2][UM_PHONES][MESSAGES];
	uint32_t conns[UM_PHONES], first_ticket;
	size_t arrived[UM_PHONES] = { 0 }, from;
	struct random random;
	random_init(&random, seed, "messages");
	open_harness(seed, settings);
	harness->phones[1].access->power(harness->phones[1].access, true);
	loop_for(SECONDS(2));
	for (int p = 0; p < UM_PHONES; p++) {
		from = harness->event_count;
		um_send_up(&harness->phones[p], DOMAIN_PS, UE_CAUSE_SIGNALLING, um_hex(harness, UM_ATTACH_COMPLETE));
		conns[p] = next(&from, EV_MESSAGE, UPLINK)->conn;
	}
	first_ticket = harness->last_ticket + 1;
	for (int i = 0; i < MESSAGES; i++) {
		for (int p = 0; p < UM_PHONES; p++) {
			for (int way = 0; way < 2; way++)
				sent[way][p][i] = random_message(
					&random, 1 + random_below(&random, i ? 120 : LLC_MAX_INFORMATION));
			um_send_up(&harness->phones[p], DOMAIN_PS, UE_CAUSE_SIGNALLING, sent[0][p][i]);
			um_start(harness,
				 (struct command){ .kind = COMMAND_SEND, .conn = conns[p], .message = sent[1][p][i] });
		}
		loop_for(MILLISECONDS(random_below(&random, 1500)));
	}
	for (int i = 0; i < UM_PHONES * MESSAGES; i++) {
		const struct event *message = next(&from, EV_MESSAGE, UPLINK);
		int p = message->conn == conns[1];
		assert_int_equal(message->conn, conns[p]);
		assert_octets(message->wire, sent[0][p][arrived[p]++]);
		assert_true(um_outcome(harness, first_ticket + i)->ok);
	}
	assert_null(um_await(harness, &from, EV_MESSAGE, UPLINK, SECONDS(15)));
	for (int p = 0; p < UM_PHONES; p++) {
		assert_int_equal(harness->phones[p].delivered, 1 + MESSAGES);
		assert_int_equal(harness->phones[p].received_count, MESSAGES);
		for (int i = 0; i < MESSAGES; i++)
			assert_octets(harness->phones[p].received[i], sent[1][p][i]);
	}
}

static void two_mobiles_get_everything_once_and_in_order_under_loss(void **state)
{
	(void)state;
	static const char *const schemes[] = { "link.coding_scheme=1", "link.coding_scheme=2", "link.coding_scheme=3",
					       "link.coding_scheme=4" };
	for (uint64_t seed = 0; seed < 96; seed++)
		cross_traffic(seed, SETTINGS(schemes[seed % 4], seed & 4 ? "ue.two_phase_access=yes" : "ue.llc_xid=no",
					     seed & 8 ? "ue.block_loss=10" : "ue.block_loss=25"));
}

/* The two send their CHANNEL REQUESTs in one slot, and now and then the same one. */
static void contention_leaves_each_mobile_its_own_message(void **state)
{
	(void)state;
	static const char *const messages[UM_PHONES] = { UM_ATTACH_REQUEST, UM_IDENTITY_RESPONSE };
	for (uint64_t seed = 0, from = 0; seed < 60; seed++, from = 0) {
		open_harness(seed, SETTINGS(seed % 2 ? "ue.two_phase_access=yes" : "ue.two_phase_access=no"));
		harness->phones[1].access->power(harness->phones[1].access, true);
		loop_for(SECONDS(2));
		for (int p = 0; p < UM_PHONES; p++)
			um_send_up(&harness->phones[p], DOMAIN_PS, UE_CAUSE_SIGNALLING, um_hex(harness, messages[p]));
		const struct event *a = next(&from, EV_MESSAGE, UPLINK), *b = next(&from, EV_MESSAGE, UPLINK);
		int p = a->wire.length < b->wire.length;
		assert_octets(a->wire, um_hex(harness, messages[p]));
		assert_octets(b->wire, um_hex(harness, messages[!p]));
		assert_int_not_equal(a->conn, b->conn);
		assert_null(um_await(harness, &from, EV_MESSAGE, UPLINK, SECONDS(10)));
		assert_true(harness->phones[0].delivered == 1 && harness->phones[1].delivered == 1);
	}
}

/* A device at 1.05 leaves 0.75 s of T3311's tolerance to the radio, and one at 0.93 leaves 0.45 s. */
static void loss_does_not_use_up_a_timers_tolerance(void **state)
{
	(void)state;
	enum { ROUNDS = 1000 };
	unsigned outside = 0;
	open_harness(1, SETTINGS("ue.two_phase_access=yes", "ue.block_loss=10"));
	uint32_t conn = up(UM_ATTACH_REQUEST)->conn;
	for (int round = 0; round < ROUNDS; round++) {
		loop_for(round % 2 ? MILLISECONDS(1500) : 0); /* on the CCCH, or on the PACCH */
		const struct event *reject = down(conn, UM_ATTACH_REJECT);
		assert_true(reject->ok);
		loop_for(phone->received_at + SECONDS(3) + MILLISECONDS(round) - clock_now());
		usec_t timer = clock_now() - phone->received_at;
		usec_t error = up(UM_ATTACH_REQUEST)->air - reject->air - timer;
		outside += error < MILLISECONDS(-450) || error > MILLISECONDS(750);
	}
	assert_int_equal(outside, 0);
}

static void a_flood_of_attaches_is_bounded(void **state)
{
	(void)state;
	struct bytes frame = um_ui_frame(harness, 0, UM_ATTACH_REQUEST);
	size_t size = 0;
	for (uint32_t i = 0; i < 2000; i++) {
		/* With all USFs taken, a request gets no answer and is made again. */
		assert_true(um_inject_frame(harness, 0x78000000 + i, frame) ||
			    um_inject_frame(harness, 0x78000000 + i, frame));
		if (i == 500)
			size = talloc_total_size(harness->network);
	}
	assert_int_equal(um_count(harness, EV_MESSAGE, UPLINK, NULL), 2000);
	assert_in_range(talloc_total_size(harness->network), 0, size + size / 4);
	assert_true(down(up(UM_ATTACH_REQUEST)->conn, UM_ATTACH_ACCEPT)->ok);
}

static void for_virtphy_a_page_waits_out_t3180(void **state)
{
	(void)state;
	size_t from = 0;
	open_harness(1, SETTINGS("link.type=virtual-um", "link.osmocombb=yes"));
	uint32_t conn = up(UM_ATTACH_REQUEST)->conn;
	phone->answer = um_hex(harness, UM_IDENTITY_RESPONSE);
	assert_true(down(conn, UM_IDENTITY_REQUEST)->ok);
	next(&from, EV_MESSAGE, UPLINK);
	usec_t answered = next(&from, EV_MESSAGE, UPLINK)->air;
	const struct event *paged = um_execute(
		harness,
		(struct command){ .kind = COMMAND_PAGE, .domain = DOMAIN_PS, .identity = { .type = IDENTITY_TMSI } });
	assert_true(paged->ok);
	assert_in_range(paged->air - answered, MILLISECONDS(5500), SECONDS(7));
}

static void for_trxcon_the_uplink_follows_an_idle_frame(void **state)
{
	(void)state;
	open_harness(1, SETTINGS("link.type=trx", "link.arfcn=871", "link.osmocombb=yes"));
	for (int round = 0; round < 10; round++) {
		const struct event *message = up(UM_ATTACH_REQUEST);
		assert_int_equal(message->air % MILLISECONDS(60), 0); /* 13 frames */
		assert_true(down(message->conn, UM_IDENTITY_REQUEST)->ok);
		loop_for(MILLISECONDS(100 * round));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		UM_TEST(a_message_carries_the_access_that_got_its_channel),
		UM_TEST(a_dialogue_stays_on_the_pdch),
		UM_TEST(a_message_reaches_the_mobile_whenever_it_is_sent),
		UM_TEST(a_send_to_a_vanished_mobile_fails_after_some_seconds),
		UM_TEST(a_detach_gets_through_though_the_phone_vanishes),
		UM_TEST(one_link_has_all_the_tllis_of_a_device),
		UM_TEST(the_newest_allocation_of_a_ptmsi_wins),
		UM_TEST(only_a_true_duplicate_is_dropped),
		UM_TEST(what_cannot_be_read_is_shown),
		UM_TEST(null_and_xid_are_signals_and_xid_is_answered),
		UM_TEST(a_page_waits_for_the_tbf_and_is_answered_with_a_data_block),
		UM_TEST(two_mobiles_get_everything_once_and_in_order_under_loss),
		UM_TEST(contention_leaves_each_mobile_its_own_message),
		UM_TEST(loss_does_not_use_up_a_timers_tolerance),
		UM_TEST(a_flood_of_attaches_is_bounded),
		UM_TEST(for_virtphy_a_page_waits_out_t3180),
		UM_TEST(for_trxcon_the_uplink_follows_an_idle_frame),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
