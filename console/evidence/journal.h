/* journal.jsonl: a header, the events, and a line that ends it. docs/evidence.md describes the format. */
#pragma once

#include "console/evidence/evidence.h"

#include <jansson.h>

#define JOURNAL_FORMAT 1
#define JOURNAL_MAGIC "sscon-journal"

struct journal_writer;

/* Time zero is now. The file appears with its whole header or not at all. `info` is NULL for a session by hand. */
struct journal_writer *journal_create(void *context, const char *path, const struct case_info *info,
				      const struct config *config, struct error *error);
/* After a failure nothing more is written, so that a journal never has a gap. */
bool journal_append(struct journal_writer *writer, const struct event *event, struct error *error);
/* Marks the journal as finished, and frees the writer. `lost` is what other evidence is missing, or NULL. False if
 * any write failed. */
bool journal_finish(struct journal_writer *writer, const char *lost, struct error *error);

/* How a header names the case's file; see `case_path` below. A talloc child of `context`. */
const char *journal_case_path(void *context, const struct case_info *info);
/* The header's "settings" and "faults". */
json_t *journal_settings_of(const struct config *config);
json_t *journal_faults_of(const struct config *config);

/* What was read of a journal, but for its events. */
struct journal {
	json_t *header; /* owns the members up to `faults` */
	const char *version;
	const char *started; /* ISO 8601, UTC; sorts as text */
	const char *id;	     /* NULL for a session by hand, and then so are the next seven */
	const char *title, *spec, *hash;
	const char *group;	      /* the default if the header has none */
	const char *source, *clauses; /* may be NULL */
	const char *case_path;	      /* absolute, or a bare file name for a case of the catalogue */
	uint64_t seed;
	json_t *settings; /* an object of strings */
	json_t *faults;	  /* an array of strings */

	usec_t duration;       /* to the verdict, or else to the last line */
	bool finished;	       /* it was closed in good order, after the verdict if it is a case's */
	const char *lost;      /* or NULL */
	struct event *verdict; /* as it stands, given what was lost; NULL unless finished */
};

/* Reads a whole journal, showing each event to `visit` unless that is NULL. A torn last line is passed over; any other
 * damage gives NULL, with the file and line. The result is a talloc child of `context`. */
struct journal *journal_load(void *context, const char *path, void (*visit)(void *context, const struct event *event),
			     void *visit_context, struct error *error);
/* Reads the first line only. */
struct journal *journal_load_header(void *context, const char *path, struct error *error);
/* As journal_load(), but a few lines at a time, and for the events alone. A talloc child of `context`. */
struct journal_reader *journal_open(void *context, const char *path,
				    void (*visit)(void *context, const struct event *event), void *visit_context,
				    struct error *error);
enum read_progress journal_read_on(struct journal_reader *reader, size_t lines, struct error *error);
/* Once all is read: as `verdict` of struct journal. */
const struct event *journal_standing_verdict(const struct journal_reader *reader);
/* "" for a key that the header lacks. */
const char *journal_setting(const struct journal *journal, const char *key);
