#include "console/campaign/case_facts.h"

#include "console/campaign/tested.h"
#include "console/ladder/time_text.h"
#include "stack/core/rat.h"

#include <osmocom/core/talloc.h>

#define MAX_FACTS 10

static const char *rounded_up(void *context, const char *qualifier, usec_t time)
{
	return talloc_asprintf(context, "%s %s", qualifier, minutes_text(time + SECONDS(1) - 1).text);
}

struct case_fact *case_facts(const struct case_info *info)
{
	struct case_fact *facts = talloc_zero_array(NULL, struct case_fact, MAX_FACTS + 1), *next = facts;
	OSMO_ASSERT(facts);
	const struct case_fact all[MAX_FACTS] = {
		{ "Group", info->group },
		{ "Radio access", rat_of(info->rat)->label },
		{ "Source",
		  info->spec ? talloc_asprintf(facts, "3GPP TS %s", info->spec) : "not a specification's case" },
		{ "Written from", info->source },
		{ "Clauses", info->clauses },
		{ "Tested against", tested_against(facts, info) },
		{ "File", info->path },
		{ "Applies", info->needs ? talloc_asprintf(facts, "no, %s", info->needs) : "yes" },
		{ "Duration", rounded_up(facts, "about", info->duration) },
		{ "Limit", rounded_up(facts, "at most", info->limit) },
	};
	for (size_t i = 0; i < MAX_FACTS; i++)
		if (all[i].text && *all[i].text)
			*next++ = all[i];
	return facts;
}
