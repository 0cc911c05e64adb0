#include "console/campaign/unpassed.h"

#include "console/cli/case_folders.h"
#include "console/evidence/folder.h"
#include "console/evidence/journal.h"
#include "console/evidence/queue_file.h"
#include "console/evidence/state_folder.h"
#include "console/evidence/verdict.h"

#include <osmocom/core/talloc.h>
#include <string.h>

struct unpassed {
	const char *folder;
	struct case_references cases;
};

static bool has_a_run(void *context, const char *folder)
{
	struct recordings list;
	bool listed = folder_list(context, folder, &list, NULL);
	for (size_t i = 0; listed && i < list.count; i++)
		if (recording_counts(&list.items[i]))
			return true;
	return false;
}

const char *unpassed_default_folder(void *context, const char *own, struct error *error)
{
	const char *folder = own && has_a_run(context, own) ? own : state_last_evidence(context);
	if (!folder)
		error_set(error, "no earlier run has left evidence; --failed DIR names a folder that has some");
	return folder;
}

/* A journal that is damaged after its header has no verdict, and is repeated. */
static bool note_run(struct unpassed *unpassed, const struct recording *recording, struct error *error)
{
	struct journal *journal = journal_load(NULL, recording->path, NULL, NULL, NULL);
	journal = journal ?: journal_load_header(NULL, recording->path, error);
	if (!journal)
		return error_set(error, "cannot tell what has not passed: %s", error->text);
	enum verdict verdict = verdict_of(journal->verdict);
	if (verdict != VERDICT_PASS && verdict != VERDICT_NOT_APPLICABLE)
		case_references_add(unpassed, &unpassed->cases, journal->id, journal->case_path);
	talloc_free(journal);
	return true;
}

struct unpassed *unpassed_read(void *context, const char *folder, struct error *error)
{
	struct unpassed *unpassed = talloc_zero(context, struct unpassed);
	struct recordings list;
	unpassed->folder = talloc_strdup(unpassed, folder);
	bool ok = folder_list(unpassed, folder, &list, error) &&
		  queue_file_read(unpassed, folder, &unpassed->cases, error);
	for (size_t i = 0; ok && i < list.count; i++)
		ok = !recording_counts(&list.items[i]) || note_run(unpassed, &list.items[i], error);
	if (!ok)
		TALLOC_FREE(unpassed);
	return unpassed;
}

bool unpassed_has(const struct unpassed *unpassed, const char *id)
{
	return case_references_have(&unpassed->cases, id);
}

bool unpassed_cases(void *context, const struct unpassed *unpassed, struct case_list *list, struct error *error)
{
	for (size_t i = 0; i < unpassed->cases.count; i++) {
		const struct case_reference *wanted = &unpassed->cases.items[i];
		bool from_file = is_recorded_file(wanted->path);
		if (!from_file && !need_case(wanted->id, error))
			return false;
		const struct case_info *info = from_file ? runner_find(wanted->path, error) : runner_listed(wanted->id);
		if (from_file && !info)
			return false;
		while (info && strcmp(info->id, wanted->id) != 0)
			info = runner_sibling(info);
		if (!info)
			return error_set(
				error, "%s has not passed in %s, but that case (%s) is not here; name those to repeat",
				wanted->id, unpassed->folder, wanted->path);
		case_list_add(context, list, info);
	}
	case_list_sort(list);
	return true;
}
