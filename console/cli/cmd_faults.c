#include "console/cli/subcommands.h"
#include "stack/ue/ue.h"

#include <string.h>

enum exit_status command_faults(struct options *options)
{
	(void)options;
	const struct ue_fault *fault;
	size_t width = 0;
	for (size_t i = 0; (fault = ue_fault_at(i)); i++)
		width = OSMO_MAX(width, strlen(fault->name));
	for (size_t i = 0; (fault = ue_fault_at(i)); i++)
		print_safely("%-*s  %s", (int)width, fault->name, fault->behaviour);
	return EXIT_PASS;
}
