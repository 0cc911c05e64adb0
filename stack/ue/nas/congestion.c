#include "stack/ue/nas/congestion.h"

#include "stack/ue/device.h"

/* 24.008 tables 11.1 and 11.3a */
#define SHORTEST_DEFAULT (15 * 60)
#define LONGEST_DEFAULT (30 * 60)

static enum ue_timer_id timer_of(enum domain domain)
{
	return domain == DOMAIN_CS ? T3246 : T3346;
}

uint32_t congestion_back_off(struct ue *ue, enum domain domain, const struct nas_message *reject)
{
	uint32_t seconds = msg_number(reject, domain == DOMAIN_CS ? FIELD_T3246 : FIELD_T3346, 0);
	if (msg_number(reject, FIELD_CAUSE, NO_CAUSE) != GMM_CAUSE_CONGESTION || !seconds || seconds == NAS_TIMER_OFF ||
	    !ue_follows(ue, SINCE_CONGESTION_CONTROL) || fault_shows(&ue->faults, FAULT_IGNORE_BACK_OFF))
		return 0;
	bool protected = serving_rat(ue)->has_emm ? ue->emm.secure_exchange : link_of(ue, domain)->secured;
	if (protected ? !fault_shows(&ue->faults, FAULT_IGNORE_BACK_OFF_VALUE)
		      : fault_shows(&ue->faults, FAULT_TRUST_UNPROTECTED_BACK_OFF))
		return seconds;
	return SHORTEST_DEFAULT + random_below(&ue->random, LONGEST_DEFAULT - SHORTEST_DEFAULT + 1);
}

void congestion_start(struct ue *ue, enum domain domain, uint32_t seconds)
{
	ue->congestion[domain] =
		(struct congestion){ ue->cell.area.plmn, fault_shows(&ue->faults, FAULT_BACK_OFF_IN_OTHER_PLMN) };
	ue->timers[timer_of(domain)].seconds = seconds;
	timer_start(ue, timer_of(domain));
}

void congestion_stop(struct ue *ue, enum domain domain)
{
	timer_stop(ue, timer_of(domain));
}

bool congestion_holds(const struct ue *ue, enum domain domain)
{
	const struct congestion *congestion = &ue->congestion[domain];
	return timer_running(ue, timer_of(domain)) &&
	       (congestion->everywhere || selection_are_equivalent(ue, &congestion->plmn, &ue->cell.area.plmn));
}
