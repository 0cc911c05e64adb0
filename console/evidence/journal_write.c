#include "console/evidence/journal.h"

#include "console/evidence/event_json.h"
#include "stack/core/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

struct journal_writer {
	const char *path;
	int fd;
	off_t size;
	usec_t start;
	bool of_case; /* only a case's journal is synced to the disk, as that blocks the loop */
	int failure;  /* an errno */
};

static void add_setting(void *settings, const char *key, const char *value)
{
	json_object_set_new(settings, key, json_from_text(value));
}

json_t *journal_settings_of(const struct config *config)
{
	json_t *settings = json_object();
	config_each(config, add_setting, settings);
	return settings;
}

json_t *journal_faults_of(const struct config *config)
{
	json_t *faults = json_array();
	for (size_t i = 0; i < config->fault_count; i++)
		json_array_append_new(faults, json_from_text(config->faults[i]));
	return faults;
}

static json_t *date_now(void)
{
	struct timespec now;
	struct tm calendar;
	char seconds[32];
	clock_gettime(CLOCK_REALTIME, &now);
	strftime(seconds, sizeof(seconds), "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &calendar));
	return json_sprintf("%s.%06ldZ", seconds, now.tv_nsec / 1000);
}

/* The catalogue is somewhere else on every machine, so its cases are found again by id. */
const char *journal_case_path(void *context, const struct case_info *info)
{
	const struct case_info *listed;
	for (size_t i = 0; (listed = runner_case_at(i)); i++)
		if (!strcmp(listed->path, info->path))
			return talloc_strdup(context, basename(info->path));
	char absolute[PATH_MAX];
	return talloc_strdup(context, realpath(info->path, absolute) ? absolute : info->path);
}

static json_t *describe_case(const struct case_info *info)
{
	void *scratch = talloc_new(NULL);
	json_t *about = json_pack("{s:o, s:o*, s:o*, s:o*, s:o*, s:o*, s:o, s:s}", "id", json_from_text(info->id),
				  "title", json_from_text(info->title), "spec", json_from_text(info->spec), "group",
				  json_from_text(info->group), "source", json_from_text(info->source), "clauses",
				  json_from_text(info->clauses), "path",
				  json_from_text(journal_case_path(scratch, info)), "sha256", info->hash);
	talloc_free(scratch);
	return about;
}

static json_t *make_header(const struct case_info *info, const struct config *config)
{
	json_t *about = info ? describe_case(info) : NULL;
	/* The seed is text because JSON readers round large numbers. */
	return json_pack("{s:s, s:i, s:s, s:o, s:o*, s:o, s:o, s:o}", "kind", JOURNAL_MAGIC, "format", JOURNAL_FORMAT,
			 "sscon", SSCON_VERSION, "started", date_now(), "case", about, "seed",
			 json_sprintf("%" PRIu64, config->seed), "faults", journal_faults_of(config), "settings",
			 journal_settings_of(config));
}

static void fail(struct journal_writer *writer, int cause)
{
	writer->failure = cause;
	(void)!ftruncate(writer->fd, writer->size); /* back to the last whole line */
}

/* Takes over the object. With `durable`, the line counts only once all is on the disk. */
static void write_line(struct journal_writer *writer, json_t *object, bool durable)
{
	char *line = json_dumps(object, JSON_COMPACT | JSON_ENSURE_ASCII);
	json_decref(object);
	if (!line) {
		fail(writer, ENOMEM);
		return;
	}
	size_t length = strlen(line);
	line[length++] = '\n';
	for (size_t done = 0; done < length && !writer->failure;) {
		ssize_t written = write(writer->fd, line + done, length - done);
		if (written > 0)
			done += written;
		else if (errno != EINTR)
			fail(writer, errno);
	}
	free(line);
	if (durable && !writer->failure && fdatasync(writer->fd) < 0 && errno != EINVAL)
		fail(writer, errno);
	writer->size += (off_t)length;
}

static bool check(const struct journal_writer *writer, struct error *error)
{
	return !writer->failure || error_set(error, "cannot write %s: %s", writer->path, strerror(writer->failure));
}

static int close_file(struct journal_writer *writer)
{
	if (writer->fd >= 0)
		close(writer->fd);
	return 0;
}

struct journal_writer *journal_create(void *context, const char *path, const struct case_info *info,
				      const struct config *config, struct error *error)
{
	struct journal_writer *writer = talloc_zero(context, struct journal_writer);
	const char *draft = talloc_asprintf(writer, "%s.new", path);
	writer->path = talloc_strdup(writer, path);
	writer->start = clock_now();
	writer->of_case = info != NULL;
	writer->fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
	talloc_set_destructor(writer, close_file);
	if (writer->fd < 0)
		writer->failure = errno;
	else
		write_line(writer, make_header(info, config), false);
	if (!writer->failure && rename(draft, path) < 0)
		writer->failure = errno;
	if (check(writer, error))
		return writer;
	unlink(draft);
	talloc_free(writer);
	return NULL;
}

bool journal_append(struct journal_writer *writer, const struct event *event, struct error *error)
{
	if (!writer->failure)
		write_line(writer, event_to_json(event, writer->start), false);
	return check(writer, error);
}

bool journal_finish(struct journal_writer *writer, const char *lost, struct error *error)
{
	json_int_t at = clock_now() - writer->start;
	if (!writer->failure)
		write_line(writer, json_pack("{s:s, s:I, s:o*}", "kind", "end", "at", at, "lost", json_from_text(lost)),
			   writer->of_case);
	bool whole = check(writer, error);
	talloc_free(writer);
	return whole;
}
