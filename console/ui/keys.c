#include "console/ui/keys.h"

#include "console/ladder/reading.h"
#include "console/prompt/line.h"
#include "console/prompt/pace.h"
#include "console/ui/terminal.h"
#include "console/ui/ui.h"

#include <string.h>

#define ENTER '\r'
#define FAR (1 << 24)

enum situation {
	ANYWHERE = 0,
	LADDER = 1 << 0,
	PICKER = 1 << 1,
	TEXT = 1 << 2,
	BROWSING = 1 << 3,
	ZOOMED = 1 << 4,
	EMPTY = 1 << 5, /* nothing is typed */
	TYPING = 1 << 6,
	PROMPTED = 1 << 7,
	ASKED = 1 << 8,
	CASE = 1 << 9,
	NO_CASE = 1 << 10,
	HELD = 1 << 11,
	CAN_JUMP = 1 << 12,
	CHOOSING = 1 << 13, /* the keys are the picker's: nothing is typed, or a filter */
	FILTERING = 1 << 14,
	NARROWED = 1 << 15,
	ON_GROUP = 1 << 16,
	ON_FOLDED = 1 << 17,
	ON_CASE = 1 << 18,
};

struct binding {
	int code;
	unsigned situation; /* all of these must hold */
	const char *key, *hint;
	const char *command; /* as if typed; or else: */
	void (*act)(int amount);
	int amount;
};

static unsigned picker_situation(void)
{
	struct picker_state state = picker_state();
	return (state.filtering || input_empty() ? CHOOSING : 0) | (state.filtering ? FILTERING : 0) |
	       (state.narrowed ? NARROWED : 0) | (state.on_group ? ON_GROUP : 0) | (state.on_folded ? ON_FOLDED : 0) |
	       (state.on_case ? ON_CASE : 0);
}

static unsigned situation(void)
{
	static const unsigned scenes[] = { [SCENE_LADDER] = LADDER, [SCENE_PICKER] = PICKER, [SCENE_TEXT] = TEXT };
	const struct view *view = session_view();
	unsigned now = scenes[ui.scene] | (input_empty() ? EMPTY : TYPING) | (campaign_busy() ? CASE : NO_CASE);
	if (ui.scene == SCENE_LADDER)
		now |= (ui.browsing ? BROWSING : 0) | (ui.zoomed ? ZOOMED : 0);
	if (ui.scene == SCENE_PICKER)
		now |= picker_situation();
	if (view->prompt)
		now |= strcmp(view->prompt->name, "ask") ? PROMPTED : ASKED;
	return now | (view->hold ? HELD : 0) | (pace_can_jump() ? CAN_JUMP : 0);
}

static void confirm(int unused)
{
	(void)unused;
	struct error error;
	ui.reply = reply_of(session_confirm(&error), &error);
	ui_follow_session();
}

static void start_answer(int unused)
{
	(void)unused;
	input_type("done ");
}

static void run_picked(int unused)
{
	(void)unused;
	picker_run();
}

static void show_picked(int unused)
{
	(void)unused;
	picker_show_steps();
}

static void keep_filter(int unused)
{
	(void)unused;
	picker_keep_filter();
}

static void show_all_cases(int unused)
{
	(void)unused;
	picker_show(NULL, "");
}

static void pick_case(int unused)
{
	(void)unused;
	const struct view_run *run = view_last_run(session_view());
	if (run)
		picker_point_at(run->start->name);
	ui.scene = SCENE_PICKER;
}

static void go_back(int unused)
{
	(void)unused;
	reading_cancel();
	if (ui.scene != SCENE_LADDER)
		ui.scene = ui.scene == SCENE_TEXT ? ui.scene_below_text : SCENE_LADDER;
	else if (ui.zoomed)
		ui.zoomed = false;
	else
		ui_follow_session();
}

static void go_to_end(int unused)
{
	(void)unused;
	if (ui.recording && ui.recording->is_capture)
		ladder_select(NO_ROW); /* it may go on growing */
	else if (ui.recording)
		ladder_move(FAR);
	else
		ui_follow_session();
}

static void toggle_zoom(int unused)
{
	(void)unused;
	ui.zoomed = !ui.zoomed;
}

static void toggle_lower_layers(int unused)
{
	(void)unused;
	ui.hide_lower_layers = !ui.hide_lower_layers;
}

static void clear_line(int unused)
{
	(void)unused;
	if (input_busy())
		input_type("\a");
	line_clear();
}

static void ask(int question)
{
	ui.question = question;
}

static void repaint(int unused)
{
	(void)unused;
	terminal_resize();
}

static void suspend(int unused)
{
	(void)unused;
	terminal_suspend();
}

/* The first that fits wins. The hints appear in this order, as many as there is room for. */
static const struct binding bindings[] = {
	{ ENTER, EMPTY | PROMPTED, "Enter", "done", .act = confirm },
	{ ENTER, EMPTY | ASKED, "Enter", "answer", .act = start_answer },
	{ ENTER, CHOOSING | ON_FOLDED, "Enter", "open", .act = picker_fold, false },
	{ ENTER, CHOOSING | ON_GROUP, "Enter", "run group", .act = run_picked },
	{ ENTER, CHOOSING, "Enter", "run", .act = run_picked },
	{ ENTER, EMPTY | TEXT, .act = go_back },
	{ ENTER, EMPTY | BROWSING, .act = toggle_zoom },
	{ KEY_ESCAPE, TYPING, "Esc", "clear", .act = clear_line },
	{ '\t', FILTERING, "Tab", "keep filter", .act = keep_filter },
	{ '\t', TYPING, .key = "Tab", .hint = "complete" },
	{ KEY_F(7), CAN_JUMP, "F7", "jump", .command = "jump" },
	{ KEY_F(5), HELD, "F5", "continue", .command = "continue" },
	{ KEY_F(5), CASE, "F5", "pause", .command = "pause" },
	{ KEY_F(5), ANYWHERE, .command = "pause" },
	{ KEY_F(6), CASE, "F6", "step", .command = "step" },
	{ KEY_F(6), ANYWHERE, .command = "step" },

	{ KEY_UP, CHOOSING, "Up/Down", "choose", .act = picker_move, -1 },
	{ KEY_DOWN, CHOOSING, .act = picker_move, 1 },
	{ KEY_ESCAPE, PICKER | NARROWED, "Esc", "all cases", .act = show_all_cases },
	{ '/', EMPTY | PICKER, .key = "/", .hint = "filter" },
	{ KEY_LEFT, EMPTY | ON_FOLDED, .act = picker_fold, true },
	{ KEY_LEFT, EMPTY | ON_GROUP, "Left", "fold", .act = picker_fold, true },
	{ KEY_LEFT, EMPTY | ON_CASE, "Left", "fold", .act = picker_fold, true },
	{ KEY_RIGHT, EMPTY | PICKER, .act = picker_fold, false },
	{ KEY_PPAGE, PICKER, .act = picker_turn, -1 },
	{ KEY_NPAGE, PICKER, .act = picker_turn, 1 },
	{ KEY_HOME, EMPTY | PICKER, .act = picker_move, -FAR },
	{ KEY_END, EMPTY | PICKER, .act = picker_move, FAR },
	{ KEY_F(8), ON_CASE, "F8", "steps", .act = show_picked },
	{ KEY_ESCAPE, PICKER, "Esc", "ladder", .act = go_back },
	{ KEY_F(2), PICKER, .act = go_back },

	{ KEY_UP, EMPTY | TEXT, .act = pager_move, -1 },
	{ KEY_DOWN, EMPTY | TEXT, .act = pager_move, 1 },
	{ KEY_PPAGE, TEXT, .act = pager_turn, -1 },
	{ KEY_NPAGE, TEXT, "PgDn/PgUp", "scroll", .act = pager_turn, 1 },
	{ KEY_HOME, EMPTY | TEXT, .act = pager_move, -FAR },
	{ KEY_END, EMPTY | TEXT, .act = pager_move, FAR },
	{ KEY_ESCAPE, TEXT, "Esc", "close", .act = go_back },
	{ KEY_F(1), TEXT, .act = go_back },
	{ KEY_F(8), TEXT, .act = go_back },

	{ KEY_UP, EMPTY | BROWSING, "Up/Down", "select", .act = ladder_move, -1 },
	{ KEY_DOWN, EMPTY | BROWSING, .act = ladder_move, 1 },
	{ KEY_ESCAPE, ZOOMED, "Esc", "back", .act = go_back },
	{ KEY_ESCAPE, BROWSING, "Esc", "live", .act = go_back },
	{ KEY_ESCAPE, LADDER, .act = go_back },
	{ KEY_F(2), NO_CASE, "F2", "cases", .act = pick_case },
	{ KEY_F(2), ANYWHERE, .act = pick_case },
	{ KEY_PPAGE, ZOOMED, .act = detail_turn, -1 },
	{ KEY_NPAGE, ZOOMED, .act = detail_turn, 1 },
	{ KEY_PPAGE, BROWSING, .act = ladder_turn, -1 },
	{ KEY_PPAGE, LADDER, "PgUp", "browse", .act = ladder_turn, -1 },
	{ KEY_NPAGE, LADDER, .act = ladder_turn, 1 },
	{ KEY_SR, LADDER, .act = ladder_move, -1 },
	{ KEY_SF, LADDER, .act = ladder_move, 1 },
	{ KEY_HOME, EMPTY | LADDER, .act = ladder_move, -FAR },
	{ KEY_END, EMPTY | LADDER, .act = go_to_end },
	{ KEY_F(8), LADDER, "F8", "fields", .act = toggle_zoom },
	{ '/', EMPTY | BROWSING, .key = "/", .hint = "search" },
	{ KEY_F(4), LADDER, "F4", "layers", .act = toggle_lower_layers },
	{ KEY_F(3), ANYWHERE, .command = "search" },
	{ '\t', EMPTY, .key = "Tab", .hint = "commands" },

	{ KEY_F(1), ANYWHERE, .command = "help" },
	{ KEY_CONTROL('C'), TYPING, .act = clear_line },
	{ KEY_CONTROL('C'), CASE, "Ctrl-C", "abort", .act = ask, QUESTION_ABORT },
	{ KEY_CONTROL('C'), ANYWHERE, .command = "quit" },
	{ KEY_CONTROL('D'), EMPTY | CASE, .act = ask, QUESTION_QUIT },
	{ KEY_CONTROL('D'), EMPTY, .command = "quit" },
	{ KEY_F(10), CASE, .act = ask, QUESTION_QUIT },
	{ KEY_F(10), ANYWHERE, "F10", "quit", .command = "quit" },
	{ KEY_CONTROL('L'), ANYWHERE, .act = repaint },
	{ KEY_CONTROL('Z'), ANYWHERE, .act = suspend },
};

static const struct binding *binding_of(int code, unsigned now)
{
	for (const struct binding *binding = bindings; binding < bindings + ARRAY_SIZE(bindings); binding++)
		if (binding->code == code && (binding->situation & now) == binding->situation)
			return binding;
	return NULL;
}

static void answer_question(int code)
{
	enum question question = ui.question;
	ui.question = QUESTION_NONE;
	if (code == 'y' || code == 'Y')
		ui_execute(question == QUESTION_QUIT ? "quit" : "abort");
}

/* Terminals send these two in more ways than terminfo lists. */
static int code_of(int code, const char *typed)
{
	if (!strcmp(typed, "\033[H") || !strcmp(typed, "\033OH") || !strcmp(typed, "\033[1~"))
		return KEY_HOME;
	if (!strcmp(typed, "\033[F") || !strcmp(typed, "\033OF") || !strcmp(typed, "\033[4~"))
		return KEY_END;
	return code == '\n' || code == KEY_ENTER ? ENTER : code;
}

void keys_press(int code, const char *typed)
{
	code = code_of(code, typed);
	input_forget_offers();
	if (session_over())
		return;
	if (ui.question) {
		answer_question(code);
		return;
	}
	const struct binding *binding = binding_of(code, situation());
	if (binding && binding->command) {
		ui_execute(binding->command);
	} else if (binding && binding->act) {
		ui.reply = REPLY_OK;
		binding->act(binding->amount);
	} else {
		input_type(code == KEY_HOME ? "\033[H" : code == KEY_END ? "\033[F" : code == ENTER ? "\r" : typed);
	}
}

static int draw_hint(int y, int x, const char *key, const char *hint)
{
	x += draw_text(y, x, COLS - x, A_REVERSE | A_BOLD, key);
	return x + draw_format(y, x, COLS - x, A_REVERSE, " %s", hint);
}

void keys_draw_hints(int y)
{
	unsigned now = situation();
	int x = 1, help = COLS - (int)strlen("F1 help ");
	draw_repeated(y, 0, COLS, A_REVERSE, " ");
	if (ui.question) {
		draw_hint(y, draw_hint(y, x, "y", "yes") + 3, "n", "no");
		return;
	}
	for (const struct binding *binding = bindings; binding < bindings + ARRAY_SIZE(bindings); binding++)
		if (binding->hint && binding_of(binding->code, now) == binding &&
		    x + (int)(strlen(binding->key) + strlen(binding->hint)) + 3 <= help)
			x = draw_hint(y, x, binding->key, binding->hint) + (COLS < 100 ? 2 : 3);
	if (ui.scene != SCENE_TEXT)
		draw_hint(y, help, "F1", "help");
}
