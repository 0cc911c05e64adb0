/* Words that people type. */
#pragma once

#include "stack/core/types.h"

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
