#include "console/prompt/script.h"

#include "console/cli/signals.h"
#include "console/prompt/line.h"
#include "console/prompt/lines.h"
#include "console/prompt/session.h"
#include "stack/core/clock.h"

#include <poll.h>
#include <unistd.h>

static struct {
	struct osmo_fd input;
	struct lines lines;
} script;

static int read_script(struct osmo_fd *input, unsigned what)
{
	(void)what;
	osmo_fd_read_disable(input);
	lines_read(&script.lines, input->fd);
	return 0;
}

static void execute_next_line(void (*execute)(const char *line))
{
	struct error error;
	const char *line = lines_take(&script.lines, &error);
	if (line)
		execute(line);
	else
		session_frontend()->refused(error.text);
}

static void await_input(void)
{
	if (clock_mode() == TIME_WALL || session_is_shared()) {
		if (!script.lines.ended)
			osmo_fd_read_enable(&script.input);
		session_turn();
		osmo_fd_read_disable(&script.input);
	} else if (signals_wait_for(STDIN_FILENO, POLLIN)) {
		/* The built-in device's time stands still meanwhile, so a run does not depend on the writer's pace. */
		read_script(&script.input, OSMO_FD_READ);
	}
}

void script_follow(void (*execute)(const char *line))
{
	stream_watch(&script.input, STDIN_FILENO, 0, read_script);
	while (!session_over()) {
		if (!session_settled())
			session_turn();
		else if (lines_ready(&script.lines))
			execute_next_line(execute);
		else if (script.lines.ended && !session_is_shared())
			script_end();
		else
			await_input();
	}
	osmo_fd_unregister(&script.input);
}

void script_end(void)
{
	session_quit(session_view()->prompt ? "the script ended with an action still to be done"
					    : "the script ended while the case was paused");
}

unsigned script_line_number(void)
{
	return script.lines.number;
}
