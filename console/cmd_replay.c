/* sscon replay DIR [CASE]: judges recorded runs again. */
#include "console/evidence/folder.h"
#include "console/evidence/replay.h"
#include "console/evidence/verdict.h"
#include "console/options.h"

#include <osmocom/core/talloc.h>
#include <string.h>
#include <unistd.h>

struct job {
	const struct options *options;
	const char *other_case; /* to judge with, or NULL */
	bool single;		/* the folder has only one run to judge */
	size_t judged;
	struct tally tally;
};

static const struct case_info *find_recorded_case(const struct journal *journal, struct error *error)
{
	bool from_file = journal->case_path[0] == '/';
	const struct case_info *info;
	if (from_file && access(journal->case_path, F_OK) == 0)
		return runner_find(journal->case_path, error);
	for (size_t i = 0; (info = runner_case_at(i)); i++)
		if (!strcmp(info->id, journal->id))
			return info;
	error_set(error, "the case %s (%s) is not here; `sscon replay DIR CASE.lua` names its file", journal->id,
		  journal->case_path);
	return NULL;
}

static bool judge(struct job *job, struct replay *replay, struct error *error)
{
	const struct journal *journal = replay_journal(replay);
	const struct case_info *info =
		job->other_case ? runner_find(job->other_case, error) : find_recorded_case(journal, error);
	if (!info)
		return false;
	if (job->other_case && !job->single && strcmp(info->id, journal->id) != 0)
		return true;
	if (strcmp(info->hash, journal->hash) != 0 && !job->options->quiet)
		complain("%s is not the file that %s was recorded with, or has changed since", info->path, journal->id);

	const struct event *verdict = replay_judge(replay, info, error);
	if (!verdict)
		return false;
	tally_print(&job->tally, verdict);
	job->judged++;
	return true;
}

static void replay_recording(struct job *job, const struct recording *recording)
{
	struct error error;
	struct replay *replay = replay_load(NULL, recording->path, &error);
	if (!replay || !open_cases(replay_config(replay), &error) || !judge(job, replay, &error))
		tally_complain(&job->tally, &error);
	if (replay)
		runner_close();
	talloc_free(replay);
}

static bool is_judged(const struct recording *recording)
{
	return !recording->earlier && !recording->by_hand;
}

enum exit_status command_replay(struct options *options)
{
	const char *folder = options->arguments[0];
	struct job job = { .options = options,
			   .other_case = options->argument_count > 1 ? options->arguments[1] : NULL };
	void *memory = talloc_new(NULL);
	struct recordings list;
	struct error error;
	if (!folder_list(memory, folder, &list, &error)) {
		talloc_free(memory);
		return complain("%s", error.text);
	}

	size_t runs = 0;
	for (size_t i = 0; i < list.count; i++)
		runs += is_judged(&list.items[i]);
	job.single = runs == 1;
	for (size_t i = 0; i < list.count; i++)
		if (is_judged(&list.items[i]))
			replay_recording(&job, &list.items[i]);
	talloc_free(memory);
	if (!job.judged && !job.tally.trouble)
		return complain("there is no run of %s in %s", runs ? job.other_case : "a case", folder);
	return tally_finish(&job.tally);
}
