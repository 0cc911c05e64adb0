#include "console/campaign/campaign.h"

#include "console/campaign/report_job.h"
#include "console/evidence/evidence.h"
#include "console/evidence/queue_file.h"
#include "console/evidence/state_folder.h"
#include "console/ladder/event_text.h"
#include "stack/core/clock.h"
#include "stack/rat/bench.h"

#include <osmocom/core/talloc.h>
#include <time.h>

static struct {
	void *memory;
	struct campaign_setup setup;
	struct tally *tally;
	struct event_listener listener;
	struct evidence *evidence; /* or NULL */
	bool has_results;	   /* for the reports */

	const struct case_info **queue;
	size_t queued, taken;
	size_t verdicts[VERDICT_COUNT]; /* of this queue */
	usec_t queued_at;		/* by the wall */
	const struct case_info *last_case;
	usec_t case_started_at;
	struct osmo_timer_list gap;
	usec_t time_zero;
	bool in_case, winding_down, guided;
	struct event *verdict; /* kept from the front end until its evidence is safe */
} campaign;

static void hear(void *context, const struct event *event)
{
	(void)context;
	if (event->kind == EV_BENCH && !event->ok && is(event->name, "evidence"))
		campaign.tally->evidence_lost = true;
	if (event->kind != EV_VERDICT)
		campaign.setup.heard(event);
	else if (!campaign.verdict)
		campaign.verdict = event_copy(campaign.memory, event);
}

static bool end_recording(struct error *loss)
{
	bool whole = !campaign.evidence || evidence_end(campaign.evidence, loss);
	campaign.tally->evidence_lost |= !whole;
	return whole;
}

static bool begin_recording(const struct case_info *info, struct error *error)
{
	campaign.time_zero = clock_now();
	return evidence_begin(campaign.evidence, info, error);
}

static void record_by_hand(void)
{
	struct error loss;
	if (campaign.setup.at_prompt && !begin_recording(NULL, &loss))
		event_bench(false, "evidence", "%s", loss.text);
}

/* With no cases, it only takes those that have run off the list. */
static void note_queue(const struct case_info *const *cases, size_t count)
{
	struct error loss;
	if (campaign.evidence && !queue_file_update(campaign.setup.folder, cases, count, &loss))
		event_bench(false, "evidence", "%s", loss.text);
}

static void finish_case(void)
{
	const struct campaign_setup *setup = &campaign.setup;
	struct error loss;
	bool whole = end_recording(&loss);
	if (!whole)
		verdict_lose_evidence(&campaign.verdict, loss.text);
	campaign.tally->verdicts[verdict_of(campaign.verdict)]++;
	campaign.verdicts[verdict_of(campaign.verdict)]++;
	campaign.has_results = true;
	campaign.in_case = false;
	setup->ended(campaign.verdict, whole ? NULL : loss.text);
	TALLOC_FREE(campaign.verdict);
	if (!campaign_busy())
		note_queue(NULL, 0);
	if (campaign.winding_down)
		return;

	record_by_hand();
	if (setup->at_prompt) /* only a script with the built-in device can afford to wait for them */
		report_job_start(setup->folder, setup->guided || setup->config->link.type != LINK_BUILTIN);
	if (setup->gap && campaign_busy())
		clock_schedule(&campaign.gap, setup->gap);
}

static void drop_rest(void)
{
	campaign.tally->verdicts[VERDICT_NONE] += campaign.queued - campaign.taken;
	campaign.queued = campaign.taken;
}

static bool start_case(const struct case_info *info, struct error *error)
{
	struct error loss;
	if (!end_recording(&loss))
		event_bench(false, "evidence", "%s", loss.text);
	if (campaign.evidence && !begin_recording(info, error))
		return false;
	if (campaign.evidence && campaign.taken == 1)
		state_note_evidence(campaign.setup.folder);
	if (campaign.setup.starting)
		campaign.setup.starting();
	campaign.last_case = info;
	campaign.case_started_at = clock_now();
	return campaign.in_case = runner_start(info, campaign.guided, error);
}

/* A new run moves the files of the old one, so it waits for the reports. */
static bool next_is_due(void)
{
	return !campaign.in_case && campaign_busy() && !osmo_timer_pending(&campaign.gap) && !report_job_running();
}

bool campaign_advance(struct error *error)
{
	if (campaign.verdict)
		finish_case();
	while (!campaign.winding_down && next_is_due()) {
		if (!start_case(campaign.queue[campaign.taken++], error)) {
			campaign.tally->verdicts[VERDICT_NONE]++;
			drop_rest();
			record_by_hand();
			return false;
		}
	}
	return true;
}

/* libosmocore's own clock is sscon's. */
static usec_t wall_now(void)
{
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return SECONDS(now.tv_sec) + now.tv_nsec / 1000;
}

void campaign_queue(const struct case_info *const *cases, size_t count)
{
	OSMO_ASSERT(!campaign_busy());
	talloc_free(campaign.queue);
	campaign.queue = talloc_array(campaign.memory, const struct case_info *, count);
	campaign.queued = campaign.taken = 0;
	for (size_t i = 0; i < count; i++)
		if (!campaign.setup.passed_earlier || !campaign.setup.passed_earlier(cases[i]))
			campaign.queue[campaign.queued++] = cases[i];
	campaign.tally->passed_earlier += count - campaign.queued;
	campaign.has_results |= count > campaign.queued;
	memset(campaign.verdicts, 0, sizeof(campaign.verdicts));
	campaign.queued_at = wall_now();
	osmo_timer_del(&campaign.gap);
	if (campaign.queued > 1)
		note_queue(campaign.queue, campaign.queued);
}

void campaign_guide(bool guided)
{
	campaign.guided = guided;
}

bool campaign_abort(const char *reason, struct error *error)
{
	bool between_cases = campaign_busy() && !runner_busy();
	drop_rest();
	return between_cases || runner_operate("abort", reason, error);
}

void campaign_wind_down(void)
{
	campaign.winding_down = true;
}

bool campaign_busy(void)
{
	return campaign.in_case || campaign.taken < campaign.queued;
}

bool campaign_verdict_waits(void)
{
	return campaign.verdict;
}

const struct case_info *campaign_last_case(void)
{
	return campaign.last_case;
}

struct progress campaign_progress(void)
{
	struct progress progress = { .total = campaign.queued,
				     .done = campaign.taken - campaign.in_case,
				     .wall_spent = wall_now() - campaign.queued_at,
				     .is_virtual = campaign.setup.is_virtual };
	memcpy(progress.verdicts, campaign.verdicts, sizeof(progress.verdicts));
	for (size_t i = 0; i < campaign.queued; i++) {
		usec_t duration = campaign.queue[i]->needs ? 0 : campaign.queue[i]->duration;
		if (i < progress.done)
			progress.behind += duration;
		else if (i < campaign.taken)
			progress.left += OSMO_MAX(duration - (clock_now() - campaign.case_started_at), 0);
		else
			progress.left += campaign.setup.gap + duration;
	}
	return progress;
}

const char *campaign_folder(void)
{
	return campaign.setup.folder;
}

usec_t campaign_time_zero(void)
{
	return campaign.time_zero;
}

static bool open_folder(struct error *error)
{
	campaign.evidence = evidence_open(campaign.memory, campaign.setup.folder, campaign.setup.config, error);
	return campaign.evidence;
}

/* A folder that was named comes before the bench, so that a second sscon is told of the first and not of a port in use.
 * A state folder comes after it, so that a bench which does not open leaves none behind. */
static bool open_parts(struct error *error)
{
	struct campaign_setup *setup = &campaign.setup;
	if ((setup->folder && !open_folder(error)) || !bench_open(setup->config, error))
		return false;
	if (!setup->at_prompt)
		return true;
	if (!setup->folder) {
		setup->folder = state_new_folder(campaign.memory, error);
		if (!setup->folder || !open_folder(error))
			return false;
	}
	return begin_recording(NULL, error);
}

static void close_bench(void)
{
	osmo_timer_del(&campaign.gap);
	event_unlisten(&campaign.listener);
	runner_close();
	bench_close();
}

static void wake(void *context)
{
	(void)context; /* campaign_advance() sees that the timer is no longer pending */
}

bool campaign_open(const struct campaign_setup *setup, struct tally *tally, struct error *error)
{
	campaign = (typeof(campaign)){ .memory = talloc_new(NULL),
				       .setup = *setup,
				       .guided = setup->guided,
				       .tally = tally,
				       .listener.hear = hear };
	osmo_timer_setup(&campaign.gap, wake, NULL);
	event_listen(&campaign.listener);
	if (open_parts(error))
		return true;
	close_bench();
	TALLOC_FREE(campaign.memory);
	return false;
}

bool campaign_close(struct error *error)
{
	const struct campaign_setup *setup = &campaign.setup;
	campaign.tally->verdicts[VERDICT_INCONC] += campaign.in_case;
	bool reports_due = setup->folder && (campaign.has_results || setup->at_prompt);
	if (reports_due && !setup->quiet)
		evidence_announce_reports(setup->folder);
	report_job_wait();
	struct error loss;
	if (!end_recording(&loss))
		complain("%s", loss.text);
	close_bench();
	bool reported = !reports_due || evidence_write_reports(setup->folder, error);
	campaign.tally->evidence_lost |= !reported;
	TALLOC_FREE(campaign.memory);
	return reported;
}
