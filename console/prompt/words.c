#include "console/prompt/words.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\r\n"

bool words_split(void *context, struct words *words, const char *line, struct error *error)
{
	size_t length = strlen(line);
	*words = (struct words){ talloc_array(context, const char *, length / 2 + 1), 0 };
	char *out = talloc_size(words->word, length + 1);
	for (line += strspn(line, SPACES); *line && *line != '#'; line += strspn(line, SPACES)) {
		words->word[words->count++] = out;
		char quote = '\0';
		for (; *line && (quote || !strchr(SPACES, *line)); line++) {
			if (*line == quote)
				quote = '\0';
			else if (!quote && (*line == '"' || *line == '\''))
				quote = *line;
			else
				*out++ = *line;
		}
		*out++ = '\0';
		if (quote)
			return error_set(error, "a closing %c is missing", quote);
	}
	return true;
}

void words_split_first(void *context, struct words *words, const char *line)
{
	*words = (struct words){ talloc_array(context, const char *, 2), 0 };
	line += strspn(line, SPACES);
	if (!*line || *line == '#')
		return;
	/* As in a pager, /TEXT needs no space. */
	size_t length = *line == '/' ? 1 : strcspn(line, SPACES);
	words->word[words->count++] = talloc_strndup(words->word, line, length);
	line += length + strspn(line + length, SPACES);
	length = strlen(line);
	while (length && strchr(SPACES, line[length - 1]))
		length--;
	if (length)
		words->word[words->count++] = talloc_strndup(words->word, line, length);
}

bool word_to_number(const char *word, double least, double most, double *number, struct error *error)
{
	char *end;
	*number = strtod(word, &end);
	if (end == word || *end || !(*number >= least && *number <= most))
		return error_set(error, "'%s' is not a number from %g to %g", word, least, most);
	return true;
}
