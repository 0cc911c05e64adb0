/* What a modem's error says: is it the device's own answer to the command, or the bench's state? */
#pragma once

#include "stack/core/types.h"

enum at_error {
	AT_ERROR_REFUSAL,
	AT_ERROR_UNEXPLAINED, /* with +CMEE=0, any of the others looks like this (27.007 9.1) */
	AT_ERROR_BUSY,
	AT_ERROR_NO_SIM,
	AT_ERROR_LOCKED,
	AT_ERROR_FAILURE,
	AT_ERROR_UNSUPPORTED,
	AT_ERROR_COUNT,
};

/* Of a line that at_result_of() calls an error, numeric or verbose. */
enum at_error at_error_of(const char *line);
/* Whether a +CPIN line says that the SIM is missing or locked, and which. */
bool at_sim_is_unusable(const char *line, enum at_error *error);
