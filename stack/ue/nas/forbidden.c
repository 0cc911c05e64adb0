#include "stack/ue/nas/forbidden.h"

#include <string.h>

/* The least that the texts allow for location areas. They give no size for the lists of PLMNs. */
#define SHORT_LIST 10

/* The list's count, if it lacks the entry. */
static size_t position(const struct forbidden *forbidden, enum forbidden_list list, const struct area *area)
{
	size_t i = 0;
	for (; i < forbidden->lists[list].count; i++) {
		const struct area *entry = &forbidden->lists[list].entries[i];
		if (!osmo_plmn_cmp(&entry->plmn, &area->plmn) && (!lists_areas(list) || entry->code == area->code))
			break;
	}
	return i;
}

static void remove_at(struct forbidden *forbidden, enum forbidden_list list, size_t index)
{
	struct area *entry = &forbidden->lists[list].entries[index];
	memmove(entry, entry + 1, (--forbidden->lists[list].count - index) * sizeof(*entry));
}

bool forbidden_has(const struct forbidden *forbidden, enum forbidden_list list, const struct area *area)
{
	return position(forbidden, list, area) < forbidden->lists[list].count;
}

void forbidden_add(struct forbidden *forbidden, enum forbidden_list list, const struct area *area)
{
	if (forbidden_has(forbidden, list, area))
		return;
	if (forbidden->lists[list].count == (list >= FORBIDDEN_TAS_FOR_ROAMING ? MAX_FORBIDDEN : SHORT_LIST))
		remove_at(forbidden, list, 0);
	forbidden->lists[list].entries[forbidden->lists[list].count++] = *area;
}

void forbidden_remove(struct forbidden *forbidden, enum forbidden_list list, const struct area *area)
{
	if (forbidden_has(forbidden, list, area))
		remove_at(forbidden, list, position(forbidden, list, area));
}

bool forbidden_has_areas(const struct forbidden *forbidden)
{
	for (enum forbidden_list list = 0; list < FORBIDDEN_LIST_COUNT; list++)
		if (lists_areas(list) && forbidden->lists[list].count)
			return true;
	return false;
}

void forbidden_erase_areas(struct forbidden *forbidden)
{
	for (enum forbidden_list list = 0; list < FORBIDDEN_LIST_COUNT; list++)
		if (lists_areas(list))
			forbidden->lists[list].count = 0;
}
