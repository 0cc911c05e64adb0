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
#define BLANKS " \t\r"

_Static_assert(CONFIG_MAX_CELLS <= CELL_COUNT, "each cell needs a letter");

struct control {
	struct coverage *coverage;
	struct cell cells[CONFIG_MAX_CELLS];
	struct osmo_fd fifo;
	const char *path;
};

static bool read_number(const char *text, int low, int high, uint8_t *value)
{
	int number;
	if (osmo_str_to_int(&number, text, 10, low, high))
		return false;
	*value = (uint8_t)number;
	return true;
}

static bool read_flag(const char *text, bool *value)
{
	*value = !strcmp(text, "yes");
	return *value || !strcmp(text, "no");
}

/* An area, or KEY=VALUE. */
static bool read_setting(struct cell *cell, char *word, struct error *error)
{
	char *value = strchr(word, '=');
	if (!value)
		return area_parse(&cell->area, area_type(cell->rat), word, error);
	*value++ = '\0';
	if ((!strcmp(word, "weaker") && read_number(value, 0, UINT8_MAX, &cell->weaker)) ||
	    (!strcmp(word, "gprs") && read_flag(value, &cell->gprs)) ||
	    (!strcmp(word, "nmo") && read_number(value, 1, 2, &cell->nmo)) ||
	    (!strcmp(word, "att") && read_flag(value, &cell->att)) ||
	    (!strcmp(word, "t3212") && read_number(value, 0, UINT8_MAX, &cell->t3212)))
		return true;
	return error_set(error, "'%.20s=%.20s' is none of weaker=DB, gprs=yes|no, nmo=1|2, att=yes|no, t3212=DECIHOURS",
			 word, value);
}

/* A line with a mistake changes nothing. */
static bool obey(struct control *control, char *line, struct error *error)
{
	char *rest = NULL;
	const char *first = strtok_r(line, BLANKS, &rest) ?: "", *verb = strtok_r(NULL, BLANKS, &rest) ?: "";
	bool switches = !strcmp(verb, "on") || !strcmp(verb, "off");
	uint8_t number;
	if (!read_number(first, 1, CONFIG_MAX_CELLS, &number) || (!switches && strcmp(verb, "set") != 0))
		return error_set(error, "write N on|off|set [AREA] [KEY=VALUE]..., with N from 1 to %d",
				 CONFIG_MAX_CELLS);
	struct cell cell = control->cells[number - 1];
	for (char *word; (word = strtok_r(NULL, BLANKS, &rest));)
		if (!read_setting(&cell, word, error))
			return false;
	if (switches)
		cell.on = !strcmp(verb, "on");
	control->cells[number - 1] = cell;
	uu_broadcast(control->coverage, &cell);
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
	for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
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
	for (int i = 0; i < CONFIG_MAX_CELLS; i++) {
		const char *area = config->cells[i].area;
		bool is_fixed = *area && !text_same_word(area, CONFIG_ANY_AREA);
		struct cell *cell = &control->cells[i];
		struct error why;
		*cell = config_broadcast(&config->cells[i],
					 (struct cell){ .name = (char)('A' + i), .rat = rat, .gprs = true, .nmo = 1 });
		if (!area_parse(&cell->area, area_type(rat), is_fixed ? area : USUAL_AREA, &why))
			return error_set(error, "cell%d.area: %s", i + 1, why.text);
		cell->on = is_fixed || (i == 0 && !config_names_cells(config));
		uu_broadcast(coverage, cell);
	}
	return !*control->path || open_fifo(control, error);
}
