#include "console/prompt/session.h"

#include "console/cli/case_folders.h"
#include "console/prompt/pace.h"
#include "stack/core/clock.h"
#include "stack/core/loop.h"
#include "stack/core/spelling.h"
#include "stack/rat/bench.h"
#include "stack/ss/mmi/mmi.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

/* Time to read a verdict before the next case starts. */
#define BETWEEN_CASES SECONDS(2)
#define ABORT_LIMIT SECONDS(5)
/* How long an operator may take to get from the phone back to the keyboard. */
#define LATE_ENTER SECONDS(5)

static struct {
	void *memory;
	struct config *config;
	const struct frontend *frontend, *asker;
	struct view *view;
	struct tally tally;
	const char *quit;
} session;

static const struct guests *admitted;

static void heard(const struct event *event)
{
	pace_hear(event);
	session.frontend->heard(event, view_add(session.view, event));
	if (admitted)
		admitted->heard(event);
}

static void ended(const struct event *verdict, const char *lost)
{
	(void)lost; /* it has been shown as an event, or is the verdict's reason */
	standings_refresh(verdict->name);
	heard(verdict);
}

/* A fault may be written NAME@OCCASION. */
static bool same_fault(const char *a, const char *b)
{
	char bare_a[64], bare_b[64];
	snprintf(bare_a, sizeof(bare_a), "%.*s", (int)strcspn(a, "@"), a);
	snprintf(bare_b, sizeof(bare_b), "%.*s", (int)strcspn(b, "@"), b);
	return text_same_word(bare_a, bare_b);
}

bool session_set_fault(const char *name, bool on, struct error *error)
{
	struct config *config = session.config;
	const char *others[CONFIG_MAX_FAULTS];
	size_t count = 0;
	for (size_t i = 0; i < config->fault_count; i++)
		if (!same_fault(config->faults[i], name))
			others[count++] = config->faults[i];
	if (on && count == CONFIG_MAX_FAULTS)
		return error_set(error, "the device has %d faults already", CONFIG_MAX_FAULTS);
	if (!bench_set_fault(name, on, error))
		return false;
	if (on)
		others[count++] = talloc_strdup(session.memory, name);
	memcpy(config->faults, others, count * sizeof(*others));
	config->fault_count = count;
	event_log(true, "fault %s is %s", name, on ? "on" : "off");
	standings_refresh(NULL); /* a PASS counts only for the device that earned it */
	return true;
}

bool session_run(const struct case_list *cases, struct error *error)
{
	if (campaign_busy())
		return error_set(error, "a case is running; abort ends it");
	campaign_queue(cases->items, cases->count);
	campaign_guide(!session_asker()->scripted);
	session.view->changes++;
	return campaign_advance(error);
}

struct reply session_run_selection(enum selection selection, const struct case_list *cases)
{
	struct case_list selected = { 0 };
	bool any_applies = false;
	for (size_t i = 0; i < cases->count; i++) {
		any_applies |= !cases->items[i]->needs;
		if (standing_selected(selection, cases->items[i]))
			case_list_add(NULL, &selected, cases->items[i]);
	}
	if (!any_applies)
		return reply_failed("no case of those applies to this device");
	if (!selected.count)
		return reply_ok("every case that applies has a PASS in %s", campaign_folder());
	struct error error;
	bool started = session_run(&selected, &error);
	talloc_free(selected.items);
	return reply_of(started, &error);
}

bool session_answer(const char *answer, struct error *error)
{
	const struct event *prompt = session.view->prompt;
	if (prompt && !answer && !strcmp(prompt->name, "ask"))
		return error_set(error, "this step needs an answer: type done and the answer");
	pace_mark();
	return mmi_answer(answer ? answer : "") || error_set(error, "nothing is waiting to be done");
}

bool session_confirm(struct error *error)
{
	const struct event *prompt = session.view->prompt;
	if (!prompt)
		return true;
	if (session.view->prompt_overtaken && clock_now() - prompt->at < LATE_ENTER) {
		session.view->prompt_overtaken = false;
		return error_set(error,
				 "the last action was seen already; press Enter again when this new one is done");
	}
	return session_answer(NULL, error);
}

bool session_settled(void)
{
	if (pace_waiting_by_hand() || campaign_verdict_waits() || pace_work_is_due())
		return false;
	if (session.view->prompt || clock_frozen())
		return true;
	return (!campaign_busy() || session.view->hold) && pace_device_settled();
}

/* True if it did anything. */
static bool do_deferred(void)
{
	uint64_t before = session.view->changes;
	struct error error;
	if (!campaign_advance(&error))
		session.frontend->refused(error.text);
	if (!pace_follow_wait(&error))
		session.frontend->refused(error.text);
	return session.view->changes != before;
}

void session_turn(void)
{
	if (!do_deferred()) {
		pace_set_clock(session.quit);
		loop_once();
		do_deferred();
	}
	if (admitted)
		admitted->turn();
}

void session_admit(const struct guests *guests)
{
	admitted = guests;
}

bool session_is_shared(void)
{
	return admitted && admitted->beside_operator;
}

static void release(void)
{
	pace_close();
	TALLOC_FREE(session.memory);
}

bool session_open(struct options *options, const struct frontend *frontend, struct error *error)
{
	const struct campaign_setup setup = {
		.config = &options->config,
		.folder = options->out,
		.at_prompt = true,
		.guided = !frontend->scripted,
		.gap = BETWEEN_CASES,
		.heard = heard,
		.ended = ended,
	};
	session = (typeof(session)){ .config = &options->config, .frontend = frontend };
	clock_init(session.config->link.type == LINK_BUILTIN ? TIME_PACED : TIME_WALL);
	/* Reading cases later would hold up an operator, or take an outside device's cell off the air. */
	bool may_read_later = frontend->scripted && clock_mode() != TIME_WALL;
	if (!(may_read_later ? open_cases_for(session.config, NULL, 0, error) : open_cases(session.config, error)))
		return false;
	session.memory = talloc_new(NULL);
	session.view = view_create(session.memory);
	pace_open(session.view, frontend->scripted && !session_is_shared());
	if (!campaign_open(&setup, &session.tally, error)) {
		release();
		return false;
	}
	standings_open(session.memory, campaign_folder(), session.config);
	mmi_set_operator_present(true);
	clock_set_mode(clock_mode()); /* the time that setting up took is no stall */

	struct reply reply = runner_command((const char *[]){ "cell", "A", "on" }, 3);
	if (!reply.ok)
		event_log(false, "%s", reply.text);
	return true;
}

static void wake(void *context)
{
	(void)context; /* await_abort() sees that the timer is no longer pending */
}

static void await_abort(void)
{
	struct osmo_timer_list limit = { 0 };
	osmo_timer_setup(&limit, wake, NULL);
	clock_schedule(&limit, ABORT_LIMIT);
	while (campaign_busy() && osmo_timer_pending(&limit) && (campaign_verdict_waits() || !pace_stands_still()))
		session_turn();
	osmo_timer_del(&limit);
}

enum exit_status session_close(void)
{
	session_quit("the console was closed");
	if (campaign_busy())
		campaign_abort(session.quit, NULL);
	await_abort();
	struct error error;
	if (!campaign_close(&error))
		complain("%s", error.text);
	release();
	return tally_status(&session.tally);
}

void session_note_refusal(void)
{
	session.tally.refused = true;
}

void session_quit(const char *reason)
{
	if (session.quit)
		return;
	session.quit = reason;
	campaign_wind_down();
}

bool session_over(void)
{
	return session.quit;
}

const struct frontend *session_frontend(void)
{
	return session.frontend;
}

const struct frontend *session_asker(void)
{
	return session.asker ? session.asker : session.frontend;
}

void session_set_asker(const struct frontend *asker)
{
	session.asker = asker;
}

const struct config *session_config(void)
{
	return session.config;
}

const struct view *session_view(void)
{
	return session.view;
}
