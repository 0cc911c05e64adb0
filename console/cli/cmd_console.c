#include "console/cli/subcommands.h"
#include "console/prompt/plain.h"
#include "console/ui/screen.h"
#include "console/ui/terminal.h"

#include <unistd.h>

enum exit_status command_console(struct options *options)
{
	if (options->plain || !isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
		return plain_run(options);
	if (terminal_capable())
		return screen_run(options);
	complain("this terminal cannot show the screen (see TERM), so the console is in plain mode");
	return plain_run(options);
}
