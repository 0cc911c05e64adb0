/* The section [waivers], whose keys are the names of rules. */
#include "stack/core/config_key.h"

#include <ctype.h>
#include <string.h>

bool config_is_waiver(const char *key)
{
	return !strncasecmp(key, CONFIG_WAIVER_PREFIX, strlen(CONFIG_WAIVER_PREFIX));
}

/* As for any key, case does not count, and _ is as good as -. */
static bool read_rule(struct waiver *waiver, const char *name)
{
	size_t length = strlen(name);
	if (!length || length >= sizeof(waiver->rule) || config_may_be_secret(name))
		return false;
	for (size_t i = 0; i < length; i++) {
		if (!isalnum((uint8_t)name[i]) && !strchr("-_.", name[i]))
			return false;
		waiver->rule[i] = name[i] == '_' ? '-' : (char)tolower((uint8_t)name[i]);
	}
	return true;
}

bool config_set_waiver(struct config *config, const char *key, const char *reason, struct error *error)
{
	struct waiver waiver = { 0 };
	if (!read_rule(&waiver, key + strlen(CONFIG_WAIVER_PREFIX)))
		return error_set(error, "a waiver starts with the name of one rule, as `sscon rules` lists them");
	if (!reason[strspn(reason, " \t")])
		return error_set(error, "the waiver of %s needs a reason after the =", waiver.rule);
	if (OSMO_STRLCPY_ARRAY(waiver.reason, reason) >= sizeof(waiver.reason))
		return error_set(error, "the reason for the waiver of %s is %zu bytes long; the most is %d",
				 waiver.rule, strlen(reason), CONFIG_TEXT - 1);

	size_t place = 0;
	while (place < config->waiver_count && strcmp(config->waivers[place].rule, waiver.rule) != 0)
		place++;
	if (place == CONFIG_MAX_WAIVERS)
		return error_set(error, "there are more than %d waivers", CONFIG_MAX_WAIVERS);
	config->waivers[place] = waiver;
	config->waiver_count = OSMO_MAX(config->waiver_count, place + 1);
	return true;
}
