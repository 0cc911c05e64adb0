#include "console/control/outbox.h"

#include <errno.h>
#include <limits.h>
#include <osmocom/core/talloc.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

static void give_up(struct outbox *outbox, enum outbox_state state)
{
	outbox_free(outbox);
	outbox->state = state;
}

static int append(const char *text, size_t length, void *context)
{
	struct outbox *outbox = context;
	if (outbox->length - outbox->sent + length > OUTBOX_MEGABYTES << 20)
		return -1;
	if (outbox->length + length > outbox->size && outbox->sent > outbox->size / 2) {
		outbox->length -= outbox->sent;
		memmove(outbox->text, outbox->text + outbox->sent, outbox->length);
		outbox->sent = 0;
	}
	if (outbox->length + length > outbox->size) {
		outbox->size = 2 * (outbox->length + length);
		outbox->text = talloc_realloc_size(NULL, outbox->text, outbox->size);
		OSMO_ASSERT(outbox->text);
	}
	memcpy(outbox->text + outbox->length, text, length);
	outbox->length += length;
	return 0;
}

void outbox_put(struct outbox *outbox, const json_t *object)
{
	if (outbox->state == OUTBOX_OPEN &&
	    (json_dump_callback(object, append, outbox, JSON_COMPACT | JSON_ENSURE_ASCII) || append("\n", 1, outbox)))
		give_up(outbox, OUTBOX_OVERRUN);
}

/* Standard output is not ours to make non-blocking, but a pipe that is writable takes PIPE_BUF at once. */
void outbox_flush(struct outbox *outbox, int fd)
{
	while (!outbox_is_empty(outbox) && poll(&(struct pollfd){ .fd = fd, .events = POLLOUT }, 1, 0) > 0) {
		ssize_t written =
			write(fd, outbox->text + outbox->sent, OSMO_MIN(outbox->length - outbox->sent, PIPE_BUF));
		if (written < 0 && errno != EAGAIN && errno != EINTR)
			give_up(outbox, OUTBOX_UNREAD);
		if (written <= 0)
			return;
		outbox->sent += written;
	}
	if (outbox_is_empty(outbox))
		outbox->sent = outbox->length = 0;
}

bool outbox_is_empty(const struct outbox *outbox)
{
	return outbox->sent == outbox->length;
}

void outbox_free(struct outbox *outbox)
{
	talloc_free(outbox->text);
	*outbox = (struct outbox){ .state = outbox->state };
}
