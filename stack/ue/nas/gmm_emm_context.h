/* Shared by the state handlers (gmm_emm_fsm.c, gmm_emm_detach.c, gmm_emm_service.c) and
 * the outcomes of the procedures (gmm_emm_outcome.c). */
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

/* Whether any procedure may start now. */
bool machine_may_start(const struct gmm_emm_context *context);
bool machine_guard_expired(const struct gmm_emm_context *context);
/* Restarts the guard, unless the request has been repeated often enough. */
bool machine_try_again(const struct gmm_emm_context *context);
/* Enters the state afresh if its request was not delivered and is to be sent again. */
bool machine_restart_undelivered(const struct gmm_emm_context *context);
/* For a message that the procedure under way must ignore: true, but for a fault. */
bool machine_ignores(const struct gmm_emm_context *context);

/* Starts the detach that the user wants, if it can. False if none is wanted. */
bool detach_if_due(const struct gmm_emm_context *context);
/* The handlers of their states. */
bool in_detach_initiated(const struct gmm_emm_context *context);
bool in_service_request_initiated(const struct gmm_emm_context *context);
void service_send_pending_data(const struct gmm_emm_context *context);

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
