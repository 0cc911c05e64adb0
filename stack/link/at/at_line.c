#include "stack/link/at/at_line.h"

#include <string.h>

bool at_line_add(struct at_line *line, uint8_t octet)
{
	if (line->complete) {
		line->length = 0;
		line->cut = line->complete = false;
	}
	if (octet == '\r' || octet == '\n') {
		while (line->length && line->text[line->length - 1] == ' ')
			line->length--;
		line->text[line->length] = '\0';
		line->complete = line->length > 0;
		return line->complete;
	}
	if (!octet || (octet == ' ' && !line->length)) /* a modem that powers up puts NULs on the line */
		return false;
	if (line->length < sizeof(line->text) - 1)
		line->text[line->length++] = (char)octet;
	else
		line->cut = true;
	return false;
}

enum at_result at_result_of(const char *line)
{
	/* V.250 5.7.1 and 27.007 9.2; the last two are what some makers answer to an aborted or unknown command. NO
	 * CARRIER is left out: no command of ours makes a call, so it is about something else. */
	static const char *const errors[] = { "+CME ERROR", "+CMS ERROR", "ABORTED", "COMMAND NOT SUPPORT" };
	if (!strcmp(line, "OK"))
		return AT_OK;
	if (!strcmp(line, "ERROR"))
		return AT_ERROR;
	for (size_t i = 0; i < ARRAY_SIZE(errors); i++)
		if (osmo_str_startswith(line, errors[i]))
			return AT_ERROR;
	return AT_NOT_FINAL;
}
