/* Where each pane goes. The whole screen is drawn each time, and curses sends what has changed. */
#include "console/ui/keys.h"
#include "console/ui/ui.h"

#define LEAST_COLUMNS 60
#define LEAST_LINES 16
/* From this width on the steps have the whole height, and the detail pane still has room beside them. */
#define WIDE 120

static const struct view_run *run_to_show(const struct row *selected)
{
	const struct view *view = ui_view();
	if (selected && view_run(view, selected->run))
		return view_run(view, selected->run);
	return view->by_hand && !ui.recording ? NULL : view_last_run(view);
}

static void draw_session(struct box body)
{
	const struct view *view = ui_view();
	const struct row *selected = ladder_selected(),
			 *shown = selected ? selected : view_row(view, view->last_message);
	if (ui.zoomed) {
		detail_draw(body, shown);
		return;
	}
	struct box ladder = body, detail = body, steps = body;
	detail.height = clamp(body.height * 2 / 5, 4, 20);
	ladder.height -= detail.height;
	detail.top += ladder.height;

	const struct view_run *run = run_to_show(selected);
	if (run) {
		steps.width = clamp(body.width * 3 / 10, 18, 52);
		ladder.left = steps.width + 1;
		ladder.width -= ladder.left;
		if (body.width >= WIDE)
			detail = (struct box){ detail.top, ladder.left, detail.height, ladder.width };
		else
			steps.height = ladder.height;
	}
	ladder_draw(ladder);
	detail_draw(detail, shown);
	if (!run)
		return;
	steps_draw(steps, run, selected);
	for (int y = steps.top; y < steps.top + steps.height; y++)
		draw_repeated(y, steps.width, 1, A_DIM,
			      y == steps.top	? glyph.tee_down
			      : y == detail.top ? glyph.tee_right
						: glyph.down);
}

void layout_draw(void)
{
	erase();
	if (COLS < LEAST_COLUMNS || LINES < LEAST_LINES) {
		draw_wrapped((struct box){ 0, 0, LINES - 1, COLS }, 0, A_NORMAL,
			     "The window is too small: sscon is made for 80x24 and up. It runs on meanwhile.");
		input_draw(LINES - 1);
		refresh();
		return;
	}
	struct box reply = { .left = 1, .width = COLS - 2 }, action = { .width = COLS };
	reply.height = *ui.reply.text ? OSMO_MIN(wrapped_height(reply.width, ui.reply.text), 3) : 0;
	reply.top = LINES - 2 - reply.height;
	/* A line for the reply is kept free where there is room, so that the panes do not jump. */
	action.height = clamp(action_draw(action), reply.height ? 3 : 4, 6);
	action.top = reply.top - action.height;
	int top = status_draw();
	struct box body = { top, 0, action.top - top, COLS };

	if (ui.scene == SCENE_PICKER)
		picker_draw(body);
	else if (ui.scene == SCENE_TEXT)
		pager_draw(body);
	else
		draw_session(body);
	action_draw(action);
	draw_wrapped(reply, 0, tone_style(ui.reply.ok ? TONE_PLAIN : TONE_BAD), ui.reply.text);
	keys_draw_hints(LINES - 1);
	input_draw(LINES - 2);
	refresh();
}
