#include "console/campaign/case_facts.h"
#include "console/cli/case_folders.h"
#include "console/cli/subcommands.h"
#include "lua/runner.h"
#include "stack/core/clock.h"
#include "stack/core/rat.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

static void print_heading(const struct case_info *info)
{
	print_safely("%s  %s", info->id, info->title);
	struct case_fact *facts = case_facts(info);
	for (const struct case_fact *fact = facts; fact->label; fact++)
		print_safely("%-*s  %s", FACT_LABEL_WIDTH, fact->label, fact->text);
	talloc_free(facts);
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
	struct case_list list;
	void *memory = talloc_new(NULL);
	const struct choice *choice = &options->choice;
	bool chosen = open_cases_for(&options->config, choice->names, choice->name_count, &error) &&
		      choose_cases(memory, choice, &list, &error);
	for (size_t i = 0; chosen && i < list.count; i++) {
		if (i)
			putchar('\n');
		print_heading(list.items[i]);
		print_requirements(list.items[i]);
		print_steps(list.items[i]);
	}
	runner_close();
	talloc_free(memory);
	return chosen ? EXIT_PASS : complain("%s", error.text);
}
