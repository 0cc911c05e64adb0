/* The list of cases: what is in it, and what the keys do to it. */
#include "console/ui/picker.h"

#include "console/prompt/help.h"
#include "console/prompt/line.h"
#include "console/ui/case_filter.h"

#include <osmocom/core/talloc.h>
#include <string.h>

/* A longer list opens as its groups alone, which fit on the screen. */
#define MOST_UNFOLDED 40

/* Where the cursor is, in terms that outlast a change of the list. */
struct place {
	enum entry_kind kind;
	enum selection selection;
	const struct case_info *info; /* the case, or one of the group */
};

static struct {
	void *memory;
	size_t catalogue_size;
	struct case_list cases;
	char *listed_by;
	char *kept_filter, *filter; /* the one that holds while nothing is typed; the one in force */
	struct case_list toggled;   /* a case of each group that is not folded as the list began */
	struct place place;

	void *list_memory;
	struct picker_list list;
} picker;

static void set_text(char **text, const char *value)
{
	char *old = *text;
	*text = talloc_strdup(picker.memory, value);
	talloc_free(old);
}

static bool same_group(const struct case_info *one, const struct case_info *other)
{
	return !strcmp(one->group, other->group);
}

static const struct case_info **toggle_of(const struct case_info *info)
{
	for (size_t i = 0; i < picker.toggled.count; i++)
		if (same_group(picker.toggled.items[i], info))
			return &picker.toggled.items[i];
	return NULL;
}

static bool is_folded(const struct case_info *info)
{
	bool at_first = !*picker.filter && !*picker.listed_by && picker.cases.count > MOST_UNFOLDED;
	return at_first != (toggle_of(info) != NULL);
}

static void set_folded(const struct case_info *info, bool folded)
{
	const struct case_info **toggle = toggle_of(info);
	if (is_folded(info) == folded)
		return;
	if (toggle)
		*toggle = picker.toggled.items[--picker.toggled.count];
	else
		case_list_add(picker.memory, &picker.toggled, info);
}

static const char *typed_filter(void)
{
	return ui.scene == SCENE_PICKER && !input_busy() ? case_filter_in(input_line()) : NULL;
}

/* A new filter puts the cursor on the case that it names, or else on the first. With none, the cursor stays. */
static void follow_filter(void)
{
	const char *filter = typed_filter() ?: picker.kept_filter;
	if (!strcmp(filter, picker.filter))
		return;
	set_text(&picker.filter, filter);
	picker.toggled.count = 0;
	if (*filter)
		picker.place = (struct place){ ENTRY_CASE, .info = runner_listed(filter) };
}

static size_t selection_size(enum selection selection, const struct case_list *cases)
{
	size_t count = 0;
	for (size_t i = 0; i < cases->count; i++)
		count += standing_selected(selection, cases->items[i]);
	return count;
}

static void add_entry(struct entry entry)
{
	picker.list.entries[picker.list.count++] = entry;
}

/* There is something to resume only when something has passed. */
static void add_selections(const struct case_list *shown)
{
	size_t all = selection_size(SELECT_ALL, shown);
	if (selection_size(SELECT_REST, shown) < all)
		add_entry((struct entry){ ENTRY_SELECTION, SELECT_REST, .cases = *shown });
	if (selection_size(SELECT_FAILED, shown))
		add_entry((struct entry){ ENTRY_SELECTION, SELECT_FAILED, .cases = *shown });
	if (shown->count)
		add_entry((struct entry){ ENTRY_SELECTION, SELECT_ALL, .cases = *shown });
}

static void add_groups(const struct case_list *shown)
{
	for (size_t at = 0; at < shown->count;) {
		struct case_list group = case_list_group(shown, at);
		at += group.count;
		bool folded = is_folded(group.items[0]);
		add_entry((struct entry){ ENTRY_GROUP, SELECT_ALL, group, folded });
		for (size_t i = 0; !folded && i < group.count; i++)
			add_entry((struct entry){ ENTRY_CASE, SELECT_ALL, .cases = { group.items + i, 1 } });
	}
}

static bool is_at(const struct entry *entry, const struct place *place)
{
	const struct case_info *info = entry->cases.items[0];
	if (entry->kind != place->kind)
		return false;
	if (entry->kind == ENTRY_SELECTION)
		return entry->selection == place->selection;
	return place->info && (entry->kind == ENTRY_CASE ? info == place->info : same_group(info, place->info));
}

/* A case that has gone gives way to the first case, or else the first group; a selection, to that of all. */
static int find_cursor(void)
{
	const struct picker_list *list = &picker.list;
	for (int i = 0; i < list->count; i++)
		if (is_at(&list->entries[i], &picker.place))
			return i;
	for (int kind = picker.place.kind; kind >= ENTRY_SELECTION; kind--)
		for (int i = 0; i < list->count; i++)
			if ((int)list->entries[i].kind == kind && list->entries[i].selection == SELECT_ALL)
				return i;
	return 0;
}

const struct picker_list *picker_list(void)
{
	follow_filter();
	talloc_free(picker.list_memory);
	void *memory = picker.list_memory = talloc_new(picker.memory);
	struct case_list shown = { 0 };
	for (size_t i = 0; i < picker.cases.count; i++)
		if (case_filter_passes(picker.filter, picker.cases.items[i]))
			case_list_add(memory, &shown, picker.cases.items[i]);
	if (picker.place.kind == ENTRY_CASE && case_list_has(&shown, picker.place.info))
		set_folded(picker.place.info, false);

	picker.list = (struct picker_list){
		.entries = talloc_array(memory, struct entry, 2 * shown.count + SELECTION_COUNT),
		.shown = shown.count,
		.total = picker.catalogue_size,
		.narrowed_by = talloc_asprintf(memory, "%s%s%s", picker.listed_by,
					       *picker.listed_by && *picker.filter ? ", " : "", picker.filter),
	};
	add_selections(&shown);
	add_groups(&shown);
	picker.list.cursor = find_cursor();
	return &picker.list;
}

/* NULL if the list is empty. */
static const struct entry *chosen(void)
{
	const struct picker_list *list = picker_list();
	return list->count ? &list->entries[list->cursor] : NULL;
}

void picker_show(const struct case_list *cases, const char *listed_by)
{
	picker.cases.count = picker.toggled.count = 0;
	for (size_t i = 0; cases ? i < cases->count : runner_case_at(i) != NULL; i++) {
		const struct case_info *info = cases ? cases->items[i] : runner_case_at(i);
		if (!case_list_has(&picker.cases, info))
			case_list_add(picker.memory, &picker.cases, info);
	}
	case_list_sort(&picker.cases);
	set_text(&picker.listed_by, listed_by);
	set_text(&picker.kept_filter, "");
}

void picker_open(void)
{
	picker = (typeof(picker)){ .memory = talloc_new(NULL), .place.kind = ENTRY_CASE };
	set_text(&picker.filter, "");
	picker_show(NULL, "");
	picker.catalogue_size = picker.cases.count;
}

void picker_close(void)
{
	TALLOC_FREE(picker.memory);
}

struct picker_state picker_state(void)
{
	const struct entry *entry = chosen();
	return (struct picker_state){
		/* A word that fits no case is more likely a mistyped command, and is answered as one. */
		.filtering = typed_filter() && (entry || typed_filter() != input_line() + strspn(input_line(), " ")),
		.narrowed = *picker.kept_filter || *picker.listed_by,
		.on_group = entry && entry->kind == ENTRY_GROUP,
		.on_folded = entry && entry->folded,
		.on_case = entry && entry->kind == ENTRY_CASE,
	};
}

void picker_move(int entries)
{
	const struct picker_list *list = picker_list();
	if (!list->count)
		return;
	const struct entry *entry = &list->entries[clamp(list->cursor + entries, 0, list->count - 1)];
	picker.place = (struct place){ entry->kind, entry->selection, entry->cases.items[0] };
}

void picker_turn(int pages)
{
	picker_move(pages * picker_page_height());
}

void picker_fold(int folded)
{
	const struct entry *entry = chosen();
	if (!entry || entry->kind == ENTRY_SELECTION || (!folded && !entry->folded))
		return;
	picker.place = (struct place){ folded ? ENTRY_GROUP : ENTRY_CASE, .info = entry->cases.items[0] };
	set_folded(entry->cases.items[0], folded);
}

void picker_point_at(const char *id)
{
	if (!id)
		picker.place = (struct place){ ENTRY_SELECTION, .selection = SELECT_REST };
	else if (runner_listed(id))
		picker.place = (struct place){ ENTRY_CASE, .info = runner_listed(id) };
}

void picker_keep_filter(void)
{
	if (!typed_filter())
		return;
	set_text(&picker.kept_filter, typed_filter());
	line_clear();
}

void picker_run(void)
{
	picker_keep_filter();
	const struct entry *entry = chosen();
	struct error error;
	if (!entry)
		ui.reply = reply_failed("no case fits; Esc shows them all again");
	else if (entry->kind == ENTRY_CASE)
		ui.reply = reply_of(session_run(&entry->cases, &error), &error);
	else
		ui.reply = session_run_selection(entry->selection, &entry->cases);
	if (ui.reply.ok && !*ui.reply.text)
		ui_follow_session();
}

void picker_show_steps(void)
{
	picker_keep_filter();
	const struct entry *entry = chosen();
	if (entry && entry->kind == ENTRY_CASE)
		help_steps(&entry->cases);
}
