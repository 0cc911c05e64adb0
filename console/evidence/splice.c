/* Lays a folder's journals end to end, so that times and sequence numbers keep rising as in one session. */
#include "console/evidence/evidence.h"

#include "console/evidence/folder.h"
#include "console/evidence/journal.h"

#include <osmocom/core/talloc.h>

struct evidence_reader {
	struct recordings list;
	size_t next;
	struct journal_reader *journal; /* NULL between two */
	void (*visit)(void *context, const struct event *event);
	void *context;
	usec_t time_shift, last_time;
	uint64_t seq_shift, last_seq;
	bool first;
};

static void splice_event(struct evidence_reader *reader, const struct event *recorded)
{
	if (reader->first)
		reader->seq_shift = reader->last_seq + 1 - recorded->seq;
	reader->first = false;

	struct event event = *recorded;
	event.at += reader->time_shift;
	event.air += reader->time_shift;
	event.seq += reader->seq_shift;
	event.ref += event.ref ? reader->seq_shift : 0;
	reader->last_time = OSMO_MAX(reader->last_time, event.at);
	reader->last_seq = OSMO_MAX(reader->last_seq, event.seq);
	reader->visit(reader->context, &event);
}

/* Only the journal's end shows whether its verdict stands. */
static void splice_all_but_verdict(void *reader, const struct event *recorded)
{
	if (recorded->kind != EV_VERDICT)
		splice_event(reader, recorded);
}

struct evidence_reader *evidence_reader_open(void *context, const char *folder,
					     void (*visit)(void *context, const struct event *event),
					     void *visit_context, struct error *error)
{
	struct evidence_reader *reader = talloc(context, struct evidence_reader);
	*reader = (struct evidence_reader){ .visit = visit, .context = visit_context };
	if (!folder_list(reader, folder, &reader->list, error))
		TALLOC_FREE(reader);
	return reader;
}

enum read_progress evidence_read_on(struct evidence_reader *reader, size_t lines, struct error *error)
{
	while (!reader->journal) {
		if (reader->next == reader->list.count)
			return READ_DONE;
		const struct recording *recording = &reader->list.items[reader->next++];
		if (recording->earlier)
			continue;
		reader->first = true;
		reader->time_shift = reader->last_time;
		reader->journal = journal_open(reader, recording->path, splice_all_but_verdict, reader, error);
		if (!reader->journal)
			return READ_FAILED;
	}
	enum read_progress progress = journal_read_on(reader->journal, lines, error);
	if (progress == READ_DONE && journal_standing_verdict(reader->journal))
		splice_event(reader, journal_standing_verdict(reader->journal));
	if (progress == READ_DONE)
		TALLOC_FREE(reader->journal);
	return progress == READ_FAILED ? READ_FAILED : READ_MORE;
}

bool evidence_read(const char *folder, void (*visit)(void *context, const struct event *event), void *context,
		   struct error *error)
{
	struct evidence_reader *reader = evidence_reader_open(NULL, folder, visit, context, error);
	enum read_progress progress = reader ? READ_MORE : READ_FAILED;
	while (progress == READ_MORE)
		progress = evidence_read_on(reader, SIZE_MAX, error);
	talloc_free(reader);
	return progress == READ_DONE;
}
