#include "console/evidence/folder.h"

#include "console/evidence/journal.h"
#include "stack/core/random.h"

#include <ctype.h>
#include <errno.h>
#include <fnmatch.h>
#include <fts.h>
#include <inttypes.h>
#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define EARLIER "earlier-"
#define SESSION "by-hand-"
#define MAX_NAME 200 /* file systems take 255 */

static const char *const run_files[] = { TRACE_FILE, JOURNAL_FILE };

char *folder_join(void *context, const char *folder, const char *name)
{
	size_t length = strlen(folder);
	return talloc_asprintf(context, "%s%s%s", folder, length && folder[length - 1] != '/' ? "/" : "", name);
}

bool is_folder(const char *path)
{
	struct stat status;
	if (stat(path, &status) < 0)
		return false;
	errno = ENOTDIR;
	return S_ISDIR(status.st_mode);
}

static bool exists(void *scratch, const char *folder, const char *name)
{
	struct stat status;
	return lstat(folder_join(scratch, folder, name), &status) == 0;
}

bool folder_make(const char *path, mode_t mode, struct error *error)
{
	char *partial = talloc_strdup(NULL, path);
	size_t length = strlen(path);
	int failure = length ? 0 : ENOENT;
	for (size_t end = 1; end <= length && !failure; end++) {
		if (path[end] && path[end] != '/')
			continue;
		partial[end] = '\0';
		failure = mkdir(partial, mode) < 0 ? errno : 0;
		if (failure && is_folder(partial))
			failure = 0;
		partial[end] = path[end];
	}
	talloc_free(partial);
	return !failure ||
	       error_set(error, "cannot make the folder %s: %s", path, strerror(failure == EEXIST ? ENOTDIR : failure));
}

/* Would a folder named as `rest` begins be hidden, lead upwards, or meet one of our own names? */
static bool is_reserved(const char *rest)
{
	static const char *const prefixes[] = { ".",	    EARLIER,	 SESSION,    JOURNAL_FILE,
						TRACE_FILE, REPORT_FILE, JUNIT_FILE, QUEUE_FILE };
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++)
		if (!strncasecmp(rest, prefixes[i], strlen(prefixes[i])))
			return true;
	return false;
}

static char *escaped_folder(void *context, const char *root, const char *id, const char *unescaped)
{
	char name[MAX_NAME + 32] = "%"; /* for an empty id */
	size_t length = 0;
	const char *rest = id;
	for (; *rest && length < MAX_NAME; rest++) {
		bool first = !length || name[length - 1] == '/';
		bool plain = (isascii(*rest) && isalnum(*rest)) || strchr(unescaped, *rest);
		if (*rest == '/' ? !first && rest[1] : plain && !(first && is_reserved(rest)))
			length += sprintf(name + length, "%c", *rest);
		else
			length += sprintf(name + length, "%%%02X", (uint8_t)*rest);
	}
	if (*rest) {
		struct random digest;
		random_init(&digest, 0, id);
		sprintf(name + length, "~%016" PRIx64, random_next(&digest));
	}
	return folder_join(context, root, name);
}

/* Earlier releases wrote an @ as %40. Where such a folder is there, it stays the case's. */
char *folder_of_case(void *context, const char *root, const char *id)
{
	char *old = escaped_folder(context, root, id, "._-");
	if (!strchr(id, '@') || is_folder(old))
		return old;
	talloc_free(old);
	return escaped_folder(context, root, id, "._-@");
}

char *folder_make_session(void *context, const char *root, struct error *error)
{
	for (unsigned number = 1;; number++) {
		char name[32];
		snprintf(name, sizeof(name), SESSION "%u", number);
		char *path = folder_join(context, root, name);
		if (mkdir(path, 0777) == 0)
			return path;
		bool taken = errno == EEXIST;
		if (!taken)
			error_set(error, "cannot make the folder %s: %s", path, strerror(errno));
		talloc_free(path);
		if (!taken)
			return NULL;
	}
}

static bool share_a_run_file(void *scratch, const char *one, const char *other)
{
	for (size_t i = 0; i < ARRAY_SIZE(run_files); i++)
		if (exists(scratch, one, run_files[i]) && exists(scratch, other, run_files[i]))
			return true;
	return false;
}

/* If a kill came between the two renames, the journal joins its trace the next time. */
static bool move_run(void *scratch, const char *folder, struct error *error)
{
	const char *earlier;
	unsigned number = 0;
	do
		earlier = talloc_asprintf(scratch, "%s/" EARLIER "%u", folder, ++number);
	while (share_a_run_file(scratch, folder, earlier));
	if (!folder_make(earlier, 0777, error))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(run_files); i++) {
		const char *from = folder_join(scratch, folder, run_files[i]);
		if (rename(from, folder_join(scratch, earlier, run_files[i])) < 0 && errno != ENOENT)
			return error_set(error, "cannot move %s to %s: %s", from, earlier, strerror(errno));
	}
	return true;
}

bool folder_keep_earlier(const char *folder, struct error *error)
{
	void *scratch = talloc_new(NULL);
	bool ok = !share_a_run_file(scratch, folder, folder) || move_run(scratch, folder, error);
	talloc_free(scratch);
	return ok;
}

static void add_recording(void *context, struct recordings *list, const char *path, const char *relative)
{
	const char *slash = strrchr(relative, '/');
	struct recording recording = { .path = talloc_strdup(context, path),
				       .place = talloc_strndup(context, relative, slash ? slash - relative : 0) };
	struct journal *journal = journal_load_header(NULL, path, NULL);
	recording.started = talloc_strdup(context, journal ? journal->started : "");
	recording.by_hand = journal && !journal->id;
	recording.earlier = !fnmatch(EARLIER "[1-9]*", basename(recording.place), 0);
	talloc_free(journal);
	list->items = talloc_realloc(context, list->items, struct recording, list->count + 1);
	list->items[list->count++] = recording;
}

static int by_start(const void *left, const void *right)
{
	const struct recording *one = left, *other = right;
	int order = strcmp(one->started, other->started);
	return order ? order : strverscmp(one->place, other->place);
}

bool folder_list(void *context, const char *root, struct recordings *list, struct error *error)
{
	*list = (struct recordings){ 0 };
	FTS *tree = fts_open((char *[]){ (char *)root, NULL }, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, NULL);
	if (!tree)
		return error_set(error, "cannot read %s: %s", root, strerror(errno));
	bool ok = true;
	for (FTSENT *entry; ok && (entry = fts_read(tree));) {
		bool is_root = entry->fts_level == FTS_ROOTLEVEL;
		bool unreadable = entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR || entry->fts_info == FTS_NS;
		const char *below = entry->fts_path + OSMO_MIN(strlen(root), entry->fts_pathlen);
		if (unreadable && strcmp(entry->fts_name, "lost+found") != 0)
			ok = error_set(error, "cannot read %s: %s", entry->fts_path, strerror(entry->fts_errno));
		else if (entry->fts_info == FTS_F && (is_root || !strcmp(entry->fts_name, JOURNAL_FILE)))
			add_recording(context, list, entry->fts_path, below + strspn(below, "/"));
	}
	fts_close(tree);
	if (!ok || !list->count)
		return ok && error_set(error, "there is no " JOURNAL_FILE " in %s", root);
	qsort(list->items, list->count, sizeof(*list->items), by_start);
	return true;
}

bool recording_counts(const struct recording *recording)
{
	return !recording->earlier && !recording->by_hand;
}
