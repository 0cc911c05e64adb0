/* Hex, and the other text that people give for a field. */
#include "stack/codec/nas/nas.h"
#include "stack/core/hex.h"

#include <stdlib.h>
#include <string.h>

#define LONGEST_VALUE 40 /* the search for the nearest word would take all the time */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	/* A field of each type. */
	static const char *const fields[] = { "result", "t3412", "tai", "guti", "identity", "features", "apn", "rai" };
	static const char *const messages[] = { "EMM_ATTACH_ACCEPT", "ESM_INFORMATION_RESPONSE", "GMM_ATTACH_ACCEPT" };
	char *text = strndup((const char *)data, size);
	uint8_t octets[NAS_MAX_LENGTH];
	size_t length;
	struct error error;
	if (hex_parse(text, octets, 64, &length, &error))
		OSMO_ASSERT(length > 0 && length <= 64);

	for (size_t i = 0; size <= LONGEST_VALUE && i < ARRAY_SIZE(messages); i++) {
		struct nas_message message;
		nas_init(&message, nas_message_named(messages[i], DIRECTION_NONE, RAT_NONE, NULL));
		for (size_t j = 0; j < ARRAY_SIZE(fields); j++)
			nas_set(&message, fields[j], text, NULL);
		if (nas_encode(&message, octets, sizeof(octets), &length, NULL))
			OSMO_ASSERT(nas_decode(&message, (struct bytes){ octets, length }, message.def->direction,
					       NULL) == NAS_OK);
	}
	free(text);
	return 0;
}
