/* sscon run: cases one after another, with no screen. */
#include "console/campaign/campaign.h"
#include "console/cli/case_folders.h"
#include "console/cli/results.h"
#include "console/cli/signals.h"
#include "console/cli/subcommands.h"
#include "console/evidence/evidence.h"
#include "console/ladder/event_text.h"
#include "console/ladder/time_text.h"
#include "stack/core/clock.h"
#include "stack/core/loop.h"
#include "stack/ss/mmi/mmi.h"

#include <errno.h>
#include <fcntl.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

/* A device that floods must not bury the steps in warnings. */
#define MAX_WARNINGS 50

static struct {
	const struct options *options;
	const struct case_info **cases;
	size_t case_count;
	struct results results;
	struct osmo_fd keyboard;
	bool operator_present;

	/* Of the running case. */
	usec_t start;
	unsigned warnings;
	bool loss_said;
} run;

static void show_progress(const struct event *event)
{
	struct time_text time = tenths_text(event->at - run.start);
	const char *text = or_empty(event->text);
	bool warning = (event->kind == EV_LOG || event->kind == EV_BENCH) && !event->ok;
	bool long_wait = event->kind == EV_WAIT && event->high >= SECONDS(10) && clock_mode() == TIME_WALL;

	if (event->kind == EV_CASE)
		print_progress("Running %s: %s", event->name, text);
	else if (event->kind == EV_STEP && event->state != STEP_RUNNING && event->state != STEP_NOT_RUN)
		print_progress("%8s  step %s %s%s%s", time.text, event->step,
			       get_value_string(step_state_names, event->state), *text ? ": " : "", text);
	else if (long_wait)
		print_progress("%8s  waiting, %.0f s at most: %s", time.text, (double)event->high / SECONDS(1), text);
	else if (warning && ++run.warnings <= MAX_WARNINGS)
		print_progress("%8s  warning: %s%s", time.text, text,
			       run.warnings == MAX_WARNINGS ? " (no more are shown)" : "");
}

static void say_loss(const char *why)
{
	if (!run.loss_said)
		complain("%s", why);
	run.loss_said = true;
}

static void heard(const struct event *event)
{
	if (event->kind == EV_BENCH && !event->ok && is(event->name, "evidence")) {
		say_loss(event->text);
	} else if (event->kind == EV_PROMPT && run.operator_present) {
		tcflush(STDIN_FILENO, TCIFLUSH); /* a late Enter for the last prompt must not confirm this one */
		bool question = is(event->name, get_value_string(mmi_action_names, MMI_ASK));
		print_progress("ACTION  %s  [%s]", or_empty(event->text),
			       question ? "type the answer" : "Enter when done");
	} else if (!run.options->quiet) {
		show_progress(event);
	}
}

/* A terminal gives one line to a read. */
static int read_answer(struct osmo_fd *keyboard, unsigned what)
{
	(void)what;
	char line[4097];
	ssize_t length = read(keyboard->fd, line, sizeof(line) - 1);
	if (length > 0) {
		line[length] = '\0';
		line[strcspn(line, "\r\n")] = '\0';
		mmi_answer(line);
	} else if (length == 0 || (errno != EINTR && errno != EAGAIN)) {
		osmo_fd_read_disable(keyboard);
		run.operator_present = false;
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

static void find_operator(void)
{
	int fd = run.options->config.link.type == LINK_BUILTIN ? -1 : open_terminal();
	osmo_fd_setup(&run.keyboard, fd, OSMO_FD_READ, read_answer, NULL, 0);
	run.operator_present = fd >= 0 && osmo_fd_register(&run.keyboard) == 0;
	mmi_set_operator_present(run.operator_present);
}

static bool passed_earlier(const struct case_info *info)
{
	const struct options *options = run.options;
	bool passed = options->resume && evidence_has_passed(options->out, info, &options->config);
	if (passed && !options->quiet)
		print_progress("Leaving out %s, which has passed in %s", info->id, options->out);
	return passed;
}

static void starting(void)
{
	if (clock_mode() == TIME_WALL)
		loop_for(0); /* the time spent on files since the last case is no stall of this one */
	run.start = clock_now();
	run.warnings = 0;
	run.loss_said = false;
}

static void ended(const struct event *verdict, const char *lost)
{
	if (lost)
		say_loss(lost);
	results_print(&run.results, verdict);
}

static void run_cases(void)
{
	struct tally *tally = &run.results.tally;
	struct error error;
	campaign_queue(run.cases, run.case_count);
	while (campaign_busy()) {
		if (!campaign_advance(&error))
			results_complain(&run.results, &error);
		if (campaign_busy() && !campaign_verdict_waits())
			loop_once();
		if (signals_stopped_by() && !tally->interrupted) {
			tally->interrupted = true;
			campaign_abort(signal_reason(signals_stopped_by()), NULL);
		}
	}
}

static bool choose_cases(struct error *error)
{
	const struct options *options = run.options;
	for (size_t i = 0; options->all ? runner_case_at(i) != NULL : i < options->argument_count; i++) {
		const struct case_info *info =
			options->all ? runner_case_at(i) : runner_find(options->arguments[i], error);
		if (!info && is(options->arguments[i], "all"))
			return error_set(error, "there is no case 'all'; did you mean --all?");
		if (!info)
			return false;
		run.cases = talloc_realloc(NULL, run.cases, const struct case_info *, i + 1);
		run.cases[run.case_count++] = info;
	}
	return run.case_count || error_set(error, "no cases were found");
}

static enum exit_status run_campaign(const struct options *options)
{
	const struct campaign_setup setup = {
		.config = &options->config,
		.folder = options->out,
		.quiet = options->quiet,
		.heard = heard,
		.ended = ended,
		.passed_earlier = passed_earlier,
		.starting = starting,
	};
	struct error error;
	if (!open_cases(&options->config, &error) || !choose_cases(&error)) {
		runner_close();
		return complain("%s", error.text);
	}
	if (!campaign_open(&setup, &run.results.tally, &error))
		return complain("%s", error.text);
	find_operator();
	run_cases();
	if (run.keyboard.fd >= 0)
		osmo_fd_close(&run.keyboard);
	if (!campaign_close(&error))
		results_complain(&run.results, &error);
	return results_finish(&run.results);
}

enum exit_status command_run(struct options *options)
{
	struct error error;
	if (!signals_open(NULL, &error))
		return complain("%s", error.text);
	clock_init(options->config.link.type == LINK_BUILTIN ? TIME_VIRTUAL : TIME_WALL);
	run.options = options;
	enum exit_status status = run_campaign(options);
	talloc_free(run.cases);
	signals_close();
	return status;
}
