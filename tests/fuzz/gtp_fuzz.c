#include "stack/link/gtp/echo.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint8_t response[GTP_ECHO_LENGTH], again[GTP_ECHO_LENGTH];
	/* Or two of them would answer each other for ever. */
	OSMO_ASSERT(!gtp_echo_response(gtp_echo_response((struct bytes){ data, size }, response), again).length);
	return 0;
}
