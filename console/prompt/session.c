#include "console/prompt/session.h"
#include "stack/rat/bench.h"

#include "console/campaign/report_job.h"
#include "console/campaign/standings.h"
#include "console/cli/case_folders.h"
#include "console/evidence/evidence.h"
#include "console/evidence/state_folder.h"
#include "console/evidence/verdict.h"
#include "console/ladder/event_text.h"
#include "console/prompt/pace.h"
#include "stack/core/clock.h"
#include "stack/core/text.h"
#include "stack/ss/mmi/mmi.h"
#include "stack/ss/ss.h"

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
	const struct frontend *frontend;
	struct view *view;
	struct event_listener listener;
	const char *quit;
	bool failed, inconclusive, evidence_lost;

	char *folder;
	struct evidence *evidence;

	char **queue;
	size_t queued, started;
	struct osmo_timer_list gap;
	struct event *verdict; /* kept from the view until its evidence is safe */
	bool in_case;
} session;

static bool builtin(void)
{
	return session.config->link.type == LINK_BUILTIN;
}

static void show(const struct event *event)
{
	session.frontend->heard(event, view_add(session.view, event));
}

static void hear(void *context, const struct event *event)
{
	(void)context;
	pace_hear(event);
	if (event->kind == EV_BENCH && !event->ok && is(event->name, "evidence"))
		session.evidence_lost = true;
	if (event->kind == EV_VERDICT && !session.verdict)
		session.verdict = event_copy(session.memory, event);
	else
		show(event);
}

static void report_loss(const struct error *error)
{
	event_bench(false, "evidence", "%s", error->text);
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

static void record_by_hand(void)
{
	struct error error;
	if (!evidence_begin(session.evidence, NULL, &error))
		report_loss(&error);
}

static void finish_case(void)
{
	struct error error;
	if (!evidence_end(session.evidence, &error)) {
		session.evidence_lost = true;
		verdict_lose_evidence(&session.verdict, error.text);
	}
	session.failed |= verdict_of(session.verdict) == VERDICT_FAIL;
	session.inconclusive |= verdict_of(session.verdict) == VERDICT_INCONC;
	session.in_case = false;
	standings_refresh(session.verdict->name);
	show(session.verdict);
	TALLOC_FREE(session.verdict);
	if (session.quit)
		return;
	record_by_hand();
	report_job_start(session.folder, !session.frontend->scripted || !builtin());
	if (session.started < session.queued)
		clock_schedule(&session.gap, BETWEEN_CASES);
}

static bool start_next(struct error *error)
{
	const struct case_info *info = runner_find(session.queue[session.started++], error);
	struct error loss;
	if (info && !evidence_end(session.evidence, &loss))
		report_loss(&loss);
	session.in_case = info && evidence_begin(session.evidence, info, error) &&
			  runner_start(info, !session.frontend->scripted, error);
	if (session.in_case)
		return true;
	session.queued = session.started;
	if (info)
		record_by_hand();
	return false;
}

/* A new run moves the files of the old one, so it waits for the reports. */
static bool may_start(void)
{
	return !session.in_case && session_busy() && !osmo_timer_pending(&session.gap) && !report_job_running();
}

bool session_busy(void)
{
	return session.in_case || session.started < session.queued;
}

bool session_run(const char *const *names, size_t count, struct error *error)
{
	if (session_busy())
		return error_set(error, "a case is running; abort ends it");
	for (size_t i = 0; i < count; i++)
		if (!runner_find(names[i], error))
			return false;
	talloc_free(session.queue);
	session.queue = talloc_array(session.memory, char *, count);
	for (size_t i = 0; i < count; i++)
		session.queue[i] = talloc_strdup(session.queue, names[i]);
	session.queued = count;
	session.started = 0;
	session.view->changes++;
	osmo_timer_del(&session.gap);
	return !may_start() || start_next(error);
}

bool session_in_campaign(enum campaign campaign, size_t index)
{
	return !runner_case_at(index)->needs && (campaign == CAMPAIGN_ALL || !standing_passed(index));
}

bool session_run_campaign(enum campaign campaign, struct error *error)
{
	const char **ids = NULL;
	size_t count = 0;
	for (size_t i = 0; runner_case_at(i); i++) {
		if (session_in_campaign(campaign, i)) {
			ids = talloc_realloc(session.memory, ids, const char *, count + 1);
			ids[count++] = runner_case_at(i)->id;
		}
	}
	bool ok = count ? session_run(ids, count, error) : campaign == CAMPAIGN_REST;
	if (!count && ok)
		error_set(error, "every case that applies has a PASS in %s", session.folder);
	else if (!count)
		error_set(error, "no case applies to this device");
	talloc_free(ids);
	return ok;
}

bool session_abort(const char *reason, struct error *error)
{
	bool between_cases = session_busy() && !runner_busy();
	session.queued = session.started;
	return between_cases || runner_operate("abort", reason, error);
}

size_t session_progress(size_t *total)
{
	*total = session.queued;
	return session.started;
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
	if (pace_waiting_by_hand() || session.verdict || pace_work_is_due())
		return false;
	if (session.view->prompt || clock_frozen())
		return true;
	return (!session_busy() || session.view->hold) && pace_device_settled();
}

/* True if it did anything. */
static bool do_deferred(void)
{
	uint64_t before = session.view->changes;
	struct error error;
	if (session.verdict)
		finish_case();
	if (may_start() && !start_next(&error))
		session.frontend->refused(error.text);
	if (!pace_follow_wait(&error))
		session.frontend->refused(error.text);
	return session.view->changes != before;
}

void session_turn(void)
{
	if (do_deferred())
		return;
	pace_set_clock(session.quit);
	loop_once();
	do_deferred();
}

static bool open_evidence(const char *out, struct error *error)
{
	session.folder = out ? talloc_strdup(session.memory, out) : state_new_folder(session.memory, error);
	if (session.folder)
		session.evidence = evidence_open(session.memory, session.folder, session.config, error);
	if (!session.evidence || !evidence_begin(session.evidence, NULL, error))
		return false;
	standings_open(session.memory, session.folder, session.config);
	return true;
}

static void wake(void *context)
{
	(void)context; /* session_turn() sees that the timer is no longer pending */
}

static void release_all(void)
{
	osmo_timer_del(&session.gap);
	pace_close();
	event_unlisten(&session.listener);
	runner_close();
	bench_close();
	TALLOC_FREE(session.memory);
}

bool session_open(struct options *options, const struct frontend *frontend, struct error *error)
{
	session = (typeof(session)){ .config = &options->config, .frontend = frontend, .listener.hear = hear };
	clock_init(builtin() ? TIME_PACED : TIME_WALL);
	if (!open_cases(session.config, error))
		return false;
	session.memory = talloc_new(NULL);
	session.view = view_create(session.memory);
	osmo_timer_setup(&session.gap, wake, NULL);
	pace_open(session.view, frontend->scripted);
	event_listen(&session.listener);
	if (!bench_open(session.config, error) || !open_evidence(options->out, error)) {
		release_all();
		return false;
	}
	mmi_set_operator_present(true);
	clock_set_mode(clock_mode()); /* the time that setting up took is no stall */

	struct error reply;
	if (!runner_command((const char *[]){ "cell", "A", "on" }, 3, &reply))
		event_log(false, "%s", reply.text);
	return true;
}

enum exit_status session_close(void)
{
	session_quit("the console was closed");
	if (session_busy())
		session_abort(session.quit, NULL);
	clock_schedule(&session.gap, ABORT_LIMIT);
	while (session.in_case && osmo_timer_pending(&session.gap) && (session.verdict || !pace_stands_still()))
		session_turn();
	session.inconclusive |= session.in_case;

	evidence_announce_reports(session.folder);
	report_job_wait();
	struct error error;
	bool ended = evidence_end(session.evidence, &error);
	if (!ended)
		complain("%s", error.text);
	bool reported = evidence_write_reports(session.folder, &error);
	if (!reported)
		complain("%s", error.text);
	release_all();
	if (session.failed || session.inconclusive)
		return session.failed ? EXIT_FAIL : EXIT_INCONC;
	return ended && reported && !session.evidence_lost ? EXIT_PASS : EXIT_USAGE;
}

void session_quit(const char *reason)
{
	if (!session.quit)
		session.quit = reason;
}

bool session_over(void)
{
	return session.quit;
}

const struct frontend *session_frontend(void)
{
	return session.frontend;
}

const struct view *session_view(void)
{
	return session.view;
}

const char *session_folder(void)
{
	return session.folder;
}
