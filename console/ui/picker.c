/* The list of cases, below the entries that run many of them. */
#include "console/campaign/standings.h"
#include "console/prompt/help.h"
#include "console/ui/ui.h"

#include <string.h>

#define FACTS_WIDTH 28
#define FOOTER_HEIGHT 2

/* Entries from 0 on are the catalogue's. */
enum { ENTRY_REST = -2, ENTRY_ALL = -1 };

static struct {
	int entry, top, height;
} picker = { .height = 1 };

static int case_count(void)
{
	int count = 0;
	while (runner_case_at(count))
		count++;
	return count;
}

static enum selection selection_of(int entry)
{
	return entry == ENTRY_REST ? SELECT_REST : SELECT_ALL;
}

static int selection_size(enum selection selection, usec_t *duration)
{
	int count = 0;
	*duration = 0;
	for (size_t i = 0; runner_case_at(i); i++) {
		if (standing_selected(selection, i)) {
			count++;
			*duration += runner_case_at(i)->duration;
		}
	}
	return count;
}

/* There is something to resume only when something has passed. */
static int first_entry(void)
{
	usec_t duration;
	return selection_size(SELECT_REST, &duration) < selection_size(SELECT_ALL, &duration) ? ENTRY_REST : ENTRY_ALL;
}

void picker_move(int entries)
{
	picker.entry = clamp(picker.entry + entries, first_entry(), case_count() - 1);
}

void picker_turn(int pages)
{
	picker_move(pages * picker.height);
}

void picker_point_at(const char *id)
{
	if (!id)
		picker.entry = first_entry();
	for (int i = 0; id && runner_case_at(i); i++)
		if (!strcmp(runner_case_at(i)->id, id))
			picker.entry = i;
}

void picker_run(void)
{
	struct error error;
	if (picker.entry < 0)
		ui.reply = session_run_selection(selection_of(picker.entry));
	else
		ui.reply = reply_of(session_run(&runner_case_at(picker.entry)->id, 1, &error), &error);
	if (ui.reply.ok && !*ui.reply.text)
		ui_follow_session();
}

void picker_show_steps(void)
{
	if (picker.entry >= 0)
		help_case(runner_case_at(picker.entry));
}

static bool starts_group(int entry)
{
	return entry == 0 || (entry > 0 && !runner_case_at(entry)->spec != !runner_case_at(entry - 1)->spec);
}

static int id_width(const struct case_info *like)
{
	int width = 0;
	const struct case_info *info;
	for (size_t i = 0; (info = runner_case_at(i)); i++)
		if (!info->spec == !like->spec)
			width = clamp(text_columns(info->id), width, 26);
	return width;
}

static void draw_entry(int y, struct box box, int entry)
{
	int facts = OSMO_MIN(box.width, 140) - FACTS_WIDTH;
	usec_t duration;
	if (entry < 0) {
		int count = selection_size(selection_of(entry), &duration);
		draw_format(y, 2, facts - 2, A_NORMAL,
			    entry == ENTRY_REST ? "Resume: the %d that have no PASS here yet"
						: "All %d that apply, in a row",
			    count);
	} else {
		const struct case_info *info = runner_case_at(entry);
		const struct standing *standing = standing_of(entry);
		attr_t style = info->needs ? A_DIM : A_NORMAL;
		int width = id_width(info);
		draw_text(y, 2, width, style, info->id);
		draw_text(y, width + 4, facts - width - 5, style, info->title);
		draw_text(y, facts + 8, 4, style, info->needs ? "no" : "yes");
		draw_text(y, facts + 17, 10,
			  tone_style(standing->has_run ? verdict_tone(standing->verdict, true) : TONE_DIM),
			  standing->has_run ? verdict_word(standing->verdict) : "-");
		duration = info->duration;
	}
	draw_format(y, facts, 6, A_NORMAL, "%6s", minutes_text(duration).text);
	if (entry == picker.entry) {
		draw_text(y, 0, 1, A_NORMAL, ">");
		draw_selection(y, 0, box.width);
	}
}

static void draw_footer(struct box box)
{
	const struct case_info *info = picker.entry < 0 ? NULL : runner_case_at(picker.entry);
	char text[1024];
	if (!info)
		return;
	snprintf(text, sizeof(text), "%s%s%s%s%s (%zu steps, at most %s)", info->needs ? info->needs : "",
		 info->needs ? ". " : "", info->spec ? info->spec : "", info->spec ? ": " : "", info->title,
		 info->step_count, minutes_text(info->limit).text);
	draw_wrapped((struct box){ box.top, 2, box.height, box.width - 3 }, 0, A_DIM, text);
}

void picker_draw(struct box box)
{
	picker_move(0);
	picker.height = box.height - 1 - FOOTER_HEIGHT;
	int first = first_entry(), count = case_count(), lines = 0, cursor = 0;
	for (int entry = first; entry < count; entry++) {
		lines += starts_group(entry) + 1;
		if (entry == picker.entry)
			cursor = lines - 1;
	}
	picker.top = clamp(clamp(picker.top, cursor - picker.height + 2, cursor - 1), 0, lines - picker.height);

	draw_heading(box, A_BOLD, "Cases", "");
	int facts = OSMO_MIN(box.width, 140) - FACTS_WIDTH, line = -picker.top;
	draw_text(box.top, facts, FACTS_WIDTH, A_DIM, " takes  applies  verdict ");
	for (int entry = first; entry < count && line < picker.height; entry++, line++) {
		if (starts_group(entry) && line++ >= 0)
			draw_text(box.top + line, 1, box.width - 1, A_BOLD,
				  runner_case_at(entry)->spec ? "From the 3GPP specifications" : "Other cases");
		if (line >= 0 && line < picker.height)
			draw_entry(box.top + 1 + line, box, entry);
	}
	struct box footer = { box.top + box.height - FOOTER_HEIGHT, 0, FOOTER_HEIGHT, box.width };
	char more[32] = "";
	if (picker.top + picker.height < lines)
		snprintf(more, sizeof(more), "%d more", lines - picker.top - picker.height);
	draw_heading(footer, A_NORMAL, "", more);
	footer.top++;
	footer.height--;
	draw_footer(footer);
}
