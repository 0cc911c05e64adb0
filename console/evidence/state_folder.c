#include "console/evidence/state_folder.h"

#include "console/evidence/folder.h"

#include <errno.h>
#include <limits.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define LAST_EVIDENCE "last" /* a symbolic link */

char *state_path(void *context, const char *name, struct error *error)
{
	const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
	char *folder = NULL;
	if (state && *state == '/')
		folder = talloc_asprintf(NULL, "%s/sscon", state);
	else if (home && *home)
		folder = talloc_asprintf(NULL, "%s/.local/state/sscon", home);
	else
		error_set(error, "neither XDG_STATE_HOME nor HOME is set");
	char *path = folder && folder_make(folder, 0700, error) ? folder_join(context, folder, name) : NULL;
	talloc_free(folder);
	return path;
}

char *state_new_folder(void *context, struct error *error)
{
	char date[32];
	time_t now = time(NULL);
	strftime(date, sizeof(date), "%Y-%m-%d_%H%M%S", localtime(&now));
	struct error why;
	char *first = state_path(context, date, &why), *folder = first;
	for (unsigned number = 2; folder && mkdir(folder, 0777); number++) {
		bool taken = errno == EEXIST || error_set(&why, "cannot make %s: %s", folder, strerror(errno));
		folder = taken ? talloc_asprintf(first, "%s-%u", first, number) : NULL;
	}
	if (!folder)
		error_set(error, "%s; --out names another folder for the evidence", why.text);
	return folder;
}

char *state_last_evidence(void *context)
{
	char folder[PATH_MAX];
	const char *link = state_path(context, LAST_EVIDENCE, NULL);
	ssize_t length = link ? readlink(link, folder, sizeof(folder)) : -1;
	return length > 0 ? talloc_strndup(context, folder, length) : NULL;
}

void state_note_evidence(const char *folder)
{
	char real[PATH_MAX], *link = state_path(NULL, LAST_EVIDENCE, NULL);
	if (!link)
		return;
	const char *draft = talloc_asprintf(link, "%s.%d", link, getpid());
	if (realpath(folder, real) && symlink(real, draft) == 0 && rename(draft, link) != 0)
		unlink(draft);
	talloc_free(link);
}
