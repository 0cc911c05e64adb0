#include "console/ladder/view.h"

#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static uint64_t last_seq;

static const struct row *add(struct view *view, struct event event)
{
	event.seq = ++last_seq;
	event.air = event.at;
	return view_add(view, &event);
}

static const struct row *add_message(struct view *view, size_t length)
{
	static const uint8_t attach_complete[1500] = { 0x08, 0x03 };
	return add(view,
		   (struct event){ .kind = EV_MESSAGE, .direction = UPLINK, .wire = { attach_complete, length } });
}

static void start_case(struct view *view)
{
	add(view, (struct event){ .kind = EV_CASE, .name = "x" });
	add(view, (struct event){ .kind = EV_PLAN, .step = "preamble" });
	add(view, (struct event){ .kind = EV_PLAN, .step = "1" });
}

static void rows_are_bounded_in_number_and_in_size(void **state)
{
	struct view *view = *state;
	for (int i = 0; i < VIEW_ROWS + 10; i++)
		add_message(view, 2);
	assert_int_equal(view->end - view->first, VIEW_ROWS);
	assert_null(view_row(view, 9));
	assert_string_equal(view_row(view, 10)->name, "ATTACH COMPLETE");
	for (int i = 0; i < 20000; i++)
		add(view, (struct event){ .kind = EV_SIGNAL, .wire = { (const uint8_t[1500]){ 0 }, 1500 } });
	assert_in_range(view->bytes, VIEW_BYTES - 2000, VIEW_BYTES);
	assert_null(view_row(view, view->last_message));
}

static void cases_are_bounded(void **state)
{
	struct view *view = *state;
	for (int i = 0; i <= VIEW_RUNS; i++)
		start_case(view);
	assert_null(view_run(view, 1));
	assert_int_equal(view_run(view, 2)->step_count, 2);
}

static void a_failed_step_marks_the_row_that_it_judged_or_else_its_own(void **state)
{
	struct view *view = *state;
	start_case(view);
	const struct row *judged = add_message(view, 2), *later = add_message(view, 2);
	add(view, (struct event){ .kind = EV_STEP, .step = "1", .state = STEP_FAILED, .ref = judged->seq });
	add(view, (struct event){ .kind = EV_VERDICT, .step = "1", .verdict = VERDICT_FAIL });
	assert_ptr_equal(view_row(view, view_last_run(view)->culprit), judged);
	assert_true(judged->failed && !later->failed);

	start_case(view);
	const struct row *own =
		add(view, (struct event){ .kind = EV_STEP, .step = "1", .state = STEP_FAILED, .ref = later->seq });
	add(view, (struct event){ .kind = EV_VERDICT, .step = "1", .verdict = VERDICT_FAIL });
	assert_ptr_equal(view_row(view, view_last_run(view)->culprit), own);
	assert_false(later->failed);
}

static void only_the_time_of_the_steps_counts(void **state)
{
	struct view *view = *state;
	start_case(view);
	add(view, (struct event){ .kind = EV_STEP, .at = 100, .step = "1", .state = STEP_RUNNING });
	add(view, (struct event){ .kind = EV_PROMPT, .at = 101, .ticket = 5 });
	add(view, (struct event){ .kind = EV_OUTCOME, .at = 200, .ticket = 5 });
	add(view, (struct event){ .kind = EV_HOLD, .at = 202 });
	add(view, (struct event){ .kind = EV_HOLD, .at = 300, .ok = true });
	assert_int_equal(view_time_used(view, view_running(view), 304), 1 + 2 + 4);
}

static void a_modem_that_returns_does_not_hide_a_link_that_is_down(void **state)
{
	struct view *view = *state;
	add(view, (struct event){ .kind = EV_BENCH, .name = "link", .text = "the eNB is gone" });
	add(view, (struct event){ .kind = EV_BENCH, .name = "mmi" });
	assert_non_null(view->mmi_trouble);
	add(view, (struct event){ .kind = EV_BENCH, .name = "mmi", .ok = true });
	assert_null(view->mmi_trouble);
	assert_string_equal(view->link_trouble->text, "the eNB is gone");
}

static void events_with_nothing_in_them_are_survived(void **state)
{
	struct view *view = *state;
	for (enum event_kind kind = 0; kind < EV_KIND_COUNT; kind++) {
		start_case(view);
		add(view, (struct event){ .kind = kind });
	}
	assert_int_equal(view->run_count, EV_KIND_COUNT + 1);
}

static int create(void **state)
{
	*state = view_create(NULL);
	return 0;
}

static int destroy(void **state)
{
	return talloc_free(*state);
}

#define VIEW_TEST(test) cmocka_unit_test_setup_teardown(test, create, destroy)

int main(void)
{
	const struct CMUnitTest tests[] = {
		VIEW_TEST(rows_are_bounded_in_number_and_in_size),
		VIEW_TEST(cases_are_bounded),
		VIEW_TEST(a_failed_step_marks_the_row_that_it_judged_or_else_its_own),
		VIEW_TEST(only_the_time_of_the_steps_counts),
		VIEW_TEST(a_modem_that_returns_does_not_hide_a_link_that_is_down),
		VIEW_TEST(events_with_nothing_in_them_are_survived),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
