/* Lists of records that grow side by side and are read later, one after the other. Beyond a megabyte they go to a
 * temporary file. */
#pragma once

#include "stack/core/types.h"

#define SPOOL_MAX_RECORD 16384

/* All zeroes is an empty one. */
struct spool_list {
	uint64_t first, last;
};

/* A talloc child of `context`. */
struct spool *spool_create(void *context);
void spool_add(struct spool *spool, struct spool_list *list, const void *record, size_t length);
/* Moves all of `more` to the end of `list`. */
void spool_join(struct spool *spool, struct spool_list *list, struct spool_list *more);
/* Takes the first record off, which lasts until the next call; NULL if there is none. Nothing is added afterwards. */
const void *spool_take(struct spool *spool, struct spool_list *list);
/* False if records were lost. */
bool spool_is_whole(const struct spool *spool, struct error *error);
