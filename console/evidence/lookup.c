/* Asking a folder what it holds. */
#include "console/evidence/evidence.h"

#include "console/evidence/folder.h"
#include "console/evidence/journal.h"
#include "console/evidence/verdict.h"

#include <osmocom/core/talloc.h>
#include <string.h>
#include <unistd.h>

static char *journal_of_case(const char *folder, const char *id)
{
	char *place = folder_of_case(NULL, folder, id);
	return talloc_strdup_append(place, "/" JOURNAL_FILE);
}

static const struct event *verdict_in(const struct journal *journal, const char *id)
{
	return journal && journal->id && !strcmp(journal->id, id) ? journal->verdict : NULL;
}

bool evidence_last_verdict(const char *folder, const char *id, enum verdict *verdict)
{
	char *path = journal_of_case(folder, id);
	bool has_run = access(path, F_OK) == 0;
	*verdict = verdict_of(has_run ? verdict_in(journal_load(path, path, NULL, NULL, NULL), id) : NULL);
	talloc_free(path);
	return has_run;
}

/* Another operator, seed, port or address does not make it another device. */
static bool describes_device(const char *key, const struct config *config)
{
	static const char *const prefixes[] = {
		"device.name", "pics.", "pixit.", "sim.", "link.type", "link.time_scale"
	};
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++)
		if (osmo_str_startswith(key, prefixes[i]))
			return true;
	return config->link.type == LINK_BUILTIN && osmo_str_startswith(key, "ue.");
}

static bool same_device(const struct journal *journal, const struct config *config)
{
	json_t *settings = journal_settings_of(config), *faults = journal_faults_of(config), *value;
	bool same = json_equal(faults, journal->faults);
	const char *key;
	json_object_foreach(settings, key, value)
		if (describes_device(key, config) && !json_equal(value, json_object_get(journal->settings, key)))
			same = false;
	/* A PASS may rest on a waiver that has since been withdrawn. */
	json_object_foreach(journal->settings, key, value)
		if (osmo_str_startswith(key, CONFIG_WAIVER_PREFIX) && !json_object_get(settings, key))
			same = false;
	json_decref(settings);
	json_decref(faults);
	return same;
}

bool evidence_has_passed(const char *folder, const struct case_info *info, const struct config *config)
{
	char *path = journal_of_case(folder, info->id);
	const struct journal *journal = journal_load(path, path, NULL, NULL, NULL);
	const struct event *verdict = verdict_in(journal, info->id);
	bool passed = verdict && verdict_of(verdict) == VERDICT_PASS && verdict->ok &&
		      !strcmp(journal->hash, info->hash) && same_device(journal, config);
	talloc_free(path);
	return passed;
}
