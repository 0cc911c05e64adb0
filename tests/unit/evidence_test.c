/* Recording into a folder, and reading it back. */
#include "console/evidence/evidence.h"
#include "console/evidence/folder.h"
#include "console/ladder/reading.h"
#include "stack/core/clock.h"

#include <ftw.h>
#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include <cmocka.h>

struct fixture {
	char *folder;
	struct config config;
	struct evidence *evidence;
	struct event *heard[16];
	size_t count;
};

static const struct case_info a_case = { .id = "basic/a", .title = "A", .path = "/nowhere/a.lua", .hash = "aa" };

static int set_up(void **state)
{
	struct fixture *fixture = *state = talloc_zero(NULL, struct fixture);
	clock_init(TIME_VIRTUAL);
	config_defaults(&fixture->config);
	fixture->folder = mkdtemp(talloc_strdup(fixture, "/tmp/sscon-evidence-XXXXXX"));
	fixture->evidence = evidence_open(fixture, fixture->folder, &fixture->config, NULL);
	return runner_open(&fixture->config, NULL) && fixture->evidence ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status, (void)type, (void)walk;
	return remove(path);
}

static int tear_down(void **state)
{
	struct fixture *fixture = *state;
	runner_close();
	TALLOC_FREE(fixture->evidence);
	int status = nftw(fixture->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
	talloc_free(fixture);
	return status;
}

static void keep(void *context, const struct event *event)
{
	struct fixture *fixture = context;
	assert_true(fixture->count < ARRAY_SIZE(fixture->heard));
	fixture->heard[fixture->count++] = event_copy(fixture, event);
}

static void record_verdict(struct fixture *fixture, enum verdict verdict, bool clean)
{
	assert_true(evidence_begin(fixture->evidence, &a_case, NULL));
	loop_for(SECONDS(5));
	event_emit(&(struct event){ .kind = EV_VERDICT, .name = a_case.id, .verdict = verdict, .ok = clean });
	assert_true(evidence_end(fixture->evidence, NULL));
}

static void every_member_comes_back(void **state)
{
	struct fixture *fixture = *state;
	const struct event_check checks[] = { { "cause", "7", "8", .ok = false },
					      { "rai", "RAI-1", NULL, .ok = true } };
	loop_for(SECONDS(100));
	assert_true(evidence_begin(fixture->evidence, NULL, NULL));
	loop_for(SECONDS(2));
	event_emit(&(struct event){ .kind = EV_STEP,
				    .air = SECONDS(99),
				    .rat = RAT_EUTRAN,
				    .cell = 'C',
				    .direction = DOWNLINK,
				    .domain = DOMAIN_PS,
				    .conn = 1,
				    .access = 2,
				    .ticket = 3,
				    .ok = true,
				    .by_hand = true,
				    .integrity = INTEGRITY_FAILED,
				    .state = STEP_SKIPPED,
				    .value = "Zoë \"\033\n",
				    .text = "a\xff",
				    .step = "",
				    .wire = { (const uint8_t *)"\0\xfe", 2 },
				    .plain = { (const uint8_t *)"x", 1 },
				    .measured = -4,
				    .low = 5,
				    .high = 6,
				    .checks = checks,
				    .check_count = 2 });
	assert_true(evidence_read(fixture->folder, keep, fixture, NULL));

	assert_int_equal(fixture->count, 1);
	const struct event *event = fixture->heard[0];
	assert_true(event->kind == EV_STEP && event->at == SECONDS(2) && event->air == SECONDS(-1));
	assert_true(event->rat == RAT_EUTRAN && event->cell == 'C' && event->direction == DOWNLINK);
	assert_true(event->domain == DOMAIN_PS && event->conn == 1 && event->access == 2 && event->ticket == 3);
	assert_true(event->ok && event->by_hand && event->integrity == INTEGRITY_FAILED);
	assert_true(event->measured == -4 && event->low == 5 && event->high == 6);
	assert_int_equal(event->state, STEP_SKIPPED);
	assert_string_equal(event->value, "Zoë \"\033\n");
	assert_string_equal(event->text, "a\\xff");
	assert_string_equal(event->step, "");
	assert_true(event->wire.length == 2 && event->plain.length == 1 && event->check_count == 2);
	assert_memory_equal(event->wire.data, "\0\xfe", 2);
	assert_memory_equal(event->plain.data, "x", 1);
	assert_string_equal(event->checks[0].field, "cause");
	assert_string_equal(event->checks[0].expected, "7");
	assert_string_equal(event->checks[0].observed, "8");
	assert_true(!event->checks[0].ok && event->checks[1].ok && !event->checks[1].observed);
}

static void newest_runs_are_read_end_to_end(void **state)
{
	struct fixture *fixture = *state;
	record_verdict(fixture, VERDICT_FAIL, true);
	record_verdict(fixture, VERDICT_PASS, true);
	assert_true(evidence_begin(fixture->evidence, NULL, NULL));
	loop_for(SECONDS(1));
	event_log(true, "first");
	assert_true(evidence_read(fixture->folder, keep, fixture, NULL));

	assert_int_equal(fixture->count, 2);
	assert_int_equal(fixture->heard[0]->verdict, VERDICT_PASS);
	assert_true(fixture->heard[0]->seq == 1 && fixture->heard[1]->seq == 2);
	assert_int_equal(fixture->heard[1]->at, SECONDS(6));
}

static void a_blank_session_leaves_no_folder_behind(void **state)
{
	struct fixture *fixture = *state;
	struct recordings list;
	assert_true(evidence_begin(fixture->evidence, NULL, NULL));
	record_verdict(fixture, VERDICT_PASS, true);
	assert_true(folder_list(fixture, fixture->folder, &list, NULL));
	assert_int_equal(list.count, 1);
	assert_string_equal(list.items[0].place, "basic/a");
}

static void only_a_clean_finished_pass_counts(void **state)
{
	struct fixture *fixture = *state;
	enum verdict last;
	assert_false(evidence_last_verdict(fixture->folder, a_case.id, &last));
	record_verdict(fixture, VERDICT_PASS, false);
	assert_false(evidence_has_passed(fixture->folder, &a_case, &fixture->config));

	assert_true(evidence_begin(fixture->evidence, &a_case, NULL));
	event_emit(&(struct event){ .kind = EV_VERDICT, .name = a_case.id, .verdict = VERDICT_PASS, .ok = true });
	assert_true(evidence_last_verdict(fixture->folder, a_case.id, &last) && last == VERDICT_NONE);
	assert_false(evidence_has_passed(fixture->folder, &a_case, &fixture->config));
	assert_true(evidence_end(fixture->evidence, NULL));
	assert_true(evidence_last_verdict(fixture->folder, a_case.id, &last) && last == VERDICT_PASS);
	assert_true(evidence_has_passed(fixture->folder, &a_case, &fixture->config));
}

static void a_pass_is_for_one_case_file_and_one_device(void **state)
{
	static const struct {
		const char *key, *value;
		bool same_device;
	} changes[] = {
		{ "device.operator", "B", true },	  { "mmi.timeout", "5", true }, { "device.name", "B", false },
		{ "sim.imsi", "001010000000001", false }, { "pics.lte", "no", false },	{ "link.type", "iuh", false },
		{ "ue.timer_scale", "2", false },
	};
	struct fixture *fixture = *state;
	record_verdict(fixture, VERDICT_PASS, true);
	for (size_t i = 0; i < ARRAY_SIZE(changes); i++) {
		struct config config = fixture->config;
		assert_true(config_set(&config, changes[i].key, changes[i].value, NULL));
		assert_int_equal(evidence_has_passed(fixture->folder, &a_case, &config), changes[i].same_device);
	}
	struct case_info edited = a_case;
	edited.hash = "bb";
	assert_false(evidence_has_passed(fixture->folder, &edited, &fixture->config));
	fixture->config.faults[fixture->config.fault_count++] = "bad-res";
	assert_false(evidence_has_passed(fixture->folder, &a_case, &fixture->config));
}

static void any_id_stays_inside_the_folder(void **state)
{
	static const char *const places[][2] = {
		{ "44.2.2.1.5", "out/44.2.2.1.5" },
		{ "basic/gprs-attach", "out/basic/gprs-attach" },
		{ "../x", "out/%2E./x" },
		{ "a/../../x", "out/a/%2E./%2E./x" },
		{ "/etc//x/", "out/%2Fetc/%2Fx%2F" },
		{ "report.html", "out/%72eport.html" },
		{ "a/earlier-1", "out/a/%65arlier-1" },
		{ "é 1%", "out/%C3%A9%201%25" },
		{ "", "out/%" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(places); i++)
		assert_string_equal(folder_of_case(*state, "out", places[i][0]), places[i][1]);

	const char *one = folder_of_case(*state, "", talloc_asprintf(*state, "%01000d", 1));
	assert_true(strlen(one) <= 255);
	assert_string_not_equal(one, folder_of_case(*state, "", talloc_asprintf(*state, "%01000d", 2)));
}

static struct view *opened;

static void keep_view(struct view *view, const char *folder_or_why)
{
	if (!view)
		fail_msg("%s", folder_or_why);
	opened = view;
}

static void start_reading_rows(struct fixture *fixture, int count)
{
	assert_true(evidence_begin(fixture->evidence, NULL, NULL));
	for (int i = 1; i <= count; i++)
		event_log(true, "row %d", i);
	clock_set_mode(TIME_PACED);
	assert_true(reading_start(fixture->folder, keep_view, NULL));
}

static void a_recording_is_read_over_many_turns_even_in_a_pause(void **state)
{
	start_reading_rows(*state, 2000);
	clock_freeze(true);
	unsigned turns = 0;
	for (; !opened; turns++)
		loop_once();
	assert_in_range(turns, 10, 2000);
	assert_int_equal(opened->end, 2000);
	assert_string_equal(row_summary(view_row(opened, 1999)), "row 2000");
	TALLOC_FREE(opened);
}

static void a_reading_that_is_replaced_or_given_up_never_ends(void **state)
{
	struct fixture *fixture = *state;
	start_reading_rows(fixture, 500);
	loop_once();
	assert_true(reading_start(fixture->folder, keep_view, NULL));
	loop_once();
	reading_cancel();
	loop_for(MILLISECONDS(200));
	assert_null(opened);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(every_member_comes_back, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_recording_is_read_over_many_turns_even_in_a_pause, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_reading_that_is_replaced_or_given_up_never_ends, set_up, tear_down),
		cmocka_unit_test_setup_teardown(newest_runs_are_read_end_to_end, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_blank_session_leaves_no_folder_behind, set_up, tear_down),
		cmocka_unit_test_setup_teardown(only_a_clean_finished_pass_counts, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_pass_is_for_one_case_file_and_one_device, set_up, tear_down),
		cmocka_unit_test_setup_teardown(any_id_stays_inside_the_folder, set_up, tear_down),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
