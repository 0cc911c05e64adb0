#include "stack/core/loop.h"

#include "stack/core/clock_drive.h"
#include "stack/core/stall.h"

#include <osmocom/core/select.h>
#include <sys/select.h>

/* Nobody sees finer steps on a screen, and waking for each TDMA frame would keep an idle console busy. */
#define PACED_GRAIN MILLISECONDS(50)
/* Virtual time looks at file descriptors only this often: the system call costs more than a timer does. */
#define JUMPS_PER_POLL 512

/* Wall time until the next timer needs serving. */
static usec_t time_to_wait(usec_t due)
{
	if (due <= clock_now())
		return 0;
	if (due == NEVER || clock_frozen())
		return NEVER;
	if (clock_mode() == TIME_VIRTUAL)
		return 0;
	usec_t left = clock_wall_time_until(due);
	return clock_mode() == TIME_PACED ? OSMO_MAX(left, PACED_GRAIN) : left;
}

void loop_once(void)
{
	static unsigned jumps;
	usec_t due = clock_next_timer();
	if (clock_mode() == TIME_VIRTUAL && !clock_frozen() && due != NEVER) {
		clock_jump_to(due);
		if (++jumps % JUMPS_PER_POLL)
			return;
		due = clock_now();
	} else {
		due = stall_watch_until(due);
	}

	fd_set readable, writable, broken;
	FD_ZERO(&readable);
	FD_ZERO(&writable);
	FD_ZERO(&broken);
	int highest = osmo_fd_fill_fds(&readable, &writable, &broken);
	usec_t wait = time_to_wait(due);
	struct timeval timeout = timeval_of(wait);
	int ready = select(highest + 1, &readable, &writable, &broken, wait == NEVER ? NULL : &timeout);
	stall_catch_up(due);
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
