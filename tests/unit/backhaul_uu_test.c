/* The built-in Node B and eNB, between the SS and a NAS that only takes notes. */
#include "stack/core/clock.h"
#include "stack/rat/rats.h"
#include "tests/support/backhaul_probe.h"

#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

struct device {
	struct ue_access *access;
	char notes[512];
	uint16_t forbidden_area, barred_area;
	bool off_when_sent;
};

static struct {
	void *context;
	struct config config;
	struct recorder *recorder;
	struct network *network;
	struct coverage *coverage;
	struct device device;
	bool is_umts;
	uint32_t troubled; /* the connection, if any, for which the base station may report trouble */
} harness;

static const struct bytes message = { (const uint8_t *)"hello", 5 };

static PRINTF_LIKE(2) void note(void *nas, const char *format, ...)
{
	struct device *device = nas;
	size_t length = strlen(device->notes);
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(device->notes + length, sizeof(device->notes) - length, format, arguments);
	va_end(arguments);
}

static int rank(void *nas, const struct cell *cell)
{
	const struct device *device = nas;
	return cell->area.code == device->barred_area ? CELL_BARRED : cell->area.code != device->forbidden_area;
}

static void camped(void *nas, const struct cell *cell)
{
	note(nas, cell->on ? "camped %c %u;" : "lost %c %u;", cell->name, cell->area.code);
}

static void received(void *nas, enum rat rat, enum domain domain, struct bytes octets)
{
	assert_int_equal(rat, harness.device.access->rat);
	note(nas, "%s got %.*s;", get_value_string(domain_names, domain), (int)octets.length, octets.data);
}

static void paged(void *nas, enum rat rat, enum domain domain, const struct identity *identity)
{
	(void)rat;
	note(nas, "%s paged %s%x;", get_value_string(domain_names, domain), identity->digits, identity->tmsi);
}

static void sent(void *nas, enum rat rat, enum domain domain, bool delivered)
{
	(void)rat;
	struct device *device = nas;
	note(nas, "%s %s;", get_value_string(domain_names, domain), delivered ? "sent" : "not sent");
	if (device->off_when_sent)
		device->access->power(device->access, false);
}

static void released(void *nas, enum rat rat, enum domain domain)
{
	(void)rat;
	note(nas, "%s released;", get_value_string(domain_names, domain));
}

static bool secure(void *nas, enum rat rat, enum domain domain, struct bytes key)
{
	(void)nas;
	(void)domain;
	assert_int_equal(key.length, rat == RAT_UTRAN ? 16 : 32);
	return key.data[key.length - 1] == 0x77;
}

static void expect_notes(struct device *device, const char *notes)
{
	assert_string_equal(device->notes, notes);
	device->notes[0] = '\0';
}

static const struct event *run(struct command command)
{
	const struct event *outcome = recorder_run(harness.recorder, harness.network, command, SECONDS(1));
	assert_non_null(outcome);
	return outcome;
}

static const struct event *take(enum event_kind kind)
{
	const struct event *event = recorder_take(harness.recorder, kind);
	assert_non_null(event);
	return event;
}

static const char *switch_cell(char name, uint16_t area)
{
	struct cell cell = { name, .on = area,
			     .area = { .plmn = { .mcc = 1, .mnc = 1 }, .code = area, .rac = harness.is_umts } };
	return run((struct command){ COMMAND_CELL, .cell = cell })->value;
}

static void switch_on(struct device *device, const char *imsi)
{
	static const struct ue_nas_ops ops = { rank, camped, received, paged, sent, released, secure };
	struct ue_identities identities = { 0 };
	OSMO_STRLCPY_ARRAY(identities.imsi, imsi);
	*device =
		(struct device){ .access = harness.coverage->join(harness.coverage, harness.context, &harness.config) };
	device->access->up = &ops;
	device->access->nas = device;
	device->access->set_identities(device->access, &identities);
	device->access->power(device->access, true);
	loop_for(SECONDS(1));
	expect_notes(device, "camped A 1;");
}

static void send_up(struct device *device, enum domain domain, enum ue_cause cause)
{
	device->access->send(device->access, domain, cause, message);
	loop_for(MILLISECONDS(200));
}

static uint32_t connect_device(struct device *device)
{
	send_up(device, DOMAIN_PS, UE_CAUSE_REGISTRATION);
	expect_notes(device, "ps sent;");
	return take(EV_MESSAGE)->conn;
}

static int create(void **state)
{
	const struct rat_descriptor *radio_access = *state;
	harness.context = talloc_new(NULL);
	harness.config = (struct config){ .sim.imsi = "001010123456789",
					  .link = { .tap = true, .time_scale = 1 },
					  .station.loss_notice = 2 };
	harness.recorder = recorder_start(harness.context);
	harness.network = radio_access->open_builtin(harness.context, &harness.config, &harness.coverage);
	harness.is_umts = radio_access == &utran_descriptor;
	assert_string_equal(switch_cell('A', 1), harness.is_umts ? "001-01-1-1" : "001-01-1");
	switch_on(&harness.device, harness.config.sim.imsi);
	return 0;
}

static int destroy(void **state)
{
	(void)state;
	harness.recorder->next = 0;
	for (const struct event *event; (event = recorder_take(harness.recorder, EV_BENCH));)
		assert_true(event->conn && event->conn == harness.troubled);
	harness.recorder->next = 0;
	for (const struct event *event; (event = recorder_take(harness.recorder, EV_SIGNAL));)
		assert_true(event->ok);
	talloc_free(harness.network); /* before the devices */
	talloc_free(harness.context);
	loop_for(SECONDS(100));
	return 0;
}

static void messages_go_both_ways_until_the_release(void **state)
{
	(void)state;
	send_up(&harness.device, DOMAIN_PS, UE_CAUSE_REGISTRATION);
	const struct event *access = take(EV_ACCESS), *first = take(EV_MESSAGE);
	assert_string_equal(access->value, harness.is_umts ? "registration" : "mo-signalling");
	assert_int_equal(first->access, harness.is_umts ? 0 : access->access);
	assert_int_equal(first->cell, 'A');
	assert_memory_equal(first->wire.data, "hello", 5);

	const struct event *outcome = run((struct command){ COMMAND_SEND, .conn = first->conn, .message = message });
	const struct event *downlink = take(EV_MESSAGE);
	assert_int_equal(downlink->ticket, outcome->ticket);
	assert_memory_equal(downlink->wire.data, "hello", 5);
	send_up(&harness.device, DOMAIN_PS, UE_CAUSE_SIGNALLING);
	assert_int_equal(take(EV_MESSAGE)->conn, first->conn);
	assert_null(run((struct command){ COMMAND_RELEASE, .conn = first->conn })->value);
	assert_int_equal(take(EV_RELEASE)->direction, DOWNLINK);
	expect_notes(&harness.device, "ps sent;ps got hello;ps sent;ps released;");
}

static void the_device_s_key_decides_security(void **state)
{
	(void)state;
	struct command command = { COMMAND_SECURE, .conn = connect_device(&harness.device), .message = message };
	assert_string_equal(run(command)->value, "rejected");
	expect_notes(&harness.device, "");
	command.ik[15] = command.kenb[31] = 0x77;
	assert_true(run(command)->ok);
	expect_notes(&harness.device, harness.is_umts ? "" : "ps got hello;");
	if (!harness.is_umts)
		assert_memory_equal(take(EV_MESSAGE)->wire.data, "hello", 5);
}

static void a_page_reaches_its_group_and_gives_the_cause(void **state)
{
	(void)state;
	struct device neighbour, stranger;
	switch_on(&neighbour, "001010123456853");
	switch_on(&stranger, "001010123456790");
	struct identity temporary = { harness.is_umts ? IDENTITY_TMSI : IDENTITY_GUTI, .tmsi = 0xc0000007,
				      .mme_code = 1 };
	struct ue_identities identities = { .imsi = "001010123456789", .temporary = temporary };
	harness.device.access->set_identities(harness.device.access, &identities);
	run((struct command){ COMMAND_PAGE, .domain = DOMAIN_PS, .identity = temporary,
			      .cause = "terminating-interactive-call" });
	assert_non_null(strstr(take(EV_PAGE)->value, "c0000007"));
	expect_notes(&harness.device, "ps paged c0000007;");
	expect_notes(&neighbour, "ps paged c0000007;");
	expect_notes(&stranger, "");

	send_up(&harness.device, DOMAIN_PS, UE_CAUSE_PAGING_RESPONSE);
	const struct event *access = take(EV_ACCESS);
	assert_string_equal(access->value, harness.is_umts ? "terminating-interactive-call" : "mt-access");
	assert_non_null(strstr(harness.is_umts ? access->text : take(EV_MESSAGE)->s_tmsi, "c0000007"));
	talloc_free(neighbour.access);
	talloc_free(stranger.access);
}

static void a_last_message_is_sent_and_the_loss_noticed(void **state)
{
	(void)state;
	harness.device.off_when_sent = true;
	uint32_t conn = connect_device(&harness.device);
	assert_null(recorder_take(harness.recorder, EV_RELEASE));
	loop_for(SECONDS(3));
	const struct event *release = take(EV_RELEASE);
	assert_int_equal(release->conn, conn);
	assert_int_equal(release->direction, UPLINK);
	expect_notes(&harness.device, "");
}

static void a_new_connection_works_while_the_old_one_lingers(void **state)
{
	(void)state;
	uint32_t old = connect_device(&harness.device);
	run((struct command){ COMMAND_SEND, .conn = old, .message = message });
	expect_notes(&harness.device, "ps got hello;");
	take(EV_MESSAGE);
	harness.device.access->abort(harness.device.access, DOMAIN_PS);
	uint32_t new = connect_device(&harness.device);
	assert_int_not_equal(new, old);
	run((struct command){ COMMAND_SEND, .conn = old, .message = message });
	loop_for(SECONDS(5));
	harness.troubled = old;
	assert_int_equal(take(EV_RELEASE)->conn, old);
	expect_notes(&harness.device, "");
	run((struct command){ COMMAND_SEND, .conn = new, .message = message });
	expect_notes(&harness.device, "ps got hello;");
}

static void devices_follow_the_cells(void **state)
{
	(void)state;
	uint32_t conn = connect_device(&harness.device);
	assert_string_equal(switch_cell('A', 2), harness.is_umts ? "001-01-2-1" : "001-01-2");
	assert_int_equal(take(EV_RELEASE)->conn, conn);
	expect_notes(&harness.device, "ps released;lost A 1;camped A 2;");
	harness.device.forbidden_area = 2;
	switch_cell('B', 3);
	expect_notes(&harness.device, "camped B 3;");
	send_up(&harness.device, DOMAIN_PS, UE_CAUSE_REGISTRATION);
	assert_int_equal(take(EV_MESSAGE)->cell, 'B');
	switch_cell('A', 0);
	switch_cell('B', 0);
	send_up(&harness.device, DOMAIN_PS, UE_CAUSE_REGISTRATION);
	expect_notes(&harness.device, "ps sent;ps released;lost B 3;ps not sent;ps released;");
}

static void weaken_cell(char name, uint16_t area, uint8_t weaker)
{
	struct cell cell = { name, .on = true, .area = { { .mcc = 1, .mnc = 1 }, area, 1 }, .weaker = weaker };
	run((struct command){ COMMAND_CELL, .cell = cell });
	loop_for(SECONDS(1));
}

static void rank_comes_before_strength_and_that_before_the_serving_cell(void **state)
{
	(void)state;
	struct device *device = &harness.device;
	weaken_cell('B', 2, 0);
	expect_notes(device, "");
	weaken_cell('A', 1, 6);
	expect_notes(device, "camped B 2;");
	device->forbidden_area = 2;
	device->access->reselect(device->access);
	loop_for(SECONDS(1));
	expect_notes(device, "camped A 1;");
	device->barred_area = 1;
	device->access->reselect(device->access);
	loop_for(SECONDS(1));
	expect_notes(device, "camped B 2;");
	switch_cell('B', 0);
	expect_notes(device, "lost B 2;");
}

static void a_cell_that_goes_off_under_a_connection_is_a_change_of_cell(void **state)
{
	(void)state;
	connect_device(&harness.device);
	switch_cell('B', 2);
	expect_notes(&harness.device, "");
	switch_cell('A', 0);
	expect_notes(&harness.device, "camped B 2;ps released;");
}

static void a_second_domain_shares_the_rrc_connection(void **state)
{
	(void)state;
	uint32_t ps = connect_device(&harness.device);
	send_up(&harness.device, DOMAIN_CS, UE_CAUSE_SIGNALLING);
	assert_null(recorder_take(harness.recorder, EV_ACCESS));
	const struct event *cs = take(EV_MESSAGE);
	assert_int_equal(cs->domain, DOMAIN_CS);
	run((struct command){ COMMAND_RELEASE, .conn = ps });
	run((struct command){ COMMAND_SEND, .conn = cs->conn, .message = message });
	run((struct command){ COMMAND_RELEASE, .conn = cs->conn });
	expect_notes(&harness.device, "cs sent;ps released;cs got hello;cs released;");
	send_up(&harness.device, DOMAIN_CS, UE_CAUSE_DETACH);
	assert_string_equal(take(EV_ACCESS)->value, "detach");
}

static void an_enb_holds_a_message_until_the_mme_has_answered(void **state)
{
	(void)state;
	uint32_t conn = connect_device(&harness.device);
	send_up(&harness.device, DOMAIN_PS, UE_CAUSE_REGISTRATION);
	assert_null(recorder_take(harness.recorder, EV_MESSAGE));
	run((struct command){ COMMAND_SEND, .conn = conn, .message = message });
	assert_int_equal(take(EV_MESSAGE)->direction, DOWNLINK);
	assert_int_equal(take(EV_MESSAGE)->direction, UPLINK);
}

#define ON(rat, test)                                                                                                  \
	{                                                                                                              \
#rat ": " #test, test, create, destroy, (void *)&rat##_descriptor                                      \
	}
#define ON_BOTH(test) ON(utran, test), ON(eutran, test)

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_BOTH(messages_go_both_ways_until_the_release),
		ON_BOTH(the_device_s_key_decides_security),
		ON_BOTH(a_page_reaches_its_group_and_gives_the_cause),
		ON_BOTH(a_last_message_is_sent_and_the_loss_noticed),
		ON_BOTH(a_new_connection_works_while_the_old_one_lingers),
		ON_BOTH(devices_follow_the_cells),
		ON_BOTH(rank_comes_before_strength_and_that_before_the_serving_cell),
		ON_BOTH(a_cell_that_goes_off_under_a_connection_is_a_change_of_cell),
		ON(utran, a_second_domain_shares_the_rrc_connection),
		ON(eutran, an_enb_holds_a_message_until_the_mme_has_answered),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
