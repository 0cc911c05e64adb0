/* The case's steps and their states, with the current one in sight. */
#include "console/ui/ui.h"

#include <string.h>

#define MARK_WIDTH 4
/* From this width on, a step's whole text is shown. */
#define ROOM_FOR_TEXT 40

static const char *const marks[STEP_STATE_COUNT] = {
	[STEP_NONE] = "",	    [STEP_RUNNING] = ">",    [STEP_OK] = "ok",	   [STEP_FAILED] = "FAIL",
	[STEP_INCONCLUSIVE] = "??", [STEP_SKIPPED] = "skip", [STEP_NOT_RUN] = "-",
};

static bool is_preamble(const struct view_step *step)
{
	return !strcmp(step->plan->step, "preamble");
}

static void draw_step(int y, struct box box, const struct view_step *step, int label_width, bool its_turn)
{
	const char *mark = marks[step->state];
	enum tone tone = step->state ? step_tone(step->state) : TONE_PLAIN;
	if (!step->state && its_turn) {
		mark = ">";
		tone = TONE_STRONG;
	} else if (tone == TONE_STRONG && !its_turn) {
		mark = "..."; /* an optional step that the device may still do */
		tone = TONE_PLAIN;
	}
	int x = box.left + MARK_WIDTH, end = box.left + box.width;
	draw_format(y, box.left, MARK_WIDTH, tone_style(tone), "%*s", MARK_WIDTH - 1, mark);
	attr_t style = tone_style(tone == TONE_GOOD ? TONE_PLAIN : tone);
	if (is_preamble(step)) {
		draw_format(y, x, end - x, style, "%*s preamble", label_width, "");
		return;
	}
	const char *text = box.width >= ROOM_FOR_TEXT && *step->plan->text ? step->plan->text : step->plan->name;
	draw_format(y, x, end - x, style, "%*s %s", label_width, step->plan->step, text);
}

void steps_draw(struct box box, const struct view_run *run, const struct row *selected)
{
	const struct event *hold = run == view_running(ui_view()) ? ui_view()->hold : NULL;
	const char *judged = selected && selected->judgements ? selected->judgements->step->step : NULL;
	int count = (int)run->step_count, height = box.height - 1, label_width = 2;
	int centre = (int)run->current, marked = -1;
	for (int i = 0; i < count; i++) {
		const char *label = run->steps[i].plan->step;
		if (!is_preamble(&run->steps[i]))
			label_width = clamp(text_columns(label), label_width, 6);
		if (hold && !strcmp(label, hold->step))
			centre = i;
		if (judged && !strcmp(label, judged))
			marked = i;
	}
	int top = clamp((marked < 0 ? centre : marked) - height / 2, 0, count - height);
	char more[32] = "";
	if (top + height < count)
		snprintf(more, sizeof(more), "%d more", count - top - height);
	draw_heading(box, A_BOLD, ui.recording ? run->start->name : "Steps", more);
	for (int i = top; i < count && i < top + height; i++) {
		draw_step(box.top + 1 + i - top, box, &run->steps[i], label_width, i == centre && !run->verdict);
		if (i == marked && ui.browsing)
			draw_selection(box.top + 1 + i - top, box.left, box.width);
	}
}
