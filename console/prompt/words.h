/* A typed line, split at spaces. Single or double quotes keep spaces in a word, and # starts a comment. */
#pragma once

#include "stack/core/types.h"

struct words {
	const char **word;
	size_t count;
};

/* The words are talloc children of `context`. Fails on a quote that is not closed. */
bool words_split(void *context, struct words *words, const char *line, struct error *error);
/* Makes two words at most: the first, and the rest of the line as it was typed. */
void words_split_first(void *context, struct words *words, const char *line);
bool word_to_number(const char *word, double least, double most, double *number, struct error *error);
