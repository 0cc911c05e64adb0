#include "console/ladder/reading.h"

#include "console/evidence/evidence.h"
#include "console/inspect/ladders.h"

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
	struct inspection *inspection; /* in place of the reader */
	struct osmo_fd turn;	       /* always readable, whatever the clock does */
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

static void add_row(void *view, const struct row *row)
{
	view_add_row(view, row);
}

/* What could be read of a broken capture is shown, with the reason as its last row. */
static enum read_progress inspect_on(struct reading *reading, struct error *error)
{
	if (inspection_go_on(reading->inspection))
		return READ_MORE;
	*error = inspection_totals(reading->inspection)->trouble;
	if (*error->text && !reading->view->end)
		return READ_FAILED;
	if (*error->text)
		view_add(reading->view, &(struct event){ .kind = EV_LOG, .text = error->text });
	return READ_DONE;
}

static int read_some(struct osmo_fd *turn, unsigned what)
{
	(void)what;
	struct reading *reading = turn->data;
	struct error error;
	enum read_progress progress = reading->inspection ? inspect_on(reading, &error)
							  : evidence_read_on(reading->reader, LINES_PER_TURN, &error);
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
	reading->view->is_capture = is_capture_file(folder);
	if (reading->view->is_capture)
		reading->inspection = inspection_open(
			reading, folder, NULL,
			ladders_create(reading, (struct ladders_reader){ add_row, reading->view, false }), error);
	else
		reading->reader = evidence_reader_open(reading, folder, add_event, reading->view, error);
	if (!reading->reader && !reading->inspection)
		reading_cancel();
	return under_way;
}

struct live_reading {
	struct view *view;
	void (*grown)(void);
};

static void add_live_row(void *context, const struct row *row)
{
	const struct live_reading *live = context;
	view_add_row(live->view, row);
	live->grown();
}

struct view *reading_of_tap(const struct link_config *link, void (*grown)(void), const char **source,
			    struct error *error)
{
	struct view *view = view_create(NULL);
	struct live_reading *live = talloc(view, struct live_reading);
	OSMO_ASSERT(live);
	*live = (struct live_reading){ view, grown };
	view->is_capture = true;
	struct inspection_sink *sink = ladders_create(view, (struct ladders_reader){ add_live_row, live, true });
	struct inspection *inspection = inspection_listen(view, link, NULL, sink, error);
	if (inspection)
		*source = inspection_source(inspection);
	else
		TALLOC_FREE(view);
	return view;
}

void reading_cancel(void)
{
	TALLOC_FREE(under_way);
}
