#include "stack/core/reply.h"

#include <stdarg.h>
#include <stdio.h>

static struct reply formatted(bool ok, const char *format, va_list arguments)
{
	struct reply reply = { .ok = ok };
	vsnprintf(reply.text, sizeof(reply.text), format, arguments);
	return reply;
}

struct reply reply_ok(const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	struct reply reply = formatted(true, format, arguments);
	va_end(arguments);
	return reply;
}

struct reply reply_failed(const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	struct reply reply = formatted(false, format, arguments);
	va_end(arguments);
	return reply;
}

struct reply reply_of(bool ok, const struct error *error)
{
	return ok ? REPLY_OK : reply_failed("%s", error->text);
}
