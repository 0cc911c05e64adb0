/* Any octets as a device file. What is accepted must come back the same through config_each() and config_set(). */
#include "stack/core/config.h"
#include "stack/core/printable.h"
#include "stack/core/text_file.h"

#include <osmocom/core/talloc.h>
#include <string.h>

static void copy_key(void *copy, const char *key, const char *value)
{
	bool read_back = text_check_utf8(value, strlen(value), NULL) && config_set(copy, key, value, NULL);
	OSMO_ASSERT(read_back);
}

static void check_round_trip(const struct config *config)
{
	static struct config copy;
	config_defaults(&copy);
	config_each(config, copy_key, &copy);
	memcpy(copy.sim.k, config->sim.k, sizeof(copy.sim.k));
	memcpy(copy.sim.opc, config->sim.opc, sizeof(copy.sim.opc));
	OSMO_ASSERT(!memcmp((const uint8_t *)&copy, (const uint8_t *)config, sizeof(copy)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct config config;
	struct error error;
	config_defaults(&config);
	char *text = text_decode(NULL, (struct bytes){ data, size }, "fuzz.ini", &error);
	if (text && config_read_text(&config, text, "fuzz.ini", &error)) {
		config_validate(&config, &error);
		check_round_trip(&config);
	} else {
		char once[4 * sizeof(error.text)], twice[sizeof(once)];
		OSMO_ASSERT(osmo_str_startswith(error.text, "fuzz.ini:"));
		text_printable(once, sizeof(once), error.text);
		OSMO_ASSERT(!strcmp(text_printable(twice, sizeof(twice), once), once));
	}
	talloc_free(text);
	return 0;
}
