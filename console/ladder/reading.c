#include "console/ladder/reading.h"

#include "console/evidence/evidence.h"

#include <errno.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <string.h>
#include <sys/eventfd.h>

#define LINES_PER_TURN 100

struct reading {
	const char *folder;
	struct view *view;
	struct evidence_reader *reader;
	struct osmo_fd turn; /* always readable, whatever the clock does */
	void (*done)(struct view *view, const char *folder_or_why);
};

static struct reading *under_way;

static void add_event(void *view, const struct event *event)
{
	view_add(view, event);
}

static bool has_rows(const struct view *view, const char *folder, struct error *error)
{
	return view->end || error_set(error, "nothing is recorded in %s", folder);
}

struct view *read_recording(const char *folder, struct error *error)
{
	struct view *view = view_create(NULL);
	if (!evidence_read(folder, add_event, view, error) || !has_rows(view, folder, error))
		TALLOC_FREE(view);
	return view;
}

static int read_some(struct osmo_fd *turn, unsigned what)
{
	(void)what;
	struct reading *reading = turn->data;
	struct error error;
	enum read_progress progress = evidence_read_on(reading->reader, LINES_PER_TURN, &error);
	if (progress == READ_MORE)
		return 0;
	under_way = NULL;
	if (progress == READ_DONE && has_rows(reading->view, reading->folder, &error))
		reading->done(talloc_steal(NULL, reading->view), reading->folder);
	else
		reading->done(NULL, error.text);
	talloc_free(reading);
	return 0;
}

static int close_turn(struct reading *reading)
{
	osmo_fd_close(&reading->turn);
	return 0;
}

bool reading_start(const char *folder, void (*done)(struct view *view, const char *folder_or_why), struct error *error)
{
	reading_cancel();
	int fd = eventfd(1, EFD_CLOEXEC);
	if (fd < 0)
		return error_set(error, "cannot read %s: %s", folder, strerror(errno));
	struct reading *reading = under_way = talloc(NULL, struct reading);
	*reading = (struct reading){ .folder = talloc_strdup(reading, folder),
				     .view = view_create(reading),
				     .done = done };
	osmo_fd_setup(&reading->turn, fd, OSMO_FD_READ, read_some, reading, 0);
	osmo_fd_register(&reading->turn);
	talloc_set_destructor(reading, close_turn);
	reading->reader = evidence_reader_open(reading, folder, add_event, reading->view, error);
	if (!reading->reader)
		reading_cancel();
	return under_way;
}

void reading_cancel(void)
{
	TALLOC_FREE(under_way);
}
