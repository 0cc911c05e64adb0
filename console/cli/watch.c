#include "console/cli/watch.h"

#include "console/cli/output.h"
#include "console/cli/signals.h"
#include "stack/codec/nas/nas.h"
#include "stack/core/clock.h"
#include "stack/core/loop.h"
#include "stack/ss/ss.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

static void hear_message(struct watch *watch, const struct event *event)
{
	static struct nas_message message;
	nas_decode(&message, event_message(event), UPLINK, NULL);
	const struct nas_value *value = message.def ? nas_get(&message, "identity") : NULL;
	bool shows_imsi = value && value->identity.type == IDENTITY_IMSI;
	if (shows_imsi && strcmp(value->identity.digits, watch->imsi) != 0) {
		if (watch->foreign_ue.type == IDENTITY_NONE)
			print_progress("A device came with IMSI %s, which is not sim.imsi.", value->identity.digits);
		watch->foreign_ue = value->identity;
	} else if (value) { /* a message with no identity may be a foreign UE's */
		snprintf(watch->message, sizeof(watch->message), "%s with %s", message.def->label,
			 shows_imsi ? "the SIM's IMSI" : "a temporary identity, so the IMSI is not compared");
		watch->seen = true;
		watch->seen_at = event->air;
	}
}

static void hear(void *context, const struct event *event)
{
	struct watch *watch = context;
	if (event->kind == EV_COMMAND && !watch->ticket) {
		watch->ticket = event->ticket;
	} else if (event->kind == EV_OUTCOME && event->ticket == watch->ticket) {
		watch->outcome = event_copy(watch, event);
		watch->ended = true;
	} else if (event->kind == EV_BENCH && strcmp(event->name, "stall") != 0) {
		error_set(&watch->broken, "%s", event->ok ? "" : event->text);
	} else if (event->kind == EV_PROMPT) {
		print_progress("ACTION  %s", event->text);
	} else if (event->kind == EV_ACCESS && !watch->seen) {
		snprintf(watch->access, sizeof(watch->access), "%s (%s)", event->name,
			 event->value ? event->value : "no cause");
	} else if (event->kind == EV_ACCESS && !watch->has_late_access) {
		watch->has_late_access = true;
		watch->access_lag = event->air - watch->seen_at;
	} else if (event->kind == EV_MESSAGE && event->direction == UPLINK && !watch->seen) {
		hear_message(watch, event);
	}
}

static void set_flag(void *flag)
{
	*(bool *)flag = true;
}

void watch_until(const bool *one, const bool *other, usec_t longest)
{
	bool over = false;
	struct osmo_timer_list timer = { 0 };
	osmo_timer_setup(&timer, set_flag, &over);
	clock_schedule(&timer, longest);
	while (!over && !signals_stopped_by() && !(one && *one) && !(other && *other))
		loop_once();
	osmo_timer_del(&timer);
}

void watch_command(struct watch *watch, const struct command *command)
{
	TALLOC_FREE(watch->outcome);
	watch->ended = false;
	watch->ticket = 0;
	if (command->kind == COMMAND_CELL)
		watch->rat = command->rat;
	ss_execute(command, false);
}

bool watch_succeeded(const struct watch *watch)
{
	return watch->outcome && watch->outcome->ok;
}

const char *watch_why_not(const struct watch *watch)
{
	if (watch->outcome && watch->outcome->text)
		return watch->outcome->text;
	return *watch->broken.text ? watch->broken.text : "no answer";
}

void watch_forget_device(struct watch *watch)
{
	watch->seen = watch->has_late_access = false;
	watch->foreign_ue.type = IDENTITY_NONE;
	*watch->access = '\0';
}

static int stop_listening(struct watch *watch)
{
	event_unlisten(&watch->listener);
	return 0;
}

struct watch *watch_create(const char *imsi)
{
	struct watch *watch = talloc(NULL, struct watch);
	OSMO_ASSERT(watch);
	*watch = (struct watch){ .imsi = imsi, .listener = { .hear = hear, .context = watch } };
	event_listen(&watch->listener);
	talloc_set_destructor(watch, stop_listening);
	return watch;
}
