/* The ways in which the reference device can be made to misbehave. */
#pragma once

#include "stack/core/config.h"
#include "stack/core/ue_access.h"
#include "stack/ue/nas/message.h"
#include "stack/ue/nas/sim.h"
#include "stack/ue/nas/timers.h"

/* The wrong decisions of table.def, which the state machines ask about where they decide. */
enum fault_decision {
	FAULT_NONE,
#define ROW(...)
#define DECISION(name, behaviour, symbol) symbol,
#include "stack/ue/faults/table.def"
#undef ROW
#undef DECISION
};

/* Why a registration is deleted, and the parts of it that a fault can keep. */
enum erasure { ERASURE_OTHER, ERASURE_AFTER_FIVE, ERASURE_AFTER_CAUSE_12, ERASURE_ANY };
enum stored_item { ITEM_TEMPORARY, ITEM_AREA, ITEM_SIGNATURE, ITEM_KEY, ITEM_TLLI, ITEM_CONTEXT };

struct faults {
	const struct config *config;
	struct fault_state {
		unsigned from;	    /* the first occasion on which it shows; 0 if it is off */
		unsigned occasions; /* counted whether it is on or not */
	} * states;		    /* one for each row of the table */
};

/* All are off. The memory is a talloc child of `context`; false if there is none. */
bool faults_init(struct faults *faults, void *context, const struct config *config);
/* `name` is NAME or NAME@N. */
bool faults_set(struct faults *faults, const char *name, bool on, struct error *error);
/* Has `watch` told of each occasion of each fault, whether that is on or not. The audit tries only those. */
void faults_watch(void (*watch)(const char *name, unsigned occasion));

/* Each call of these is an occasion, so call them only where the fault would make a difference. */
bool fault_shows(struct faults *faults, enum fault_decision decision);
bool fault_keeps(struct faults *faults, enum erasure erasure, enum service service, enum stored_item item);
bool fault_loses(struct faults *faults, enum service service, enum stored_item item);
double fault_timer_factor(struct faults *faults, enum ue_timer_id timer);
enum ue_cause fault_establishment_cause(struct faults *faults, enum ue_cause cause);
/* Spoils a message that is about to be sent. False if it is not to be sent at all. */
bool fault_tamper(struct faults *faults, struct nas_message *message, enum rat rat, const struct identity *imsi);
/* Breaks the coding of `message`, which is encoded in `octets`. Returns the new length. */
size_t fault_mangle(struct faults *faults, const struct nas_message *message, uint8_t *octets, size_t length);
