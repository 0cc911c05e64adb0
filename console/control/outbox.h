/* Lines of JSON on their way to a program, which may be slow to read them. Writing never blocks. */
#pragma once

#include "stack/core/types.h"

#include <jansson.h>

#define OUTBOX_MEGABYTES 4

enum outbox_state { OUTBOX_OPEN, OUTBOX_OVERRUN, OUTBOX_UNREAD /* the reader has gone */ };

/* Starts zeroed. Once it is no longer open, what is put in is dropped: a reader sees no gap, only an end. */
struct outbox {
	char *text;
	size_t sent, length, size;
	enum outbox_state state;
};

void outbox_put(struct outbox *outbox, const json_t *object);
/* Writes as much as `fd` takes now. */
void outbox_flush(struct outbox *outbox, int fd);
bool outbox_is_empty(const struct outbox *outbox);
void outbox_free(struct outbox *outbox);
