/* The ways in which the reference device can be made to misbehave. */
#pragma once

#include "stack/core/ue_access.h"
#include "stack/ue/nas/message.h"
#include "stack/ue/nas/sim.h"
#include "stack/ue/nas/timers.h"

/* Wrong decisions, which the state machines ask about where they decide. Wrong messages and timers need no name here:
 * they are rows of the table in faults.c. */
enum fault_decision {
	FAULT_NONE,
	FAULT_NO_ATTEMPT_LIMIT,
	FAULT_KEEP_IDS_AFTER_FIVE,
	FAULT_IGNORE_T3402,
	FAULT_NO_REATTACH,
	FAULT_IGNORE_FORBIDDEN_AREA,
	FAULT_KEEP_FORBIDDEN_AREAS,
	FAULT_ATTACH_IN_FORBIDDEN_AREA,
	FAULT_UPDATE_IN_FORBIDDEN_AREA,
	FAULT_SLOW_UPDATE_IN_FORBIDDEN_AREA,
	FAULT_IGNORE_CS_PAGE,
	FAULT_IGNORE_PS_PAGE,
	FAULT_ANSWER_ANY_CS_PAGE,
	FAULT_ANSWER_ANY_PS_PAGE,
	FAULT_ANSWER_PAGE_DETACHED,
	FAULT_ANSWER_OLD_PTMSI,
	FAULT_REFUSE_SECURITY,
	FAULT_WRONG_MAC,
	FAULT_MALFORMED_ATTACH,
	FAULT_EMPTY_RADIO_CAPABILITY,
	FAULT_FLOOD,
	FAULT_ATTACH_ON_WRONG_CELL,
	FAULT_LATE_UPDATE_IN_FORBIDDEN_AREA,
	FAULT_PDP_REQUEST_IN_FORBIDDEN_AREA,
	FAULT_NEVER_ADOPT_TLLI,
	FAULT_SERVICE_REQUEST_OLD_PTMSI,
	FAULT_EMERGENCY_ATTACH_AFTER_FIVE,
	FAULT_UNPROTECTED_ATTACH,
	FAULT_WRONG_BEARER,
	FAULT_NO_DETACH_ACCEPT,
	FAULT_WRONG_S_TMSI,
	FAULT_IGNORE_INVALID_SIM,
	FAULT_NO_UPDATE_IN_NEW_AREA,
	FAULT_NO_CIPHERING_HEADER,
	FAULT_NO_COUNT_RESET,
	FAULT_STRAY_STATUS,
	FAULT_IMSI_DETACH_AS_WELL,
	FAULT_DELETE_PLMN_TOO,
	FAULT_CLASSMARK_AFTER_SUSPENSION,
	FAULT_SESSION_AFTER_DETACH,
	FAULT_SERVICE_REQUEST_TWICE,
	FAULT_SPARE_HALF_OCTET,
	FAULT_SIGNATURE_TWICE,
	FAULT_REFUSE_GOOD_AUTN,
	FAULT_COUNT_SKIPS,
	FAULT_CALL_WHILE_NOT_UPDATED,
	FAULT_RRC_OLD_PTMSI,
	FAULT_FIXED_RANDOM_REFERENCE,
};

/* Why a registration is deleted, and the parts of it that a fault can keep. */
enum erasure { ERASURE_OTHER, ERASURE_AFTER_FIVE, ERASURE_AFTER_CAUSE_12 };
enum stored_item { ITEM_TEMPORARY, ITEM_AREA, ITEM_SIGNATURE, ITEM_KEY, ITEM_TLLI, ITEM_CONTEXT };

struct faults {
	struct fault_state {
		unsigned from;	    /* the first occasion on which it shows; 0 if it is off */
		unsigned occasions; /* counted whether it is on or not */
	} * states;		    /* one for each row of the table */
};

/* All are off. The memory is a talloc child of `context`; false if there is none. */
bool faults_init(struct faults *faults, void *context);
/* `name` is NAME or NAME@N. */
bool faults_set(struct faults *faults, const char *name, bool on, struct error *error);

/* Each call of these is an occasion, so call them only where the fault would make a difference. */
bool fault_shows(struct faults *faults, enum fault_decision decision);
bool fault_keeps(struct faults *faults, enum erasure erasure, enum service service, enum stored_item item);
double fault_timer_factor(struct faults *faults, enum ue_timer_id timer);
enum ue_cause fault_establishment_cause(struct faults *faults, enum ue_cause cause);
/* Spoils a message that is about to be sent. False if it is not to be sent at all. */
bool fault_tamper(struct faults *faults, struct nas_message *message, enum rat rat, const struct identity *imsi);
/* Breaks the coding of `message`, which is encoded in `octets`. Returns the new length. */
size_t fault_mangle(struct faults *faults, const struct nas_message *message, uint8_t *octets, size_t length);
