/* sscon replay DIR [CASE]: judges recorded runs again. */
#include "console/cli/case_folders.h"
#include "console/cli/results.h"
#include "console/cli/subcommands.h"
#include "console/evidence/folder.h"
#include "console/evidence/replay.h"
#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <string.h>
#include <unistd.h>

struct case_file {
	const char *id, *path;
};

struct job {
	const struct options *options;
	/* Read once: each recording has a runner of its own, with its settings, which needs only its own case. */
	struct case_file *catalogue;
	size_t case_count;
	struct case_file other; /* to judge with, if it has a path */
	size_t runs, judged;
	struct results results;
};

static struct case_file file_of(struct job *job, const struct case_info *info)
{
	return (struct case_file){ talloc_strdup(job, info->id), talloc_strdup(job, info->path) };
}

static bool read_catalogue(struct job *job, struct error *error)
{
	const struct options *options = job->options;
	if (!open_cases(&options->config, error))
		return false;
	for (const struct case_info *info; (info = runner_case_at(job->case_count));) {
		job->catalogue = talloc_realloc(job, job->catalogue, struct case_file, job->case_count + 1);
		job->catalogue[job->case_count++] = file_of(job, info);
	}
	const struct case_info *other = options->argument_count > 1 ? runner_find(options->arguments[1], error) : NULL;
	if (other)
		job->other = file_of(job, other);
	runner_close();
	return other || options->argument_count == 1;
}

static const char *find_case(const struct job *job, const struct journal *journal, struct error *error)
{
	if (job->other.path)
		return job->other.path;
	if (journal->case_path[0] == '/' && access(journal->case_path, F_OK) == 0)
		return journal->case_path;
	for (size_t i = 0; i < job->case_count; i++)
		if (!strcmp(job->catalogue[i].id, journal->id))
			return job->catalogue[i].path;
	error_set(error, "the case %s (%s) is not here; `sscon replay DIR CASE.lua` names its file", journal->id,
		  journal->case_path);
	return NULL;
}

static void name_unobserved(const struct event *verdict)
{
	char *labels = talloc_strdup(NULL, "");
	for (size_t i = 0; i < verdict->check_count; i++)
		if (!verdict->checks[i].ok)
			labels = talloc_asprintf_append(labels, "%s %s", *labels ? "," : "", verdict->checks[i].field);
	if (*labels)
		print_progress("%s: this recording of an earlier release does not show requirement%s", verdict->name,
			       labels);
	talloc_free(labels);
}

static bool judge(struct job *job, struct replay *replay, struct error *error)
{
	const struct journal *journal = replay_journal(replay);
	if (job->other.path && job->runs > 1 && strcmp(job->other.id, journal->id) != 0)
		return true;
	const char *path = find_case(job, journal, error);
	if (!path || !runner_open(replay_config(replay), error))
		return false;
	const struct case_info *info = runner_find(path, error);
	if (info && strcmp(info->hash, journal->hash) != 0 && !job->options->quiet)
		complain("%s is not the file that %s was recorded with, or has changed since", path, journal->id);
	const struct event *verdict = info ? replay_judge(replay, info, error) : NULL;
	runner_close();
	if (!verdict)
		return false;
	job->results.tally.verdicts[verdict_of(verdict)]++;
	results_print(&job->results, verdict);
	if (replay_predates_keys(replay) && verdict_of(verdict) == VERDICT_PASS && !job->options->quiet)
		name_unobserved(verdict);
	job->judged++;
	return true;
}

static enum exit_status replay_folder(struct job *job, const char *folder)
{
	struct recordings list;
	struct error error;
	if (!folder_list(job, folder, &list, &error) || !read_catalogue(job, &error))
		return complain("%s", error.text);
	for (size_t i = 0; i < list.count; i++)
		job->runs += recording_counts(&list.items[i]);
	for (size_t i = 0; i < list.count; i++) {
		if (!recording_counts(&list.items[i]))
			continue;
		struct replay *replay = replay_load(job, list.items[i].path, &error);
		if (!replay || !judge(job, replay, &error))
			results_complain(&job->results, &error);
		talloc_free(replay);
	}
	if (!job->judged && !job->results.tally.error)
		return complain("there is no run of %s in %s", job->runs ? job->other.id : "a case", folder);
	return results_finish(&job->results);
}

enum exit_status command_replay(struct options *options)
{
	clock_init(TIME_VIRTUAL);
	struct job *job = talloc_zero(NULL, struct job);
	job->options = options;
	enum exit_status status = replay_folder(job, options->arguments[0]);
	talloc_free(job);
	return status;
}
