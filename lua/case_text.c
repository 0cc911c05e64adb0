/* Tells comments from the rest as the Lua 5.4 manual does, in 3.1. */
#include "lua/case_text.h"

#include "stack/core/text_file.h"
#include "stack/core/utf8.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define REPLACEMENT "\ufffd"

/* The length of the long bracket, [[...]] or [=[...]=], that the text starts with, or 0. */
static size_t long_bracket(const char *text)
{
	size_t level = text[0] == '[' ? strspn(text + 1, "=") : 0;
	if (text[0] != '[' || text[level + 1] != '[')
		return 0;
	for (const char *close = text; (close = strchr(close + 1, ']'));)
		if (strspn(close + 1, "=") == level && close[level + 1] == ']')
			return (size_t)(close - text) + level + 2;
	return strlen(text);
}

/* One that is not closed ends with its line. */
static size_t quoted_string(const char *text)
{
	size_t length = 1;
	while (text[length] && text[length] != text[0] && text[length] != '\n') {
		if (text[length] == '\\' && text[length + 1] == 'z')
			length += 2 + strspn(text + length + 2, " \t\n\v\f");
		else
			length += text[length] == '\\' && text[length + 1] ? 2 : 1;
	}
	return length + (text[length] == text[0]);
}

static size_t comment(const char *text)
{
	if (text[0] != '-' || text[1] != '-')
		return 0;
	return 2 + (long_bracket(text + 2) ?: strcspn(text + 2, "\n"));
}

/* As far as no comment can start. */
static size_t code_or_string(const char *text)
{
	if (*text == '"' || *text == '\'')
		return quoted_string(text);
	return long_bracket(text) ?: 1 + strcspn(text + 1, "-[\"'");
}

static bool copy_as_utf8(char *out, const char *text, const char *path, struct error *error)
{
	unsigned line = 1;
	while (*text) {
		size_t comment_length = comment(text);
		const char *end = text + (comment_length ?: code_or_string(text));
		while (text < end) {
			struct error why;
			uint32_t code;
			size_t length = utf8_character(text, &code);
			if (!comment_length && !text_check_utf8(text, 1, &why))
				return error_set(error, "%s:%u: %s", path, line, why.text);
			out = length ? mempcpy(out, text, length) : stpcpy(out, REPLACEMENT);
			line += *text == '\n';
			text += length ?: 1;
		}
	}
	*out = '\0';
	return true;
}

char *case_text_read(void *context, const char *path, struct error *error)
{
	char *saved = text_read_file(context, path, error);
	if (!saved)
		return NULL;
	char *roomy = talloc_size(saved, strlen(saved) * strlen(REPLACEMENT) + 1);
	OSMO_ASSERT(roomy);
	char *text = copy_as_utf8(roomy, saved, path, error) ? talloc_strdup(context, roomy) : NULL;
	talloc_free(saved);
	return text;
}
