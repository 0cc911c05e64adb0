#include "console/prompt/lines.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

static void drop_used(struct lines *lines)
{
	lines->buffered -= lines->used;
	memmove(lines->text, lines->text + lines->used, lines->buffered);
	lines->used = 0;
}

void lines_read(struct lines *lines, int fd)
{
	drop_used(lines);
	if (lines->buffered == LONGEST_LINE)
		return;
	ssize_t length = read(fd, lines->text + lines->buffered, LONGEST_LINE - lines->buffered);
	if (length > 0)
		lines->buffered += length;
	else if (!length || (errno != EINTR && errno != EAGAIN))
		lines->ended = true;
}

bool lines_ready(struct lines *lines)
{
	if (lines->used)
		drop_used(lines);
	if (memchr(lines->text, '\n', lines->buffered))
		return true;
	if (lines->buffered == LONGEST_LINE) {
		lines->overlong = true;
		lines->buffered = 0;
	}
	return lines->ended && (lines->buffered || lines->overlong);
}

const char *lines_take(struct lines *lines, struct error *error)
{
	const char *end = memchr(lines->text, '\n', lines->buffered), *line = lines->text;
	size_t length = end ? (size_t)(end - line) : lines->buffered;
	bool was_overlong = lines->overlong;
	lines->text[length] = '\0';
	lines->used = length + (end != NULL);
	lines->overlong = false;
	lines->number++;
	if (was_overlong || strlen(line) < length) {
		error_set(error, was_overlong ? "the line is too long"
					      : "the line is not text; a script must be ASCII or UTF-8");
		return NULL;
	}
	return lines->number == 1 && osmo_str_startswith(line, BYTE_ORDER_MARK) ? line + strlen(BYTE_ORDER_MARK) : line;
}
