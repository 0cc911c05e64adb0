#include "console/prompt/script.h"

#include "console/cli/signals.h"
#include "console/prompt/line.h"
#include "console/prompt/session.h"
#include "stack/core/clock.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define LONGEST_LINE 16384
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

static struct {
	struct osmo_fd input;
	char text[LONGEST_LINE + 1];
	size_t buffered;
	unsigned line_number;
	bool ended, overlong;
} script;

static int read_script(struct osmo_fd *input, unsigned what)
{
	(void)what;
	osmo_fd_read_disable(input);
	ssize_t length = read(input->fd, script.text + script.buffered, LONGEST_LINE - script.buffered);
	if (length > 0)
		script.buffered += length;
	else if (!length || (errno != EINTR && errno != EAGAIN))
		script.ended = true;
	return 0;
}

/* False if no whole line has been read yet. */
static bool execute_next_line(void (*execute)(const char *line))
{
	const char *end = memchr(script.text, '\n', script.buffered);
	if (!end && script.buffered == LONGEST_LINE) {
		script.overlong = true;
		script.buffered = 0;
	}
	if (!end && !(script.ended && (script.buffered || script.overlong)))
		return false;
	size_t length = end ? (size_t)(end - script.text) : script.buffered, used = length + (end != NULL);
	script.text[length] = '\0';
	const char *line = script.text;
	if (!script.line_number++ && !strncmp(line, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		line += strlen(BYTE_ORDER_MARK);
	if (script.overlong)
		session_frontend()->refused("the line is too long");
	else if (strlen(script.text) < length)
		session_frontend()->refused("the line is not text; a script must be ASCII or UTF-8");
	else
		execute(line);
	script.overlong = false;
	script.buffered -= used;
	memmove(script.text, script.text + used, script.buffered);
	return true;
}

static void await_input(void)
{
	if (clock_mode() == TIME_WALL) {
		osmo_fd_read_enable(&script.input);
		session_turn();
		osmo_fd_read_disable(&script.input);
	} else if (signals_wait_for(STDIN_FILENO)) {
		/* The built-in device's time stands still meanwhile, so a run does not depend on the writer's pace. */
		read_script(&script.input, OSMO_FD_READ);
	}
}

void script_follow(void (*execute)(const char *line))
{
	input_watch(&script.input, read_script);
	osmo_fd_read_disable(&script.input);
	while (!session_over()) {
		if (!session_settled())
			session_turn();
		else if (execute_next_line(execute))
			continue;
		else if (script.ended)
			session_quit(session_view()->prompt ? "the script ended with an action still to be done"
							    : "the script ended while the case was paused");
		else
			await_input();
	}
	osmo_fd_unregister(&script.input);
}

unsigned script_line_number(void)
{
	return script.line_number;
}
