/* Backing off from a congested network: T3246 for MM, and T3346 for GMM and EMM (24.008 4.1.1.7, 24.301 5.3.9). */
#pragma once

#include "stack/ue/nas/message.h"

struct ue;

struct congestion {
	struct osmo_plmn_id plmn; /* where the timer was started */
	bool everywhere;	  /* the fault back-off-in-other-plmn */
};

/* For how many seconds a reject makes it back off. 0 if it is not a congestion reject with a timer. */
uint32_t congestion_back_off(struct ue *ue, enum domain domain, const struct nas_message *reject);
void congestion_start(struct ue *ue, enum domain domain, uint32_t seconds);
void congestion_stop(struct ue *ue, enum domain domain);
/* Whether the timer runs, and applies to the serving cell's PLMN. */
bool congestion_holds(const struct ue *ue, enum domain domain);
