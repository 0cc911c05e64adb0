#include "console/prompt/plain.h"

#include "console/cli/signals.h"
#include "console/inspect/ladders.h"
#include "console/ladder/event_text.h"
#include "console/ladder/reading.h"
#include "console/ladder/search.h"
#include "console/prompt/commands.h"
#include "console/prompt/help.h"
#include "console/prompt/line.h"
#include "console/prompt/script.h"
#include "console/prompt/session.h"
#include "stack/core/clock.h"
#include "stack/core/printable.h"

#include <osmocom/core/talloc.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include <readline/readline.h>

static struct {
	bool editing; /* readline has its prompt on the terminal */
	bool abort_offered;
	struct inspection *tap; /* while `open --tap` listens */
	struct termios modes;	/* as they were before readline */
} plain;

PRINTF_LIKE(1) static void print(const char *format, ...)
{
	char text[2048], safe[4 * sizeof(text)];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	if (plain.editing)
		rl_clear_visible_line();
	if (puts(text_printable(safe, sizeof(safe), text)) < 0 || fflush(stdout)) {
		session_note_refusal();
		session_quit("the output could not be written");
	}
	if (plain.editing)
		rl_forced_update_display();
}

static void print_checks(const struct event *step)
{
	for (const struct event_check *check = step->checks; check < step->checks + step->check_count; check++)
		if (!check->ok)
			print("%18s%s: expected %s, received %s", "", or_empty(check->field), or_empty(check->expected),
			      check->observed ? check->observed : "nothing");
}

static void print_row(const struct row *row)
{
	char way[16] = "";
	if (row->direction)
		snprintf(way, sizeof(way), row->direction == UPLINK ? "%s->SS " : "SS->%s ", row_device(row));
	const char *summary = row_summary(row), *gap = !*summary || !*row->name ? "" : row->direction ? "  " : ": ";
	if (row->kind == EV_VERDICT)
		print("%s%s%s", row->name, *summary ? " " : "", summary); /* the line of `sscon run` */
	else
		print("%8s %7s  %s%s%s%s%s", tenths_text(row->time).text, since_text(row->since).text, way, row->name,
		      gap, summary, row->by_hand && row->direction ? " (by hand)" : "");
}

static void print_progress_of_queue(void)
{
	struct progress progress = campaign_progress();
	print("%s", progress_text(&progress).text);
}

static void heard(const struct event *event, const struct row *row)
{
	if (row)
		print_row(row);
	const struct view *view = session_view();
	if (event->kind == EV_STEP)
		print_checks(event);
	else if (event->kind == EV_PROMPT)
		print("ACTION %s (then %s)", view->prompt->text,
		      strcmp(view->prompt->name, "ask") ? "done" : "done ANSWER");
	else if (event->kind == EV_HOLD && view->hold)
		print("PAUSED before step %s (continue, step, skip or abort)", view->hold->step);
	else if (event->kind == EV_WAIT && view->wait && !session_frontend()->scripted)
		print("%18sstep %s waits%s%s: %s", "", view->wait->step, event->high ? " up to " : "",
		      event->high ? minutes_text(event->high).text : "", view->wait->text);
	else if (event->kind == EV_VERDICT && campaign_busy() && !session_frontend()->scripted)
		print_progress_of_queue();
	if (event->kind == EV_BENCH && !event->ok && session_frontend()->scripted)
		complain("%s", event->text);
}

static void refused(const char *why)
{
	session_note_refusal();
	if (session_frontend()->scripted)
		complain("line %u: %s", script_line_number(), why);
	else
		print("%s", why);
}

static void show_text(const char *title, const char *text)
{
	(void)title;
	while (*text) {
		size_t length = strcspn(text, "\n");
		print("%.*s", (int)length, text);
		text += length + (text[length] != '\0');
	}
}

static void print_captured(void *unused, const struct row *row)
{
	(void)unused;
	char line[2048];
	print("%s", ladders_line(line, sizeof(line), row));
}

/* Also frees its talloc parent, which is its sink. */
static struct reply conclude(struct inspection *inspection)
{
	while (inspection_go_on(inspection))
		continue;
	const struct error *trouble = &inspection_totals(inspection)->trouble;
	struct reply reply = reply_of(!*trouble->text, trouble);
	talloc_free(talloc_parent(inspection));
	return reply;
}

static struct reply open_capture(const char *path)
{
	bool is_live = !strcmp(path, TAP_ARGUMENT);
	struct inspection *inspection = is_live ? plain.tap : NULL;
	if (inspection) {
		plain.tap = NULL;
		return conclude(inspection);
	}
	if (is_live && session_frontend()->scripted)
		return reply_failed("a script listens to the tap with sscon inspect --tap");
	struct error error;
	struct inspection_sink *sink = ladders_create(NULL, (struct ladders_reader){ print_captured, NULL, is_live });
	inspection = is_live ? inspection_listen(sink, &session_config()->link, NULL, sink, &error)
			     : inspection_open(sink, path, NULL, sink, &error);
	if (!inspection) {
		talloc_free(sink);
		return reply_of(false, &error);
	}
	if (!is_live)
		return conclude(inspection);
	plain.tap = inspection;
	return reply_ok("listening for GSMTAP on %s; open --tap again ends it", inspection_source(inspection));
}

static struct reply open_recording(const char *folder)
{
	if (!strcmp(folder, TAP_ARGUMENT))
		return open_capture(folder);
	if (runner_busy() && clock_mode() == TIME_WALL)
		return reply_failed("reading a recording would take the cell off the air; let the case end first");
	if (is_capture_file(folder))
		return open_capture(folder);
	struct error error;
	struct view *recording = read_recording(folder, &error);
	if (!recording)
		return reply_of(false, &error);
	for (uint64_t number = recording->first; number < recording->end; number++) {
		const struct row *row = view_row(recording, number);
		print_row(row);
		for (const struct judgement *judgement = row->judgements; judgement; judgement = judgement->next)
			print_checks(judgement->step);
	}
	talloc_free(recording);
	return REPLY_OK;
}

static struct reply print_matches(const char *text)
{
	if (!text)
		return reply_failed("usage: search TEXT");
	const struct view *view = session_view();
	struct search search = { .text = text };
	size_t found = 0;
	for (uint64_t number = view->first; number < view->end; number++) {
		if (search_finds(&search, view_row(view, number))) {
			print_row(view_row(view, number));
			found++;
		}
	}
	return reply_ok("%zu found", found);
}

static void execute(const char *line)
{
	const struct prompt_command *command;
	struct reply reply = prompt_execute(line, &command);
	if (!reply.ok)
		refused(reply.text);
	else if (*reply.text)
		print("%s", reply.text);
}

static void entered(const char *line)
{
	plain.editing = plain.abort_offered = false;
	struct error why;
	if (!line)
		session_quit("the input ended");
	else if (*line)
		execute(line);
	else if (!session_confirm(&why))
		refused(why.text);
	plain.editing = !session_over();
	if (session_over())
		line_close(); /* or readline would show its prompt again */
}

static int read_key(struct osmo_fd *input, unsigned what)
{
	(void)input, (void)what;
	if (plain.editing)
		rl_callback_read_char();
	return 0;
}

static void interrupt(void)
{
	bool was_typing = rl_end;
	line_clear();
	if (plain.abort_offered && campaign_busy())
		campaign_abort(NULL, NULL);
	else if (campaign_busy())
		print("Press Ctrl-C again to abort the case.");
	else if (was_typing)
		print("%s", "");
	else
		session_quit("the operator quit");
	plain.abort_offered = !plain.abort_offered && campaign_busy();
}

static void on_signal(int number)
{
	if (number == SIGINT && plain.editing) {
		interrupt();
	} else if (number == SIGWINCH || number == SIGCONT) {
		if (plain.editing && number == SIGCONT) { /* the shell has had the terminal */
			rl_deprep_terminal();
			rl_prep_terminal(1);
		}
		if (plain.editing)
			rl_resize_terminal();
	} else {
		session_note_refusal();
		session_quit(signal_reason(number));
	}
}

static void suspend(int number)
{
	(void)number;
	tcsetattr(STDIN_FILENO, TCSANOW, &plain.modes);
	raise(SIGSTOP);
}

static void converse(const struct options *options)
{
	struct osmo_fd input = { 0 };
	stream_watch(&input, STDIN_FILENO, OSMO_FD_READ, read_key);
	print("sscon saves to %s", campaign_folder());
	print("Type help for the commands, cases for the cases, and Enter when an ACTION is done.");
	if (options->resume)
		print("run rest goes on with the cases that have no PASS there yet.");
	if (!isatty(STDOUT_FILENO))
		rl_outstream = stderr;
	tcgetattr(STDIN_FILENO, &plain.modes);
	sigaction(SIGTSTP, &(struct sigaction){ .sa_handler = suspend, .sa_flags = SA_RESTART }, NULL);
	line_open(entered);
	plain.editing = true;
	while (!session_over())
		session_turn();
	if (plain.editing) {
		rl_clear_visible_line();
		plain.editing = false;
		line_close();
	}
	osmo_fd_unregister(&input);
	if (plain.tap)
		open_capture(TAP_ARGUMENT);
}

enum exit_status plain_run(struct options *options)
{
	struct frontend frontend = {
		.scripted = !isatty(STDIN_FILENO),
		.heard = heard,
		.refused = refused,
		.show_text = show_text,
		.show_cases = help_cases,
		.show_steps = help_steps,
		.open_recording = open_recording,
		.search = print_matches,
	};
	struct error error;
	if (!signals_open(on_signal, &error))
		return complain("%s", error.text);
	if (!session_open(options, &frontend, &error)) {
		signals_close();
		return complain("%s", error.text);
	}
	if (frontend.scripted) {
		print_progress("sscon saves to %s", campaign_folder());
		script_follow(execute);
	} else {
		converse(options);
	}
	enum exit_status status = session_close();
	signals_close();
	return frontend.scripted ? status : EXIT_PASS;
}
