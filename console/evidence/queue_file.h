/* queue.tsv: the cases that were queued for a folder of evidence and have no run in it. It outlives a kill, so that
 * --failed knows what never ran. */
#pragma once

#include "lua/runner.h"

/* As in a journal's header. */
struct case_reference {
	const char *id, *path;
};

struct case_references {
	struct case_reference *items;
	size_t count;
};

/* Copies the texts. An id that is there already is left as it is. */
void case_references_add(void *context, struct case_references *list, const char *id, const char *path);
bool case_references_have(const struct case_references *list, const char *id);

/* Adds those that still have no run to the list. There may be no file. */
bool queue_file_read(void *context, const char *folder, struct case_references *list, struct error *error);
/* Adds these, of which there may be none, and drops those that have run. With none left, the file goes. */
bool queue_file_update(const char *folder, const struct case_info *const *cases, size_t count, struct error *error);
