/* Where things are in a folder of evidence. What is returned is a talloc child of `context`. */
#pragma once

#include "stack/core/types.h"

#include <sys/types.h>

#define JOURNAL_FILE "journal.jsonl"
#define TRACE_FILE "trace.pcapng"
#define REPORT_FILE "report.html"
#define JUNIT_FILE "junit.xml"
#define QUEUE_FILE "queue.tsv"

char *folder_join(void *context, const char *folder, const char *name);
/* Sets errno if not. */
bool is_folder(const char *path);
/* With its parents. */
bool folder_make(const char *path, mode_t mode, struct error *error);
/* Inside `root` whatever the id, and different for different ids. */
char *folder_of_case(void *context, const char *root, const char *id);
/* Makes the next by-hand-N. */
char *folder_make_session(void *context, const char *root, struct error *error);
/* Moves the run that is in a case's folder, if any, to the next earlier-N inside it. */
bool folder_keep_earlier(const char *folder, struct error *error);

struct recording {
	const char *path;    /* of its journal */
	const char *place;   /* its folder, relative to the root; "" for the root itself */
	const char *started; /* as in its header; "" if that cannot be read */
	bool by_hand;
	bool earlier; /* a later run of the case has taken its place */
};

struct recordings {
	struct recording *items; /* in the order they started */
	size_t count;
};

/* All journals in and below `root`, which may also be a journal itself. Fails if there is none. */
bool folder_list(void *context, const char *root, struct recordings *list, struct error *error);
/* The newest run of a case counts towards the result. So does a damaged journal, which might have been one. */
bool recording_counts(const struct recording *recording);
