#include "console/report/report.h"

#include "console/cli/output.h"
#include "console/evidence/evidence.h"

#include <errno.h>
#include <osmocom/core/talloc.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SLOW_TO_READ (4 << 20) /* bytes */

static bool save(const char *folder, const char *name, void (*write)(FILE *out, const struct digest *digest),
		 const struct digest *digest, struct error *error)
{
	char *path = folder_join(NULL, folder, name);
	const char *draft = talloc_asprintf(path, "%s.%d", path, getpid());
	unlink(draft);
	FILE *out = fopen(draft, "wxe");
	bool saved = out != NULL;
	if (out) {
		write(out, digest);
		saved = !ferror(out);
		saved = fclose(out) == 0 && saved && rename(draft, path) == 0;
	}
	if (!saved) {
		error_set(error, "cannot write %s: %s", path, strerror(errno));
		unlink(draft);
	}
	talloc_free(path);
	return saved;
}

bool reports_save(const char *folder, const struct digest *digest, struct error *error)
{
	bool junit_saved = save(folder, JUNIT_FILE, junit_write, digest, error);
	return save(folder, REPORT_FILE, html_write, digest, error) && junit_saved;
}

bool evidence_write_reports(const char *folder, struct error *error)
{
	struct digest *digest = digest_folder(folder, error);
	bool saved = digest && reports_save(folder, digest, error);
	talloc_free(digest);
	return saved;
}

void evidence_announce_reports(const char *folder)
{
	void *scratch = talloc_new(NULL);
	struct recordings list;
	struct stat status;
	off_t size = 0;
	folder_list(scratch, folder, &list, NULL);
	for (size_t i = 0; i < list.count; i++)
		size += stat(list.items[i].path, &status) ? 0 : status.st_size;
	talloc_free(scratch);
	if (size > SLOW_TO_READ)
		print_progress("Writing the reports, which takes a while for %lld MB of journals.",
			       (long long)size >> 20);
}
