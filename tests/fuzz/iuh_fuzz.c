#include "stack/codec/iuh/iuh.h"
#include "stack/rat/backhaul.h"
#include "tests/support/backhaul_probe.h"

/* The first octet is the payload protocol. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size)
		probe_fuzz(&iuh_backhaul, data[0], (struct bytes){ data + 1, size - 1 });
	return 0;
}
