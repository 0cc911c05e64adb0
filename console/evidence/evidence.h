/* A folder of evidence: a journal and a trace per case, and the reports made from them. */
#pragma once

#include "lua/runner.h"
#include "stack/core/event.h"

struct evidence;

/* Makes the folder if need be. A talloc child of `context`; `config` outlives it. */
struct evidence *evidence_open(void *context, const char *folder, const struct config *config, struct error *error);
/* Records all events from now on: of a case about to start, or with NULL of what is done by hand between cases. Ends
 * the recording before it. An earlier run of the case is kept. */
bool evidence_begin(struct evidence *evidence, const struct case_info *info, struct error *error);
/* False if any of the recording was lost: its verdict must then not be shown as PASS. */
bool evidence_end(struct evidence *evidence, struct error *error);

/* Writes report.html and junit.xml from the journals in the folder. */
bool evidence_write_reports(const char *folder, struct error *error);
/* Says so on standard error if there is so much in the folder that writing them takes seconds. */
void evidence_announce_reports(const char *folder);
/* Of the newest run of the case in the folder, VERDICT_NONE if that is unfinished. False if there is no run. */
bool evidence_last_verdict(const char *folder, const char *id, enum verdict *verdict);
/* Has it a PASS there for this very case file and device, so that resuming may leave it out? */
bool evidence_has_passed(const char *folder, const struct case_info *info, const struct config *config);
/* Visits the recorded events of a case's folder, or of the newest runs in a whole folder in the order they ran. */
bool evidence_read(const char *folder, void (*visit)(void *context, const struct event *event), void *context,
		   struct error *error);

/* The same, a few lines at a time. The reader is a talloc child of `context`. */
enum read_progress { READ_MORE, READ_DONE, READ_FAILED };
struct evidence_reader *evidence_reader_open(void *context, const char *folder,
					     void (*visit)(void *context, const struct event *event),
					     void *visit_context, struct error *error);
enum read_progress evidence_read_on(struct evidence_reader *reader, size_t lines, struct error *error);
