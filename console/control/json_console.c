#include "console/control/json_console.h"

#include "console/cli/signals.h"
#include "console/control/client.h"
#include "console/prompt/script.h"
#include "console/prompt/session.h"
#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

static struct client *client;

static void hear_nothing(const struct event *event, const struct row *row)
{
	(void)event, (void)row;
}

static void heard(const struct event *event)
{
	clients_hear(&client, 1, event);
}

static void refused(const char *why)
{
	session_note_refusal();
	event_log(false, "%s", why);
}

static void turn(void)
{
	client_turn(client, clock_mode() == TIME_WALL && !session_over());
}

static void on_signal(int number)
{
	if (number == SIGWINCH || number == SIGCONT)
		return;
	session_note_refusal();
	session_quit(signal_reason(number));
}

static void await_reader(void)
{
	if (signals_wait_for(STDOUT_FILENO, POLLOUT))
		outbox_flush(&client->outbox, STDOUT_FILENO);
}

/* The built-in device keeps a script's time, so that a run does not depend on the pace of the program. */
static void serve_builtin(void)
{
	if (!outbox_is_empty(&client->outbox))
		await_reader();
	else if (client->request ? client->progress == REQUEST_WAITING : !session_settled())
		session_turn();
	else if (client->request || lines_ready(&client->lines))
		client_turn(client, true);
	else if (signals_wait_for(STDIN_FILENO, POLLIN))
		lines_read(&client->lines, STDIN_FILENO);
}

static enum exit_status serve(void)
{
	while (!session_over()) {
		if (client->outbox.state != OUTBOX_OPEN)
			session_quit("the output could not be written");
		else if (client_is_finished(client) && session_settled())
			script_end();
		else if (clock_mode() == TIME_WALL)
			session_turn();
		else
			serve_builtin();
	}
	if (client->was_refused || client->request)
		session_note_refusal();
	enum exit_status status = session_close();
	client_dismiss(client, "sscon has ended");
	outbox_flush(&client->outbox, STDOUT_FILENO);
	while (!outbox_is_empty(&client->outbox) && !signals_stopped_by())
		await_reader();
	if (client->outbox.state != OUTBOX_OPEN)
		complain("standard output could not be written, or was not read");
	return status == EXIT_PASS && client->outbox.state != OUTBOX_OPEN ? EXIT_USAGE : status;
}

enum exit_status json_console_run(struct options *options)
{
	static const struct frontend frontend = { .scripted = true, .heard = hear_nothing, .refused = refused };
	static const struct guests guests = { .heard = heard, .turn = turn };
	struct error error;
	if (!signals_open(on_signal, &error))
		return complain("%s", error.text);
	client = client_create(STDIN_FILENO, STDOUT_FILENO, 0);
	session_admit(&guests);
	enum exit_status status = session_open(options, &frontend, &error) ? serve() : complain("%s", error.text);
	session_admit(NULL);
	TALLOC_FREE(client);
	signals_close();
	return status;
}
