#include "console/campaign/standings.h"

#include "console/evidence/evidence.h"

#include <osmocom/core/talloc.h>
#include <string.h>

struct known {
	const struct case_info *info;
	struct standing standing;
};

static struct {
	void *memory;
	const char *folder;
	const struct config *config;
	struct known *known;
	size_t count;
} standings;

static void read_standing(struct known *known)
{
	struct standing *standing = &known->standing;
	standing->has_run = evidence_last_verdict(standings.folder, known->info->id, &standing->verdict);
	standing->passed = standing->verdict == VERDICT_PASS &&
			   evidence_has_passed(standings.folder, known->info, standings.config);
}

void standings_open(void *context, const char *folder, const struct config *config)
{
	standings = (typeof(standings)){ .memory = context, .folder = folder, .config = config };
	for (size_t i = 0; runner_case_at(i); i++)
		standing_of(runner_case_at(i));
}

void standings_refresh(const char *id)
{
	for (size_t i = 0; i < standings.count; i++)
		if (!id || !strcmp(id, standings.known[i].info->id))
			read_standing(&standings.known[i]);
}

struct standing standing_of(const struct case_info *info)
{
	for (size_t i = 0; i < standings.count; i++)
		if (standings.known[i].info == info)
			return standings.known[i].standing;
	standings.known = talloc_realloc(standings.memory, standings.known, struct known, standings.count + 1);
	OSMO_ASSERT(standings.known);
	struct known *known = &standings.known[standings.count++];
	known->info = info;
	read_standing(known);
	return known->standing;
}

bool standing_selected(enum selection selection, const struct case_info *info)
{
	if (info->needs || selection == SELECT_ALL)
		return !info->needs;
	struct standing standing = standing_of(info);
	if (selection == SELECT_REST)
		return !standing.passed;
	return standing.has_run && standing.verdict != VERDICT_PASS && standing.verdict != VERDICT_NOT_APPLICABLE;
}
