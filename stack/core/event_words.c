#include "stack/core/event_words.h"

#include <string.h>

struct event event_in_words(const struct event *event)
{
	struct event worded = *event;
	if (event->kind == EV_STEP)
		worded.name = get_value_string_or_null(step_state_names, event->state);
	else if (event->kind == EV_VERDICT)
		worded.value = get_value_string_or_null(verdict_names, event->verdict);
	else if (event->kind == EV_MESSAGE)
		worded.value = event->s_tmsi;
	return worded;
}

const char *check_in_words(const struct event_check *check)
{
	return check->state ? get_value_string(requirement_state_names, check->state) : check->observed;
}

/* Empties `*word`. Unlike get_string_value(), this minds letter case. */
static unsigned take(const char **word, const struct value_string *names, const char *what, struct error *error)
{
	while (names->str && !(*word && !strcmp(names->str, *word)))
		names++;
	if (!names->str)
		error_set(error, "%s cannot be '%s'", what, *word ? *word : "");
	*word = NULL;
	return names->value;
}

static bool verdict_from_words(struct event *event, struct event_check *checks, struct error *error)
{
	bool known = true;
	for (size_t i = 0; i < event->check_count; i++) {
		checks[i].state = take(&checks[i].observed, requirement_state_names, "a requirement's state", error);
		known = known && checks[i].state;
	}
	event->verdict = take(&event->value, verdict_names, "a verdict", error);
	return known && event->verdict;
}

bool event_from_words(struct event *event, struct event_check *checks, struct error *error)
{
	switch (event->kind) {
	case EV_STEP:
		event->state = take(&event->name, step_state_names, "a step's state", error);
		return event->state;
	case EV_VERDICT:
		return verdict_from_words(event, checks, error);
	case EV_MESSAGE:
		event->s_tmsi = event->value;
		event->value = NULL;
		return true;
	default:
		return true;
	}
}
