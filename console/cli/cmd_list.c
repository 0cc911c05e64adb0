#include "console/cli/case_folders.h"
#include "console/cli/subcommands.h"
#include "lua/runner.h"
#include "stack/core/clock.h"

#include <string.h>

/* A longer title pushes its own last column out, rather than everyone's. */
#define MAX_TITLE_COLUMN 72

enum exit_status command_list(struct options *options)
{
	struct error error;
	clock_init(TIME_VIRTUAL);
	if (!open_cases(&options->config, &error))
		return complain("%s", error.text);

	const struct case_info *info;
	size_t id_width = 0, title_width = 0;
	for (size_t i = 0; (info = runner_case_at(i)); i++) {
		id_width = OSMO_MAX(id_width, strlen(info->id));
		title_width = OSMO_MIN(OSMO_MAX(title_width, strlen(info->title)), MAX_TITLE_COLUMN);
	}
	for (size_t i = 0; (info = runner_case_at(i)); i++)
		print_safely("%-*s  %-*s  %s%s", (int)id_width, info->id, (int)title_width, info->title,
			     info->needs ? "N/A " : "applies", info->needs ? info->needs : "");
	runner_close();
	return EXIT_PASS;
}
