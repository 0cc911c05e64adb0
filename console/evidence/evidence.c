/* Recording into a folder. */
#include "console/evidence/evidence.h"

#include "console/evidence/folder.h"
#include "console/evidence/journal.h"
#include "stack/core/trace.h"

#include <errno.h>
#include <fcntl.h>
#include <osmocom/core/talloc.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

struct evidence {
	const char *root;
	const struct config *config;
	int lock;
	struct event_listener listener;

	/* The recording under way, or the last one. */
	char *folder;
	struct journal_writer *journal; /* NULL once it has ended */
	bool blank;			/* a session by hand in which nothing has happened */
	bool broken;
};

static void record(void *context, const struct event *event)
{
	struct evidence *evidence = context;
	struct error error;
	evidence->blank = false;
	if (!evidence->broken && !journal_append(evidence->journal, event, &error)) {
		evidence->broken = true;
		event_bench(false, "evidence", "%s", error.text);
	}
}

static int close_evidence(struct evidence *evidence)
{
	evidence_end(evidence, NULL);
	close(evidence->lock);
	return 0;
}

/* A file system that has no locks is used all the same. */
static int lock_folder(const char *folder, struct error *error)
{
	int lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (lock < 0 || access(folder, W_OK | X_OK) < 0)
		error_set(error, "cannot write to %s: %s", folder, strerror(errno));
	else if (flock(lock, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK)
		error_set(error, "another sscon is recording in %s", folder);
	else
		return lock;
	if (lock >= 0)
		close(lock);
	return -1;
}

struct evidence *evidence_open(void *context, const char *folder, const struct config *config, struct error *error)
{
	int lock = folder_make(folder, 0777, error) ? lock_folder(folder, error) : -1;
	if (lock < 0)
		return NULL;

	struct evidence *evidence = talloc(context, struct evidence);
	*evidence = (struct evidence){ .root = talloc_strdup(evidence, folder),
				       .config = config,
				       .lock = lock,
				       .listener = { .hear = record, .context = evidence } };
	talloc_set_destructor(evidence, close_evidence);
	return evidence;
}

static void remove_file(const char *folder, const char *name)
{
	char *path = folder_join(NULL, folder, name);
	unlink(path);
	talloc_free(path);
}

static void remove_recording(const char *folder)
{
	remove_file(folder, JOURNAL_FILE);
	remove_file(folder, TRACE_FILE);
	rmdir(folder);
}

static bool prepare_folder(struct evidence *evidence, const struct case_info *info, struct error *error)
{
	if (!info) {
		evidence->folder = folder_make_session(evidence, evidence->root, error);
		return evidence->folder != NULL;
	}
	evidence->folder = folder_of_case(evidence, evidence->root, info->id);
	if (access(evidence->folder, F_OK) == 0) {
		/* If this run is killed, the reports must not go on showing the verdict that it replaces. */
		remove_file(evidence->root, REPORT_FILE);
		remove_file(evidence->root, JUNIT_FILE);
	}
	return folder_make(evidence->folder, 0777, error) && folder_keep_earlier(evidence->folder, error);
}

bool evidence_begin(struct evidence *evidence, const struct case_info *info, struct error *error)
{
	evidence_end(evidence, NULL); /* a loss there has been reported as an event */
	if (evidence->blank)
		remove_recording(evidence->folder);
	evidence->blank = evidence->broken = false;
	TALLOC_FREE(evidence->folder);
	if (!prepare_folder(evidence, info, error))
		return false;

	char *folder = evidence->folder;
	if (trace_open(folder_join(folder, folder, TRACE_FILE), error)) {
		evidence->journal = journal_create(evidence, folder_join(folder, folder, JOURNAL_FILE), info,
						   evidence->config, error);
		if (!evidence->journal)
			trace_close(NULL);
	}
	if (!evidence->journal) {
		remove_recording(folder);
		return false;
	}
	evidence->blank = !info;
	event_listen(&evidence->listener);
	return true;
}

bool evidence_end(struct evidence *evidence, struct error *error)
{
	if (!evidence->journal)
		return true;
	event_unlisten(&evidence->listener);
	struct error lost;
	bool traced = trace_close(&lost);
	bool journalled = journal_finish(evidence->journal, traced ? NULL : lost.text, error);
	evidence->journal = NULL;
	return traced ? journalled : error_set(error, "%s", lost.text);
}
