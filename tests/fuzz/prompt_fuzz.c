/* The splitting of a typed line. */
#include "console/prompt/words.h"

#include <osmocom/core/talloc.h>
#include <string.h>

static void check_sizes(const struct words *words, const char *line)
{
	size_t length = 0;
	for (size_t i = 0; i < words->count; i++)
		length += strlen(words->word[i]);
	OSMO_ASSERT(length <= strlen(line));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *line = talloc_strndup(NULL, size ? (const char *)data : "", size);
	struct words words, first;
	words_split_first(line, &first, line);
	check_sizes(&first, line);
	if (words_split(line, &words, line, NULL)) {
		check_sizes(&words, line);
		OSMO_ASSERT(!words.count == !first.count);
	}
	talloc_free(line);
	return 0;
}
