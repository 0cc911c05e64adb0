#include "stack/link/at/at_error.h"

#include <stdlib.h>
#include <string.h>

#define CME_ERROR "+CME ERROR:"
#define CMS_ERROR "+CMS ERROR:"
#define SIM_STATE "+CPIN:"

/* 27.007 9.2.1. Makers word these in their own ways, so a part of the text is enough. */
static const struct {
	long first, last;
	const char *text;
	enum at_error error;
} errors[] = {
	{ 0, 0, "phone failure", AT_ERROR_FAILURE },
	{ 1, 1, "no connection to phone", AT_ERROR_FAILURE },
	{ 2, 2, "link reserved", AT_ERROR_BUSY },
	{ 4, 4, "operation not supported", AT_ERROR_UNSUPPORTED },
	{ 5, 7, "PIN required", AT_ERROR_LOCKED },
	{ 10, 10, "not inserted", AT_ERROR_NO_SIM },
	{ 11, 12, "PUK required", AT_ERROR_LOCKED },
	{ 13, 13, "SIM failure", AT_ERROR_NO_SIM },
	{ 14, 14, "busy", AT_ERROR_BUSY },
	{ 15, 15, "SIM wrong", AT_ERROR_NO_SIM },
	{ 17, 18, "2 required", AT_ERROR_LOCKED },
	{ 40, 47, "personalization", AT_ERROR_LOCKED },
	{ 50, 50, "incorrect parameters", AT_ERROR_UNSUPPORTED },
	{ 100, 100, "unknown", AT_ERROR_UNEXPLAINED },
	{ 515, 515, "please wait", AT_ERROR_BUSY }, /* Wavecom's */
};

enum at_error at_error_of(const char *line)
{
	if (osmo_str_startswith(line, "ABORTED"))
		return AT_ERROR_FAILURE;
	if (osmo_str_startswith(line, "COMMAND NOT SUPPORT"))
		return AT_ERROR_UNSUPPORTED;
	if (osmo_str_startswith(line, CMS_ERROR)) /* of the message service, which no command of ours uses */
		return AT_ERROR_BUSY;
	if (!osmo_str_startswith(line, CME_ERROR))
		return AT_ERROR_UNEXPLAINED;
	const char *cause = line + strlen(CME_ERROR);
	char *end;
	long number = strtol(cause, &end, 10);
	for (size_t i = 0; i < ARRAY_SIZE(errors); i++)
		if (end > cause ? number >= errors[i].first && number <= errors[i].last
				: strcasestr(cause, errors[i].text) != NULL)
			return errors[i].error;
	return AT_ERROR_REFUSAL;
}

/* 27.007 8.3, and makers' words for a missing SIM. PIN2 and PUK2 do not keep a device from the network. */
bool at_sim_is_unusable(const char *line, enum at_error *error)
{
	if (!osmo_str_startswith(line, SIM_STATE))
		return false;
	const char *state = line + strlen(SIM_STATE);
	bool missing = strstr(state, "NOT INSERTED") || strstr(state, "REMOVED");
	*error = missing ? AT_ERROR_NO_SIM : AT_ERROR_LOCKED;
	return missing || ((strstr(state, "PIN") || strstr(state, "PUK")) && !strchr(state, '2'));
}
