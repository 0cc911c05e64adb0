/* The ladder of messages. Its cost depends on the rows in sight, not on how many there are. */
#include "console/ladder/search.h"
#include "console/ui/ui.h"

#include <inttypes.h>

#define TIME_WIDTH 7
#define SINCE_WIDTH 7
/* With less room than this, a message's summary goes on its arrow. */
#define ROOM_FOR_SUMMARY 62

static struct {
	uint64_t selected, top;
	int height;
	char search[128];
} ladder = { .selected = NO_ROW, .height = 1 };

struct columns {
	int time, time_width, arrow, arrow_width, end;
	const char *device;
};

static bool in_sight(uint64_t number)
{
	return !(ui.hide_lower_layers && view_row(ui_view(), number)->lower_layer) || number == ladder.selected;
}

/* Goes `rows` rows on or back, or as far as there are any. */
static uint64_t walk(uint64_t from, int rows)
{
	int way = rows < 0 ? -1 : 1;
	for (uint64_t number = from + way; rows && view_row(ui_view(), number); number += way) {
		if (in_sight(number)) {
			from = number;
			rows -= way;
		}
	}
	return from;
}

const struct row *ladder_selected(void)
{
	if (ladder.selected < ui_view()->first)
		ladder.selected = ui_view()->first;
	return view_row(ui_view(), ladder.selected);
}

void ladder_select(uint64_t number)
{
	ladder.selected = number;
	ladder.top = NO_ROW;
}

void ladder_move(int rows)
{
	const struct view *view = ui_view();
	if (view->first == view->end)
		return;
	ui.browsing = true;
	ladder.selected = ladder_selected() ? walk(ladder.selected, rows) : walk(view->end, OSMO_MIN(rows, -1));
}

void ladder_turn(int pages)
{
	const struct view *view = ui_view();
	if (!ui.recording && pages > 0 && (!ladder_selected() || walk(ladder.selected, 1) == ladder.selected)) {
		ui_follow_session();
		return;
	}
	int rows = pages * OSMO_MAX(ladder.height - 1, 1);
	if (view_row(view, ladder.top))
		ladder.top = walk(ladder.top, rows);
	ladder_move(rows);
}

struct reply ladder_search(const char *text)
{
	if (text)
		OSMO_STRLCPY_ARRAY(ladder.search, text);
	if (!*ladder.search)
		return reply_failed("type /TEXT to search the ladder");
	const struct view *view = ui_view();
	uint64_t rows = view->end - view->first, start = ladder_selected() && !text ? ladder.selected : view->end;
	struct search search = { .text = ladder.search };
	for (uint64_t i = 0, number = start; i < rows; i++) {
		number = (number == view->first ? view->end : number) - 1;
		if (!search_finds(&search, view_row(view, number)))
			continue;
		ladder.selected = number;
		ui.scene = SCENE_LADDER;
		ui.browsing = true;
		return reply_ok("'%s': %s", ladder.search,
				number >= start ? "no earlier match, so this is the newest"
						: "F3 finds the one before");
	}
	return reply_failed("'%s' is not in the ladder", ladder.search);
}

/* Rows of the preamble are dim, unless something is wrong in them. */
static enum tone tone_of(const struct row *row)
{
	if (row->failed)
		return TONE_BAD;
	bool routine = row->tone == TONE_UPLINK || row->tone == TONE_DOWNLINK || row->tone == TONE_PLAIN;
	return row->in_preamble && routine ? TONE_DIM : row->tone;
}

static void draw_arrow(int y, const struct columns *at, const struct row *row)
{
	attr_t style = tone_style(tone_of(row)), summary = tone_of(row) == TONE_DIM ? A_DIM : A_NORMAL;
	int last = at->arrow + at->arrow_width - 1, x = at->arrow + 3;
	draw_repeated(y, at->arrow + 1, at->arrow_width - 2, style, glyph.across);
	if (row->direction == UPLINK)
		draw_repeated(y, last - 1, 1, style, glyph.to_right);
	else
		draw_repeated(y, at->arrow + 1, 1, style, glyph.to_left);
	x += draw_text(y, x, 1, style, " ");
	x += draw_text(y, x, last - 2 - x, style, row->name);

	const char *hand = !row->by_hand ? "" : *row_summary(row) ? "by hand: " : "by hand";
	if (last + 2 < at->end)
		draw_format(y, last + 2, at->end - last - 2, summary, "%s%s", hand, row_summary(row));
	else if ((*hand || *row_summary(row)) && last - 3 - x > 6)
		x += draw_format(y, x, last - 3 - x, summary, "  %s%s", hand, row_summary(row));
	draw_text(y, x, last - 1 - x, style, " ");
}

static void draw_remark(int y, const struct columns *at, const struct row *row)
{
	bool banner = row->kind == EV_CASE || row->kind == EV_VERDICT;
	attr_t style = tone_style(tone_of(row));
	int x = at->arrow + (banner ? 0 : 2);
	x += draw_text(y, x, at->end - x, style | (banner ? A_BOLD : A_NORMAL), row->name);
	if (*row_summary(row))
		x += draw_format(y, x, at->end - x, style, "%s%s",
				 !*row->name ? ""
				 : banner    ? " "
					     : ": ",
				 row_summary(row));
	if (!banner)
		draw_repeated(y, at->arrow, 1, A_DIM, glyph.down);
	if (!banner && x < at->arrow + at->arrow_width - 1)
		draw_repeated(y, at->arrow + at->arrow_width - 1, 1, A_DIM, glyph.down);
}

static void draw_row(int y, const struct columns *at, const struct row *row)
{
	attr_t style = row->direction && tone_of(row) != TONE_DIM ? A_NORMAL : A_DIM;
	if (*ladder.search && ui.browsing && search_finds(&(struct search){ .text = ladder.search }, row))
		style = A_BOLD | A_UNDERLINE;
	if (!ui_view()->is_capture || row->seq) /* a heading has no time */
		draw_format(y, at->time, at->time_width + SINCE_WIDTH, style, "%*s%*s", at->time_width,
			    tenths_text(row->time).text, SINCE_WIDTH, since_text(row->since).text);
	if (!row->direction) {
		draw_remark(y, at, row);
		return;
	}
	draw_repeated(y, at->arrow, 1, A_DIM, row->direction == UPLINK ? glyph.tee_right : glyph.down);
	draw_repeated(y, at->arrow + at->arrow_width - 1, 1, A_DIM,
		      row->direction == UPLINK ? glyph.down : glyph.tee_left);
	draw_arrow(y, at, row);
}

static void scroll_into_sight(void)
{
	uint64_t tail = walk(ui_view()->end, -ladder.height);
	if (!ladder_selected()) {
		ladder.top = tail;
		return;
	}
	uint64_t highest = walk(ladder.selected, 1 - ladder.height);
	ladder.top = OSMO_MIN(OSMO_MAX(ladder.top, highest), OSMO_MIN(ladder.selected, tail));
}

static void draw_header(struct box box, const struct columns *at)
{
	const struct view *view = ui_view();
	char place[64] = "";
	if (view->is_capture && ladder_selected() && ladder_selected()->seq)
		snprintf(place, sizeof(place), " packet %" PRIu64 " ", ladder_selected()->seq);
	else if (ui.browsing && ladder_selected())
		snprintf(place, sizeof(place), " %" PRIu64 " of %" PRIu64 " ", ladder.selected - view->first + 1,
			 view->end - view->first);
	else if (ui.hide_lower_layers)
		OSMO_STRLCPY_ARRAY(place, " layer 3 only ");
	draw_heading(box, A_NORMAL, "", "");
	draw_text(box.top, at->time + at->time_width - 5, 6, A_DIM, " time ");
	draw_text(box.top, at->arrow - 5, 4, A_DIM, " +dt");
	draw_format(box.top, at->arrow - 1, 4, A_BOLD, " %s ", at->device);
	int last = at->arrow + at->arrow_width - 1;
	draw_text(box.top, last - 2, 4, A_BOLD, view->is_capture ? " NW " : " SS ");
	draw_text(box.top, (at->arrow + last - text_columns(place)) / 2 + 1, at->arrow_width, A_DIM, place);
}

void ladder_draw(struct box box)
{
	const struct view *view = ui_view();
	ladder.height = box.height - 1;
	scroll_into_sight();

	struct columns at = { .time = box.left, .time_width = TIME_WIDTH, .end = box.left + box.width, .device = "MS" };
	uint64_t shown[OSMO_MAX(ladder.height, 1)];
	int count = 0;
	for (uint64_t number = ladder.top; count < ladder.height && view_row(view, number); number++) {
		if (!in_sight(number))
			continue;
		shown[count++] = number;
		if (view_row(view, number)->rat)
			at.device = row_device(view_row(view, number));
		at.time_width = OSMO_MAX(at.time_width, text_columns(tenths_text(view_row(view, number)->time).text));
	}
	at.arrow = at.time + at.time_width + SINCE_WIDTH + 1;
	int room = at.end - at.arrow;
	at.arrow_width = room < ROOM_FOR_SUMMARY ? room - 1 : clamp(room / 2, 36, 46);

	draw_header(box, &at);
	for (int i = 0; i < ladder.height; i++) {
		int y = box.top + 1 + i;
		if (i >= count) {
			draw_repeated(y, at.arrow, 1, A_DIM, glyph.down);
			draw_repeated(y, at.arrow + at.arrow_width - 1, 1, A_DIM, glyph.down);
			continue;
		}
		draw_row(y, &at, view_row(view, shown[i]));
		if (shown[i] == ladder.selected)
			draw_selection(y, box.left, box.width);
	}
}
