/* EPS mobility management. */
#pragma once

#include "stack/ue/nas/gmm_emm_fsm.h"
#include "stack/ue/nas/link.h"

#define MAX_TAIS 16

struct emm {
	struct gmm_emm_fsm machine;
	struct area tais[MAX_TAIS];
	size_t tai_count;
	bool secure_exchange; /* on this connection, 24.301 4.4.2.3 */
	bool has_fresh_key;   /* from an authentication, not yet taken into use */
	uint8_t fresh_ksi, fresh_kasme[32];
	bool confirming_context; /* SECURITY MODE COMPLETE is being sent */
	uint32_t kenb_count;
	uint8_t request[MAX_UPLINK]; /* the last attach or update request, for HashMME */
	size_t request_length;
	bool update_needs_no_connection; /* it began in EMM-IDLE, without the active flag */
	bool attach_unconfirmed;	 /* ATTACH COMPLETE has not been delivered */
	bool attach_given_up;		 /* since the last accept */
	uint8_t default_bearer;
};

void emm_handle(struct ue *ue, const struct fsm_event *event);
/* Takes the serving tracking area off the TAI list. */
void emm_leave_tracking_area(struct ue *ue);
