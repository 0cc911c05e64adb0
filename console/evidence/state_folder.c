#include "console/evidence/state_folder.h"

#include "console/evidence/folder.h"

#include <errno.h>
#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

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
