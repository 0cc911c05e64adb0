#include "stack/core/clock.h"

#include "stack/core/clock_drive.h"

#include <osmocom/core/logging.h>
#include <time.h>

static struct {
	enum time_mode mode;
	double speed;
	bool frozen;
	usec_t now;
	usec_t anchor, wall_anchor; /* the clock read `anchor` when the wall read `wall_anchor` */
} state;

static usec_t wall(void)
{
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return SECONDS(now.tv_sec) + now.tv_nsec / 1000;
}

struct timeval timeval_of(usec_t time)
{
	return (struct timeval){ .tv_sec = time / SECONDS(1), .tv_usec = time % SECONDS(1) };
}

static void set_now(usec_t now)
{
	state.now = now;
	osmo_gettimeofday_override_time = timeval_of(now);
}

static void anchor(void)
{
	state.anchor = state.now;
	state.wall_anchor = wall();
}

static double rate(void)
{
	return state.mode == TIME_PACED ? state.speed : 1;
}

usec_t clock_target(void)
{
	if (clock_frozen() || state.mode == TIME_VIRTUAL)
		return state.now;
	return state.anchor + (usec_t)((double)(wall() - state.wall_anchor) * rate());
}

usec_t clock_wall_time_until(usec_t due)
{
	return OSMO_MAX((usec_t)((double)(due - clock_target()) / rate()), 0);
}

void clock_init(enum time_mode mode)
{
	static const struct log_info no_categories;
	if (!osmo_log_info)
		log_init(&no_categories, NULL); /* with no target, nothing is printed */
	osmo_gettimeofday_override = true;
	state.speed = 1;
	state.frozen = false;
	set_now(0);
	clock_set_mode(mode);
}

void clock_set_mode(enum time_mode mode)
{
	state.mode = mode;
	anchor();
}

enum time_mode clock_mode(void)
{
	return state.mode;
}

void clock_set_speed(double speed)
{
	state.speed = speed;
	if (state.mode != TIME_WALL)
		anchor();
}

double clock_speed(void)
{
	return state.speed;
}

void clock_freeze(bool frozen)
{
	state.frozen = frozen;
	if (state.mode != TIME_WALL)
		anchor();
}

bool clock_frozen(void)
{
	return state.frozen && state.mode != TIME_WALL;
}

usec_t clock_now(void)
{
	return state.now;
}

usec_t clock_lag(void)
{
	return state.mode == TIME_WALL ? clock_target() - state.now : 0;
}

void clock_schedule(struct osmo_timer_list *timer, usec_t delay)
{
	struct timeval after = timeval_of(OSMO_MAX(delay, 0));
	osmo_timer_schedule(timer, (int)after.tv_sec, (int)after.tv_usec);
}

void clock_schedule_at(struct osmo_timer_list *timer, usec_t when)
{
	clock_schedule(timer, when - state.now);
}

usec_t clock_next_timer(void)
{
	osmo_timers_prepare();
	const struct timeval *left = osmo_timers_nearest();
	return left ? state.now + SECONDS(left->tv_sec) + left->tv_usec : NEVER;
}

void clock_jump_to(usec_t due)
{
	set_now(due);
	osmo_timers_update();
}

/* Each timer fires with the clock at its own time, so a run does not depend on when the process was scheduled. */
void clock_advance_to(usec_t goal)
{
	usec_t wall_anchor = state.wall_anchor;
	for (usec_t due = clock_next_timer(); due <= goal; due = clock_next_timer()) {
		clock_jump_to(due);
		if (state.wall_anchor != wall_anchor)
			return; /* a callback froze the clock or changed its pace */
	}
	set_now(goal);
}
