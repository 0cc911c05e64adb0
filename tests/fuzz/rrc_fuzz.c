#include "stack/codec/rrc/rrc.h"
#include "stack/link/tap/tap.h"

#include <string.h>

/* The input as a datagram to the tap, and as a bare message, which must read the same once it is encoded again. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bytes input = { data, size };
	tap_receive('A', input);

	struct rrc_request request, again;
	uint8_t buffer[RRC_MAX_LENGTH];
	if (!rrc_decode(input, &request, NULL) || !request.cause)
		return 0;
	struct bytes encoded = rrc_encode(&request, buffer);
	if (encoded.length) {
		OSMO_ASSERT(rrc_decode(encoded, &again, NULL) && again.cause == request.cause);
		OSMO_ASSERT(again.identity.tmsi == request.identity.tmsi);
		OSMO_ASSERT(strcmp(again.identity.digits, request.identity.digits) == 0);
	}
	return 0;
}
