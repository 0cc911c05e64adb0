#include "console/cli/case_folders.h"
#include "console/cli/subcommands.h"
#include "console/ladder/time_text.h"
#include "lua/runner.h"
#include "stack/core/clock.h"
#include "stack/core/rat.h"

#include <stdio.h>
#include <string.h>

static void print_time(const char *label, const char *qualifier, usec_t time)
{
	printf("%-9s %s %s\n", label, qualifier, minutes_text(time + SECONDS(1) - 1).text);
}

static void print_heading(const struct case_info *info)
{
	print_safely("%s  %s", info->id, info->title);
	print_safely("%-9s %s%s", "Source", info->spec ? "3GPP TS " : "not a specification's case",
		     info->spec ? info->spec : "");
	print_safely("%-9s %s", "File", info->path);
	print_safely("%-9s %s%s", "Applies", info->needs ? "no, " : "yes", info->needs ? info->needs : "");
	print_time("Duration", "about", info->duration);
	print_time("Limit", "at most", info->limit);
}

static void print_requirements(const struct case_info *info)
{
	for (size_t i = 0; i < info->requirement_count; i++) {
		if (!i)
			putchar('\n');
		print_safely("Requirement %s: %s", info->requirements[i].label, info->requirements[i].text);
	}
}

static void print_steps(const struct case_info *info)
{
	const char *device = rat_of(info->rat)->device_name;
	size_t width = strlen("Step");
	for (size_t i = 0; i < info->step_count; i++)
		width = OSMO_MAX(width, strlen(info->steps[i].label));
	printf("\n%-*s  %s  SS\n", (int)width, "Step", device);
	for (size_t i = 0; i < info->step_count; i++) {
		const struct case_step *step = &info->steps[i];
		const char *arrow = step->direction == UPLINK ? "->" : step->direction == DOWNLINK ? "<-" : "";
		print_safely("%-*s    %-4s  %s", (int)width, step->label, arrow, step->text);
	}
}

enum exit_status command_show(struct options *options)
{
	struct error error;
	clock_init(TIME_VIRTUAL);
	if (!open_cases(&options->config, &error))
		return complain("%s", error.text);
	const struct case_info *info = runner_find(options->arguments[0], &error);
	if (info) {
		print_heading(info);
		print_requirements(info);
		print_steps(info);
	}
	runner_close();
	return info ? EXIT_PASS : complain("%s", error.text);
}
