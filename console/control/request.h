/* One line from a program: a prompt command with an id, and the reply to it. */
#pragma once

#include "console/prompt/wait.h"

#include <jansson.h>

enum request_progress {
	REQUEST_DONE,
	REQUEST_WORKING, /* it goes on at once, a piece at a time so that the loop is not held up */
	REQUEST_WAITING, /* for something to happen */
};

/* What a program keeps from one request to the next. */
struct requester {
	unsigned number; /* under which its commands are recorded; 0 if it is the only operator */
	struct wait wait;
};

/* A talloc child of `context`, with a command that has been begun. */
struct request *request_start(void *context, struct requester *requester, const char *line);
/* For a line that could not be read. */
struct request *request_refused(void *context, const char *why);
enum request_progress request_go_on(struct request *request);
/* Ends it as refused. */
void request_cancel(struct request *request, const char *why);
/* Of one that is done. The caller owns the result. */
json_t *request_reply(const struct request *request);
