#include "console/inspect/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TAIL (1 << 20)
#define READ_AHEAD 1024

struct header {
	uint64_t next, length;
};

struct spool {
	int fd, failure;
	const char *folder;
	uint64_t filed; /* what comes before `tail` */
	size_t used;
	uint64_t read_at;
	size_t read_length;
	_Alignas(max_align_t) uint8_t read[sizeof(struct header) + SPOOL_MAX_RECORD];
	_Alignas(max_align_t) uint8_t tail[TAIL];
};

static int release(struct spool *spool)
{
	if (spool->fd >= 0)
		close(spool->fd);
	return 0;
}

struct spool *spool_create(void *context)
{
	struct spool *spool = talloc(context, struct spool);
	OSMO_ASSERT(spool);
	memset(spool, 0, offsetof(struct spool, read));
	memset(spool->tail, 0, sizeof(struct header));
	spool->fd = -1;
	spool->used = sizeof(struct header); /* no record is at 0 */
	const char *folder = getenv("TMPDIR");
	spool->folder = folder && *folder ? folder : "/tmp";
	talloc_set_destructor(spool, release);
	return spool;
}

static void write_at(struct spool *spool, const void *data, size_t length, uint64_t at)
{
	for (size_t done = 0; done < length && !spool->failure;) {
		ssize_t written = pwrite(spool->fd, (const uint8_t *)data + done, length - done, (off_t)(at + done));
		if (written > 0)
			done += written;
		else if (errno != EINTR)
			spool->failure = errno;
	}
}

/* After a failure the tail stays, so that what is in it can still be read. */
static void file_tail(struct spool *spool)
{
	if (spool->fd < 0) {
		char *path = talloc_asprintf(spool, "%s/sscon-XXXXXX", spool->folder);
		spool->fd = mkostemp(path, O_CLOEXEC);
		if (spool->fd < 0 || unlink(path) < 0)
			spool->failure = errno;
	}
	write_at(spool, spool->tail, spool->used, spool->filed);
	if (spool->failure)
		return;
	spool->filed += spool->used;
	spool->used = 0;
}

static void link_to(struct spool *spool, struct spool_list *list, struct spool_list more)
{
	if (!list->first)
		list->first = more.first;
	else if (list->last >= spool->filed)
		memcpy(spool->tail + (list->last - spool->filed), &more.first, sizeof(more.first));
	else if (pwrite(spool->fd, &more.first, sizeof(more.first), (off_t)list->last) < 0)
		spool->failure = errno;
	list->last = more.last;
}

void spool_add(struct spool *spool, struct spool_list *list, const void *record, size_t length)
{
	struct header header = { .length = (length + sizeof(header) - 1) / sizeof(header) * sizeof(header) };
	OSMO_ASSERT(header.length <= SPOOL_MAX_RECORD);
	if (spool->used + sizeof(header) + header.length > TAIL && !spool->failure)
		file_tail(spool);
	if (spool->failure)
		return;
	uint64_t at = spool->filed + spool->used;
	uint8_t *place = mempcpy(spool->tail + spool->used, &header, sizeof(header));
	memset(mempcpy(place, record, length), 0, header.length - length);
	spool->used += sizeof(header) + header.length;
	link_to(spool, list, (struct spool_list){ at, at });
}

void spool_join(struct spool *spool, struct spool_list *list, struct spool_list *more)
{
	if (more->first)
		link_to(spool, list, *more);
	*more = (struct spool_list){ 0 };
}

static const uint8_t *read_from(struct spool *spool, uint64_t at, size_t length)
{
	if (at >= spool->filed)
		return spool->tail + (at - spool->filed);
	if (at >= spool->read_at && at + length <= spool->read_at + spool->read_length)
		return spool->read + (at - spool->read_at);
	/* A list that has been written alone is read in long pieces. */
	bool goes_on = at >= spool->read_at && at <= spool->read_at + spool->read_length;
	ssize_t got =
		pread(spool->fd, spool->read, goes_on ? sizeof(spool->read) : OSMO_MAX(length, READ_AHEAD), (off_t)at);
	spool->read_at = at;
	spool->read_length = OSMO_MAX(got, 0);
	if (spool->read_length >= length)
		return spool->read;
	spool->failure = got < 0 ? errno : EIO;
	return NULL;
}

const void *spool_take(struct spool *spool, struct spool_list *list)
{
	struct header header;
	const uint8_t *place = list->first ? read_from(spool, list->first, sizeof(header)) : NULL;
	if (!place)
		return NULL;
	memcpy(&header, place, sizeof(header));
	place = read_from(spool, list->first, sizeof(header) + header.length);
	list->first = header.next;
	return place ? place + sizeof(header) : NULL;
}

bool spool_is_whole(const struct spool *spool, struct error *error)
{
	return !spool->failure || error_set(error, "the ladders are not whole, for want of a temporary file in %s: %s",
					    spool->folder, strerror(spool->failure));
}
