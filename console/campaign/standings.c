#include "console/campaign/standings.h"

#include "console/evidence/evidence.h"

#include <osmocom/core/talloc.h>
#include <string.h>

struct standing {
	const char *verdict;
	bool passed;
};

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
		standing->verdict = evidence_last_verdict(standings.folder, info->id);
		standing->passed = standing->verdict && evidence_has_passed(standings.folder, info, standings.config);
	}
}

const char *standing_verdict(size_t index)
{
	return standings.of_case[index].verdict;
}

bool standing_selected(enum selection selection, size_t index)
{
	return !runner_case_at(index)->needs && (selection == SELECT_ALL || !standings.of_case[index].passed);
}
