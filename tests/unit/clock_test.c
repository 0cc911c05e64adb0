#include "stack/core/clock.h"
#include "stack/core/event.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

static void note_time(void *when)
{
	*(usec_t *)when = clock_now();
}

static void count_stalls(void *stalls, const struct event *event)
{
	*(int *)stalls += event->kind == EV_BENCH && !event->ok && !strcmp(event->name, "stall");
}

static void virtual_time_fires_each_timer_at_its_own_time(void **state)
{
	(void)state;
	usec_t early = 0, late = 0;
	struct osmo_timer_list timers[2] = { 0 };
	clock_init(TIME_VIRTUAL);
	osmo_timer_setup(&timers[0], note_time, &late);
	osmo_timer_setup(&timers[1], note_time, &early);
	clock_schedule(&timers[0], SECONDS(720));
	clock_schedule(&timers[1], 1);
	loop_for(SECONDS(3600));
	assert_int_equal(early, 1);
	assert_int_equal(late, SECONDS(720));
	assert_int_equal(clock_now(), SECONDS(3600));
}

/* A message that came meanwhile would get the wrong time, and an early one could pass for one that is in time. */
static void a_stall_is_reported_though_no_timer_was_due(void **state)
{
	(void)state;
	int stalls = 0;
	usec_t fired = 0;
	struct event_listener listener = { .hear = count_stalls, .context = &stalls };
	struct osmo_timer_list timer = { 0 };
	clock_init(TIME_WALL);
	event_listen(&listener);
	osmo_timer_setup(&timer, note_time, &fired);
	clock_schedule(&timer, SECONDS(3600));
	usleep(MILLISECONDS(1300));
	loop_once();
	osmo_timer_del(&timer);
	event_unlisten(&listener);
	assert_int_equal(stalls, 1);
	assert_int_equal(fired, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(virtual_time_fires_each_timer_at_its_own_time),
		cmocka_unit_test(a_stall_is_reported_though_no_timer_was_due),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
