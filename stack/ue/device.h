/* The state of the reference device as a whole, for the files under stack/ue/. */
#pragma once

#include "stack/core/random.h"
#include "stack/ue/faults/faults.h"
#include "stack/ue/nas/authentication.h"
#include "stack/ue/nas/causes.h"
#include "stack/ue/nas/common.h"
#include "stack/ue/nas/congestion.h"
#include "stack/ue/nas/emm.h"
#include "stack/ue/nas/gmm.h"
#include "stack/ue/nas/link.h"
#include "stack/ue/nas/mm.h"
#include "stack/ue/nas/releases.h"
#include "stack/ue/nas/selection.h"
#include "stack/ue/nas/sim.h"
#include "stack/ue/ue.h"

#include <osmocom/gsm/protocol/gsm_04_08_gprs.h>

enum power_state { POWER_OFF, POWER_ON, POWER_DETACHING, POWER_FADING };
/* It was switched on again while switching off. */
enum restart { RESTART_NO, RESTART, RESTART_AND_ATTACH };
enum operation_mode { MODE_A, MODE_B, MODE_CS_ONLY, MODE_PS_ONLY };

struct ue {
	const struct config *config;
	struct random random;
	struct sim sim;
	struct faults faults;
	enum operation_mode mode;
	bool combined_eps; /* its mode of operation on LTE is CS/PS (24.301 4.3) */
	enum power_state power;
	enum restart restart;
	/* With no SIM it has no service of any kind, so `power` is off and this says where the switch is. */
	bool sim_removed, on_without_sim;
	bool cs_wanted; /* the user wants circuit-switched service */
	struct selection selection;
	struct congestion congestion[DOMAIN_PS + 1];
	struct ue_timer timers[TIMER_COUNT];
	struct ue_access *access[RAT_COUNT];
	struct cell cells[RAT_COUNT]; /* what each access stratum camps on */
	struct cell cell;	      /* the one that serves, or that last did */
	struct ue_identities identities;
	struct link cs, ps;
	struct uplink repeated;
	struct authentication authentications[SERVICE_COUNT];
	struct mm mm;
	struct gmm gmm;
	struct emm emm;
};

/* Before the first cell, that of RAT_NONE. */
static inline const struct rat_descriptor *serving_rat(const struct ue *ue)
{
	return rat_of(ue->cell.rat);
}

/* Lets each machine start what is due. Follows everything that happens to the device. */
void ue_review(struct ue *ue);
/* Whether the device, in its present mode, has that service on the serving radio access. */
bool ue_offers(const struct ue *ue, enum service service);
bool ue_offers_on(const struct ue *ue, enum rat rat, enum service service);
/* Whether it offers the service, and the cell and the SIM allow it too. */
bool ue_may_use(const struct ue *ue, enum service service);
/* Whether its release has a rule of releases.h. */
bool ue_follows(const struct ue *ue, int since);
/* In Iu mode a device in operation mode B acts as one in mode A. */
bool ue_in_mode_a(const struct ue *ue);
void power_handle(struct ue *ue, const struct fsm_event *event);
