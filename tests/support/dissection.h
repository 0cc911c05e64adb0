/* What tshark makes of layer-3 messages. */
#pragma once

#include "stack/core/types.h"

/* A line of tshark's tree. A heading has an empty name. */
struct dissected {
	const char *name;
	const char *text;   /* as a person sees it */
	const char *value;  /* as a display filter does */
	int offset, length; /* within the message */
};

struct dissection {
	struct bytes octets;
	enum direction direction;
	bool eps;
	struct dissected *lines;
	size_t line_count;
};

/* Fills in the lines, under the talloc context, with one run of tshark. False if that fails. */
bool dissect(void *context, struct dissection *messages, size_t count);
