#include "stack/ue/ran/control.h"

#include "stack/codec/nas/names.h"
#include "stack/core/spelling.h"
#include "stack/ue/ran/station.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define USUAL_AREA "001-01-1-1"

struct control {
	struct coverage *coverage;
	struct cell cells[CELL_COUNT];
	struct osmo_fd fifo;
	const char *path;
};

static bool obey(struct control *control, const char *line, struct error *error)
{
	char digit, state[4], area[32] = "";
	bool is_read = sscanf(line, " %c %3s %31s", &digit, state, area) >= 2;
	if (!is_read || digit < '1' || digit >= '1' + CELL_COUNT ||
	    (strcmp(state, "on") != 0 && strcmp(state, "off") != 0))
		return error_set(error, "write N on [AREA] or N off, with N from 1 to %d", CELL_COUNT);
	struct cell *cell = &control->cells[digit - '1'];
	if (*area && !area_parse(&cell->area, area_type(cell->rat), area, error))
		return false;
	cell->on = !strcmp(state, "on");
	uu_broadcast(control->coverage, cell);
	return true;
}

/* A short write to a FIFO is never split. */
static int read_fifo(struct osmo_fd *fifo, unsigned what)
{
	(void)what;
	char text[PIPE_BUF], *rest = NULL;
	struct error error;
	ssize_t length = read(fifo->fd, text, sizeof(text) - 1);
	text[OSMO_MAX(length, 0)] = '\0';
	for (const char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
		if (!obey(fifo->data, line, &error))
			event_log(false, "station.control: %s", error.text);
	return 0;
}

static int close_fifo(struct control *control)
{
	osmo_fd_close(&control->fifo);
	unlink(control->path);
	return 0;
}

/* It is open for writing too, so that it never reads as closed. */
static bool open_fifo(struct control *control, struct error *error)
{
	struct stat found;
	bool is_there = !mkfifo(control->path, S_IRUSR | S_IWUSR) ||
			(errno == EEXIST && !stat(control->path, &found) && S_ISFIFO(found.st_mode));
	int fd = is_there ? open(control->path, O_RDWR | O_NONBLOCK | O_CLOEXEC) : -1;
	if (fd < 0)
		return error_set(error, "station.control: cannot make the FIFO %s: %s", control->path, strerror(errno));
	osmo_fd_setup(&control->fifo, fd, OSMO_FD_READ, read_fifo, control, 0);
	osmo_fd_register(&control->fifo);
	talloc_set_destructor(control, close_fifo);
	return true;
}

bool control_open(struct coverage *coverage, enum rat rat, const struct config *config, struct error *error)
{
	struct control *control = talloc(coverage, struct control);
	*control = (struct control){ .coverage = coverage, .path = config->station.control };
	for (int i = 0; i < OSMO_MIN(CELL_COUNT, CONFIG_MAX_CELLS); i++) {
		const char *area = config->cells[i].area;
		bool is_fixed = *area && !text_same_word(area, CONFIG_ANY_AREA);
		struct cell *cell = &control->cells[i];
		struct error why;
		*cell = (struct cell){ .name = (char)('A' + i), .rat = rat, .gprs = true, .nmo = 1 };
		if (!area_parse(&cell->area, area_type(rat), is_fixed ? area : USUAL_AREA, &why))
			return error_set(error, "cell%d.area: %s", i + 1, why.text);
		cell->on = is_fixed || (i == 0 && !config_names_cells(config));
		uu_broadcast(coverage, cell);
	}
	return !*control->path || open_fifo(control, error);
}
