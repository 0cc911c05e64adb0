/* Finds text in the name and summary of rows, and in the labels and values of a message's fields. Letter case does not
 * count, and '_' stands for a space. */
#pragma once

#include "console/ladder/row.h"

/* For one pass over rows that stay as they are meanwhile. Starts zeroed but for `text`. */
struct search {
	const char *text;
	/* A long ladder is a few messages over and over, and decoding each would hold the loop up for seconds. */
	const struct row *missed[256];
};

bool search_finds(struct search *search, const struct row *row);
