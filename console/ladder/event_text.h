/* Any text of an event may be NULL, the more so if it was read from a journal. */
#pragma once

#include <stdbool.h>
#include <string.h>

static inline const char *or_empty(const char *text)
{
	return text ? text : "";
}

static inline bool is(const char *text, const char *word)
{
	return text && !strcmp(text, word);
}
