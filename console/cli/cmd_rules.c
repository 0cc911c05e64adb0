#include "console/cli/subcommands.h"
#include "lua/runner.h"
#include "stack/core/clock.h"

#include <string.h>

enum exit_status command_rules(struct options *options)
{
	struct error error;
	struct rule_info rule;
	clock_init(TIME_VIRTUAL);
	if (!runner_open(&options->config, &error))
		return complain("%s", error.text);
	int width = 0;
	for (size_t i = 0; runner_rule_at(i, &rule); i++)
		width = OSMO_MAX(width, (int)strlen(rule.name));
	for (size_t i = 0; runner_rule_at(i, &rule); i++)
		print_safely("%-*s  %s  %s.%s%s%s Fault: %s", width, rule.name, rule.clause, rule.demands,
			     rule.lawful ? " Lawful: " : "", rule.lawful ?: "", rule.lawful ? "." : "", rule.fault);
	runner_close();
	return EXIT_PASS;
}
