/* Mobility management for circuit-switched service. */
#pragma once

#include "stack/ue/nas/fsm_event.h"

/* 24.008 4.1.2.1.1. The wait for an RR connection counts as part of the state that follows it. */
enum mm_state {
	MM_IDLE,
	MM_LOCATION_UPDATING_INITIATED,
	MM_LOCATION_UPDATE_REJECTED,
	MM_WAIT_FOR_NETWORK_COMMAND,
	MM_IMSI_DETACH_INITIATED,
};
extern const char *const mm_state_names[];

struct mm {
	enum mm_state state;
	enum { CS_DETACHED, CS_ATTACHED_BY_MM, CS_ATTACHED_COMBINED } attachment;
	unsigned attempts;
	uint8_t reject_cause;
	uint32_t back_off; /* the seconds of T3246, if the reject was for congestion */
	bool periodic_due, updating_periodically;
	bool stands_in_for_gmm;	  /* T3312 has expired where there is no GPRS (24.008 4.7.2.2) */
	uint8_t t3212;		  /* the broadcast value that T3212 goes by, in decihours */
	bool released_abnormally; /* CHANNEL RELEASE said "abnormal release, unspecified" */
	bool retry_in_new_cell, retry_due;
	bool page_deferred; /* until a routing area update is over */
	bool paged_by_imsi;
	bool detaches_twice; /* the fault imsi-detach-as-well */
};

void mm_handle(struct ue *ue, const struct fsm_event *event);
void mm_update_location(struct ue *ue);
/* False if no IMSI detach is needed. */
bool mm_detach_imsi(struct ue *ue);
