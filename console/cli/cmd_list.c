#include "console/cli/case_folders.h"
#include "console/cli/subcommands.h"
#include "console/ladder/time_text.h"
#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* A longer title pushes its own last column out, rather than everyone's. */
#define MAX_TITLE_COLUMN 72
#define MIN_TITLE_COLUMN 20

/* `time_width` is 0 for no column of durations. */
static void print_cases(const struct case_list *list, int time_width, int room)
{
	int id_width = 0, title_width = 0;
	for (size_t i = 0; i < list->count; i++) {
		id_width = OSMO_MAX(id_width, (int)strlen(list->items[i]->id));
		title_width = OSMO_MIN(OSMO_MAX(title_width, (int)strlen(list->items[i]->title)), MAX_TITLE_COLUMN);
	}
	if (room)
		title_width = OSMO_MIN(title_width, OSMO_MAX(room - id_width - time_width - (int)strlen("    applies "),
							     MIN_TITLE_COLUMN));
	for (size_t i = 0; i < list->count; i++) {
		const struct case_info *info = list->items[i];
		int shown = (int)strlen(info->title);
		bool cut = room && shown > title_width;
		for (shown = cut ? title_width - 1 : shown; (info->title[shown] & 0xc0) == 0x80 && shown;)
			shown--; /* to the start of a character */
		print_safely("%-*s  %.*s%-*s%*s  %s%s", id_width, info->id, shown, info->title,
			     OSMO_MAX(title_width - shown, 0), cut ? "~" : "", time_width,
			     time_width ? minutes_text(info->duration).text : "", info->needs ? "N/A " : "applies",
			     info->needs ?: "");
	}
}

static void print_total(const char *name, const struct case_list *list)
{
	print_safely("%s: %zu case%s, about %s", name, list->count, list->count == 1 ? "" : "s",
		     span_text(case_list_duration(list)).text);
}

/* For a person: under headings, with durations, and cut to the window. */
static void print_groups(const struct case_list *list)
{
	size_t groups = 0;
	for (size_t at = 0; at < list->count; groups++) {
		struct case_list group = case_list_group(list, at);
		at += group.count;
		if (groups)
			putchar('\n');
		print_total(group.items[0]->group, &group);
		print_cases(&group, (int)strlen(" 123:45"), terminal_columns(STDOUT_FILENO));
	}
	if (groups > 1) {
		putchar('\n');
		print_total("In all", list);
	}
}

enum exit_status command_list(struct options *options)
{
	struct error error;
	struct case_list list;
	void *memory = talloc_new(NULL);
	clock_init(TIME_VIRTUAL);
	bool chosen = open_cases(&options->config, &error) && choose_cases(memory, &options->choice, &list, &error);
	if (chosen && isatty(STDOUT_FILENO))
		print_groups(&list);
	else if (chosen)
		print_cases(&list, 0, 0);
	runner_close();
	talloc_free(memory);
	return chosen ? EXIT_PASS : complain("%s", error.text);
}
