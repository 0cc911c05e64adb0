/* Lines on an AT port (ITU-T V.250), for both of its ends. */
#pragma once

#include "stack/core/types.h"

#define AT_LINE 512

/* Starts zeroed. */
struct at_line {
	char text[AT_LINE];
	size_t length;
	bool cut; /* it was longer */
	bool complete;
};

/* True when this octet ends a line that is not empty. The line, trimmed, stays in `text` until the next call. */
bool at_line_add(struct at_line *line, uint8_t octet);

enum at_result { AT_NOT_FINAL, AT_OK, AT_ERROR };
enum at_result at_result_of(const char *line);
