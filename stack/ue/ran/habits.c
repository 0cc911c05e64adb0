#include "stack/ue/ran/habits.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define NB_IOT_TAC 900
#define OTHER_SECTOR_TAC 901

static const struct {
	unsigned occasions;
	enum pdu_cause cause;
} troubles[] = {
	[TROUBLE_RADIO_LINK] = { OCCASION_UPLINK | OCCASION_DOWNLINK | OCCASION_SECURITY, CAUSE_RADIO_LOST },
	[TROUBLE_RESET] = { OCCASION_UPLINK | OCCASION_DOWNLINK | OCCASION_SECURITY, CAUSE_NO_RESOURCES },
	[TROUBLE_UNDELIVERED] = { OCCASION_DOWNLINK, CAUSE_NO_RESOURCES },
	[TROUBLE_ERROR] = { OCCASION_DOWNLINK | OCCASION_SECURITY | OCCASION_PAGE, CAUSE_ABSTRACT_REJECT },
	[TROUBLE_NO_TRANSPORT] = { OCCASION_SECURITY, CAUSE_NO_TRANSPORT },
	[TROUBLE_NO_RESOURCES] = { OCCASION_SECURITY, CAUSE_NO_RESOURCES },
	[TROUBLE_NO_ALGORITHM] = { OCCASION_SECURITY, CAUSE_NO_ALGORITHM },
	[TROUBLE_SECURITY_TIMEOUT] = { OCCASION_SECURITY, CAUSE_RADIO_FAILURE },
};

enum station_trouble habits_trouble(struct habits *habits, enum occasion occasion)
{
	const struct station_config *station = &habits->config->station;
	bool strikes = troubles[station->trouble].occasions & occasion && ++habits->occasions == station->trouble_at;
	return strikes ? station->trouble : TROUBLE_NONE;
}

enum pdu_cause habits_cause(enum station_trouble trouble)
{
	return troubles[trouble].cause;
}

void habits_list_areas(const struct habits *habits, struct area own, struct pdu *setup)
{
	static const struct osmo_plmn_id shared_with = { .mcc = 310, .mnc = 410, .mnc_3_digits = true };
	if (!habits->config->station.more_areas)
		return;
	setup->areas[0] = (struct pdu_area){ { own.plmn, NB_IOT_TAC, 0 }, true };
	setup->areas[1].area = (struct area){ shared_with, OTHER_SECTOR_TAC, 0 };
	setup->areas[2].area = (struct area){ own.plmn, OTHER_SECTOR_TAC, 0 };
	setup->areas[3].area = own;
	setup->area_count = 4;
}

/* UERadioAccessCapabilityInformation of 36.331 around a UECapabilityInformation that lists no radio access. The rest is
 * zeros, which a reader passes over. */
struct bytes habits_capability(const struct habits *habits, void *context)
{
	static const uint8_t start[] = { 0x00, 0x10, 0x00, 0x00 };
	size_t length = OSMO_MAX((size_t)habits->config->station.capability_octets, sizeof(start));
	uint8_t *octets = talloc_zero_size(context, length);
	memcpy(octets, start, sizeof(start));
	return (struct bytes){ octets, length };
}
