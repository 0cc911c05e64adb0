#include "stack/ue/log.h"

#include "stack/core/event.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void ue_log(const struct config *config, const char *format, ...)
{
	char text[256];
	va_list arguments;
	if (!config->ue.show_states)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	event_log(true, "device: %s", text);
}

void ue_log_transition(const struct config *config, const char *from, const char *to)
{
	if (strcmp(from, to) != 0)
		ue_log(config, "%s -> %s", from, to);
}
