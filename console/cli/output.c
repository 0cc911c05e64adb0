#include "console/cli/output.h"

#include "stack/core/printable.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static char status_line[256]; /* as it is on the screen */

int terminal_columns(int fd)
{
	struct winsize size;
	return ioctl(fd, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

/* With spaces and carriage returns alone, which every terminal knows. */
void status_line_set(const char *text)
{
	char fitting[sizeof(status_line)];
	if ((!*text && !*status_line) || !isatty(STDERR_FILENO))
		return;
	int room = (terminal_columns(STDERR_FILENO) ?: 80) - 1;
	snprintf(fitting, sizeof(fitting), "%.*s", room, text);
	if (!strcmp(fitting, status_line))
		return;
	fprintf(stderr, "\r%*s\r%s", OSMO_MIN((int)strlen(status_line), room), "", fitting);
	memcpy(status_line, fitting, sizeof(status_line));
}

static void print_line(FILE *stream, const char *prefix, const char *format, va_list arguments)
{
	char text[2048], printable[4 * sizeof(text)];
	vsnprintf(text, sizeof(text), format, arguments);
	status_line_set("");
	fprintf(stream, "%s%s\n", prefix, text_printable(printable, sizeof(printable), text));
}

enum exit_status complain(const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	fflush(stdout);
	print_line(stderr, "sscon: ", format, arguments);
	va_end(arguments);
	return EXIT_USAGE;
}

void print_safely(const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	print_line(stdout, "", format, arguments);
	va_end(arguments);
}

void print_progress(const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	print_line(stderr, "", format, arguments);
	va_end(arguments);
}
