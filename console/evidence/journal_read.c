#include "console/evidence/journal.h"

#include "console/evidence/event_json.h"
#include "console/evidence/verdict.h"
#include "lua/case_order.h"

#include <errno.h>
#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

#define MAX_LINE (1 << 20)

struct journal_reader {
	struct journal *journal;
	const char *path;
	FILE *file;
	char *line;
	size_t capacity; /* of `line`, but for its NUL */
	size_t number;
	bool ended, damaged;
	struct error why;
	void (*visit)(void *context, const struct event *event);
	void *visit_context;
};

static void *damage(struct journal_reader *reader, const char *why)
{
	reader->damaged = true;
	error_set(&reader->why, "%s", why);
	return NULL;
}

static void grow(struct journal_reader *reader)
{
	reader->capacity = 2 * reader->capacity + 1024;
	reader->line = talloc_realloc_size(reader, reader->line, reader->capacity + 1);
}

/* The next line that is not blank. NULL at the end, and on damage. */
static json_t *next_object(struct journal_reader *reader)
{
	size_t length;
	int c;
	do {
		reader->number++;
		for (length = 0; (c = getc_unlocked(reader->file)) != EOF && c != '\n'; length++) {
			if (length == MAX_LINE)
				return damage(reader, "the line is longer than a megabyte");
			if (length == reader->capacity)
				grow(reader);
			reader->line[length] = (char)c;
		}
		reader->line[length] = '\0';
	} while (c != EOF && strspn(reader->line, " \t\r") == length);
	if (ferror(reader->file))
		return damage(reader, strerror(errno));

	json_error_t syntax;
	json_t *object = json_loadb(reader->line, length, JSON_REJECT_DUPLICATES, &syntax);
	if (!object && c != EOF) {
		reader->damaged = true;
		error_set(&reader->why, "the line is damaged: %s", syntax.text);
	}
	return object;
}

static bool has_kind(const json_t *object, const char *kind)
{
	const char *actual = json_string_value(json_object_get(object, "kind"));
	return actual && !strcmp(actual, kind);
}

static bool all_strings(json_t *settings, json_t *faults)
{
	const char *key;
	size_t index;
	json_t *value;
	json_object_foreach(settings, key, value)
		if (!json_is_string(value))
			return false;
	json_array_foreach(faults, index, value)
		if (!json_is_string(value))
			return false;
	return json_is_object(settings) && json_is_array(faults);
}

static bool read_header(struct journal *journal, struct error *error)
{
	json_int_t format = json_integer_value(json_object_get(journal->header, "format"));
	if (!has_kind(journal->header, JOURNAL_MAGIC) || format < 1)
		return error_set(error, "this is not a journal of sscon");
	if (format > JOURNAL_FORMAT)
		return error_set(error, "journal format %lld needs a newer sscon; this one reads format %d", format,
				 JOURNAL_FORMAT);

	json_error_t syntax;
	json_t *about = NULL;
	const char *seed;
	if (json_unpack_ex(journal->header, &syntax, 0, "{s:s, s:s, s?o, s:s, s:o, s:o}", "sscon", &journal->version,
			   "started", &journal->started, "case", &about, "seed", &seed, "faults", &journal->faults,
			   "settings", &journal->settings) < 0 ||
	    (about && json_unpack_ex(about, &syntax, 0, "{s:s, s?s, s?s, s?s, s?s, s?s, s:s, s:s}", "id", &journal->id,
				     "title", &journal->title, "spec", &journal->spec, "group", &journal->group,
				     "source", &journal->source, "clauses", &journal->clauses, "path",
				     &journal->case_path, "sha256", &journal->hash) < 0))
		return error_set(error, "the header is damaged: %s", syntax.text);
	if (about)
		journal->group = case_group(journal->id, journal->group);

	errno = 0;
	journal->seed = strtoull(seed, NULL, 10);
	if (errno || !*seed || seed[strspn(seed, "0123456789")])
		return error_set(error, "the header's seed is not a number");
	return all_strings(journal->settings, journal->faults) ||
	       error_set(error, "the header's settings and faults must be text");
}

static bool read_end(struct journal_reader *reader, json_t *object)
{
	const char *lost = NULL;
	if (json_unpack(object, "{s?s}", "lost", &lost) < 0)
		return error_set(&reader->why, "\"lost\" must be text");
	reader->journal->lost = talloc_strdup(reader->journal, lost);
	reader->ended = true;
	return true;
}

static bool take_event(struct journal_reader *reader, const struct event *event)
{
	struct journal *journal = reader->journal;
	if (!journal->verdict)
		journal->duration = OSMO_MAX(journal->duration, event->at);
	if (event->kind == EV_VERDICT && journal->id) {
		if (journal->verdict || strcmp(event->name, journal->id) != 0)
			return error_set(&reader->why, "this verdict belongs to another run");
		journal->verdict = event_copy(journal, event);
	}
	if (reader->visit)
		reader->visit(reader->visit_context, event);
	return true;
}

static bool read_line(struct journal_reader *reader, json_t *object)
{
	if (reader->ended)
		return error_set(&reader->why, "there is more after the journal's end");
	if (has_kind(object, "end"))
		return read_end(reader, object);
	void *scratch = talloc_new(reader->journal);
	struct event event;
	bool ok = event_from_json(scratch, object, &event, &reader->why) && take_event(reader, &event);
	talloc_free(scratch);
	return ok;
}

static void conclude(struct journal *journal, bool ended)
{
	journal->finished = ended && (journal->verdict || !journal->id);
	if (!journal->finished)
		TALLOC_FREE(journal->verdict);
	if (journal->lost)
		verdict_lose_evidence(&journal->verdict, journal->lost);
}

static bool is_intact(const struct journal_reader *reader, struct error *error)
{
	return !reader->damaged || error_set(error, "%s:%zu: %s", reader->path, reader->number, reader->why.text);
}

enum read_progress journal_read_on(struct journal_reader *reader, size_t lines, struct error *error)
{
	for (json_t *object; lines && !reader->damaged && (object = next_object(reader)); lines--) {
		reader->damaged = !read_line(reader, object);
		json_decref(object);
	}
	if (!is_intact(reader, error))
		return READ_FAILED;
	if (!lines)
		return READ_MORE;
	conclude(reader->journal, reader->ended);
	return READ_DONE;
}

const struct event *journal_standing_verdict(const struct journal_reader *reader)
{
	return reader->journal->verdict;
}

static int release_header(struct journal *journal)
{
	json_decref(journal->header);
	return 0;
}

static int close_file(struct journal_reader *reader)
{
	fclose(reader->file);
	return 0;
}

struct journal_reader *journal_open(void *context, const char *path,
				    void (*visit)(void *context, const struct event *event), void *visit_context,
				    struct error *error)
{
	FILE *file = fopen(path, "re");
	if (!file) {
		error_set(error, "cannot read %s: %s", path, strerror(errno));
		return NULL;
	}
	struct journal_reader *reader = talloc(context, struct journal_reader);
	*reader = (struct journal_reader){ .journal = talloc_zero(reader, struct journal),
					   .path = talloc_strdup(reader, path),
					   .file = file,
					   .visit = visit,
					   .visit_context = visit_context };
	talloc_set_destructor(reader, close_file);
	talloc_set_destructor(reader->journal, release_header);
	grow(reader);
	reader->journal->header = next_object(reader);
	reader->damaged = reader->damaged || !read_header(reader->journal, &reader->why);
	if (!is_intact(reader, error))
		TALLOC_FREE(reader);
	return reader;
}

/* Frees the reader, which may be NULL. */
static struct journal *take_journal(void *context, struct journal_reader *reader)
{
	struct journal *journal = reader && !reader->damaged ? talloc_steal(context, reader->journal) : NULL;
	talloc_free(reader);
	return journal;
}

struct journal *journal_load(void *context, const char *path, void (*visit)(void *context, const struct event *event),
			     void *visit_context, struct error *error)
{
	struct journal_reader *reader = journal_open(NULL, path, visit, visit_context, error);
	if (reader)
		journal_read_on(reader, SIZE_MAX, error);
	return take_journal(context, reader);
}

struct journal *journal_load_header(void *context, const char *path, struct error *error)
{
	return take_journal(context, journal_open(NULL, path, NULL, NULL, error));
}

const char *journal_setting(const struct journal *journal, const char *key)
{
	const char *value = json_string_value(json_object_get(journal->settings, key));
	return value ? value : "";
}
