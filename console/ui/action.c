/* The lines above the prompt, which always say what is going on and what to do next. */
#include "console/prompt/pace.h"
#include "console/ui/ui.h"
#include "stack/core/clock.h"

#include <stdlib.h>
#include <string.h>

#define BADGE_WIDTH 10

struct notice {
	const char *badge;
	enum tone tone;
	char text[1280], advice[1280];
	const struct event *wait; /* its bar takes the place of the advice */
};

#define SAY(member, ...) snprintf(notice->member, sizeof(notice->member), __VA_ARGS__)

static void say_folder(struct notice *notice, const char *before, const char *after)
{
	const char *folder = campaign_folder(), *home = getenv("HOME");
	size_t length = home ? strlen(home) : 0;
	bool at_home = length > 1 && !strncmp(folder, home, length) && folder[length] == '/';
	SAY(advice, "%s%s%s%s", before, at_home ? "~" : "", folder + (at_home ? length : 0), after);
}

static void say_step(struct notice *notice, const char *label, const char *text)
{
	if (strcmp(label, "preamble") != 0)
		SAY(text, "Step %s: %s", label, text);
	else
		SAY(text, "Preamble: %s", text);
}

static void tell_prompt(struct notice *notice, const struct event *prompt)
{
	*notice = (struct notice){ .badge = "ACTION", .tone = TONE_WARNING };
	SAY(text, "%s", prompt->text);
	if (!strcmp(prompt->name, "ask"))
		SAY(advice, "Type done and the answer, then press Enter.");
	else if (ui.config->link.type == LINK_BUILTIN)
		SAY(advice, "Press Enter, and the built-in device does it.");
	else
		SAY(advice, "Press Enter when it is done. Nothing that comes meanwhile is lost.");
}

static void tell_hold(struct notice *notice, const struct event *hold)
{
	*notice = (struct notice){ .badge = "PAUSED", .tone = TONE_WARNING };
	SAY(text, "At step %s. %s", hold->step,
	    clock_mode() == TIME_WALL ? "The cell stays on the air and the device runs on."
	    : clock_frozen()	      ? "The clock stands still."
				      : "The clock runs until what was typed has been answered.");
	SAY(advice, "F5 continues, F6 runs one step. You can page or send by hand.");
}

static struct time_text countdown(usec_t left)
{
	return minutes_text(left + SECONDS(1) - 1);
}

static void tell_wait(struct notice *notice, const struct event *wait)
{
	*notice = (struct notice){ .badge = "WAITING", .tone = TONE_STRONG, .wait = wait->high ? wait : NULL };
	usec_t early = wait->at + wait->low - clock_now();
	if (wait->low && early > 0)
		SAY(text, "Step %s: %s, but not for another %s", wait->step, wait->text, countdown(early).text);
	else if (*wait->step)
		say_step(notice, wait->step, wait->text);
	else
		SAY(text, "For %s", wait->text);
}

static void tell_verdict(struct notice *notice, const struct event *verdict)
{
	*notice = (struct notice){ .badge = verdict_word(verdict->verdict),
				   .tone = verdict_tone(verdict->verdict, verdict->ok) };
	if (*verdict->text)
		SAY(text, "%s", verdict->text);
	else
		SAY(text, "F2 picks the next case, PgUp goes back through this one.");
	if (campaign_busy())
		SAY(advice, "The next case starts in a moment; abort stops here.");
	else if (*verdict->text)
		SAY(advice, "F2 picks a case, PgUp browses this one. report.html has it all.");
	else
		say_folder(notice, "Report: ", "/report.html");
}

static void tell(struct notice *notice)
{
	const struct view *view = session_view();
	const struct view_run *run = view_last_run(view);
	*notice = (struct notice){ .badge = "READY", .tone = TONE_STRONG };
	if (ui.question) {
		*notice = (struct notice){ .badge = "SURE?", .tone = TONE_BAD };
		SAY(text, "Abort %s%s? It would end as INCONC.", run ? run->start->name : "the case",
		    ui.question == QUESTION_QUIT ? " and quit" : "");
		SAY(advice, "y aborts it; any other key lets it go on.");
	} else if (view->prompt) {
		tell_prompt(notice, view->prompt);
	} else if (view->hold) {
		tell_hold(notice, view->hold);
	} else if (pace_waiting()) {
		tell_wait(notice, pace_waiting());
	} else if (view_running(view)) {
		notice->badge = "RUNNING";
		if (run->step_count)
			say_step(notice, run->steps[run->current].plan->step, run->steps[run->current].plan->text);
	} else if (ui.recording) {
		notice->badge = "BROWSE";
		SAY(text, "Up and Down select a row, /TEXT searches, Esc goes back to the bench.");
	} else if (ui.scene == SCENE_PICKER) {
		SAY(text, "Pick a case and press Enter. Type to filter, or a command: auto on.");
		say_folder(notice, "Saving to ", "");
	} else if (run && !view->by_hand) {
		tell_verdict(notice, run->verdict);
	} else {
		SAY(text, "By hand: auto on, mmi on, page ps, send MESSAGE, save FILE.lua");
		say_folder(notice, "Saving to ", "");
	}
}

/* Fills as the time passes. Where a timer must not run out early, the part before its window is marked off. */
static void draw_bar(int y, int x, int width, const struct event *wait)
{
	usec_t whole = OSMO_MAX(wait->high, 1), passed = OSMO_MIN(clock_now() - wait->at, whole);
	char left[96];
	snprintf(left, sizeof(left), " %5s left%s", countdown(whole - passed).text,
		 pace_can_jump() ? "   F7 jumps ahead" : "");
	int length = OSMO_MIN(width - text_columns(left), 80), filled = (int)(length * passed / whole);
	draw_repeated(y, x, length, A_DIM, glyph.empty);
	draw_repeated(y, x, filled, tone_style(wait->low && passed >= wait->low ? TONE_GOOD : TONE_UPLINK), glyph.full);
	if (wait->low > passed && wait->low < whole)
		draw_repeated(y, x + (int)(length * wait->low / whole), 1, A_BOLD, glyph.tee_right);
	draw_text(y, x + length, width - length, A_NORMAL, left);
}

int action_draw(struct box box)
{
	struct notice notice;
	tell(&notice);
	struct box text = { box.top + 1, BADGE_WIDTH + 1, 0, box.width - BADGE_WIDTH - 2 }, advice = text;
	text.height = wrapped_height(text.width, notice.text);
	advice.height = wrapped_height(text.width, notice.advice);
	if (!box.height)
		return 1 + text.height + advice.height;
	text.height = OSMO_MIN(text.height, box.height - 2);
	advice.top += text.height;
	advice.height = box.height - 1 - text.height;

	draw_heading(box, A_NORMAL, "", "");
	draw_format(text.top, 1, BADGE_WIDTH - 1, tone_style(notice.tone) | A_REVERSE | A_BOLD, " %-7s ", notice.badge);
	draw_wrapped(text, 0, notice.tone == TONE_WARNING || notice.tone == TONE_BAD ? A_BOLD : A_NORMAL, notice.text);
	if (notice.wait)
		draw_bar(advice.top, advice.left, advice.width, notice.wait);
	else
		draw_wrapped(advice, 0, A_NORMAL, notice.advice);
	return box.height;
}
