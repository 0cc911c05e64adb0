/* The AT driver, with the test as the modem at the far end of a pseudo-terminal. The clock is virtual. */
#include "tests/support/mmi_harness.h"

#include <fcntl.h>
#include <osmocom/core/select.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include <cmocka.h>

#define PROBE "AT+CMEE=1\r"
#define ERROR "\r\nERROR\r\n"
#define OK "\r\nOK\r\n"
#define CLEAR "AT+CRSM=214,28539,0,0,12,\"FFFFFFFFFFFFFFFFFFFFFFFF\"\r"
#define TIMEOUT_MS 30000

static int modem = -1;
static char folder[32];

static void pass(int milliseconds)
{
	for (int i = 0; i <= milliseconds; i += 50) {
		while (osmo_select_main(1) > 0)
			continue;
		loop_for(i ? MILLISECONDS(50) : 0);
	}
}

static void answer(const char *text)
{
	assert_int_equal(write(modem, text, strlen(text)), strlen(text));
	pass(0);
}

/* What the driver has written since the last call. */
static const char *written(void)
{
	static char text[1024];
	pass(0);
	size_t length = 0;
	for (ssize_t count; (count = read(modem, text + length, sizeof(text) - 1 - length)) > 0;)
		length += (size_t)count;
	text[length] = '\0';
	return text;
}

static void plug_in(void)
{
	modem = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
	assert_int_equal(unlockpt(modem), 0);
	assert_int_equal(symlink(ptsname(modem), mmi_harness_config.mmi.port), 0);
}

static void pull_out(void)
{
	unlink(mmi_harness_config.mmi.port);
	close(modem);
	modem = -1;
	pass(0);
}

static int setup(void **state)
{
	mmi_harness_setup(state);
	OSMO_STRLCPY_ARRAY(folder, "/tmp/sscon-at-XXXXXX");
	snprintf(mmi_harness_config.mmi.port, CONFIG_TEXT, "%s/port", mkdtemp(folder));
	mmi_harness_config.mmi.driver = MMI_DRIVER_AT;
	plug_in();
	return !mmi_harness_open(NULL, NULL);
}

static int teardown(void **state)
{
	pull_out();
	rmdir(folder);
	return mmi_harness_teardown(state);
}

static void answer_probe(void)
{
	assert_string_equal(written(), PROBE);
	answer(PROBE OK);
	pass(200);
}

/* The first action on a port, up to its command's being written. */
static uint32_t begin(enum mmi_action action, const char *command)
{
	uint32_t ticket = mmi_harness_do(action, false);
	answer_probe();
	assert_string_equal(written(), command);
	return ticket;
}

static void each_action_has_its_command(void **state)
{
	(void)state;
	static const char *const commands[MMI_ACTION_COUNT] = {
		[MMI_SWITCH_OFF] = "AT+CFUN=0\r",
		[MMI_REMOVE_POWER] = "AT+CPWROFF\r",
		[MMI_MODE_A] = "AT+CGCLASS=\"A\"\r",
		[MMI_MODE_B] = "AT+CGCLASS=\"B\"\r",
		[MMI_MODE_C] = "AT+CGCLASS=\"CC\"\r",
		[MMI_ATTACH] = "AT+CGATT=1\r",
		[MMI_DETACH] = "AT+CGATT=0\r",
		[MMI_MODE_CG] = "AT+CGCLASS=\"CG\"\r",
		[MMI_MODE_EPS] = "AT+CEMODE=0\r",
		[MMI_MODE_COMBINED] = "AT+CEMODE=2\r",
		[MMI_DETACH_ALL] = "AT+COPS=2\r",
		[MMI_SEND_DATA] = "AT+CGACT=1,1\r",
		[MMI_SELECT_PLMN] = "AT+COPS=1,2,\"002001\"\r",
		[MMI_AUTOMATIC_PLMN] = "AT+COPS=0\r",
		[MMI_CLEAR_FORBIDDEN] = CLEAR,
	};
	mmi_harness_expect(mmi_harness_do(MMI_REMOVE_POWER, false), false, "", "a command in mmi.remove_power");
	assert_true(config_set(&mmi_harness_config, "mmi.remove_power", "AT+CPWROFF", NULL));
	begin(MMI_SWITCH_ON, "AT+CFUN=1\r");
	answer(OK);
	for (enum mmi_action action = MMI_SWITCH_OFF; action < MMI_ASK; action++) {
		uint32_t ticket = mmi_harness_do(action, false);
		assert_string_equal(written(), commands[action] ?: "");
		if (commands[action])
			answer(action == MMI_CLEAR_FORBIDDEN ? "\r\n+CRSM: 144,0\r\n" OK : OK);
		mmi_harness_expect(ticket, commands[action], commands[action] ? "at" : "", NULL);
	}
}

static void echo_and_unsolicited_results_are_no_answer(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_SWITCH_ON, "AT+CFUN=1\r");
	answer("AT+CFUN=1\r\r\n+CREG: 2\r\n\r\nNO CARRIER\r\n\r\nOKAY\r\n\r\nO");
	pass(5000);
	assert_null(mmi_harness_event(EV_OUTCOME, ticket));
	answer("K\r\n");
	mmi_harness_expect(ticket, true, "at", NULL);
	assert_int_equal(mmi_harness_count(EV_SIGNAL, "AT+CFUN=1"), 1);
	assert_int_equal(mmi_harness_count(EV_SIGNAL, "+CREG: 2"), 1);
}

static void exchange(const char *command, const char *reply)
{
	assert_string_equal(written(), command);
	answer(reply);
}

static void expect_no_refusal(uint32_t ticket, const char *part)
{
	mmi_harness_expect(ticket, false, "at", part);
	assert_null(mmi_harness_event(EV_OUTCOME, ticket)->value);
}

/* A modem that gives no causes, up to the question whether it knows the command. */
static void answer_with_bare_errors(const char *command)
{
	answer(ERROR);
	exchange(PROBE, OK);
	exchange(command, ERROR);
}

static void an_error_with_no_other_reason_is_a_refusal(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_ATTACH, "AT+CGATT=1\r");
	answer_with_bare_errors("AT+CGATT=1\r");
	exchange("AT+CGATT=?\r", "AT+CGATT=?\r\r\n+CGATT: (0,1)\r\n" OK);
	exchange("AT+CPIN?\r", "\r\n+CPIN: READY\r\n" OK);
	mmi_harness_expect(ticket, false, "at", "the modem answered AT+CGATT=1 with ERROR");
	assert_string_equal(mmi_harness_event(EV_OUTCOME, ticket)->value, "refused");

	ticket = mmi_harness_do(MMI_ATTACH, false);
	pass(800);
	answer("\r\n+CME ERROR: 30\r\n");
	assert_string_equal(mmi_harness_event(EV_OUTCOME, ticket)->value, "refused");
}

static void a_busy_sim_is_waited_for(void **state)
{
	(void)state;
	static const char *const errors[] = { "+CME ERROR: 14\r",  "+CME ERROR: SIM busy\r", "+CME ERROR:(U)SIM BUSY\r",
					      "+CME ERROR: 515\r", "+CMS ERROR: 314\r",	     "+CME ERROR: 10\r" };
	uint32_t ticket = begin(MMI_ATTACH, "AT+CGATT=1\r");
	for (size_t i = 0; i < ARRAY_SIZE(errors); i++) {
		answer(errors[i]);
		assert_string_equal(written(), "");
		pass(1000);
		assert_string_equal(written(), "AT+CGATT=1\r");
		assert_null(mmi_harness_event(EV_OUTCOME, ticket));
	}
	answer(OK);
	mmi_harness_expect(ticket, true, "at", NULL);
}

static void a_sim_that_stays_busy_is_no_refusal(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_ATTACH, "AT+CGATT=1\r");
	int tries = 0;
	for (; !mmi_harness_event(EV_OUTCOME, ticket) && tries < 100; tries++) {
		answer("\r\n+CME ERROR: 14\r\n");
		pass(1000);
	}
	assert_in_range(tries, 29, 31);
	expect_no_refusal(ticket, "+CME ERROR: 14; tried for mmi.timeout");
	assert_int_equal(mmi_harness_count(EV_LOG, "raise mmi.timeout"), 1);
}

static void a_bare_error_may_hide_a_busy_sim(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_ATTACH, "AT+CGATT=1\r");
	answer_with_bare_errors("AT+CGATT=1\r");
	exchange("AT+CGATT=?\r", OK);
	exchange("AT+CPIN?\r", ERROR);
	pass(1000);
	exchange("AT+CGATT=1\r", OK);
	mmi_harness_expect(ticket, true, "at", NULL);
}

static void a_late_busy_sim_spoils_the_case(void **state)
{
	(void)state;
	begin(MMI_ATTACH, "AT+CGATT=1\r");
	pass(3000);
	answer("\r\n+CME ERROR: 14\r\n");
	assert_int_equal(mmi_harness_count(EV_BENCH, "AT+CGATT=1 ended with +CME ERROR: 14"), 1);
}

static void a_locked_sim_is_the_fault_of_the_bench(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_ATTACH, "AT+CGATT=1\r");
	answer("\r\n+CME ERROR: SIM PIN required\r\n");
	expect_no_refusal(ticket, "SIM PIN required");
	assert_int_equal(mmi_harness_count(EV_LOG, "turn the PIN of the test SIM off"), 1);

	mmi_harness_do(MMI_SWITCH_OFF, false);
	exchange("AT+CFUN=0\r", OK "\r\n+CPIN: NOT INSERTED\r\n");
	mmi_harness_do(MMI_SWITCH_ON, false);
	exchange("AT+CFUN=1\r", OK "\r\n+CPIN: NOT READY\r\n\r\n+CPIN: SIM PIN2\r\n");
	assert_int_equal(mmi_harness_count(EV_BENCH, ""), 0);
	answer("\r\n+CPIN: SIM PIN\r\n");
	assert_int_equal(mmi_harness_count(EV_BENCH, "the modem says +CPIN: SIM PIN"), 1);
}

static void an_unknown_command_falls_to_the_operator(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_ATTACH, "AT+CGATT=1\r");
	answer_with_bare_errors("AT+CGATT=1\r");
	exchange("AT+CGATT=?\r", ERROR);
	expect_no_refusal(ticket, "that needs an operator, or another command in mmi.attach");

	mmi_set_operator_present(true);
	ticket = mmi_harness_do(MMI_MODE_B, false);
	exchange("AT+CGCLASS=\"B\"\r", "\r\n+CME ERROR: 3\r\n");
	assert_int_equal(mmi_harness_count(EV_LOG, "does not take AT+CGCLASS"), 1);
	assert_non_null(mmi_harness_event(EV_PROMPT, ticket));
	assert_true(mmi_answer(""));
	mmi_harness_expect(ticket, true, "operator", NULL);
}

static void a_restart_is_noticed_by_its_banner(void **state)
{
	(void)state;
	begin(MMI_SWITCH_ON, "AT+CFUN=1\r");
	answer(OK "\r\nRDY\r\n");
	assert_int_equal(mmi_harness_count(EV_BENCH, ""), 0);
	pass(2 * TIMEOUT_MS);
	answer("\r\nRDY\r\n");
	assert_int_equal(mmi_harness_count(EV_BENCH, "restarted by itself"), 1);
	begin(MMI_SWITCH_OFF, "AT+CFUN=0\r");
}

static void come_back(void)
{
	pull_out();
	pass(3000);
	plug_in();
	pass(200);
	answer_probe();
}

static void a_command_that_takes_the_port_is_repeated(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_SWITCH_ON, "AT+CFUN=1\r");
	come_back();
	exchange("AT+CFUN=1\r", OK);
	mmi_harness_expect(ticket, true, "at", NULL);

	assert_true(config_set(&mmi_harness_config, "mmi.switch_on", "AT+CFUN=1,1", NULL));
	ticket = mmi_harness_do(MMI_SWITCH_ON, false);
	assert_string_equal(written(), "AT+CFUN=1,1\r");
	come_back();
	assert_string_equal(written(), "");
	mmi_harness_expect(ticket, true, "at", NULL);
}

static void a_port_that_stays_away_after_switch_on_breaks_the_bench(void **state)
{
	(void)state;
	begin(MMI_SWITCH_ON, "AT+CFUN=1\r");
	answer(OK);
	pull_out();
	pass(TIMEOUT_MS - 1000);
	assert_int_equal(mmi_harness_count(EV_BENCH, ""), 0);
	pass(2000);
	assert_int_equal(mmi_harness_count(EV_BENCH, "has not come back"), 1);
}

static void a_late_answer_is_not_taken_for_the_next(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_SWITCH_ON, "AT+CFUN=1\r");
	pass(TIMEOUT_MS);
	mmi_harness_expect(ticket, false, "at", "no answer to AT+CFUN=1");
	assert_null(mmi_harness_event(EV_OUTCOME, ticket)->value);

	ticket = mmi_harness_do(MMI_SWITCH_OFF, false);
	assert_string_equal(written(), PROBE);
	answer(OK);
	pass(100);
	answer(OK);
	pass(200);
	assert_string_equal(written(), "AT+CFUN=0\r");
	assert_null(mmi_harness_event(EV_OUTCOME, ticket));
}

static void a_dead_modem_does_not_attach(void **state)
{
	(void)state;
	uint32_t ticket = mmi_harness_do(MMI_ATTACH, false);
	pass(TIMEOUT_MS);
	mmi_harness_expect(ticket, false, "at", "no answer to AT+CMEE=1 on");
	assert_null(strstr(written(), "CGATT"));
}

static void attach_does_not_wait_for_the_network(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_ATTACH, "AT+CGATT=1\r");
	pass(1000);
	mmi_harness_expect(ticket, true, "at", NULL);
	pass(2 * TIMEOUT_MS);
	answer("\r\n+CME ERROR: 107\r\n");
	assert_int_equal(mmi_harness_count(EV_LOG, "AT+CGATT=1 ended with +CME ERROR: 107"), 1);
	mmi_harness_do(MMI_SWITCH_OFF, false);
	assert_string_equal(written(), "AT+CFUN=0\r");
}

static void the_next_command_gets_past_a_pending_attach(void **state)
{
	(void)state;
	begin(MMI_ATTACH, "AT+CGATT=1\r");
	pass(1000);
	uint32_t ticket = mmi_harness_do(MMI_SWITCH_OFF, false);
	pass(TIMEOUT_MS);
	mmi_harness_expect(ticket, false, "at", "still busy with AT+CGATT=1");
	written();

	ticket = mmi_harness_do(MMI_SWITCH_OFF, false);
	assert_string_equal(written(), PROBE);
	answer("\r\nABORTED\r\n");
	pass(200);
	assert_string_equal(written(), "AT+CFUN=0\r");
	answer(OK);
	mmi_harness_expect(ticket, true, "at", NULL);
}

static void actions_queue_behind_a_withdrawn_one(void **state)
{
	(void)state;
	uint32_t off = begin(MMI_SWITCH_OFF, "AT+CFUN=0\r");
	mmi_harness_withdraw();
	uint32_t on = mmi_harness_do(MMI_SWITCH_ON, false);
	pass(5000);
	assert_string_equal(written(), "");
	answer(OK OK);
	assert_string_equal(written(), "AT+CFUN=1\r");
	assert_null(mmi_harness_event(EV_OUTCOME, on));
	mmi_harness_expect(off, true, "device", NULL);
}

static void the_port_may_go_and_come_back(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_SWITCH_OFF, "AT+CFUN=0\r");
	pull_out();
	pass(TIMEOUT_MS);
	mmi_harness_expect(ticket, false, "at", "No such file or directory");

	ticket = mmi_harness_do(MMI_SWITCH_ON, false);
	pass(3000);
	plug_in();
	pass(200);
	answer_probe();
	assert_string_equal(written(), "AT+CFUN=1\r");
	answer(OK);
	mmi_harness_expect(ticket, true, "at", NULL);
	assert_int_equal(mmi_harness_count(EV_BENCH, ""), 0);
}

static void removing_power_may_take_the_port_but_only_after_the_command(void **state)
{
	(void)state;
	assert_true(config_set(&mmi_harness_config, "mmi.remove_power", "AT+CPWROFF", NULL));
	uint32_t ticket = begin(MMI_REMOVE_POWER, "AT+CPWROFF\r");
	pull_out();
	mmi_harness_expect(ticket, true, "at", NULL);

	plug_in();
	pass(200);
	begin(MMI_SWITCH_ON, "AT+CFUN=1\r");
	answer(OK);
	int port = open(mmi_harness_config.mmi.port, O_RDWR | O_NOCTTY);
	assert_int_equal(tcflow(port, TCOOFF), 0); /* it takes no more octets */
	ticket = mmi_harness_do(MMI_REMOVE_POWER, false);
	pass(0);
	close(port);
	mmi_harness_expect(ticket, false, "at", "no answer to AT+CPWROFF");
}

static void a_port_lost_while_the_device_is_on_breaks_the_bench(void **state)
{
	(void)state;
	begin(MMI_SWITCH_ON, "AT+CFUN=1\r");
	answer(OK);
	pass(10000);
	pull_out();
	assert_int_equal(mmi_harness_count(EV_BENCH, "went away"), 1);
	plug_in();
	pass(200);
	assert_int_equal(mmi_harness_count(EV_BENCH, "is back"), 1);
}

static void a_flood_of_lines_is_bounded(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_SWITCH_ON, "AT+CFUN=1\r");
	for (int i = 0; i < 5000; i++)
		answer(i < 2500 ? "\r\n^RSSI: 9\r\n" : "no end to this line ");
	answer(OK);
	mmi_harness_expect(ticket, true, "at", NULL);
	assert_in_range(mmi_harness_count(EV_SIGNAL, "RSSI"), 90, 100);
	assert_int_equal(mmi_harness_count(EV_LOG, "too many lines"), 1);
}

static void the_presets_follow_the_device_and_the_link(void **state)
{
	(void)state;
	mmi_harness_close();
	mmi_harness_config.pics.data_centric = false;
	mmi_harness_config.link.type = LINK_S1AP;
	assert_true(mmi_harness_open(NULL, NULL));
	assert_string_equal(mmi_command(MMI_MODE_EPS), "AT+CEMODE=3");
	assert_string_equal(mmi_command(MMI_MODE_COMBINED), "AT+CEMODE=1");
	assert_null(mmi_command(MMI_SEND_DATA));
}

static void a_selection_does_not_wait_for_the_network_and_is_undone_at_the_end(void **state)
{
	(void)state;
	assert_true(config_set(&mmi_harness_config, "mmi.select_plmn", "AT+COPS=1,2,\"{plmn}\",7", NULL));
	uint32_t ticket = begin(MMI_SELECT_PLMN, "AT+COPS=1,2,\"002001\",7\r");
	pass(1100);
	mmi_harness_expect(ticket, true, "at", NULL);
	answer("\r\n+CME ERROR: 14\r\n");
	assert_int_equal(mmi_harness_count(EV_BENCH, "\"002001\",7 ended with +CME ERROR: 14"), 1);
	mmi_harness_close();
	assert_string_equal(written(), "AT+COPS=0\r");
}

static void a_refused_selection_starts_no_search(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_AUTOMATIC_PLMN, "AT+COPS=0\r");
	answer_with_bare_errors("AT+COPS=0\r");
	exchange("AT+COPS?\r", "\r\n+COPS: 1\r\n" OK);
	exchange("AT+CPIN?\r", "\r\n+CPIN: READY\r\n" OK);
	mmi_harness_expect(ticket, false, "at", "AT+COPS=0 with ERROR");
}

static void ok_does_not_mean_that_the_sim_was_written(void **state)
{
	(void)state;
	uint32_t ticket = begin(MMI_CLEAR_FORBIDDEN, CLEAR);
	answer("\r\n+CRSM: 147,0\r\n" OK);
	pass(1100);
	exchange(CLEAR, "\r\n+CRSM: 105,130\r\n" OK);
	expect_no_refusal(ticket, "with +CRSM: 105,130; that needs an operator");
}

static void a_sim_that_the_case_takes_out_is_not_missed(void **state)
{
	(void)state;
	begin(MMI_SWITCH_ON, "AT+CFUN=1\r");
	answer(OK);
	mmi_set_operator_present(true);
	mmi_harness_do(MMI_REMOVE_SIM, false);
	answer("\r\n+CPIN: NOT INSERTED\r\n");
	assert_true(mmi_answer(NULL));
	mmi_harness_do(MMI_INSERT_SIM, false);
	answer("\r\n+CPIN: NOT INSERTED\r\n\r\n+CPIN: READY\r\n");
	assert_int_equal(mmi_harness_count(EV_BENCH, "NOT INSERTED"), 0);
	answer("\r\n+CPIN: NOT INSERTED\r\n");
	assert_int_equal(mmi_harness_count(EV_BENCH, "NOT INSERTED"), 1);
}

static void set_up_mistakes_are_named(void **state)
{
	(void)state;
	static const char *const rows[][3] = {
		{ "mmi.port", "/dev/null", "cannot open mmi.port /dev/null: not a serial port" },
		{ "mmi.select_plmn", "AT+COPS=1", "mmi.select_plmn needs {plmn} where the digits of the PLMN go" },
		{ "mmi.attach", "relay on", "mmi.driver is at, so mmi.attach must start with AT, or be operator" },
		{ "mmi.port", "", "mmi.driver is at, which needs mmi.port" },
	};
	struct error error;
	struct config changed = mmi_harness_config;
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		assert_true(config_set(&changed, rows[i][0], rows[i][1], NULL));
		assert_null(mmi_open(NULL, &changed, NULL, &error));
		assert_string_equal(error.text, rows[i][2]);
	}
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(each_action_has_its_command),
		TEST(echo_and_unsolicited_results_are_no_answer),
		TEST(an_error_with_no_other_reason_is_a_refusal),
		TEST(a_busy_sim_is_waited_for),
		TEST(a_sim_that_stays_busy_is_no_refusal),
		TEST(a_bare_error_may_hide_a_busy_sim),
		TEST(a_late_busy_sim_spoils_the_case),
		TEST(a_locked_sim_is_the_fault_of_the_bench),
		TEST(an_unknown_command_falls_to_the_operator),
		TEST(a_restart_is_noticed_by_its_banner),
		TEST(a_command_that_takes_the_port_is_repeated),
		TEST(a_port_that_stays_away_after_switch_on_breaks_the_bench),
		TEST(a_late_answer_is_not_taken_for_the_next),
		TEST(a_dead_modem_does_not_attach),
		TEST(attach_does_not_wait_for_the_network),
		TEST(the_next_command_gets_past_a_pending_attach),
		TEST(actions_queue_behind_a_withdrawn_one),
		TEST(the_port_may_go_and_come_back),
		TEST(removing_power_may_take_the_port_but_only_after_the_command),
		TEST(a_port_lost_while_the_device_is_on_breaks_the_bench),
		TEST(a_flood_of_lines_is_bounded),
		TEST(the_presets_follow_the_device_and_the_link),
		TEST(a_selection_does_not_wait_for_the_network_and_is_undone_at_the_end),
		TEST(a_refused_selection_starts_no_search),
		TEST(ok_does_not_mean_that_the_sim_was_written),
		TEST(a_sim_that_the_case_takes_out_is_not_missed),
		TEST(set_up_mistakes_are_named),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
