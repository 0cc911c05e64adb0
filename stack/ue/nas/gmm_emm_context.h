/* Shared by the state handlers (gmm_emm_fsm.c) and the outcomes of the procedures (gmm_emm_outcome.c). */
#pragma once

#include "stack/ue/device.h"

/* An event, with the machine that it is for. */
struct gmm_emm_context {
	struct ue *ue;
	const struct gmm_emm_protocol *protocol;
	struct gmm_emm_fsm *machine;
	const struct fsm_event *event;
};

static inline void enter(const struct gmm_emm_context *context, enum gmm_emm_state state)
{
	gmm_emm_enter(context->ue, context->protocol, state);
}

/* Each of these acts on the event's message, and enters the state that follows. */
void outcome_accepted(const struct gmm_emm_context *context, bool attach);
void outcome_attach_rejected(const struct gmm_emm_context *context);
void outcome_update_rejected(const struct gmm_emm_context *context);
void outcome_service_rejected(const struct gmm_emm_context *context);
void outcome_detached_by_network(const struct gmm_emm_context *context);
/* With NO_CAUSE, no answer came or the link was lost. */
void outcome_attach_failed(const struct gmm_emm_context *context, uint8_t cause);
void outcome_update_failed(const struct gmm_emm_context *context, uint8_t cause);
/* Gives the network time to release the connection before anything new starts. */
void outcome_await_release(const struct gmm_emm_context *context);
