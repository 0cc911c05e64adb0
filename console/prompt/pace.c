#include "console/prompt/pace.h"

#include "console/ladder/event_text.h"
#include "lua/runner.h"
#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>

/* A device that floods never settles. */
#define SETTLE_LIMIT SECONDS(60)

static struct {
	struct view *view;
	bool scripted;
	struct event *wait;
	const struct nas_message_def *awaited;
	uint64_t unseen; /* the first row that `wait` may match */
	struct osmo_timer_list wait_timer;
	usec_t marked;
	bool jumping;
} pace;

static bool builtin(void)
{
	return clock_mode() != TIME_WALL;
}

static void wake(void *context)
{
	(void)context; /* pace_follow_wait() sees that the timer is no longer pending */
}

void pace_open(struct view *view, bool scripted)
{
	pace = (typeof(pace)){ .view = view, .scripted = scripted };
	osmo_timer_setup(&pace.wait_timer, wake, NULL);
}

void pace_close(void)
{
	osmo_timer_del(&pace.wait_timer);
}

/* The runner takes up what it was told from a timer that is due at once, even when the clock is frozen. */
bool pace_work_is_due(void)
{
	osmo_timers_prepare();
	const struct timeval *left = osmo_timers_nearest();
	return left && !timerisset(left);
}

bool pace_stands_still(void)
{
	return clock_frozen() && !pace_work_is_due();
}

void pace_hear(const struct event *event)
{
	const struct event *wait = pace.view->wait;
	bool new_wait = event->kind == EV_WAIT && !(wait && is(event->step, wait->step));
	if (new_wait && !pace.wait)
		pace.jumping = false;
}

void pace_mark(void)
{
	pace.unseen = pace.view->end;
	pace.marked = clock_now();
}

static bool awaited_has_come(void)
{
	pace.unseen = OSMO_MAX(pace.unseen, pace.view->first);
	while (pace.awaited && pace.unseen < pace.view->end) {
		const struct row *row = view_row(pace.view, pace.unseen++);
		if (row->kind == EV_MESSAGE && row->direction == pace.awaited->direction &&
		    !strcmp(row->name, pace.awaited->label))
			return true;
	}
	return false;
}

bool pace_follow_wait(struct error *error)
{
	if (!pace.wait)
		return true;
	bool has_come = awaited_has_come();
	if (!has_come && osmo_timer_pending(&pace.wait_timer) && !(pace.scripted && pace_stands_still()))
		return true;
	bool ok = true;
	if (!has_come && clock_frozen())
		ok = error_set(error, "the clock stands still while the case is paused");
	else if (!has_come && pace.awaited)
		ok = error_set(error, "no %s came within %g s", pace.awaited->label,
			       (double)pace.wait->high / SECONDS(1));
	osmo_timer_del(&pace.wait_timer);
	TALLOC_FREE(pace.wait);
	pace.jumping = false;
	pace.view->changes++;
	return ok;
}

bool pace_wait(const struct nas_message_def *message, usec_t duration, struct error *error)
{
	if (pace.wait)
		return error_set(error, "the last wait is not over yet");
	struct event wait = {
		.kind = EV_WAIT,
		.at = clock_now(),
		.step = "",
		.text = message ? message->label : "time to pass",
		.high = duration,
	};
	pace.wait = event_copy(pace.view, &wait);
	pace.awaited = message;
	clock_schedule(&pace.wait_timer, duration);
	return true;
}

const struct event *pace_waiting(void)
{
	return pace.wait ? pace.wait : pace.view->wait;
}

bool pace_can_jump(void)
{
	/* In a pause the clock runs only for what was typed, which is no reason to jump over the case's wait. */
	bool case_goes_on = pace.view->wait && !pace.view->hold;
	return builtin() && (pace.wait || case_goes_on) && !pace.view->prompt && !clock_frozen();
}

bool pace_jump(struct error *error)
{
	if (!builtin())
		return error_set(error, "an outside device keeps its own time");
	if (clock_frozen())
		return error_set(error, "the clock stands still while the case is paused");
	pace.jumping = pace_can_jump();
	return pace.jumping || error_set(error, "there is no wait to jump over");
}

bool pace_waiting_by_hand(void)
{
	return pace.wait;
}

bool pace_device_settled(void)
{
	return !runner_settling() || clock_now() - pace.marked > SETTLE_LIMIT;
}

static bool in_preamble(void)
{
	const struct view_run *run = view_running(pace.view);
	return run && run->current == 0 && !pace.view->prompt && !pace.view->hold;
}

/* Virtual time uses a whole core while it lasts, so it is used only while something with a time limit is under way. */
void pace_set_clock(bool quitting)
{
	if (!builtin())
		return;
	pace.jumping &= pace_can_jump();
	bool hurry = pace.scripted || quitting || pace.jumping || in_preamble();
	enum time_mode mode = hurry ? TIME_VIRTUAL : TIME_PACED;
	if (mode != clock_mode())
		clock_set_mode(mode);
}
