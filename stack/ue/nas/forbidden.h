/* The lists of where the device must not register (24.008 4.4.1, 24.301 5.3.2). */
#pragma once

#include "stack/core/types.h"

#define MAX_FORBIDDEN 40

enum forbidden_list {
	FORBIDDEN_NOTHING,
	FORBIDDEN_PLMNS,
	FORBIDDEN_PLMNS_FOR_PACKETS,
	FORBIDDEN_PLMNS_ON_LTE,		  /* EMM cause 42 */
	FORBIDDEN_PLMNS_FOR_COMBINED_EPS, /* EMM cause 18 */
	FORBIDDEN_LAS_FOR_ROAMING,
	FORBIDDEN_LAS_FOR_SERVICE, /* "for regional provision of service" */
	FORBIDDEN_TAS_FOR_ROAMING,
	FORBIDDEN_TAS_FOR_SERVICE,
	FORBIDDEN_LIST_COUNT,
};

struct forbidden {
	struct {
		struct area entries[MAX_FORBIDDEN]; /* the oldest first */
		size_t count;
	} lists[FORBIDDEN_LIST_COUNT];
};

static inline bool lists_areas(enum forbidden_list list)
{
	return list >= FORBIDDEN_LAS_FOR_ROAMING;
}

/* For a list of PLMNs only the PLMN of `area` counts. */
bool forbidden_has(const struct forbidden *forbidden, enum forbidden_list list, const struct area *area);
/* If the list is full, the oldest entry makes room. */
void forbidden_add(struct forbidden *forbidden, enum forbidden_list list, const struct area *area);
void forbidden_remove(struct forbidden *forbidden, enum forbidden_list list, const struct area *area);
bool forbidden_has_areas(const struct forbidden *forbidden);
void forbidden_erase_areas(struct forbidden *forbidden);
