/* sscon run: cases one after another, with no screen. */
#include "console/cli/case_folders.h"
#include "console/cli/signals.h"
#include "console/cli/subcommands.h"
#include "console/evidence/evidence.h"
#include "console/evidence/verdict.h"
#include "console/ladder/event_text.h"
#include "console/ladder/time_text.h"
#include "stack/core/clock.h"
#include "stack/rat/bench.h"
#include "stack/ss/mmi/mmi.h"
#include "stack/ss/ss.h"

#include <errno.h>
#include <fcntl.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

/* A device that floods must not bury the steps in warnings. */
#define MAX_WARNINGS 50

struct campaign {
	const struct options *options;
	const struct case_info **cases;
	size_t case_count;
	struct evidence *evidence; /* or NULL */
	struct tally tally;
	struct event_listener listener;
	struct osmo_fd keyboard;
	bool operator_present;
	bool evidence_lost;

	/* Of the running case. */
	usec_t start;
	unsigned warnings;
	bool loss_said;
	struct event *verdict;
};

static void show_progress(struct campaign *campaign, const struct event *event)
{
	struct time_text time = tenths_text(event->at - campaign->start);
	const char *text = or_empty(event->text);
	bool warning = (event->kind == EV_LOG || event->kind == EV_BENCH) && !event->ok;
	bool long_wait = event->kind == EV_WAIT && event->high >= SECONDS(10) && clock_mode() == TIME_WALL;

	if (event->kind == EV_CASE)
		print_progress("Running %s: %s", event->name, text);
	else if (event->kind == EV_STEP && !is(event->name, "running") && !is(event->name, "not-run"))
		print_progress("%8s  step %s %s%s%s", time.text, event->step, event->name, *text ? ": " : "", text);
	else if (long_wait)
		print_progress("%8s  waiting, %.0f s at most: %s", time.text, (double)event->high / SECONDS(1), text);
	else if (warning && ++campaign->warnings <= MAX_WARNINGS)
		print_progress("%8s  warning: %s%s", time.text, text,
			       campaign->warnings == MAX_WARNINGS ? " (no more are shown)" : "");
}

static void say_loss(struct campaign *campaign, const char *why)
{
	if (!campaign->loss_said)
		complain("%s", why);
	campaign->loss_said = campaign->evidence_lost = true;
}

static void hear(void *context, const struct event *event)
{
	struct campaign *campaign = context;
	if (event->kind == EV_VERDICT && !campaign->verdict) {
		campaign->verdict = event_copy(campaign, event);
	} else if (event->kind == EV_BENCH && !event->ok && is(event->name, "evidence")) {
		say_loss(campaign, event->text);
	} else if (event->kind == EV_PROMPT && campaign->operator_present) {
		tcflush(STDIN_FILENO, TCIFLUSH); /* a late Enter for the last prompt does not vouch for this one */
		bool question = is(event->name, get_value_string(mmi_action_names, MMI_ASK));
		print_progress("ACTION  %s  [%s]", or_empty(event->text),
			       question ? "type the answer" : "Enter when done");
	} else if (!campaign->options->quiet) {
		show_progress(campaign, event);
	}
}

/* A terminal gives one line to a read. */
static int read_answer(struct osmo_fd *keyboard, unsigned what)
{
	(void)what;
	struct campaign *campaign = keyboard->data;
	char line[4097];
	ssize_t length = read(keyboard->fd, line, sizeof(line) - 1);
	if (length > 0) {
		line[length] = '\0';
		line[strcspn(line, "\r\n")] = '\0';
		mmi_answer(line);
	} else if (length == 0 || (errno != EINTR && errno != EAGAIN)) {
		osmo_fd_read_disable(keyboard);
		campaign->operator_present = false;
		mmi_set_operator_present(false);
		runner_operate("abort", "the operator's input ended", NULL);
	}
	return 0;
}

/* The terminal is opened anew: osmo_fd_register() would leave the shell's own descriptor non-blocking. */
static int open_terminal(void)
{
	const char *name = ttyname(STDIN_FILENO);
	pid_t foreground = tcgetpgrp(STDIN_FILENO);
	if (!name || (foreground >= 0 && foreground != getpgrp()))
		return -1;
	return open(foreground >= 0 ? "/dev/tty" : name, O_RDONLY | O_NOCTTY | O_CLOEXEC);
}

static void meet_operator(struct campaign *campaign)
{
	int fd = campaign->options->config.link.type == LINK_BUILTIN ? -1 : open_terminal();
	osmo_fd_setup(&campaign->keyboard, fd, OSMO_FD_READ, read_answer, campaign, 0);
	campaign->operator_present = fd >= 0 && osmo_fd_register(&campaign->keyboard) == 0;
	mmi_set_operator_present(campaign->operator_present);
}

static void await_verdict(struct campaign *campaign)
{
	bool aborted = false;
	while (!campaign->verdict) {
		if (signals_stopped_by() && !aborted) {
			runner_operate("abort", signal_reason(signals_stopped_by()), NULL);
			aborted = true;
		} else {
			loop_once();
		}
	}
}

/* False if the bench is in no state for this case or any further one. */
static bool run_case(struct campaign *campaign, const struct case_info *info, struct error *error)
{
	if (campaign->evidence && !evidence_begin(campaign->evidence, info, error))
		return false;
	if (clock_mode() == TIME_WALL)
		loop_for(0); /* the time spent on files since the last case is no stall of this one */
	campaign->start = clock_now();
	campaign->warnings = 0;
	campaign->loss_said = false;
	if (!runner_start(info, false, error))
		return false;
	await_verdict(campaign);

	struct error lost;
	if (campaign->evidence && !evidence_end(campaign->evidence, &lost)) {
		say_loss(campaign, lost.text);
		verdict_lose_evidence(&campaign->verdict, lost.text);
	}
	tally_print(&campaign->tally, campaign->verdict);
	TALLOC_FREE(campaign->verdict);
	return true;
}

static void run_cases(struct campaign *campaign)
{
	const struct options *options = campaign->options;
	for (size_t i = 0; i < campaign->case_count; i++) {
		const struct case_info *info = campaign->cases[i];
		struct error error;
		if (options->resume && evidence_has_passed(options->out, info, &options->config)) {
			campaign->tally.passed_earlier++;
			if (!options->quiet)
				print_progress("Leaving out %s, which has passed in %s", info->id, options->out);
		} else if (signals_stopped_by() || campaign->tally.trouble) {
			campaign->tally.verdicts[VERDICT_NONE]++;
		} else if (!run_case(campaign, info, &error)) {
			campaign->tally.verdicts[VERDICT_NONE]++;
			tally_complain(&campaign->tally, &error);
		}
	}
}

static bool choose_cases(struct campaign *campaign, struct error *error)
{
	const struct options *options = campaign->options;
	for (size_t i = 0; options->all ? runner_case_at(i) != NULL : i < options->argument_count; i++) {
		const struct case_info *info =
			options->all ? runner_case_at(i) : runner_find(options->arguments[i], error);
		if (!info && is(options->arguments[i], "all"))
			return error_set(error, "there is no case 'all'; did you mean --all?");
		if (!info)
			return false;
		campaign->cases = talloc_realloc(campaign, campaign->cases, const struct case_info *, i + 1);
		campaign->cases[campaign->case_count++] = info;
	}
	return campaign->case_count || error_set(error, "no cases were found");
}

static bool open_evidence(struct campaign *campaign, struct error *error)
{
	const struct options *options = campaign->options;
	if (options->out)
		campaign->evidence = evidence_open(campaign, options->out, &options->config, error);
	return !options->out || campaign->evidence;
}

static enum exit_status run_campaign(struct campaign *campaign)
{
	const struct options *options = campaign->options;
	struct error error;
	if (!open_cases(&options->config, &error) || !choose_cases(campaign, &error) ||
	    !open_evidence(campaign, &error) || !bench_open(&options->config, &error)) {
		runner_close();
		return complain("%s", error.text);
	}
	meet_operator(campaign);
	event_listen(&campaign->listener);
	run_cases(campaign);
	event_unlisten(&campaign->listener);
	runner_close();
	bench_close();
	if (campaign->keyboard.fd >= 0)
		osmo_fd_close(&campaign->keyboard);

	bool any_run = campaign->tally.verdicts[VERDICT_NONE] < campaign->case_count;
	if (options->out && any_run && !options->quiet)
		evidence_announce_reports(options->out);
	if (options->out && any_run && !evidence_write_reports(options->out, &error))
		tally_complain(&campaign->tally, &error);
	enum exit_status status = tally_finish(&campaign->tally);
	return status == EXIT_PASS && (signals_stopped_by() || campaign->evidence_lost) ? EXIT_INCONC : status;
}

enum exit_status command_run(struct options *options)
{
	struct error error;
	if (!signals_open(NULL, &error))
		return complain("%s", error.text);
	clock_init(options->config.link.type == LINK_BUILTIN ? TIME_VIRTUAL : TIME_WALL);
	struct campaign *campaign = talloc(NULL, struct campaign);
	*campaign = (struct campaign){ .options = options, .listener = { .hear = hear, .context = campaign } };
	enum exit_status status = run_campaign(campaign);
	talloc_free(campaign);
	signals_close();
	return status;
}
