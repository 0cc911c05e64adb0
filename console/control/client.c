#include "console/control/client.h"

#include "console/evidence/event_json.h"
#include "console/prompt/line.h"
#include "console/prompt/session.h"

#include <osmocom/core/talloc.h>
#include <string.h>

static int read_input(struct osmo_fd *input, unsigned what)
{
	(void)what;
	struct client *client = input->data;
	lines_read(&client->lines, input->fd);
	return 0;
}

static int wake(struct osmo_fd *output, unsigned what)
{
	(void)output, (void)what; /* client_turn() follows */
	return 0;
}

static int release(struct client *client)
{
	TALLOC_FREE(client->request); /* while the requester is there */
	osmo_fd_unregister(&client->input);
	osmo_fd_unregister(&client->output);
	outbox_free(&client->outbox);
	return 0;
}

struct client *client_create(int input, int output, unsigned number)
{
	struct client *client = talloc_zero(NULL, struct client);
	OSMO_ASSERT(client);
	stream_watch(&client->input, input, OSMO_FD_READ, read_input);
	stream_watch(&client->output, output, 0, wake);
	client->input.data = client;
	client->requester.number = number;
	client->requester.wait.unseen = session_view() ? session_view()->end : 0;
	talloc_set_destructor(client, release);
	return client;
}

void clients_hear(struct client *const *clients, size_t count, const struct event *event)
{
	json_t *line = NULL;
	for (size_t i = 0; i < count; i++) {
		if (!clients[i])
			continue;
		line = line ? line : event_to_json(event, campaign_time_zero());
		outbox_put(&clients[i]->outbox, line);
		osmo_fd_write_enable(&clients[i]->output);
	}
	json_decref(line);
}

static void start_request(struct client *client)
{
	struct error error;
	const char *line = lines_take(&client->lines, &error);
	if (!line)
		client->request = request_refused(client, error.text);
	else if (line[strspn(line, " \t\r")])
		client->request = request_start(client, &client->requester, line);
}

static void reply(struct client *client)
{
	json_t *line = request_reply(client->request);
	client->was_refused |= json_is_false(json_object_get(line, "ok"));
	outbox_put(&client->outbox, line);
	json_decref(line);
	TALLOC_FREE(client->request);
}

void client_turn(struct client *client, bool may_start)
{
	outbox_flush(&client->outbox, client->output.fd);
	if (!client->request && may_start && outbox_is_empty(&client->outbox) && lines_ready(&client->lines))
		start_request(client);
	client->progress = client->request ? request_go_on(client->request) : REQUEST_DONE;
	if (client->request && client->progress == REQUEST_DONE) {
		reply(client);
		outbox_flush(&client->outbox, client->output.fd);
	}

	/* Asking to write also keeps the loop awake for work, for as long as the program reads. */
	bool has_line = lines_ready(&client->lines);
	bool has_work = client->request ? client->progress == REQUEST_WORKING : has_line && may_start;
	client->input.when = has_line || client->lines.ended ? 0 : OSMO_FD_READ;
	client->output.when = has_work || !outbox_is_empty(&client->outbox) ? OSMO_FD_WRITE : 0;
}

bool client_is_finished(struct client *client)
{
	return client->lines.ended && !client->request && !lines_ready(&client->lines);
}

void client_dismiss(struct client *client, const char *why)
{
	if (!client->request)
		return;
	request_cancel(client->request, why);
	reply(client);
}
