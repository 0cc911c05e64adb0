/* A program that drives the console in lines of JSON. Its requests are carried out one after another, one in a turn of
 * the loop, and only while it reads the replies. */
#pragma once

#include "console/control/outbox.h"
#include "console/control/request.h"
#include "console/prompt/lines.h"

#include <osmocom/core/select.h>

struct client {
	struct osmo_fd input, output;
	struct lines lines;
	struct outbox outbox;
	struct requester requester;
	struct request *request; /* under way, or NULL */
	enum request_progress progress;
	bool was_refused;
};

/* A talloc chunk. The descriptors must differ, and stay the caller's. See struct requester for `number`. */
struct client *client_create(int input, int output, unsigned number);
/* Queues the event as the journal has it. NULL clients are passed over. */
void clients_hear(struct client *const *clients, size_t count, const struct event *event);
/* Goes on with the request that is under way, or else takes the next one if it `may_start`. */
void client_turn(struct client *client, bool may_start);
/* Has it sent all that it will, and had the replies queued? */
bool client_is_finished(struct client *client);
/* Refuses the request that is under way. */
void client_dismiss(struct client *client, const char *why);
