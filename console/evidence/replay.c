/* The recorded commands are meeting points. What was recorded after one is the device's answer to it, so it is played
 * only once the case has issued that same command. The preamble's commands are handed to the case, which repeats them,
 * so that a recording outlives a change of the preambles. */
#include "console/evidence/replay.h"

#include "console/evidence/command_diff.h"
#include "console/evidence/verdict.h"
#include "console/ladder/event_text.h"
#include "stack/core/clock.h"
#include "stack/core/loop.h"
#include "stack/ss/ss.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

/* How much later than recorded the case may issue a command. */
#define SLACK SECONDS(2)
/* The least that the clock reads at the start: event_emit() would take an `air` of 0 for "now". */
#define TIME_BASE SECONDS(24 * 3600)
/* Marks a ticket that is not the case's. Journals have no ticket with this bit. */
#define FOREIGN 0x80000000u

struct ticket {
	uint32_t recorded, live; /* `live` is 0 until the case has issued the command */
	bool by_hand;
};

struct replay {
	struct recorded_commands commands;
	struct network network;
	struct journal *journal;
	struct config config;
	struct event **events; /* after EV_CASE, up to EV_VERDICT; `at` never falls */
	size_t count;
	struct ticket *tickets; /* sorted */
	size_t ticket_count;
	bool *met;	     /* by event: the case has issued this command */
	size_t preamble_end; /* the EV_STEP that ends the preamble, or `count` */
	bool in_case;
	usec_t start, end; /* of the case, in the recording's time */

	struct event_listener listener;
	struct osmo_timer_list timer;
	usec_t shift;	    /* from the recording's time to the clock's */
	size_t played;	    /* the events before this one */
	size_t unmet;	    /* the case has issued the commands before this event */
	struct event shown; /* what upcoming() gave last */
	char *step;
	char *departure; /* where and how the case left the recording */
	struct event *verdict;
};

static bool is_meeting_point(const struct event *event)
{
	return event->kind == EV_COMMAND && !event->by_hand;
}

static bool is_played(const struct event *event)
{
	return event->kind <= EV_BENCH || event->kind == EV_OPERATOR;
}

static void keep_event(void *context, const struct event *event)
{
	struct replay *replay = context;
	if (event->kind == EV_CASE && !replay->in_case && !replay->count) {
		replay->in_case = true;
		replay->start = replay->end = event->at;
		return;
	}
	if (!replay->in_case)
		return;
	if (replay->count == talloc_array_length(replay->events))
		replay->events = talloc_realloc(replay, replay->events, struct event *, 2 * replay->count + 64);
	struct event *copy = replay->events[replay->count++] = event_copy(replay, event);
	copy->at = replay->end = OSMO_MAX(replay->end, event->at);
	replay->in_case = event->kind != EV_VERDICT;
}

static int by_recorded_ticket(const void *left, const void *right)
{
	const struct ticket *one = left, *other = right;
	return (one->recorded > other->recorded) - (one->recorded < other->recorded);
}

static void index_tickets(struct replay *replay)
{
	replay->tickets = talloc_array(replay, struct ticket, replay->count + 1);
	for (size_t i = 0; i < replay->count; i++) {
		const struct event *event = replay->events[i];
		if (event->kind == EV_COMMAND)
			replay->tickets[replay->ticket_count++] = (struct ticket){ event->ticket, 0, event->by_hand };
	}
	qsort(replay->tickets, replay->ticket_count, sizeof(*replay->tickets), by_recorded_ticket);
}

static void find_preamble_end(struct replay *replay)
{
	for (; replay->preamble_end < replay->count; replay->preamble_end++) {
		const struct event *event = replay->events[replay->preamble_end];
		if (event->kind == EV_STEP && is(event->step, "preamble") && event->state != STEP_RUNNING)
			return;
	}
}

static struct ticket *find_ticket(const struct replay *replay, uint32_t recorded)
{
	return bsearch(&(struct ticket){ .recorded = recorded }, replay->tickets, replay->ticket_count,
		       sizeof(*replay->tickets), by_recorded_ticket);
}

/* Settings without which the verdict could differ. The others describe the bench, and a later release need not know
 * them. */
static bool is_needed(const char *key)
{
	static const char *const prefixes[] = { "pics.",	   "pixit.",   "sim.",		 "link.type",
						"link.time_scale", "link.tap", "link.ciphering", CONFIG_WAIVER_PREFIX };
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++)
		if (osmo_str_startswith(key, prefixes[i]))
			return true;
	return false;
}

static bool rebuild_config(struct replay *replay, const char *path, struct error *error)
{
	struct config *config = &replay->config;
	const struct journal *journal = replay->journal;
	const char *key;
	json_t *value;
	struct error why;
	config_defaults(config);
	json_object_foreach(journal->settings, key, value)
		if (!config_set(config, key, json_string_value(value), &why) && is_needed(key))
			return error_set(error, "%s:1: %s", path, why.text);
	replay->commands.before_pixit = !json_object_get(journal->settings, "pixit.boot");
	if (replay->commands.before_pixit && config->link.type == LINK_BUILTIN) {
		const char *reason = "the reference device of that time did not follow it";
		config_set(config, CONFIG_WAIVER_PREFIX "required-ies", reason, NULL);
		config_set(config, CONFIG_WAIVER_PREFIX "withdrawn-algorithms", reason, NULL);
	}
	if (!json_object_get(journal->settings, "link.tap_timeout")) /* that run did not wait for a late tap */
		config->link.tap_timeout = 0;
	config->seed = journal->seed;
	config->fault_count = OSMO_MIN(json_array_size(journal->faults), CONFIG_MAX_FAULTS);
	for (size_t i = 0; i < config->fault_count; i++)
		config->faults[i] = json_string_value(json_array_get(journal->faults, i));
	return true;
}

struct replay *replay_load(void *context, const char *path, struct error *error)
{
	struct replay *replay = talloc_zero(context, struct replay);
	replay->journal = journal_load(replay, path, keep_event, replay, error);
	if (replay->journal && !replay->journal->id) {
		error_set(error, "%s is a session by hand, which has no case to replay", path);
	} else if (replay->journal && rebuild_config(replay, path, error)) {
		index_tickets(replay);
		find_preamble_end(replay);
		replay->met = talloc_zero_array(replay, bool, replay->count + 1);
		return replay;
	}
	talloc_free(replay);
	return NULL;
}

const struct journal *replay_journal(const struct replay *replay)
{
	return replay->journal;
}

const struct config *replay_config(const struct replay *replay)
{
	return &replay->config;
}

bool replay_predates_keys(const struct replay *replay)
{
	return replay->commands.before_pixit;
}

static double seconds_in(const struct replay *replay, usec_t recorded)
{
	return (double)(recorded - replay->start) / SECONDS(1);
}

static void depart(struct replay *replay, const char *how)
{
	if (!replay->departure)
		replay->departure = talloc_strdup(replay, how);
}

/* Says why the replay cannot go on: the case has run past the next event that cannot be played yet, or past the end
 * of the recording. */
static void depart_at_horizon(struct replay *replay)
{
	const struct event *awaited = replay->played < replay->count ? replay->events[replay->played] : NULL;
	if (awaited && (!is_meeting_point(awaited) || replay->met[replay->played])) {
		depart(replay, "the case has fallen behind the recording");
	} else if (awaited) {
		depart(replay, talloc_asprintf(replay, "the recording has \"%s\" at %.1f s, which the case does not do",
					       command_text(replay, awaited, false), seconds_in(replay, awaited->at)));
	} else {
		depart(replay, talloc_asprintf(replay, "the recording %s at %.1f s, before the case does",
					       replay->journal->finished ? "ends" : "is unfinished: it ends",
					       seconds_in(replay, replay->end)));
	}
}

static usec_t horizon(const struct replay *replay)
{
	return replay->shift + (replay->played < replay->count ? replay->events[replay->played]->at : replay->end);
}

/* The index in events[] of the `index`th recorded command that the case has not issued yet, or `count`. Procedures
 * that run side by side may issue theirs in another order, so after the first, all that are due within SLACK count
 * too. */
static size_t place_of_unmet(struct replay *replay, size_t index)
{
	while (replay->unmet < replay->count &&
	       (!is_meeting_point(replay->events[replay->unmet]) || replay->met[replay->unmet]))
		replay->unmet++;
	for (size_t place = replay->unmet; place < replay->count; place++) {
		const struct event *event = replay->events[place];
		if (place > replay->unmet && replay->shift + event->at > clock_now() + SLACK)
			break;
		if (is_meeting_point(event) && !replay->met[place] && !index--)
			return place;
	}
	return replay->count;
}

static const struct event *upcoming(struct recorded_commands *commands, size_t index)
{
	struct replay *replay = container_of(commands, struct replay, commands);
	size_t place = place_of_unmet(replay, index);
	if (place == replay->count)
		return NULL;
	replay->shown = *replay->events[place];
	replay->shown.air = replay->shown.at + replay->shift;
	return &replay->shown;
}

static void meet(struct replay *replay, const struct event *issued)
{
	size_t place;
	for (size_t i = 0; (place = place_of_unmet(replay, i)) < replay->count; i++) {
		if (same_command(issued, replay->events[place])) {
			find_ticket(replay, replay->events[place]->ticket)->live = issued->ticket;
			replay->met[place] = true;
			return;
		}
	}
	if (replay->unmet < replay->count)
		depart(replay, command_difference(replay, issued, replay->events[replay->unmet]));
	else
		depart(replay, talloc_asprintf(replay, "the case does \"%s\"; the recording %s",
					       command_text(replay, issued, false),
					       replay->journal->finished ? "has no more commands" : "is unfinished"));
}

static void take_verdict(struct replay *replay, const struct event *event)
{
	replay->verdict = event_copy(replay, event);
	enum verdict verdict = verdict_of(event);
	bool blind = event->at > horizon(replay);
	if (blind)
		depart_at_horizon(replay);
	/* A FAIL for what was really recorded stands, whatever the case does to tidy up after it. */
	if (replay->departure && (verdict == VERDICT_PASS || (verdict == VERDICT_FAIL && blind)))
		verdict_withhold(&replay->verdict, "step %s: %s", or_empty(replay->step), replay->departure);
	if (verdict_of(replay->verdict) == VERDICT_PASS && !replay->journal->finished)
		verdict_withhold(&replay->verdict, "the recording is unfinished");
	if (replay->journal->lost)
		verdict_lose_evidence(&replay->verdict, replay->journal->lost);
}

static void hear(void *context, const struct event *event)
{
	struct replay *replay = context;
	if (replay->verdict)
		return;
	if (event->kind == EV_VERDICT) {
		take_verdict(replay, event);
	} else if (event->kind == EV_STEP && event->state == STEP_RUNNING) {
		talloc_free(replay->step);
		replay->step = talloc_strdup(replay, event->step);
	} else if (is_meeting_point(event) && !replay->departure) {
		meet(replay, event);
	}
}

static void play(const struct replay *replay, const struct event *recorded)
{
	struct event event = *recorded;
	const struct ticket *ticket = find_ticket(replay, event.ticket);
	if (event.ticket)
		event.ticket = ticket && ticket->live ? ticket->live : event.ticket | FOREIGN;
	event.air += replay->shift;
	event.ref = 0;
	/* The SS verifies afresh, but has never seen what was sent by hand. */
	if (event.direction != DOWNLINK || !ticket || !ticket->by_hand) {
		event.plain = (struct bytes){ 0 };
		event.integrity = INTEGRITY_NONE;
	}
	(event.kind == EV_OPERATOR ? event_emit : network_report)(&event);
}

/* Plays the recorded events that are due, up to the next one that the case itself makes. */
static void play_due(void *context)
{
	struct replay *replay = context;
	while (!replay->verdict && replay->played < replay->count && is_played(replay->events[replay->played]) &&
	       horizon(replay) <= clock_now())
		play(replay, replay->events[replay->played++]);
}

static bool goes_on(const struct replay *replay)
{
	return !replay->verdict && !replay->departure;
}

/* Serves the timers that are due by `time`, the zero-delay ones that they start included. */
static bool serve_next_timer(usec_t time)
{
	clock_freeze(false); /* a recorded pause took as long as the recording says */
	osmo_timers_prepare();
	const struct timeval *left = osmo_timers_nearest();
	if (!left || clock_now() + SECONDS(left->tv_sec) + left->tv_usec > time)
		return false;
	loop_once();
	return true;
}

static void run_until(struct replay *replay, usec_t time)
{
	while (goes_on(replay) && serve_next_timer(time))
		;
	if (goes_on(replay) && clock_now() < time)
		loop_for(time - clock_now());
}

/* An event that was recorded before the case's reaction to a deadline at the same instant must come before it again.
 * Of timers that are due together, libosmocore fires the youngest first. */
static void play_next(struct replay *replay)
{
	usec_t due = horizon(replay);
	run_until(replay, due - 1);
	clock_schedule_at(&replay->timer, due);
	while (goes_on(replay) && osmo_timer_pending(&replay->timer))
		serve_next_timer(INT64_MAX);
	osmo_timer_del(&replay->timer);
}

/* The next recorded event is one that the case makes: lets it run to that time, and checks that it issues a recorded
 * command. */
static void await_case(struct replay *replay)
{
	usec_t due = horizon(replay);
	const struct event *event = replay->events[replay->played];
	const bool *met = &replay->met[replay->played];
	bool must_meet = is_meeting_point(event);
	run_until(replay, OSMO_MAX(due, clock_now()));
	if (goes_on(replay) &&
	    (replay->played == replay->preamble_end || (replay->played < replay->preamble_end && must_meet && !*met)))
		runner_repeat(event);
	while (must_meet && goes_on(replay) && !*met && serve_next_timer(due + SLACK))
		;
	if (must_meet && !*met)
		depart_at_horizon(replay);
	else
		replay->played++;
}

static void execute_nothing(struct network *network, const struct command *command)
{
	(void)network;
	(void)command; /* its EV_COMMAND has been heard, and its outcome is in the recording */
}

static void drive(struct replay *replay)
{
	while (goes_on(replay) && replay->played < replay->count)
		(is_played(replay->events[replay->played]) ? play_next : await_case)(replay);
	run_until(replay, clock_now());
	if (replay->verdict)
		return;
	depart_at_horizon(replay);
	runner_operate("abort", replay->departure, NULL);
	while (!replay->verdict && serve_next_timer(INT64_MAX))
		;
}

const struct event *replay_judge(struct replay *replay, const struct case_info *info, struct error *error)
{
	loop_for(TIME_BASE - clock_now());
	replay->shift = clock_now() - replay->start;
	replay->network.execute = execute_nothing;
	replay->listener = (struct event_listener){ .hear = hear, .context = replay };
	osmo_timer_setup(&replay->timer, play_due, replay);

	ss_open(&replay->config, &replay->network);
	event_listen(&replay->listener);
	replay->commands.upcoming = upcoming;
	runner_replay(&replay->commands);
	if (runner_start(info, false, error)) {
		drive(replay);
		if (!replay->verdict)
			error_set(error, "%s did not end: %s", info->id, replay->departure);
	}
	event_unlisten(&replay->listener);
	ss_close();
	return replay->verdict;
}
