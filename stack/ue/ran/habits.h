/* What the built-in base stations do as real ones have been seen to: the section [station] of the device file. */
#pragma once

#include "stack/codec/per/pdu.h"
#include "stack/core/config.h"

/* Shared by the base stations of one radio access. */
struct habits {
	const struct config *config;
	int occasions; /* that station.trouble has had */
};

enum occasion {
	OCCASION_UPLINK = 1, /* a NAS message */
	OCCASION_DOWNLINK = 2,
	OCCASION_SECURITY = 4,
	OCCASION_PAGE = 8,
};

/* The trouble that strikes now, if any. */
enum station_trouble habits_trouble(struct habits *habits, enum occasion occasion);
/* The cause that a base station gives for it. */
enum pdu_cause habits_cause(enum station_trouble trouble);
/* Lists further areas before the cell's own in a set-up, if that is a habit. */
void habits_list_areas(const struct habits *habits, struct area own, struct pdu *setup);
/* A UE radio capability of station.capability_octets, as a talloc child of `context`. */
struct bytes habits_capability(const struct habits *habits, void *context);
