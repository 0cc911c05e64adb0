#include "console/prompt/wait.h"

#include "console/prompt/commands.h"
#include "stack/core/clock.h"

#include <string.h>

#define DEFAULT_TIMEOUT 60
#define LONGEST_WAIT 86400

static void wake(void *context)
{
	(void)context; /* wait_follow() sees that the timer is no longer pending */
}

bool wait_start(struct wait *wait, const struct words *words, struct error *error)
{
	const char *first = words->word[1], *time = words->count > 2 ? words->word[2] : NULL;
	wait->message = NULL;
	if (strspn(first, "0123456789.-")) {
		if (time)
			return error_set(error, "usage: wait SECONDS, or wait MESSAGE [SECONDS]");
		time = first;
	} else {
		wait->message = nas_message_named(first, UPLINK, prompt_rat(), error);
		if (!wait->message)
			wait->message = nas_message_named(first, DOWNLINK, prompt_rat(), NULL);
		if (!wait->message)
			return false;
	}
	double seconds = DEFAULT_TIMEOUT;
	if (time && !word_to_number(time, 0, LONGEST_WAIT, &seconds, error))
		return false;
	wait->duration = SECONDS(seconds);
	osmo_timer_setup(&wait->timer, wake, NULL);
	clock_schedule(&wait->timer, wait->duration);
	return true;
}

static bool has_come(struct wait *wait, const struct view *view)
{
	wait->unseen = OSMO_MAX(wait->unseen, view->first);
	while (wait->message && wait->unseen < view->end) {
		const struct row *row = view_row(view, wait->unseen++);
		if (row->kind == EV_MESSAGE && row->direction == wait->message->direction &&
		    !strcmp(row->name, wait->message->label))
			return true;
	}
	return false;
}

enum wait_progress wait_follow(struct wait *wait, const struct view *view, bool in_vain, struct error *error)
{
	bool ok = has_come(wait, view);
	if (!ok && osmo_timer_pending(&wait->timer) && !in_vain)
		return WAIT_ON;
	osmo_timer_del(&wait->timer);
	if (!ok && clock_frozen())
		error_set(error, "the clock stands still while the case is paused");
	else if (!ok && wait->message)
		error_set(error, "no %s came within %g s", wait->message->label, (double)wait->duration / SECONDS(1));
	else
		return WAIT_OVER;
	return WAIT_IN_VAIN;
}
