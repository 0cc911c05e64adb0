#include "console/cli/output.h"

#include "stack/core/printable.h"

#include <stdarg.h>
#include <stdio.h>

static void print_line(FILE *stream, const char *prefix, const char *format, va_list arguments)
{
	char text[2048], printable[4 * sizeof(text)];
	vsnprintf(text, sizeof(text), format, arguments);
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
