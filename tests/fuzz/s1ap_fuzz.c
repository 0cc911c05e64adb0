#include "stack/codec/s1ap/s1ap.h"
#include "stack/rat/backhaul.h"
#include "tests/support/backhaul_probe.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	probe_fuzz(&s1ap_backhaul, S1AP_PPID, (struct bytes){ data, size });
	return 0;
}
