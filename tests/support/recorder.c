#include "tests/support/recorder.h"

#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>

static void record(void *context, const struct event *event)
{
	struct recorder *recorder = context;
	OSMO_ASSERT(recorder->count < RECORDER_LIMIT);
	recorder->events[recorder->count++] = event_copy(recorder, event);
}

static int stop_recorder(struct recorder *recorder)
{
	event_unlisten(&recorder->listener);
	return 0;
}

struct recorder *recorder_start(void *context)
{
	struct recorder *recorder = talloc_zero(context, struct recorder);
	clock_init(TIME_VIRTUAL);
	recorder->listener = (struct event_listener){ .hear = record, .context = recorder };
	event_listen(&recorder->listener);
	talloc_set_destructor(recorder, stop_recorder);
	return recorder;
}

const struct event *recorder_take(struct recorder *recorder, enum event_kind kind)
{
	for (size_t i = recorder->next; i < recorder->count; i++) {
		if (recorder->events[i]->kind == kind) {
			recorder->next = i + 1;
			return recorder->events[i];
		}
	}
	return NULL;
}

const struct event *recorder_run(struct recorder *recorder, struct network *network, struct command command,
				 usec_t duration)
{
	size_t first = recorder->count;
	command.ticket = network_new_id();
	network->execute(network, &command);
	loop_for(duration);
	for (size_t i = first; i < recorder->count; i++) {
		if (recorder->events[i]->kind == EV_OUTCOME && recorder->events[i]->ticket == command.ticket)
			return recorder->events[i];
	}
	return NULL;
}
