#include "console/ui/screen.h"

#include "console/cli/signals.h"
#include "console/inspect/inspection.h"
#include "console/ladder/event_text.h"
#include "console/ladder/reading.h"
#include "console/prompt/commands.h"
#include "console/prompt/help.h"
#include "console/prompt/pace.h"
#include "console/ui/keys.h"
#include "console/ui/terminal.h"
#include "console/ui/ui.h"
#include "stack/core/clock.h"
#include "stack/core/printable.h"

#include <osmocom/core/talloc.h>
#include <signal.h>
#include <string.h>

/* However many events come, the screen is drawn no more often than this. Keys are echoed at once. */
#define SOON MILLISECONDS(50)
#define TICK MILLISECONDS(200)

struct ui ui;

static struct {
	struct osmo_fd timer;
	usec_t scheduled; /* SOON, TICK or 0 */
	uint64_t drawn_changes;
	bool drawn_frozen;
	bool stale; /* to be drawn at once */
	bool lost;
	bool has_shown_text; /* for the last command */
	char *verdicts;	     /* left on the terminal at the end */
} screen;

const struct view *ui_view(void)
{
	return ui.recording ? ui.recording : session_view();
}

void ui_follow_session(void)
{
	reading_cancel();
	TALLOC_FREE(ui.recording);
	ui.scene = SCENE_LADDER;
	ui.browsing = ui.zoomed = false;
	ladder_select(NO_ROW);
}

void ui_execute(const char *line)
{
	const struct prompt_command *command;
	screen.has_shown_text = false;
	ui.reply = prompt_execute(line, &command);
	if (ui.reply.ok && command && command->acts && !screen.has_shown_text)
		ui_follow_session();
}

static void show_verdict(const struct row *row)
{
	char safe[2048];
	screen.verdicts = talloc_asprintf_append(screen.verdicts, "%s", text_printable(safe, sizeof(safe), row->name));
	screen.verdicts = talloc_asprintf_append(screen.verdicts, "%s%s\n", *row_summary(row) ? " " : "",
						 text_printable(safe, sizeof(safe), row_summary(row)));
	ui.question = QUESTION_NONE;
	ui.reply = REPLY_OK;
	const struct view_run *run = view_last_run(session_view());
	if (!ui.recording && !ui.browsing && run)
		ladder_select(run->culprit);
}

static void heard(const struct event *event, const struct row *row)
{
	if (event->kind == EV_VERDICT)
		show_verdict(row);
	else if (event->kind == EV_CASE && !ui.recording && !ui.browsing)
		ladder_select(NO_ROW);
	else if (event->kind == EV_PROMPT)
		ui.reply = REPLY_OK; /* it would seem to be about the new action */
	else if (event->kind == EV_LOG && is(event->name, LOG_OF_CLIENT) && ui.scene == SCENE_PICKER)
		ui.scene = SCENE_LADDER;
}

static void refused(const char *why)
{
	ui.reply = reply_failed("%s", why);
}

static void show_text(const char *title, const char *text)
{
	if (ui.scene != SCENE_TEXT)
		ui.scene_below_text = ui.scene;
	ui.scene = SCENE_TEXT;
	screen.has_shown_text = true;
	pager_open(title, text);
}

static void show_cases(const struct case_list *cases, const char *listed_by)
{
	picker_show(cases, listed_by);
	ui.scene = SCENE_PICKER;
}

static void show_recording(struct view *recording, const char *folder_or_why)
{
	screen.stale = true;
	if (!recording) {
		refused(folder_or_why);
		return;
	}
	ui.reply = REPLY_OK;
	ui_follow_session();
	ui.recording = recording;
	ui.recording_folder = talloc_strdup(recording, folder_or_why);
	ui.browsing = true;
	uint64_t start = recording->last_message == NO_ROW ? recording->end - 1 : recording->last_message;
	if (recording->is_capture)
		start = recording->end - 1; /* the totals, below the findings */
	for (uint32_t number = recording->run_count; view_run(recording, number); number--)
		if (view_run(recording, number)->culprit != NO_ROW)
			start = view_run(recording, number)->culprit;
	ladder_select(start);
}

static void schedule(usec_t delay)
{
	screen.scheduled = delay;
	wall_timer_set(&screen.timer, delay);
}

static void draw_soon(void)
{
	if (screen.scheduled != SOON)
		schedule(SOON);
}

static struct reply open_tap(void)
{
	struct error error;
	ui_follow_session();
	ui.recording = reading_of_tap(&ui.config->link, draw_soon, &ui.recording_folder, &error);
	if (!ui.recording)
		return reply_of(false, &error);
	return reply_ok("listening for GSMTAP on %s; Esc ends it", ui.recording_folder);
}

static struct reply open_recording(const char *folder)
{
	if (!strcmp(folder, TAP_ARGUMENT))
		return open_tap();
	struct error error;
	if (!reading_start(folder, show_recording, &error))
		return reply_of(false, &error);
	return reply_ok("reading %s; Esc gives up", folder);
}

static void redraw(void)
{
	if (!screen.lost)
		layout_draw();
	screen.stale = false;
	screen.drawn_changes = session_view()->changes;
	screen.drawn_frozen = clock_frozen();
	schedule((campaign_busy() || pace_waiting()) && !clock_frozen() ? TICK : 0);
}

static int on_timer(struct osmo_fd *timer, unsigned what)
{
	(void)timer, (void)what;
	redraw();
	return 0;
}

static void on_keys_done(void)
{
	screen.stale = true;
}

static void on_lost(void)
{
	screen.lost = true;
	session_quit("the terminal was lost");
}

static void on_signal(int number)
{
	if (number == SIGWINCH || number == SIGCONT) {
		terminal_resize();
		screen.stale = true;
	} else if (number == SIGHUP) {
		on_lost();
	} else {
		session_quit(signal_reason(number));
	}
}

static void serve(void)
{
	redraw();
	while (!session_over()) {
		session_turn();
		bool changed = session_view()->changes != screen.drawn_changes || clock_frozen() != screen.drawn_frozen;
		if (screen.stale)
			redraw();
		else if (changed)
			draw_soon();
	}
}

static bool take_terminal(const struct options *options, struct error *error)
{
	static const struct terminal_ops ops = { keys_press, on_keys_done, on_lost };
	if (!terminal_open(&ops, error))
		return false;
	picker_open();
	if (options->resume)
		picker_point_at(NULL);
	input_open();
	wall_timer_open(&screen.timer, on_timer);
	serve();
	osmo_fd_close(&screen.timer);
	input_close();
	terminal_close();
	pager_close();
	picker_close();
	reading_cancel();
	TALLOC_FREE(ui.recording);
	return true;
}

enum exit_status screen_run(struct options *options)
{
	static const struct frontend frontend = {
		.heard = heard,
		.refused = refused,
		.show_text = show_text,
		.show_cases = show_cases,
		.show_steps = help_steps,
		.open_recording = open_recording,
		.search = ladder_search,
	};
	struct error error;
	ui = (struct ui){ .config = &options->config, .scene = SCENE_PICKER };
	if (!signals_open(on_signal, &error))
		return complain("%s", error.text);
	if (!session_open(options, &frontend, &error)) {
		signals_close();
		return complain("%s", error.text);
	}
	char folder[1024];
	text_printable(folder, sizeof(folder), campaign_folder());
	screen.verdicts = talloc_strdup(NULL, "");
	bool ok = take_terminal(options, &error);
	session_close();
	signals_close();
	if (ok)
		printf("%sThe evidence is in %s\n", screen.verdicts, folder);
	talloc_free(screen.verdicts);
	return ok ? EXIT_PASS : complain("%s", error.text);
}
