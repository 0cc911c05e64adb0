/* The SS's end of Iuh and S1AP, facing an outside base station. */
#include "stack/codec/iuh/iuh.h"
#include "stack/codec/s1ap/s1ap.h"
#include "stack/core/clock.h"
#include "stack/link/tap/tap.h"
#include "stack/rat/backhaul.h"
#include "tests/support/backhaul_probe.h"

#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static struct probe *probe;

static int create(void **state)
{
	probe = probe_create(*state);
	return 0;
}

static int destroy(void **state)
{
	(void)state;
	talloc_free(probe);
	return 0;
}

static bool is_iuh(void)
{
	return probe->core->backhaul == &iuh_backhaul;
}

static const struct event *take(enum event_kind kind)
{
	const struct event *event = recorder_take(probe->recorder, kind);
	assert_non_null(event);
	return event;
}

static const struct event *run(struct command command, usec_t duration)
{
	return recorder_run(probe->recorder, &probe->core->network, command, duration);
}

static struct bytes octets(const char *hex)
{
	static uint8_t buffer[256];
	return (struct bytes){ buffer, osmo_hexparse(hex, buffer, sizeof(buffer)) };
}

static enum pdu_kind send_hex(uint32_t ppid, const char *hex)
{
	probe->recorder->next = probe->recorder->count;
	return probe_send_octets(probe, ppid, octets(hex));
}

/* On the first connection, which the base station calls 1. */
static enum pdu_kind send_kind(enum pdu_kind kind)
{
	return probe_send(probe, (struct pdu){ .kind = kind,
					       .ids = { true, true, 1, 1 },
					       .domain = DOMAIN_PS,
					       .cause = CAUSE_RADIO_LOST,
					       .nas = octets("0803") });
}

static uint32_t set_up_and_connect(void)
{
	assert_int_equal(probe_set_up(probe), PDU_SETUP_ACCEPT);
	return probe_connect(probe, 1);
}

static void assert_contains(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("\"%s\" lacks \"%s\"", text, part);
}

static const struct command cell_on = { COMMAND_CELL, .cell = { .name = 'A', .on = true } };

static void a_cell_waits_for_its_base_station_and_has_its_area(void **state)
{
	(void)state;
	assert_null(run(cell_on, SECONDS(30)));
	assert_contains(take(EV_LOG)->text, "waiting for the");
	probe_set_up(probe);
	assert_string_equal(take(EV_OUTCOME)->value, is_iuh() ? "001-01-7-3" : "001-01-7");
	assert_true(run(cell_on, 0)->ok);
	assert_true(run((struct command){ COMMAND_CELL, .cell.name = 'A' }, 0)->ok);
	assert_null(recorder_take(probe->recorder, EV_LOG));
}

/* 310-410 in the order of the NAS is 13 00 14, which reads as 310-041 here. */
static void a_named_cell_waits_for_its_own_area(void **state)
{
	(void)state;
	struct command cell = cell_on;
	cell.cell.area = (struct area){ { 310, 410, true }, 7, is_iuh() ? 3 : 0 };
	OSMO_STRLCPY_ARRAY(probe->config.cells[0].area, "any");
	probe->area.plmn = (struct osmo_plmn_id){ 310, 41, true };
	probe_set_up(probe);
	const char *why = run(cell, SECONDS(61))->text;
	assert_contains(why, "in area 310-410-7");
	assert_contains(why, "there is one in 310-041-7");
	assert_contains(why, "order of the NAS");
}

static void a_base_station_with_no_cell_that_is_on_may_leave(void **state)
{
	(void)state;
	probe_set_up(probe);
	assert_true(run(cell_on, 0)->ok);
	struct association *first = probe->association;
	probe_dial(probe);
	probe->area.code = 8;
	probe_set_up(probe);
	assert_contains(take(EV_LOG)->text, "a second");
	talloc_free(probe->association);
	loop_for(SECONDS(1));
	assert_null(recorder_take(probe->recorder, EV_BENCH));
	talloc_free(first);
	loop_for(SECONDS(1));
	assert_false(take(EV_BENCH)->ok);
}

static void nothing_works_without_a_base_station(void **state)
{
	(void)state;
	assert_contains(run(cell_on, SECONDS(61))->text, "within 60 s");
	struct identity imsi = { IDENTITY_IMSI, .digits = "001010123456789" };
	assert_contains(run((struct command){ COMMAND_PAGE, .identity = imsi }, 0)->text, "no cell");
	assert_false(run((struct command){ COMMAND_SEND, .conn = 1 }, 0)->ok);
	probe_connect(probe, 1);
	assert_int_equal(probe->answer.kind, PDU_ERROR);
	assert_null(recorder_take(probe->recorder, EV_MESSAGE));
}

static void a_base_station_leaves_and_comes_back(void **state)
{
	(void)state;
	uint32_t conn = set_up_and_connect();
	assert_null(run((struct command){ COMMAND_SECURE, .conn = conn }, 0));
	assert_null(run((struct command){ COMMAND_RELEASE, .conn = conn }, 0));
	talloc_free(probe->association);
	loop_for(SECONDS(1));
	const struct event *bench = take(EV_BENCH);
	assert_false(bench->ok);
	assert_string_equal(bench->name, "link");
	assert_int_equal(take(EV_RELEASE)->conn, conn);
	assert_false(take(EV_OUTCOME)->ok);
	assert_false(take(EV_OUTCOME)->ok);

	probe_dial(probe);
	assert_int_not_equal(set_up_and_connect(), conn);
	assert_true(take(EV_BENCH)->ok);
	take(EV_MESSAGE);
}

static void a_restarted_base_station_replaces_its_old_association(void **state)
{
	(void)state;
	uint32_t conn = set_up_and_connect();
	for (int i = 0; i < 20; i++)
		probe_dial(probe);
	assert_null(recorder_take(probe->recorder, EV_BENCH));
	probe_set_up(probe);
	assert_false(take(EV_BENCH)->ok);
	assert_int_equal(take(EV_RELEASE)->conn, conn);
	assert_true(take(EV_BENCH)->ok);
}

static void a_release_that_is_not_confirmed_ends_after_a_second(void **state)
{
	(void)state;
	uint32_t conn = set_up_and_connect();
	usec_t start = clock_now();
	const struct event *outcome = run((struct command){ COMMAND_RELEASE, .conn = conn }, SECONDS(2));
	assert_string_equal(outcome->value, "unconfirmed");
	assert_int_equal(outcome->at - start, SECONDS(1));
	assert_int_equal(take(EV_RELEASE)->direction, DOWNLINK);
	assert_int_equal(send_kind(PDU_RELEASE_ACCEPT), PDU_UNKNOWN);
	assert_int_equal(send_kind(PDU_NAS), PDU_ERROR);
}

static void a_release_request_is_granted_and_late_messages_still_count(void **state)
{
	(void)state;
	uint32_t conn = set_up_and_connect();
	take(EV_MESSAGE);
	assert_int_equal(send_kind(PDU_RELEASE_REQUEST), PDU_RELEASE);
	assert_contains(run((struct command){ COMMAND_SEND, .conn = conn }, 0)->text, "being released");
	send_kind(PDU_NAS);
	assert_int_equal(take(EV_MESSAGE)->conn, conn);
	send_kind(PDU_RELEASE_ACCEPT);
	assert_int_equal(take(EV_RELEASE)->direction, UPLINK);
}

static void security_ends_in_one_outcome(void **state)
{
	(void)state;
	struct command secure = { COMMAND_SECURE, .conn = set_up_and_connect() };
	const struct event *unanswered = run(secure, SECONDS(11));
	assert_false(unanswered->ok);
	assert_null(unanswered->value);
	take(EV_OUTCOME);
	assert_null(run(secure, 0));
	send_kind(PDU_SECURE_REJECT);
	send_kind(PDU_SECURE_ACCEPT);
	assert_string_equal(take(EV_BENCH)->name, "radio");
	assert_null(take(EV_OUTCOME)->value);
	assert_null(recorder_take(probe->recorder, EV_OUTCOME));
}

static void a_reset_ends_only_what_it_names(void **state)
{
	(void)state;
	uint32_t first = set_up_and_connect(), second = probe_connect(probe, 2);
	struct pdu reset = { .kind = PDU_RESET, .cause = CAUSE_NORMAL, .domain = DOMAIN_CS, .reset_count = 1 };
	reset.reset[0] = (struct pdu_ids){ .has_station = true, .station = 2 };
	assert_int_equal(probe_send(probe, reset), PDU_RESET_ACCEPT);
	if (!is_iuh()) {
		assert_int_equal(probe->answer.reset[0].station, 2);
		assert_int_equal(take(EV_RELEASE)->conn, second);
	}
	assert_null(recorder_take(probe->recorder, EV_RELEASE));
	probe_send(probe, (struct pdu){ .kind = PDU_RESET, .cause = CAUSE_NORMAL, .domain = DOMAIN_PS });
	assert_int_equal(take(EV_RELEASE)->conn, first);
}

static void a_flood_of_connections_is_bounded(void **state)
{
	(void)state;
	uint32_t first = set_up_and_connect(), second = probe_connect(probe, 1);
	assert_int_equal(take(EV_RELEASE)->conn, first);
	for (uint32_t id = 2; id < 300; id++)
		probe_connect(probe, id);
	assert_int_equal(take(EV_RELEASE)->conn, second);
	assert_int_equal(llist_count(&llist_first_entry(&probe->core->peers, struct peer, entry)->connections), 256);
}

static void a_message_that_does_not_fit_is_refused(void **state)
{
	(void)state;
	static const uint8_t large[PDU_MAX_LENGTH] = { [299] = 0x55 };
	uint32_t conn = set_up_and_connect();
	assert_true(run((struct command){ COMMAND_SEND, .conn = conn, .message = { large, 300 } }, SECONDS(1))->ok);
	assert_int_equal(probe->answer.nas.length, 300);
	assert_memory_equal(probe->answer.nas.data, large, 300);
	assert_false(run((struct command){ COMMAND_SEND, .conn = conn, .message = { large, sizeof(large) } }, 0)->ok);
}

struct oddity {
	const char *hex;
	enum pdu_kind answer;
	bool message_counts;
	const char *reason; /* in its row, if it has one */
};

static void check_oddities(uint32_t ppid, const struct oddity *oddities, size_t count)
{
	set_up_and_connect();
	for (const struct oddity *oddity = oddities; oddity < oddities + count; oddity++) {
		assert_int_equal(send_hex(ppid, oddity->hex), oddity->answer);
		if (oddity->reason)
			assert_contains(take(EV_SIGNAL)->text, oddity->reason);
		assert_int_equal(recorder_take(probe->recorder, EV_MESSAGE) != NULL, oddity->message_counts);
	}
}

#define IDS "000000020001 000800020001"
#define NAS "001a0003020746"
#define CGI "006440080000f11000001010"
#define TAI "004340060000f1100007"

static void s1ap_goes_by_criticality(void **state)
{
	(void)state;
	static const struct oddity oddities[] = {
		/* An unknown IE in UPLINK NAS TRANSPORT: ignore, notify, reject. */
		{ "000d4031 000006" IDS NAS CGI TAI "03e7400100", PDU_UNKNOWN, true, NULL },
		{ "000d4031 000006" IDS NAS CGI TAI "03e7800100", PDU_ERROR, true, "IE 999 (unknown)" },
		{ "000d4031 000006" IDS NAS CGI TAI "03e7000100", PDU_ERROR, false, "IE 999 (unknown)" },
		/* An unknown extension in its TAI, ignore and reject; an addition to the TAI. */
		{ "000d4033 000005" IDS NAS CGI "0043400d4000f1100007 000003e7400100", PDU_UNKNOWN, true, NULL },
		{ "000d4033 000005" IDS NAS CGI "0043400d4000f1100007 000003e7000100", PDU_ERROR, false, "IE 999" },
		{ "000d402f 000005" IDS NAS CGI "004340098000f1100007 010155", PDU_UNKNOWN, true, NULL },
		/* A mandatory IE is missing: ignore, reject. One comes twice. */
		{ "000d4022 000004" IDS NAS CGI, PDU_UNKNOWN, true, "(TAI) is missing" },
		{ "000d4025 000004" IDS CGI TAI, PDU_ERROR, false, "(NAS-PDU) is missing" },
		{ "000d4033 000006" IDS NAS NAS CGI TAI, PDU_ERROR, false, "comes twice" },
		/* An unknown procedure: ignore, notify, reject. */
		{ "00c84003 000000", PDU_UNKNOWN, false, "not supported" },
		{ "00c88003 000000", PDU_ERROR, false, "not supported" },
		{ "00c80003 000000", PDU_ERROR, false, "not supported" },
		/* Cut short; a broken ERROR INDICATION; S1 SETUP REQUEST with no IEs; an empty configuration update. */
		{ "000d4031 000006" IDS, PDU_ERROR, false, "cut short" },
		{ "000f4003 000001", PDU_UNKNOWN, false, "cut short" },
		{ "00110003 000000", PDU_SETUP_REJECT, false, "(Global-ENB-ID) is missing" },
		{ "001d0003 000000", PDU_UPDATE_ACCEPT, false, NULL },
	};
	check_oddities(S1AP_PPID, oddities, ARRAY_SIZE(oddities));
}

#define CONTEXT "0007000180 00030003000001"

static void iuh_goes_by_criticality(void **state)
{
	(void)state;
	static const struct oddity oddities[] = {
		/* DIRECT TRANSFER with an unknown IE in RANAP, ignore and reject; as a protocol extension; no NAS PDU.
		 */
		{ "00024027 000003" CONTEXT "0004001413 0014400f000002 00104003020803 03e7400100", PDU_UNKNOWN, true,
		  NULL },
		{ "00024027 000003" CONTEXT "0004001413 0014400f000002 00104003020803 03e7000100", PDU_ERROR, false,
		  "IE 999" },
		{ "00024029 000003" CONTEXT "0004001615 00144011400001 00104003020803 000003e7000100", PDU_ERROR, false,
		  "IE 999" },
		{ "0002401b 000003" CONTEXT "0004000807 00144003000000", PDU_ERROR, false, "no NAS message" },
		/* RANAP that is cut short, and RUA with no context. */
		{ "00024016 000003" CONTEXT "0004000302 0014", PDU_ERROR, false, "cut short" },
		{ "00024003 000000", PDU_ERROR, false, "is missing" },
	};
	check_oddities(RUA_PPID, oddities, ARRAY_SIZE(oddities));
	send_hex(RUA_PPID, "00034014 000003" CONTEXT "0001000100");
	assert_contains(take(EV_RELEASE)->text, "RUA DISCONNECT");
}

static void a_femtocell_registers_ues_by_any_identity_and_leaves(void **state)
{
	(void)state;
	set_up_and_connect();
	/* By TMSI and LAI, and with no payload protocol. */
	assert_int_equal(send_hex(0, "0003001c 000003 0005000b 100102030400 00f1100007 000c400140 000d00010d"),
			 PDU_REGISTER_ACCEPT);
	assert_memory_equal(probe->answer.coded_identity.data, octets("100102030400 00f1100007").data, 11);
	send_kind(PDU_DEREGISTER);
	take(EV_RELEASE);
	probe_send(probe, (struct pdu){ .kind = PDU_LEAVE, .cause = CAUSE_NORMAL });
	assert_contains(take(EV_BENCH)->text, "de-registered");
}

#define RRC_REQUEST "20900101012345678960" /* IMSI 001010123456789, registration */

static void the_tap_reads_gsmtap_2_and_3(void **state)
{
	(void)state;
	static const char *const requests[] = {
		"02040c00 4000 0000 00000000 03000000" RRC_REQUEST, /* QCSuper */
		"02040c00 25c0 0000 00000000 03000000" RRC_REQUEST, /* SCAT, with no uplink flag */
		"0300 0004 0303 0004 00020004000025c0" RRC_REQUEST,
	};
	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		tap_receive('A', octets(requests[i]));
		const struct event *access = take(EV_ACCESS);
		assert_string_equal(access->value, "registration");
		assert_string_equal(access->text, "imsi:001010123456789");
	}
	tap_receive('A', octets("02040c00 0000 0000 00000000 02000000" RRC_REQUEST)); /* downlink */
	tap_receive('A', octets("02040100 4000 0000 00000000 03000000" RRC_REQUEST)); /* Um */
	tap_receive('A', octets("02ff0c00 4000 0000 00000000 03000000" RRC_REQUEST));
	tap_receive('A', octets("02040c00 4000 0000 00000000 03000000 2000"));
	assert_null(recorder_take(probe->recorder, EV_ACCESS));
	assert_false(take(EV_SIGNAL)->ok);
}

#define ON(backhaul, test)                                                                                             \
	{                                                                                                              \
#backhaul ": " #test, test, create, destroy, (void *)&backhaul##_backhaul                              \
	}
#define ON_BOTH(test) ON(iuh, test), ON(s1ap, test)

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_BOTH(a_cell_waits_for_its_base_station_and_has_its_area),
		ON_BOTH(a_named_cell_waits_for_its_own_area),
		ON_BOTH(a_base_station_with_no_cell_that_is_on_may_leave),
		ON_BOTH(nothing_works_without_a_base_station),
		ON_BOTH(a_base_station_leaves_and_comes_back),
		ON_BOTH(a_restarted_base_station_replaces_its_old_association),
		ON_BOTH(a_release_that_is_not_confirmed_ends_after_a_second),
		ON_BOTH(a_release_request_is_granted_and_late_messages_still_count),
		ON_BOTH(security_ends_in_one_outcome),
		ON_BOTH(a_reset_ends_only_what_it_names),
		ON_BOTH(a_flood_of_connections_is_bounded),
		ON_BOTH(a_message_that_does_not_fit_is_refused),
		ON(s1ap, s1ap_goes_by_criticality),
		ON(iuh, iuh_goes_by_criticality),
		ON(iuh, a_femtocell_registers_ues_by_any_identity_and_leaves),
		ON(iuh, the_tap_reads_gsmtap_2_and_3),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
