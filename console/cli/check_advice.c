#include "console/cli/check_advice.h"

#include "console/cli/output.h"
#include "console/ladder/event_text.h"
#include "stack/core/event.h"

#include <osmocom/core/talloc.h>

#define MOST_LINES 20

struct check_advice {
	struct event_listener listener;
	const char *lines[MOST_LINES];
	size_t count;
};

static void hear(void *context, const struct event *event)
{
	struct check_advice *advice = context;
	bool is_advice = event->kind == EV_LOG && is(event->name, "bench");
	bool is_trouble = event->kind == EV_BENCH && is(event->name, "radio");
	if (!(is_advice || is_trouble) || advice->count == MOST_LINES)
		return;
	for (size_t i = 0; i < advice->count; i++)
		if (is(event->text, advice->lines[i]))
			return;
	advice->lines[advice->count++] = talloc_strdup(advice, event->text);
}

static int stop_listening(struct check_advice *advice)
{
	event_unlisten(&advice->listener);
	return 0;
}

struct check_advice *check_advice_start(void)
{
	struct check_advice *advice = talloc(NULL, struct check_advice);
	OSMO_ASSERT(advice);
	*advice = (struct check_advice){ .listener = { .hear = hear, .context = advice } };
	event_listen(&advice->listener);
	talloc_set_destructor(advice, stop_listening);
	return advice;
}

void check_advice_print(const struct check_advice *advice)
{
	for (size_t i = 0; i < advice->count; i++)
		print_safely("%-20s %s", "warning", advice->lines[i]);
}
