/* Cuts what is read from a script or a program into lines, in bounded memory. */
#pragma once

#include "stack/core/types.h"

#define LONGEST_LINE 16384

/* Starts zeroed. */
struct lines {
	char text[LONGEST_LINE + 1];
	size_t buffered, used;
	unsigned number; /* of the last line that was taken */
	bool ended, overlong;
};

/* Reads once, if there is room. */
void lines_read(struct lines *lines, int fd);
/* Is a line there to be taken? */
bool lines_ready(struct lines *lines);
/* That line, valid until the next call on `lines`; NULL if it is too long or not text. */
const char *lines_take(struct lines *lines, struct error *error);
