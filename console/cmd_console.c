#include "console/options.h"
#include "console/prompt/plain.h"
#include "console/ui/screen.h"

#include <unistd.h>

enum exit_status command_console(struct options *options)
{
	if (options->resume && !options->out)
		return complain("--resume needs --out with the folder of the campaign");
	if (options->plain || !isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
		return plain_run(options);
	if (screen_possible())
		return screen_run(options);
	complain("this terminal cannot show the screen (see TERM), so the console is in plain mode");
	return plain_run(options);
}
