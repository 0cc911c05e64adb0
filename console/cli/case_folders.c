#include "console/cli/case_folders.h"

#include "console/cli/output.h"
#include "console/evidence/folder.h"
#include "lua/runner.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_FOLDERS 16

static const char *given_folders[MAX_FOLDERS];
static size_t given_count;

/* The folders read so far, each with a '/' at its end. */
struct visited {
	char *paths[2 * MAX_FOLDERS];
	size_t count;
};

bool add_case_folder(const char *path, struct error *error)
{
	if (!is_folder(path))
		return error_set(error, "--cases %s: %s", path, strerror(errno));
	if (given_count == MAX_FOLDERS)
		return error_set(error, "more than %d folders of cases", MAX_FOLDERS);
	given_folders[given_count++] = path;
	return true;
}

static bool is_below(char out[PATH_MAX], const char *folder, const char *name)
{
	return snprintf(out, PATH_MAX, "%s/%s", folder, name) < PATH_MAX && !access(out, F_OK);
}

/* PREFIX/share/sscon/cases for PREFIX/bin/sscon; in a clone, cases/ of the nearest folder above that has the source. */
static bool find_own_cases(char out[PATH_MAX], struct error *error)
{
	char program[PATH_MAX];
	if (!realpath("/proc/self/exe", program))
		return error_set(error, "cannot find the cases, which lie beside the program: /proc/self/exe: %s",
				 strerror(errno));
	char *folder = dirname(dirname(program));
	if (is_below(out, folder, "share/sscon/cases"))
		return true;
	error_set(error, "the cases that come with sscon are not in %s", out);
	for (; strlen(folder) > 1; folder = dirname(folder))
		if (is_below(out, folder, "lua/runner.h") && is_below(out, folder, "cases"))
			return true;
	return false;
}

/* A folder that is named twice, or lies within one that was read, would make every id in it a duplicate. */
static bool read_once(struct visited *visited, const char *path, struct error *error)
{
	char real[PATH_MAX], *marked;
	if (!is_folder(path) || !realpath(path, real) || asprintf(&marked, "%s/", real) < 0)
		return error_set(error, "%s: %s", path, strerror(errno));
	bool seen = false;
	for (size_t i = 0; i < visited->count; i++)
		seen |= osmo_str_startswith(marked, visited->paths[i]);
	if (seen || visited->count == ARRAY_SIZE(visited->paths))
		free(marked);
	else
		visited->paths[visited->count++] = marked;
	return seen || runner_add_folder(real, error);
}

static void read_users_folder(struct visited *visited, const char *path)
{
	struct error error;
	if (!read_once(visited, path, &error))
		complain("left out: %s", error.text);
}

static void read_users_folders(struct visited *visited)
{
	char path[PATH_MAX];
	const char *data = getenv("XDG_DATA_HOME"), *home = getenv("HOME"), *list = getenv("SSCON_CASES");
	if (data && *data ? is_below(path, data, "sscon/cases")
			  : home && is_below(path, home, ".local/share/sscon/cases"))
		read_users_folder(visited, path);
	while (list && *list) {
		int length = (int)strcspn(list, ":");
		snprintf(path, sizeof(path), "%.*s", length, list);
		if (length)
			read_users_folder(visited, path);
		list += length + (list[length] == ':');
	}
	for (size_t i = 0; i < given_count; i++)
		read_users_folder(visited, given_folders[i]);
}

bool open_cases(const struct config *config, struct error *error)
{
	char own[PATH_MAX];
	if (!find_own_cases(own, error) || !runner_open(config, error))
		return false;
	struct visited visited = { 0 };
	bool read = read_once(&visited, own, error);
	if (read)
		read_users_folders(&visited);
	else
		runner_close();
	for (size_t i = 0; i < visited.count; i++)
		free(visited.paths[i]);
	return read;
}
