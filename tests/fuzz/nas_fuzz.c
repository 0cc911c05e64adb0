/* MM, GMM, SM, EMM and ESM messages, and the EPS security header. */
#include "stack/codec/nas/eps_security.h"
#include "tests/support/nas_samples.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bytes octets = { data, size };
	nas_exercise(octets);

	struct eps_context context = { .valid = true, .eea = 2, .eia = 2 };
	uint8_t *plain = malloc(size), replayed[5];
	size_t length;
	eps_unprotect(&context, UPLINK, octets, plain, &length);
	OSMO_ASSERT(length <= size);
	free(plain);
	eps_replayed_capability(octets, octets, replayed);
	return 0;
}
