/* A text of several lines: help, or the steps of a case. */
#include "console/ui/ui.h"

#include <osmocom/core/talloc.h>
#include <string.h>

static struct {
	char *title;
	char *text, *end; /* its lines, one string after another */
	int top, height;
} pager;

void pager_open(const char *title, const char *text)
{
	pager_close();
	pager.title = talloc_strdup(NULL, title);
	pager.text = talloc_strdup(pager.title, text);
	pager.end = pager.text + strlen(text);
	pager.top = 0;
	for (char *rest = pager.text; strsep(&rest, "\n");)
		;
}

void pager_close(void)
{
	TALLOC_FREE(pager.title);
}

void pager_move(int lines)
{
	pager.top += lines;
}

void pager_turn(int pages)
{
	pager_move(pages * (pager.height - 1));
}

/* What follows the last gap of two spaces wraps in its own column. Returns how many lines that takes. */
static int draw_line(struct box box, int skip, const char *line)
{
	attr_t style = *line == ' ' ? A_NORMAL : A_BOLD;
	int indent = 0;
	for (int i = 0; line[i] && i < box.width / 2; i++)
		if (line[i] == ' ' && line[i + 1] == ' ')
			indent = i + 2;
	if (!skip && box.height > 0)
		draw_format(box.top, box.left, indent, style, "%.*s", indent, line);
	box.left += indent;
	box.width -= indent;
	return draw_wrapped(box, skip, style, line + indent);
}

static int draw_lines(struct box box, int top)
{
	int y = -top;
	for (const char *line = pager.text; line < pager.end; line += strlen(line) + 1) {
		int below = OSMO_MAX(y, 0);
		y += draw_line((struct box){ box.top + below, 1, box.height - below, box.width - 2 }, OSMO_MAX(-y, 0),
			       line);
	}
	return y + top;
}

void pager_draw(struct box box)
{
	pager.height = box.height - 1;
	int lines = draw_lines((struct box){ .width = box.width }, 0);
	pager.top = clamp(pager.top, 0, lines - pager.height);
	char place[48] = "";
	if (lines > pager.height)
		snprintf(place, sizeof(place), "lines %d to %d of %d", pager.top + 1, pager.top + pager.height, lines);
	draw_heading(box, A_BOLD, pager.title, place);
	draw_lines((struct box){ box.top + 1, 0, pager.height, box.width }, pager.top);
}
