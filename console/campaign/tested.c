#include "console/campaign/tested.h"

#include "console/cli/case_folders.h"
#include "console/evidence/folder.h"
#include "stack/core/text_file.h"

#include <limits.h>
#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TESTED_FILE "tested.tsv"
#define NO_PEER "no third-party stack: it has run only against the reference device"

/* A user's copy that keeps the id has not earned the record of the original. */
static bool comes_with_sscon(void *context, const struct case_info *info)
{
	char real[PATH_MAX];
	const char *folder = folder_join(context, own_cases_folder(), "");
	return osmo_str_startswith(info->path, folder) ||
	       (realpath(info->path, real) && osmo_str_startswith(real, folder));
}

const char *tested_against(void *context, const struct case_info *info)
{
	const char *path = folder_join(context, own_cases_folder(), TESTED_FILE);
	if (!comes_with_sscon(context, info) || access(path, F_OK) != 0)
		return NO_PEER;
	struct error error;
	char *text = text_read_file(context, path, &error), *peers = talloc_strdup(context, "");
	if (!text)
		return talloc_asprintf(context, "not known: %s", error.text);
	unsigned number = 0;
	for (char *line; (line = strsep(&text, "\n"));) {
		number++;
		if (*line == '#' || !line[strspn(line, " \t")])
			continue;
		const char *id = strsep(&line, "\t"), *peer = strsep(&line, "\t"), *verdict = strsep(&line, "\t");
		if (!verdict || !*peer || !*verdict)
			return talloc_asprintf(context,
					       "not known: %s:%u: a line is an id, a peer and a verdict, with tabs",
					       path, number);
		if (!strcmp(id, info->id))
			peers = talloc_asprintf_append(peers, "%s%s: %s", *peers ? "; " : "", peer, verdict);
	}
	return *peers ? peers : NO_PEER;
}
