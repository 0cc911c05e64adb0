#include "console/campaign/standings.h"

#include "console/evidence/evidence.h"

#include <osmocom/core/talloc.h>
#include <string.h>

static struct {
	const char *folder;
	const struct config *config;
	struct standing *of_case;
	size_t count;
} standings;

void standings_open(void *context, const char *folder, const struct config *config)
{
	standings = (typeof(standings)){ .folder = folder, .config = config };
	while (runner_case_at(standings.count))
		standings.count++;
	standings.of_case = talloc_zero_array(context, struct standing, standings.count);
	standings_refresh(NULL);
}

void standings_refresh(const char *id)
{
	for (size_t i = 0; i < standings.count; i++) {
		const struct case_info *info = runner_case_at(i);
		if (id && strcmp(id, info->id) != 0)
			continue;
		struct standing *standing = &standings.of_case[i];
		standing->has_run = evidence_last_verdict(standings.folder, info->id, &standing->verdict);
		standing->passed = standing->verdict == VERDICT_PASS &&
				   evidence_has_passed(standings.folder, info, standings.config);
	}
}

const struct standing *standing_of(size_t index)
{
	return &standings.of_case[index];
}

bool standing_selected(enum selection selection, size_t index)
{
	return !runner_case_at(index)->needs && (selection == SELECT_ALL || !standings.of_case[index].passed);
}
