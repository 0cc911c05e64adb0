/* The ways in which the reference device can be made to misbehave. */
#pragma once

#include "stack/codec/nas/nas.h"
#include "stack/core/ue_access.h"
#include "stack/ue/nas/sim.h"
#include "stack/ue/nas/timers.h"

/* Wrong decisions, which the state machines ask about where they decide. Wrong messages and timers need no name here:
 * they are rows of the table in faults.c. */
enum quirk {
	QUIRK_NONE,
	QUIRK_NO_ATTEMPT_LIMIT,
	QUIRK_KEEP_IDS_AFTER_FIVE,
	QUIRK_IGNORE_T3402,
	QUIRK_NO_REATTACH,
	QUIRK_IGNORE_FORBIDDEN_AREA,
	QUIRK_KEEP_FORBIDDEN_AREAS,
	QUIRK_ATTACH_IN_FORBIDDEN_AREA,
	QUIRK_UPDATE_IN_FORBIDDEN_AREA,
	QUIRK_SLOW_UPDATE_IN_FORBIDDEN_AREA,
	QUIRK_IGNORE_CS_PAGE,
	QUIRK_IGNORE_PS_PAGE,
	QUIRK_ANSWER_ANY_CS_PAGE,
	QUIRK_ANSWER_ANY_PS_PAGE,
	QUIRK_ANSWER_PAGE_DETACHED,
	QUIRK_ANSWER_OLD_PTMSI,
	QUIRK_REFUSE_SECURITY,
	QUIRK_WRONG_MAC,
	QUIRK_MALFORMED_ATTACH,
	QUIRK_EMPTY_RADIO_CAPABILITY,
	QUIRK_FLOOD,
	QUIRK_ATTACH_ON_WRONG_CELL,
	QUIRK_LATE_UPDATE_IN_FORBIDDEN_AREA,
	QUIRK_PDP_REQUEST_IN_FORBIDDEN_AREA,
	QUIRK_NEVER_ADOPT_TLLI,
	QUIRK_SERVICE_REQUEST_OLD_PTMSI,
	QUIRK_EMERGENCY_ATTACH_AFTER_FIVE,
	QUIRK_UNPROTECTED_ATTACH,
	QUIRK_WRONG_BEARER,
	QUIRK_NO_DETACH_ACCEPT,
	QUIRK_WRONG_S_TMSI,
	QUIRK_IGNORE_INVALID_SIM,
	QUIRK_NO_UPDATE_IN_NEW_AREA,
	QUIRK_NO_CIPHERING_HEADER,
	QUIRK_NO_COUNT_RESET,
	QUIRK_STRAY_STATUS,
	QUIRK_IMSI_DETACH_AS_WELL,
	QUIRK_DELETE_PLMN_TOO,
	QUIRK_CLASSMARK_AFTER_SUSPENSION,
	QUIRK_SESSION_AFTER_DETACH,
	QUIRK_SERVICE_REQUEST_TWICE,
	QUIRK_SPARE_HALF_OCTET,
	QUIRK_SIGNATURE_TWICE,
	QUIRK_REFUSE_GOOD_AUTN,
	QUIRK_COUNT_SKIPS,
	QUIRK_CALL_WHILE_NOT_UPDATED,
	QUIRK_RRC_OLD_PTMSI,
	QUIRK_FIXED_RANDOM_REFERENCE,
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
bool fault_shows(struct faults *faults, enum quirk quirk);
bool fault_keeps(struct faults *faults, enum erasure erasure, enum service service, enum stored_item item);
double fault_timer_factor(struct faults *faults, enum ue_timer_id timer);
enum ue_cause fault_establishment_cause(struct faults *faults, enum ue_cause cause);
/* Spoils a message that is about to be sent. False if it is not to be sent at all. */
bool fault_tamper(struct faults *faults, struct nas_message *message, enum rat rat, const struct identity *imsi);
/* Breaks the coding of `message`, which is encoded in `octets`. Returns the new length. */
size_t fault_mangle(struct faults *faults, const struct nas_message *message, uint8_t *octets, size_t length);
