#include "stack/core/clock.h"

#include "stack/core/event.h"

#include <osmocom/core/logging.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <sys/select.h>
#include <time.h>

#define NEVER INT64_MAX
/* Nobody sees finer steps on a screen, and waking for each TDMA frame would keep an idle console busy. */
#define PACED_GRAIN MILLISECONDS(50)
/* Virtual time looks at file descriptors only this often: the system call costs more than a timer does. */
#define JUMPS_PER_POLL 512
/* After this long without running, the cell was off the air and arrival times are wrong. */
#define STALL MILLISECONDS(1000)
/* With an outside device the loop wakes this often, to notice a stall even while no timer is due. */
#define HEARTBEAT MILLISECONDS(200)

static struct {
	enum time_mode mode;
	double speed;
	bool frozen;
	usec_t now;
	usec_t anchor, wall_anchor; /* the clock read `anchor` when the wall read `wall_anchor` */
	unsigned jumps;
} state;

static usec_t wall(void)
{
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return SECONDS(now.tv_sec) + now.tv_nsec / 1000;
}

static struct timeval timeval_of(usec_t time)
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

/* Where the wall says that the clock should be. */
static usec_t target(void)
{
	if (clock_frozen() || state.mode == TIME_VIRTUAL)
		return state.now;
	return state.anchor + (usec_t)((double)(wall() - state.wall_anchor) * rate());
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
	return state.mode == TIME_WALL ? target() - state.now : 0;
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

static usec_t next_timer(void)
{
	osmo_timers_prepare();
	const struct timeval *left = osmo_timers_nearest();
	return left ? state.now + SECONDS(left->tv_sec) + left->tv_usec : NEVER;
}

/* Each timer fires with the clock at its own time, so a run does not depend on when the process was scheduled. */
static void advance_to(usec_t goal)
{
	usec_t wall_anchor = state.wall_anchor;
	for (usec_t due = next_timer(); due <= goal; due = next_timer()) {
		set_now(due);
		osmo_timers_update();
		if (state.wall_anchor != wall_anchor)
			return; /* a callback froze the clock or changed its pace */
	}
	set_now(goal);
}

/* Wall time until the next timer needs serving. */
static usec_t patience(usec_t due)
{
	if (due <= state.now)
		return 0;
	if (due == NEVER || clock_frozen())
		return NEVER;
	if (state.mode == TIME_VIRTUAL)
		return 0;
	usec_t left = OSMO_MAX((usec_t)((double)(due - target()) / rate()), 0);
	return state.mode == TIME_PACED ? OSMO_MAX(left, PACED_GRAIN) : left;
}

static void catch_up(usec_t due)
{
	usec_t goal = target();
	if (state.mode == TIME_VIRTUAL || due == NEVER || goal - due < STALL) {
		advance_to(goal);
	} else if (state.mode == TIME_WALL) {
		event_bench(false, "stall", "sscon did not run for %.1f s", (double)(goal - due) / SECONDS(1));
		advance_to(goal);
	} else {
		advance_to(due + STALL); /* suspended, or the speed is more than the machine can do */
		anchor();
	}
}

void loop_once(void)
{
	usec_t due = next_timer();
	if (state.mode == TIME_VIRTUAL && !state.frozen && due != NEVER) {
		set_now(due);
		osmo_timers_update();
		if (++state.jumps % JUMPS_PER_POLL)
			return;
		due = state.now;
	} else if (state.mode == TIME_WALL) {
		due = OSMO_MIN(due, state.now + HEARTBEAT);
	}

	fd_set readable, writable, broken;
	FD_ZERO(&readable);
	FD_ZERO(&writable);
	FD_ZERO(&broken);
	int highest = osmo_fd_fill_fds(&readable, &writable, &broken);
	usec_t wait = patience(due);
	struct timeval timeout = timeval_of(wait);
	int ready = select(highest + 1, &readable, &writable, &broken, wait == NEVER ? NULL : &timeout);
	catch_up(due);
	if (ready > 0)
		osmo_fd_disp_fds(&readable, &writable, &broken);
}

static void set_flag(void *flag)
{
	*(bool *)flag = true;
}

void loop_for(usec_t duration)
{
	bool over = false;
	struct osmo_timer_list timer = { 0 };
	osmo_timer_setup(&timer, set_flag, &over);
	clock_schedule(&timer, duration);
	while (!over)
		loop_once();
}
