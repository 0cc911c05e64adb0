#include "stack/core/spelling.h"

#include <string.h>

#define MAX_WORD 64 /* words are compared this far */

static int fold(char c)
{
	if (c == '-' || c == ' ')
		return '_';
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool text_same_word(const char *a, const char *b)
{
	for (; *a && (*a == *b || fold(*a) == fold(*b)); a++)
		b++;
	return !*a && !*b;
}

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
	uint8_t cost[MAX_WORD + 1][MAX_WORD + 1];
	for (size_t i = 0; i <= a_length; i++) {
		for (size_t j = 0; j <= b_length; j++) {
			if (!i || !j) {
				cost[i][j] = i + j;
				continue;
			}
			int best = OSMO_MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
			best = OSMO_MIN(best, cost[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
			if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) && fold(a[i - 2]) == fold(b[j - 1]))
				best = OSMO_MIN(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[a_length][b_length];
}

void nearest_offer(struct nearest *nearest, const char *candidate)
{
	size_t typed_length = strnlen(nearest->typed, MAX_WORD), length = strnlen(candidate, MAX_WORD);
	size_t distance = edit_distance(nearest->typed, typed_length, candidate, length);
	/* A word left unfinished is nearer to its whole than to a short word that is merely as long. */
	if (typed_length >= 3 && length > typed_length)
		distance = OSMO_MIN(distance, edit_distance(nearest->typed, typed_length, candidate, typed_length) + 2);
	/* Of two that are equally near, one that starts as typed wins. */
	distance = 2 * distance + (strncasecmp(nearest->typed, candidate, typed_length) != 0);
	if (!nearest->best || distance < nearest->distance) {
		nearest->best = candidate;
		nearest->distance = distance;
	}
}
