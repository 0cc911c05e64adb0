/* The list of cases on the screen, with what there is to say of the chosen entry below it or beside it. */
#include "console/campaign/case_facts.h"
#include "console/ui/picker.h"
#include "lua/case_order.h"
#include "stack/core/rat.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define WIDE 140 /* from here on the details are beside the list */
#define FOOTER_HEIGHT 3
#define CASE_INDENT 4
/* The columns at the right, from their start. */
#define TIME_END 12
#define VERDICT_AT 14
#define FACTS_WIDTH 22

static struct {
	int top, height;
} scroll_state = { .height = 1 };

int picker_page_height(void)
{
	return scroll_state.height;
}

struct summary {
	size_t selected, not_applicable, verdicts[VERDICT_COUNT];
	usec_t duration;
};

static struct summary summary_of(const struct entry *entry)
{
	struct summary summary = { 0 };
	for (size_t i = 0; i < entry->cases.count; i++) {
		const struct case_info *info = entry->cases.items[i];
		summary.not_applicable += info->needs != NULL;
		if (!standing_selected(entry->selection, info))
			continue;
		struct standing standing = standing_of(info);
		summary.selected++;
		summary.duration += info->duration;
		summary.verdicts[standing.verdict] += standing.has_run;
	}
	return summary;
}

static void draw_time(int y, int facts, attr_t style, struct time_text time)
{
	draw_text(y, facts + TIME_END - text_columns(time.text), TIME_END, style, time.text);
}

static void draw_selection_entry(int y, int facts, const struct entry *entry, bool narrowed)
{
	static const char *const words[SELECTION_COUNT][2] = {
		[SELECT_ALL] = { "All", "that apply, in a row" },
		[SELECT_REST] = { "Resume: the", "that have no PASS here yet" },
		[SELECT_FAILED] = { "Repeat: the", "that did not pass here" },
	};
	struct summary summary = summary_of(entry);
	draw_format(y, 2, facts - 2, A_NORMAL, "%s %zu %s%s", words[entry->selection][0], summary.selected,
		    narrowed ? "of these " : "", words[entry->selection][1]);
	draw_time(y, facts, A_NORMAL, span_text(summary.duration));
}

static void draw_group(int y, int facts, const struct entry *entry)
{
	struct summary summary = summary_of(entry);
	int x = 2 +
		draw_format(y, 2, facts - 2, A_BOLD, "%c %s", entry->folded ? '+' : '-', entry->cases.items[0]->group);
	x += draw_format(y, x, facts - x, A_NORMAL, " (%zu)", entry->cases.count);
	for (enum verdict verdict = VERDICT_PASS; verdict < VERDICT_NOT_APPLICABLE; verdict++)
		if (summary.verdicts[verdict])
			x += draw_format(y, x, facts - x, tone_style(verdict_tone(verdict, true)), "  %zu %s",
					 summary.verdicts[verdict], verdict_word(verdict));
	if (summary.not_applicable)
		draw_format(y, x, facts - x, A_DIM, "  %zu N/A", summary.not_applicable);
	if (summary.selected)
		draw_time(y, facts, A_BOLD, span_text(summary.duration));
}

/* The column of the radio access says what the variant would. */
static int id_columns(const struct case_info *info)
{
	const char *variant = info->id + case_stem_length(info->id);
	bool is_rat = *variant && rat_named(variant + 1) == info->rat;
	return text_columns(info->id) - (is_rat ? text_columns(variant) : 0);
}

/* Neighbours of one specification have ids of a kind, and share a column. A long id pushes only its own title. */
static int id_column(const struct entry *entry, const struct entry *end, int most)
{
	const struct case_info *like = entry->cases.items[0];
	int width = 0;
	while (entry[-1].kind == ENTRY_CASE)
		entry--;
	for (; entry < end && entry->kind == ENTRY_CASE; entry++)
		if (!strcmp(entry->cases.items[0]->spec ?: "", like->spec ?: ""))
			width = clamp(id_columns(entry->cases.items[0]), width, most);
	return OSMO_MAX(width, id_columns(like));
}

/* The titles of a group begin alike, so one that is too long loses its first parts and not its last. */
static void draw_title(int y, int x, int width, attr_t style, const char *title)
{
	const char *rest = title, *next;
	while (text_columns(rest) + (rest > title ? 2 : 0) > width && (next = strstr(rest, " / ")))
		rest = next + strlen(" / ");
	if (rest > title && width > 2) {
		draw_repeated(y, x, 1, style, glyph.more);
		x += 2;
		width -= 2;
	}
	draw_text(y, x, width, style, rest);
}

static void draw_case(int y, int facts, const struct entry *entry, const struct entry *end)
{
	const struct case_info *info = entry->cases.items[0];
	attr_t style = info->needs ? A_DIM : A_NORMAL;
	int room = facts - CASE_INDENT - 1, title = CASE_INDENT + id_column(entry, end, room * 2 / 5) + 2;
	bool whole = id_columns(info) == text_columns(info->id);
	draw_format(y, CASE_INDENT, room, style, "%.*s", (int)(whole ? strlen(info->id) : case_stem_length(info->id)),
		    info->id);
	if (title < facts - 1)
		draw_title(y, title, facts - 1 - title, style, info->title);
	draw_text(y, facts, 5, style, rat_of(info->rat)->label);
	draw_time(y, facts, style, minutes_text(info->duration));

	struct standing standing = standing_of(info);
	const char *verdict = standing.has_run ? verdict_word(standing.verdict) : info->needs ? "N/A" : "-";
	draw_text(y, facts + VERDICT_AT, FACTS_WIDTH - VERDICT_AT,
		  tone_style(standing.has_run ? verdict_tone(standing.verdict, true) : TONE_DIM), verdict);
}

static void draw_entries(struct box box, const struct picker_list *list)
{
	int facts = box.width - FACTS_WIDTH, height = scroll_state.height = OSMO_MAX(box.height - 1, 1);
	int top = clamp(scroll_state.top, list->cursor - height + 2, list->cursor - 1);
	top = scroll_state.top = clamp(top, 0, list->count - height);

	char title[256];
	if (*list->narrowed_by)
		snprintf(title, sizeof(title), "%zu of %zu cases: %s", list->shown, list->total, list->narrowed_by);
	else
		snprintf(title, sizeof(title), "%zu case%s", list->total, list->total == 1 ? "" : "s");
	draw_heading(box, A_NORMAL, "", "");
	draw_heading((struct box){ box.top, 0, 1, facts }, A_BOLD, title, "");
	draw_text(box.top, facts + TIME_END - 6, FACTS_WIDTH, A_DIM, " takes  verdict ");
	if (!list->count)
		draw_text(box.top + 1, 2, box.width - 2, A_NORMAL, "No case fits. Esc shows them all again.");
	for (int i = top; i < OSMO_MIN(list->count, top + height); i++) {
		const struct entry *entry = &list->entries[i];
		int y = box.top + 1 + i - top;
		if (entry->kind == ENTRY_SELECTION)
			draw_selection_entry(y, facts, entry, *list->narrowed_by);
		else if (entry->kind == ENTRY_GROUP)
			draw_group(y, facts, entry);
		else
			draw_case(y, facts, entry, list->entries + list->count);
		if (i == list->cursor) {
			draw_text(y, 0, 1, A_NORMAL, ">");
			draw_selection(y, 0, box.width);
		}
	}
}

/* Takes the lines that it uses off the top of the box. */
static void draw_paragraph(struct box *box, int indent, attr_t style, const char *text)
{
	struct box rest = { box->top, box->left + indent, box->height, box->width - indent };
	int lines = box->height > 0 ? draw_wrapped(rest, 0, style, text) : 0;
	box->top += lines;
	box->height -= lines;
}

static void draw_labelled(struct box *box, int indent, const char *label, const char *text)
{
	if (box->height > 0)
		draw_text(box->top, box->left, indent - 1, A_DIM, label);
	draw_paragraph(box, indent, A_NORMAL, text);
}

static const char *counts_by_rat(void *memory, const struct entry *entry)
{
	char *text = talloc_strdup(memory, "");
	for_each_rat(rat) {
		size_t count = 0;
		for (size_t i = 0; i < entry->cases.count; i++)
			count += entry->cases.items[i]->rat == rat &&
				 standing_selected(entry->selection, entry->cases.items[i]);
		if (count)
			text = talloc_asprintf_append(text, "%s%zu on %s", *text ? ", " : "To run: ", count,
						      rat_of(rat)->label);
	}
	return *text ? talloc_strdup_append(text, ".") : "There is none to run.";
}

static void draw_about_many(void *memory, struct box box, const struct entry *entry)
{
	draw_paragraph(&box, 0, A_NORMAL, counts_by_rat(memory, entry));
	draw_paragraph(&box, 0, A_DIM, "Type to filter by id, title, group, clause or radio access.");
}

static void draw_footer(void *memory, struct box box, const struct picker_list *list)
{
	const struct entry *entry = list->count ? &list->entries[list->cursor] : NULL;
	const struct case_info *info = entry && entry->kind == ENTRY_CASE ? entry->cases.items[0] : NULL;
	int more = list->count - scroll_state.top - scroll_state.height;
	draw_heading(box, A_NORMAL, info ? talloc_asprintf(memory, "%s: %s", info->group, info->id) : "",
		     more > 0 ? talloc_asprintf(memory, "%d more", more) : "");
	box = (struct box){ box.top + 1, 2, box.height - 1, box.width - 3 };
	if (info) {
		draw_paragraph(&box, 0, A_NORMAL,
			       info->needs ? talloc_asprintf(memory, "N/A, %s. %s", info->needs, info->title)
					   : info->title);
		draw_paragraph(&box, 0, A_DIM,
			       talloc_asprintf(memory, "%zu step%s, at most %s%s%s", info->step_count,
					       info->step_count == 1 ? "" : "s", minutes_text(info->limit).text,
					       info->clauses ? ". " : "", info->clauses ?: ""));
	} else if (entry && entry->kind != ENTRY_CASE) {
		draw_about_many(memory, box, entry);
	}
}

static void draw_about_case(void *memory, struct box box, const struct case_info *info)
{
	draw_paragraph(&box, 0, A_BOLD, info->title);
	draw_paragraph(&box, 0, A_NORMAL, "");
	for (const struct case_fact *fact = talloc_steal(memory, case_facts(info)); fact->label; fact++)
		draw_labelled(&box, FACT_LABEL_WIDTH + 2, fact->label, fact->text);
	draw_paragraph(&box, 0, A_NORMAL, "");
	int indent = 0;
	for (size_t i = 0; i < info->step_count; i++)
		indent = clamp(text_columns(info->steps[i].label) + 2, indent, 12);
	for (size_t i = 0; i < info->step_count; i++) {
		const struct case_step *step = &info->steps[i];
		const char *arrow = step->direction == UPLINK ? "-> " : step->direction == DOWNLINK ? "<- " : "   ";
		if (box.height == 1 && i + 1 < info->step_count) {
			draw_paragraph(&box, indent, A_DIM,
				       talloc_asprintf(memory, "%zu more steps: F8", info->step_count - i));
		} else if (box.height > 0) {
			draw_text(box.top, box.left, indent - 1, A_DIM, step->label);
			draw_format(box.top++, box.left + indent, box.width - indent, A_NORMAL, "%s%s", arrow,
				    step->name);
			box.height--;
		}
	}
}

static void draw_side(void *memory, struct box box, const struct picker_list *list)
{
	const struct entry *entry = list->count ? &list->entries[list->cursor] : NULL;
	const struct case_info *info = entry && entry->kind != ENTRY_SELECTION ? entry->cases.items[0] : NULL;
	draw_heading(box, A_BOLD, !info ? "" : entry->kind == ENTRY_CASE ? info->id : info->group, "");
	for (int y = box.top; y < box.top + box.height; y++)
		draw_repeated(y, box.left - 1, 1, A_DIM, y == box.top ? glyph.tee_down : glyph.down);
	box = (struct box){ box.top + 1, box.left + 1, box.height - 1, box.width - 2 };
	if (info && entry->kind == ENTRY_CASE)
		draw_about_case(memory, box, info);
	else if (entry && (info || entry->kind == ENTRY_SELECTION))
		draw_about_many(memory, box, entry);
}

void picker_draw(struct box box)
{
	void *memory = talloc_new(NULL);
	const struct picker_list *list = picker_list();
	if (box.width >= WIDE) {
		int side = clamp(box.width / 3, 48, 80);
		draw_entries((struct box){ box.top, 0, box.height, box.width - side - 1 }, list);
		draw_side(memory, (struct box){ box.top, box.width - side, box.height, side }, list);
	} else {
		box.height -= FOOTER_HEIGHT;
		draw_entries(box, list);
		draw_footer(memory, (struct box){ box.top + box.height, 0, FOOTER_HEIGHT, box.width }, list);
	}
	talloc_free(memory);
}
