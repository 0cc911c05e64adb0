/* The RR messages of a dedicated channel. The input starts at the message type. */
#include "tests/support/nas_samples.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint8_t octets[NAS_MAX_LENGTH] = { GSM48_PDISC_RR };
	size = OSMO_MIN(size, sizeof(octets) - 1);
	memcpy(octets + 1, data, size);
	nas_exercise((struct bytes){ octets, size + 1 });
	return 0;
}
