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
#include <time.h>
#include <unistd.h>

/* A device that floods must not bury the steps in warnings. */
#define MAX_WARNINGS 50

static struct {
	const struct options *options;
	void *memory;
	struct case_list cases;
	struct results results;
	struct osmo_fd keyboard;
	bool operator_present;
	bool shows_progress, just_ended;
	struct osmo_timer_list tick; /* of the progress line, in real time */
	uint32_t open_prompt;	     /* its ticket, or 0 */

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
	if (event->kind == EV_OUTCOME && event->ticket == run.open_prompt)
		run.open_prompt = 0;
	if (event->kind == EV_BENCH && !event->ok && is(event->name, "evidence")) {
		say_loss(event->text);
	} else if (event->kind == EV_PROMPT && run.operator_present) {
		tcflush(STDIN_FILENO, TCIFLUSH); /* a late Enter for the last prompt must not confirm this one */
		run.open_prompt = event->ticket;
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
	run.open_prompt = 0;
	run.loss_said = false;
}

static void ended(const struct event *verdict, const char *lost)
{
	if (lost)
		say_loss(lost);
	results_print(&run.results, verdict);
	run.just_ended = true;
}

static void tick(void *context)
{
	(void)context;
	clock_schedule(&run.tick, SECONDS(1));
}

/* The line is the operator's while there is an answer to type. */
static void update_progress_line(void)
{
	static struct timespec last;
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC_COARSE, &now); /* a virtual clock turns the loop far more often than it ticks */
	if (!run.shows_progress || (clock_mode() != TIME_WALL && now.tv_nsec == last.tv_nsec && !run.just_ended))
		return;
	last = now;
	run.just_ended = false;
	struct progress progress = campaign_progress();
	status_line_set(run.open_prompt || !campaign_busy() ? "" : progress_text(&progress).text);
}

static void run_cases(void)
{
	struct tally *tally = &run.results.tally;
	struct error error;
	campaign_queue(run.cases.items, run.cases.count);
	run.shows_progress = !run.options->quiet && isatty(STDERR_FILENO);
	osmo_timer_setup(&run.tick, tick, NULL);
	if (run.shows_progress && clock_mode() == TIME_WALL)
		tick(NULL);
	while (campaign_busy()) {
		if (!campaign_advance(&error))
			results_complain(&run.results, &error);
		update_progress_line();
		if (campaign_busy() && !campaign_verdict_waits())
			loop_once();
		if (signals_stopped_by() && !tally->interrupted) {
			tally->interrupted = true;
			campaign_abort(signal_reason(signals_stopped_by()), NULL);
		}
	}
	osmo_timer_del(&run.tick);
	status_line_set("");
}

static bool find_cases(struct error *error)
{
	const struct choice *choice = &run.options->choice;
	if (!open_cases_for(&run.options->config, choice->names, choice->name_count, error))
		return false;
	for (size_t i = 0; i < choice->name_count; i++)
		if (is(choice->names[i], "all") && !runner_knows("all") && access("all", F_OK) != 0)
			return error_set(error, "there is no case 'all'; did you mean --all?");
	if (!choose_cases(run.memory, choice, &run.cases, error))
		return false;
	return run.cases.count || choice->failed_in || error_set(error, "no cases were found");
}

static enum exit_status run_campaign(const struct options *options)
{
	const struct campaign_setup setup = {
		.config = &options->config,
		.folder = options->out,
		.quiet = options->quiet,
		.is_virtual = clock_mode() == TIME_VIRTUAL,
		.heard = heard,
		.ended = ended,
		.passed_earlier = passed_earlier,
		.starting = starting,
	};
	struct error error;
	if (!find_cases(&error)) {
		runner_close();
		return complain("%s", error.text);
	}
	if (!run.cases.count) {
		runner_close();
		print_progress("There is nothing to repeat in %s", options->choice.failed_in);
		return EXIT_PASS;
	}
	if (options->choice.failed_in && !options->quiet)
		print_progress("Repeating what did not pass in %s", options->choice.failed_in);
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
	run.memory = talloc_new(NULL);
	enum exit_status status = run_campaign(options);
	talloc_free(run.memory);
	signals_close();
	return status;
}
