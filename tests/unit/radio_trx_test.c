/* The TRX radio against tests/tools/trx_double, whose far side is a mobile on virtual Um. */
#include "stack/core/clock.h"
#include "stack/core/event.h"
#include "stack/core/random.h"
#include "stack/link/radio/carrier.h"
#include "stack/link/radio/trx_advice.h"
#include "stack/link/radio/trx_counters.h"
#include "tests/support/radio_probe.h"

#include <fcntl.h>
#include <osmocom/coding/gsm0503_coding.h>
#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#define PORT 25700
#define ARFCN 871
#define OTHER_ARFCN 20

static void *context;
static struct link_config trx_link, um_link;
static struct radio_probe network, mobile;
static pid_t transceiver;
static int output;
static char printed[16384];
static char advice[4096], trouble[4096]; /* a line for each */

static void hear(void *unused, const struct event *event)
{
	(void)unused;
	char *lines = !event->name ? NULL : !strcmp(event->name, "bench") ? advice : trouble;
	if (lines)
		snprintf(lines + strlen(lines), sizeof(advice) - strlen(lines), "%s\n", event->text);
}

static struct event_listener listener = { .hear = hear };

static unsigned occurrences(const char *text, const char *part)
{
	unsigned count = 0;
	for (; (text = strstr(text, part)); text++)
		count++;
	return count;
}

static bool has_printed(const char *text)
{
	size_t length = strlen(printed);
	ssize_t more = read(output, printed + length, sizeof(printed) - length - 1);
	printed[length + OSMO_MAX(more, 0)] = '\0';
	return strstr(printed, text);
}

static void start_transceiver(char *option, char *another)
{
	char path[256];
	int ends[2];
	posix_spawn_file_actions_t actions;
	snprintf(path, sizeof(path), "%s/tests/tools/trx_double", getenv("BUILD") ?: "build");
	assert_int_equal(pipe2(ends, O_NONBLOCK | O_CLOEXEC), 0);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
	char *arguments[] = { path, trx_link.address, OSMO_STRINGIFY_VAL(PORT), option, another, NULL };
	assert_int_equal(posix_spawn(&transceiver, path, &actions, NULL, arguments, environ), 0);
	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	output = ends[0];
	printed[0] = '\0';
	RUN_UNTIL(has_printed("ready\n"));
}

static void end_transceiver(void)
{
	if (!transceiver)
		return;
	kill(transceiver, SIGKILL);
	waitpid(transceiver, NULL, 0);
	close(output);
	transceiver = 0;
}

static int set_up(void **state)
{
	(void)state;
	clock_init(TIME_WALL);
	context = talloc_new(NULL);
	advice[0] = trouble[0] = '\0';
	event_listen(&listener);
	trx_link = (struct link_config){ .remote_port = PORT,
					 .arfcn = { ARFCN, OTHER_ARFCN, CONFIG_NO_ARFCN },
					 .ctrl_port = PORT + 6,
					 .bsic = 42,
					 .attenuation = 30,
					 .rx_gain = -1,
					 .frame_advance = 40 };
	probe_own_address(trx_link.address);
	probe_own_address(trx_link.remote_address);
	um_link = trx_link;
	um_link.port = PORT + 11;
	um_link.remote_port = PORT + 10;
	probe_attach(&mobile, um_virtual_open(context, &um_link, UPLINK, NULL));
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	end_transceiver();
	talloc_free(context);
	event_unlisten(&listener);
	return osmo_timers_check();
}

static void switch_on(void)
{
	probe_attach(&network, um_trx_open(context, &trx_link, NULL));
	probe_tune(&network, ARFCN);
}

static void await_cell(uint16_t arfcn)
{
	mobile.last.arfcn = 0;
	RUN_UNTIL(network.on_air && mobile.last.arfcn == arfcn);
}

/* A busy machine loses blocks, so it is sent until it arrives. */
static void assert_uplink_arrives(enum um_channel channel, uint8_t length)
{
	struct um_block block;
	unsigned before = network.received;
	for (int tries = 0; network.received == before; tries++) {
		if (tries == 20)
			fail_msg("no block of %u octets arrives on channel %d", length, channel);
		block = probe_block(UPLINK, ARFCN, channel, mobile.last.fn + 12, length);
		mobile.radio->transmit(mobile.radio, &block);
		usec_t lost = mobile.radio->air_time(mobile.radio, block.fn) + SECONDS(1);
		RUN_UNTIL(network.received > before || clock_now() > lost);
	}
	assert_true(probe_same_block(&network.last, &block));
}

static void assert_carries_every_channel(void)
{
	await_cell(ARFCN);
	assert_uplink_arrives(UM_RACH, 1);
	assert_uplink_arrives(UM_SDCCH, 23);
	assert_uplink_arrives(UM_SACCH, 23);
	for (const uint8_t *length = (const uint8_t[]){ 23, 34, 40, 54, 0 }; *length; length++)
		assert_uplink_arrives(UM_PDCH, *length);
	RUN_UNTIL(mobile.intact[UM_BCCH] && mobile.intact[UM_PCH] && mobile.intact[UM_SDCCH] &&
		  mobile.intact[UM_SACCH] && mobile.intact[UM_PDCH] && network.fn < 100000);
	assert_int_equal(network.skips, 0);

	talloc_free(network.radio);
	RUN_UNTIL(has_printed("CMD POWEROFF\ntotals"));
	assert_false(has_printed("wrong:"));
}

static void speaks_version_1(void **state)
{
	(void)state;
	start_transceiver("delay=5", NULL);
	switch_on();
	assert_carries_every_channel();
	assert_int_equal(network.block[0].timing_advance, 5);
	assert_true(has_printed("CMD RXTUNE 1782000\nCMD TXTUNE 1877000\n"));
	assert_true(has_printed("CMD SETPOWER 30\nCMD POWERON\n"));
	assert_true(has_printed("cell arfcn=871 bsic=42 version=1\n"));
	assert_false(has_printed("SETRXGAIN"));
}

static void speaks_version_0_and_does_without_a_burst(void **state)
{
	(void)state;
	start_transceiver("version=0", "erase=1");
	switch_on();
	assert_carries_every_channel();
	assert_int_equal(network.block[0].timing_advance, 0);
	assert_true(has_printed("cell arfcn=871 bsic=42 version=0\n"));
}

static void repeats_a_command_and_is_not_misled_by_a_second_answer(void **state)
{
	(void)state;
	start_transceiver("deaf=1", NULL);
	switch_on();
	await_cell(ARFCN);
	assert_true(has_printed("CMD SETTSC 2\nCMD SETTSC 2\n"));
	assert_false(has_printed("wrong:"));
}

static void retunes_and_switches_off(void **state)
{
	(void)state;
	start_transceiver(NULL, NULL);
	switch_on();
	await_cell(ARFCN);
	probe_tune(&network, ARFCN);
	RUN_UNTIL(network.on_air);
	assert_false(has_printed("totals"));

	probe_tune(&network, OTHER_ARFCN);
	await_cell(OTHER_ARFCN);
	assert_true(has_printed("CMD RXTUNE 894000\nCMD TXTUNE 939000\n"));

	printed[0] = '\0';
	probe_tune(&network, 0);
	RUN_UNTIL(network.on_air);
	assert_true(has_printed("CMD POWEROFF\ntotals"));
}

static void transmits_only_where_the_device_file_says(void **state)
{
	(void)state;
	struct error error;
	trx_link.arfcn[2] = 900;
	start_transceiver(NULL, NULL);
	probe_attach(&network, um_trx_open(context, &trx_link, NULL));
	assert_false(network.radio->tune(network.radio, (uint16_t[]){ 873 }, 1, &error));
	assert_non_null(strstr(error.text, "does not name ARFCN 873"));
	assert_false(network.radio->tune(network.radio, (uint16_t[]){ 900 }, 1, &error));
	assert_non_null(strstr(error.text, "in no GSM band"));
	assert_false(network.radio->tune(network.radio, (uint16_t[]){ ARFCN, OTHER_ARFCN }, 2, &error));
	assert_null(um_trx_open(context, &trx_link, &error));
	assert_non_null(strstr(error.text, "is another sscon running?"));
	loop_for(MILLISECONDS(100));
	RUN_UNTIL(has_printed("CMD POWEROFF\n"));
	assert_false(has_printed("TUNE") || has_printed("POWERON"));
}

static void waits_for_a_transceiver_that_is_absent_refuses_or_dies(void **state)
{
	(void)state;
	switch_on();
	RUN_UNTIL(network.failures);
	assert_non_null(strstr(network.why.text, ":25700 cannot be reached: Connection refused"));

	start_transceiver("refuse=1", NULL);
	probe_tune(&network, ARFCN);
	RUN_UNTIL(strstr(network.why.text, "refuses RXTUNE 1782000 (status 1)"));
	assert_false(has_printed("POWERON"));
	end_transceiver();

	start_transceiver(NULL, NULL);
	await_cell(ARFCN);
	end_transceiver();
	RUN_UNTIL(!network.on_air && strstr(network.why.text, "has gone"));
	start_transceiver("fn=5000", NULL);
	await_cell(ARFCN);
}

static void notices_that_the_clock_has_stopped(void **state)
{
	(void)state;
	start_transceiver(NULL, NULL);
	switch_on();
	await_cell(ARFCN);
	kill(transceiver, SIGSTOP);
	clock_set_mode(TIME_VIRTUAL);
	RUN_UNTIL(strstr(network.why.text, "sends no clock"));
}

/* Uncorrected, the two clocks would be a quarter of a second apart by the end. */
static void follows_a_clock_that_drifts(void **state)
{
	(void)state;
	start_transceiver("ppm=-120000", "fn=0");
	switch_on();
	await_cell(ARFCN);
	RUN_UNTIL(mobile.last.fn > 432);
	RUN_UNTIL(network.radio->air_time(network.radio, mobile.last.fn) -
			  mobile.radio->air_time(mobile.radio, mobile.last.fn) <
		  MILLISECONDS(50));
	assert_int_equal(network.skips, 0);
	assert_in_range(network.lead, 0, frames_duration(trx_link.frame_advance) + 1);
}

static void a_long_run_of_late_frames_breaks_the_bench_and_a_late_page_is_in_doubt(void **state)
{
	(void)state;
	trx_link.ctrl_port = CONFIG_NO_PORT;
	start_transceiver(NULL, NULL);
	switch_on();
	await_cell(ARFCN);
	usleep(MILLISECONDS(750));
	RUN_UNTIL(strstr(network.why.text, "the TDMA frames are late") && network.on_air);
	network.page_due = true;
	usleep(MILLISECONDS(450));
	RUN_UNTIL(network.confirmations);
	assert_non_null(strstr(network.doubt.text, "this machine is too busy"));
}

/* Gives the doubt about it, which may be empty. */
static const char *page(void)
{
	unsigned before = network.confirmations;
	network.page_due = true;
	RUN_UNTIL(network.confirmations > before);
	return network.doubt.text;
}

/* Until the counters have been read for the first time. */
static void start_counting(char *option, char *another)
{
	start_transceiver(option, another);
	switch_on();
	await_cell(ARFCN);
	loop_for(MILLISECONDS(400));
}

static void a_dropped_page_is_in_doubt_and_the_next_is_not(void **state)
{
	(void)state;
	start_counting("drop=1", "underrun=1");
	assert_non_null(strstr(page(), "device:tx_underruns grew by 1"));
	/* A busy machine really loses one now and then. */
	for (int tries = 0; *page(); tries++)
		assert_in_range(tries, 0, 3);
	assert_null(strstr(advice, "cannot be counted"));
}

/* The counters stand still for as long as the losses go on, which here is past the page's confirmation. */
static void a_page_that_turns_out_to_be_lost_is_trouble(void **state)
{
	(void)state;
	start_counting("drop=1", "linger=350");
	if (!*page())
		RUN_UNTIL(strstr(trouble, "may have dropped the last page (trx:tx_stale_bursts"));
}

static void does_without_counters_after_one_piece_of_advice(void **state)
{
	(void)state;
	start_counting("ctrl=0", NULL);
	probe_tune(&network, OTHER_ARFCN);
	await_cell(OTHER_ARFCN);
	for (int tries = 0; *page(); tries++)
		assert_in_range(tries, 0, 3);
	assert_int_equal(occurrences(advice, "cannot be counted"), 1);
	assert_non_null(strstr(advice, "TCP port 25706: Connection refused"));
	assert_null(strstr(trouble, "control port"));
}

static void an_overdriven_or_overrun_receiver_is_trouble(void **state)
{
	(void)state;
	start_counting("clipped=1", "overruns=5");
	kill(transceiver, SIGUSR1);
	RUN_UNTIL(strstr(trouble, "too strong") && strstr(trouble, "device:rx_overruns grew by 5"));
	assert_int_equal(occurrences(advice, "overdriven"), 1);
}

static void a_clock_that_jumps_is_trouble(void **state)
{
	(void)state;
	start_counting("jump=100", NULL);
	kill(transceiver, SIGUSR1);
	RUN_UNTIL(strstr(trouble, "has jumped forward"));
}

static void a_receiver_that_has_stopped_breaks_the_bench(void **state)
{
	(void)state;
	start_counting("stop=1", NULL);
	loop_for(MILLISECONDS(400));
	kill(transceiver, SIGUSR1);
	RUN_UNTIL(strstr(network.why.text, "has stopped receiving"));
}

static void the_idle_indications_of_fake_trx_may_stop(void **state)
{
	(void)state;
	start_counting("stop=1", "idle_ci=-30");
	loop_for(MILLISECONDS(400));
	kill(transceiver, SIGUSR1);
	loop_for(MILLISECONDS(3300)); /* three clock indications */
	assert_null(strstr(network.why.text, "has stopped receiving"));
}

/* Both the tune and the wait for it are longer than a quick command is given. */
static void a_slow_tune_is_sent_once_and_leaving_waits_for_it(void **state)
{
	(void)state;
	start_transceiver("slow=1200", NULL);
	switch_on();
	RUN_UNTIL(has_printed("CMD TXTUNE"));
	talloc_free(network.radio);
	assert_true(has_printed("CMD RXTUNE 1782000\nCMD TXTUNE 1877000\nCMD POWEROFF\n"));
	assert_int_equal(occurrences(printed, "TUNE"), 2);
	loop_for(MILLISECONDS(100));
	assert_false(has_printed("exit:"));
}

static void advises_on_what_the_keys_show(void **state)
{
	(void)state;
	static const struct {
		const char *key, *value, *arfcn, *advice;
	} rows[] = {
		{ "link.frame_advance", "26", "871", NULL },
		{ "link.frame_advance", "27", "871", "a multiframe late" },
		{ "link.ctrl_port", "none", "871", "cannot be counted" },
		{ "link.pcs", "yes", "810", NULL },
		{ "link.pcs", "yes", "811", "the cells will say 1900 MHz" },
		{ "link.arfcn_b", "900", "871", "link.arfcn_b = 900 is in no GSM band" },
		{ "link.arfcn_b", "20", "871", NULL },
		{ "link.arfcn_b", "130", "600", "may not search both" },
		{ "link.ms_power_level", "31", "20", NULL },
		{ "link.ms_power_level", "31", "871", "more than a watt" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct config *config = talloc(context, struct config);
		config_defaults(config);
		assert_true(config_set(config, "link.arfcn", rows[i].arfcn, NULL));
		assert_true(config_set(config, rows[i].key, rows[i].value, NULL));
		advice[0] = '\0';
		trx_advise(&config->link);
		assert_int_equal(occurrences(advice, "\n"), rows[i].advice != NULL);
		assert_true(!rows[i].advice || strstr(advice, rows[i].advice));
	}
}

static void only_the_counters_of_a_transceiver_are_taken(void **state)
{
	(void)state;
#define REPLY "GET_REPLY 1 rate_ctr.abs.trx:chan.0 "
	static const struct {
		const char *text;
		enum ctrl_reply reply;
	} rows[] = {
		{ "TRAP 0 something 1", CTRL_UNRELATED },
		{ "ERROR 1 Counter group with given name and index not found", CTRL_REFUSAL },
		{ REPLY "device:tx_underruns 1;", CTRL_REFUSAL },
		{ REPLY "trx:tx_stale_bursts many;", CTRL_REFUSAL },
		{ REPLY "trx:new 3;trx:tx_stale_bursts 5000000000;", CTRL_COUNTERS },
	};
	uint64_t values[TRX_COUNTERS];
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		assert_int_equal(trx_counters_parse(
					 (struct bytes){ (const uint8_t *)rows[i].text, strlen(rows[i].text) }, values),
				 rows[i].reply);
	assert_true(values[TX_STALE_BURSTS] == 5000000000 && !values[TX_UNDERRUNS]);
}

static void a_channel_request_survives_a_stall(void **state)
{
	(void)state;
	start_transceiver(NULL, NULL);
	switch_on();
	await_cell(ARFCN);
	/* Straight to the double, which holds it: the mobile's radio would stall with this process. */
	uint8_t request[17] = { 2, 4, 1, 0, 0x40 | ARFCN >> 8, ARFCN & 0xff, [12] = 3, [16] = 0x78 };
	osmo_store32be(probe_block(UPLINK, ARFCN, UM_RACH, network.fn + 80, 1).fn, &request[8]);
	probe_send_datagram(&um_link, (struct bytes){ request, sizeof(request) });
	usleep(MILLISECONDS(800));
	RUN_UNTIL(network.received);
	assert_int_equal(network.last.data[0], 0x78);
}

static void count_block(void *count, const struct um_block *block)
{
	(void)block;
	++*(unsigned *)count;
}

static void noise_is_not_a_channel_request(void **state)
{
	(void)state;
	unsigned heard = 0;
	struct carrier carrier = { .bsic = 42, .receive = count_block, .user = &heard };
	struct uplink_burst burst = { .ci = 100 };
	ubit_t coded[36];
	gsm0503_rach_ext_encode(coded, 0x78, 42, false);
	osmo_ubit2sbit(&burst.bits[49], coded, sizeof(coded));
	carrier_hear(&carrier, 4, &burst);
	assert_int_equal(heard, 1);
	burst.ci = 20;
	carrier_hear(&carrier, 4, &burst);
	assert_int_equal(heard, 1);

	struct random random;
	random_init(&random, 1, "noise");
	burst.ci = INT16_MAX;
	for (int i = 0; i < 10000; i++) {
		random_fill(&random, (uint8_t *)burst.bits, sizeof(burst.bits));
		carrier_hear(&carrier, 4, &burst);
	}
	assert_in_range(heard, 1, 10000 / 64 / 4);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(speaks_version_1),
		TEST(speaks_version_0_and_does_without_a_burst),
		TEST(repeats_a_command_and_is_not_misled_by_a_second_answer),
		TEST(retunes_and_switches_off),
		TEST(transmits_only_where_the_device_file_says),
		TEST(waits_for_a_transceiver_that_is_absent_refuses_or_dies),
		TEST(notices_that_the_clock_has_stopped),
		TEST(follows_a_clock_that_drifts),
		TEST(a_long_run_of_late_frames_breaks_the_bench_and_a_late_page_is_in_doubt),
		TEST(a_dropped_page_is_in_doubt_and_the_next_is_not),
		TEST(a_page_that_turns_out_to_be_lost_is_trouble),
		TEST(does_without_counters_after_one_piece_of_advice),
		TEST(an_overdriven_or_overrun_receiver_is_trouble),
		TEST(a_clock_that_jumps_is_trouble),
		TEST(a_receiver_that_has_stopped_breaks_the_bench),
		TEST(the_idle_indications_of_fake_trx_may_stop),
		TEST(a_slow_tune_is_sent_once_and_leaving_waits_for_it),
		TEST(advises_on_what_the_keys_show),
		TEST(only_the_counters_of_a_transceiver_are_taken),
		TEST(a_channel_request_survives_a_stall),
		TEST(noise_is_not_a_channel_request),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
