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

static struct {
	char folder[PATH_MAX];
	bool is_read;
} own;

/* The user's folders, each with a '/' at its end. */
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
static bool visit(struct visited *visited, const char *path, struct error *error)
{
	char real[PATH_MAX], *marked;
	if (!is_folder(path) || !realpath(path, real) || asprintf(&marked, "%s/", real) < 0)
		return error_set(error, "%s: %s", path, strerror(errno));
	bool seen = osmo_str_startswith(marked, own.folder) && marked[strlen(own.folder)] == '/';
	for (size_t i = 0; i < visited->count; i++)
		seen |= osmo_str_startswith(marked, visited->paths[i]);
	if (seen || visited->count == ARRAY_SIZE(visited->paths))
		free(marked);
	else
		visited->paths[visited->count++] = marked;
	return true;
}

static void note_users_folder(struct visited *visited, const char *path)
{
	struct error error;
	if (!visit(visited, path, &error))
		complain("left out: %s", error.text);
}

static void find_users_folders(struct visited *visited)
{
	char path[PATH_MAX];
	const char *data = getenv("XDG_DATA_HOME"), *home = getenv("HOME"), *list = getenv("SSCON_CASES");
	if (data && *data ? is_below(path, data, "sscon/cases")
			  : home && is_below(path, home, ".local/share/sscon/cases"))
		note_users_folder(visited, path);
	while (list && *list) {
		int length = (int)strcspn(list, ":");
		snprintf(path, sizeof(path), "%.*s", length, list);
		if (length)
			note_users_folder(visited, path);
		list += length + (list[length] == ':');
	}
	for (size_t i = 0; i < given_count; i++)
		note_users_folder(visited, given_folders[i]);
}

bool need_all_cases(struct error *error)
{
	own.is_read = own.is_read || runner_add_folder(own.folder, error);
	return own.is_read;
}

bool need_case(const char *name, struct error *error)
{
	if (own.is_read || is_case_file(name))
		return true;
	return runner_add_likely(own.folder, name, error) && (runner_knows(name) || need_all_cases(error));
}

static bool open_own(const struct config *config, struct error *error)
{
	char found[PATH_MAX];
	own.is_read = false;
	if (!find_own_cases(found, error))
		return false;
	if (!is_folder(found) || !realpath(found, own.folder))
		return error_set(error, "%s: %s", found, strerror(errno));
	return runner_open(config, error);
}

/* Those that come with sscon go first, so that none of the user's takes the place of one of them. */
static bool open_with(const struct config *config, bool all, const char *const *names, size_t count,
		      struct error *error)
{
	if (!open_own(config, error))
		return false;
	struct visited users = { 0 };
	find_users_folders(&users);
	bool ok = !(all || (users.count && !count)) || need_all_cases(error);
	for (size_t i = 0; ok && i < count; i++)
		ok = need_case(names[i], error);
	for (size_t i = 0; i < users.count; i++) {
		struct error why;
		users.paths[i][OSMO_MAX(strlen(users.paths[i]) - 1, 1)] = '\0';
		if (ok && !runner_add_folder(users.paths[i], &why))
			complain("left out: %s", why.text);
		free(users.paths[i]);
	}
	if (!ok)
		runner_close();
	return ok;
}

bool open_cases(const struct config *config, struct error *error)
{
	return open_with(config, true, NULL, 0, error);
}

bool open_cases_for(const struct config *config, const char *const *names, size_t count, struct error *error)
{
	return open_with(config, false, names, count, error);
}

const char *own_cases_folder(void)
{
	return own.folder;
}

bool is_recorded_file(const char *path)
{
	return path[0] == '/' && access(path, F_OK) == 0;
}
