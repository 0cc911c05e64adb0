#include "console/cli/subcommands.h"
#include "console/control/control_socket.h"
#include "console/control/json_console.h"
#include "console/prompt/plain.h"
#include "console/ui/screen.h"
#include "console/ui/terminal.h"

#include <unistd.h>

static enum exit_status run_for_operator(struct options *options)
{
	if (options->plain || !isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
		return plain_run(options);
	if (terminal_capable())
		return screen_run(options);
	complain("this terminal cannot show the screen (see TERM), so the console is in plain mode");
	return plain_run(options);
}

enum exit_status command_console(struct options *options)
{
	if (options->json && (options->plain || options->control))
		return complain("--json does not go with --%s", options->plain ? "plain" : "control");
	if (options->json)
		return json_console_run(options);
	if (!options->control)
		return run_for_operator(options);
	struct error error;
	if (!control_socket_open(options->control, &error))
		return complain("%s", error.text);
	enum exit_status status = run_for_operator(options);
	control_socket_close();
	return status;
}
