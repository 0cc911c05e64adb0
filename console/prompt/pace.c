#include "console/prompt/pace.h"

#include "console/ladder/event_text.h"
#include "console/prompt/wait.h"
#include "lua/runner.h"
#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>

/* A device that floods never settles. */
#define SETTLE_LIMIT SECONDS(60)

static struct {
	struct view *view;
	bool scripted;
	struct wait by_hand;
	struct event *wait; /* while that lasts */
	usec_t marked;
	bool jumping;
} pace;

static bool builtin(void)
{
	return clock_mode() != TIME_WALL;
}

void pace_open(struct view *view, bool scripted)
{
	pace = (typeof(pace)){ .view = view, .scripted = scripted };
}

void pace_close(void)
{
	osmo_timer_del(&pace.by_hand.timer);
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
	pace.by_hand.unseen = pace.view->end;
	pace.marked = clock_now();
}

bool pace_follow_wait(struct error *error)
{
	if (!pace.wait)
		return true;
	enum wait_progress progress =
		wait_follow(&pace.by_hand, pace.view, pace.scripted && pace_stands_still(), error);
	if (progress == WAIT_ON)
		return true;
	TALLOC_FREE(pace.wait);
	pace.jumping = false;
	pace.view->changes++;
	return progress == WAIT_OVER;
}

bool pace_wait(const struct words *words, struct error *error)
{
	if (pace.wait)
		return error_set(error, "the last wait is not over yet");
	if (!wait_start(&pace.by_hand, words, error))
		return false;
	struct event wait = {
		.kind = EV_WAIT,
		.at = clock_now(),
		.step = "",
		.text = pace.by_hand.message ? pace.by_hand.message->label : "time to pass",
		.high = pace.by_hand.duration,
	};
	pace.wait = event_copy(pace.view, &wait);
	return true;
}

const struct event *pace_waiting(void)
{
	return pace.wait ? pace.wait : pace.view->wait;
}

bool pace_can_jump(void)
{
	/* In a pause the clock runs only for what was typed, which is no reason to jump over the case's wait. */
	bool case_goes_on = pace.view->wait && pace.view->wait->high && !pace.view->hold;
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
