/* sscon replay DIR [CASE]: judges recorded runs again. */
#include "console/cli/case_folders.h"
#include "console/cli/results.h"
#include "console/cli/subcommands.h"
#include "console/evidence/folder.h"
#include "console/evidence/queue_file.h"
#include "console/evidence/replay.h"
#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <string.h>

struct job {
	const struct options *options;
	/* Read once: each recording has a runner of its own, with its settings, which needs only its own case. */
	struct case_references catalogue;
	struct case_references others; /* what CASE stands for, to judge with */
	size_t runs, judged;
	struct results results;
};

static const char *other_name(const struct job *job)
{
	return job->options->argument_count > 1 ? job->options->arguments[1] : NULL;
}

/* What is to be looked for: CASE; or else for each run its id, or the file that it was run from. */
static const char **names_needed(struct job *job, const struct recordings *list, size_t *count)
{
	const char **names = talloc_array(job, const char *, list->count);
	names[0] = other_name(job);
	*count = other_name(job) != NULL;
	for (size_t i = 0; i < list->count && !other_name(job); i++) {
		const struct journal *journal = recording_counts(&list->items[i])
							? journal_load_header(names, list->items[i].path, NULL)
							: NULL;
		if (journal)
			names[(*count)++] = is_recorded_file(journal->case_path) ? journal->case_path : journal->id;
	}
	return names;
}

static bool read_catalogue(struct job *job, const struct recordings *list, struct error *error)
{
	size_t count;
	const char **names = names_needed(job, list, &count);
	struct case_list others = { 0 };
	bool ok = open_cases_for(&job->options->config, names, count, error) &&
		  (!other_name(job) || choose_named(names, other_name(job), &others, error));
	for (size_t i = 0; ok && runner_case_at(i); i++)
		case_references_add(job, &job->catalogue, runner_case_at(i)->id, runner_case_at(i)->path);
	for (size_t i = 0; ok && i < others.count; i++)
		case_references_add(job, &job->others, others.items[i]->id, others.items[i]->path);
	runner_close();
	talloc_free(names);
	return ok;
}

static const struct case_reference *with_id(const struct case_references *list, const char *id)
{
	for (size_t i = 0; i < list->count; i++)
		if (!strcmp(list->items[i].id, id))
			return &list->items[i];
	return NULL;
}

/* With no path if there is none. One run may be judged by one case of any id. */
static struct case_reference find_case(const struct job *job, const struct journal *journal)
{
	if (job->others.count == 1 && job->runs == 1)
		return job->others.items[0];
	if (!job->others.count && is_recorded_file(journal->case_path))
		return (struct case_reference){ journal->id, journal->case_path };
	const struct case_reference *found = with_id(job->others.count ? &job->others : &job->catalogue, journal->id);
	return found ? *found : (struct case_reference){ 0 };
}

/* The only case of a file may have had its id changed. */
static const struct case_info *read_case(struct case_reference wanted, struct error *error)
{
	const struct case_info *first = runner_find(wanted.path, error);
	if (!first || !runner_sibling(first))
		return first;
	for (const struct case_info *info = first; info; info = runner_sibling(info))
		if (!strcmp(info->id, wanted.id))
			return info;
	error_set(error, "%s no longer has a case %s", wanted.path, wanted.id);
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
	struct case_reference wanted = find_case(job, journal);
	if (!wanted.path)
		return job->others.count ||
		       error_set(error, "the case %s (%s) is not here; `sscon replay DIR CASE.lua` names its file",
				 journal->id, journal->case_path);
	if (!runner_open(replay_config(replay), error))
		return false;
	const struct case_info *info = read_case(wanted, error);
	if (info && strcmp(info->hash, journal->hash) != 0 && !job->options->quiet)
		complain("%s is not the file that %s was recorded with, or has changed since", wanted.path,
			 journal->id);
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
	if (!folder_list(job, folder, &list, &error) || !read_catalogue(job, &list, &error))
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
		return complain("there is no run of %s in %s",
				!job->runs		 ? "a case"
				: job->others.count == 1 ? job->others.items[0].id
							 : other_name(job),
				folder);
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
