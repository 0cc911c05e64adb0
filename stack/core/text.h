/* Text that people type, and text that nobody vouches for. */
#pragma once

#include "stack/core/types.h"

/* Copies `text` so that it is one line that no terminal obeys: control characters (C0, DEL, C1, bidirectional
 * overrides) and bytes that are not UTF-8 become \xNN. Cuts between characters. Returns `out`. */
const char *text_printable(char *out, size_t size, const char *text);

/* Finds the valid word nearest to a mistyped one: offer each candidate, then read `best` (NULL if none was offered).
 * Letter case and the difference between '-', '_' and ' ' do not count. */
struct nearest {
	const char *typed;
	const char *best;
	size_t distance;
};
void nearest_offer(struct nearest *nearest, const char *candidate);

/* Equal but for letter case and '-', '_' or ' '. */
bool text_same_word(const char *a, const char *b);

/* Turns the content of a file that a person saved (byte-order mark, UTF-16, CRLF) into UTF-8 with LF, under the talloc
 * context. NULL, with the cause and the path, if it cannot be read or is not text. */
char *text_read_file(void *context, const char *path, struct error *error);
/* The same for content that is in memory; `path` is for the error only. */
char *text_decode(void *context, struct bytes file, const char *path, struct error *error);
