#include "lua/case_order.h"

#include <string.h>

#define BASIC_GROUP "Basic"
#define DEFAULT_GROUP "Other"

/* A device that fails an early one has little hope in the later ones. Any others follow by name. */
static const char *const known_groups[] = {
	BASIC_GROUP,	     "Attach",
	"Combined attach",   "Detach",
	"Area update",	     "Combined area update",
	"Location update",   "Service and paging",
	"Common procedures", "READY timer",
};

const char *case_group(const char *id, const char *stated)
{
	if (stated && *stated)
		return stated;
	return osmo_str_startswith(id, "basic/") ? BASIC_GROUP : DEFAULT_GROUP;
}

static int rank_of(const char *group)
{
	int rank = 0;
	while (rank < (int)ARRAY_SIZE(known_groups) && strcmp(group, known_groups[rank]) != 0)
		rank++;
	return rank + !strcmp(group, DEFAULT_GROUP);
}

int group_compare(const char *one, const char *other)
{
	return rank_of(one) - rank_of(other) ?: strverscmp(one, other);
}

int case_compare(const struct case_info *one, const struct case_info *other)
{
	return group_compare(one->group, other->group) ?: (int)one->rat - (int)other->rat ?: strverscmp(one->id, other->id);
}

size_t case_stem_length(const char *id)
{
	const char *at = strrchr(id, '@');
	return at && at > id ? (size_t)(at - id) : strlen(id);
}

bool case_is_variant_of(const char *id, const char *stem)
{
	size_t length = case_stem_length(id);
	return id[length] && strlen(stem) == length && !strncmp(id, stem, length);
}
