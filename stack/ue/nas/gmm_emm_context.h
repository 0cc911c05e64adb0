/* Between the states of the packet machine (packet.c) and the outcomes of its procedures (packet_outcome.c). */
#pragma once

#include "stack/ue/nas/gmm_emm_fsm.h"

/* A stimulus, with the machine that it is for. */
struct turn {
	struct ue *ue;
	const struct packet_protocol *protocol;
	struct packet_machine *machine;
	const struct stimulus *stimulus;
};

static inline void enter(const struct turn *turn, enum packet_state state)
{
	packet_enter(turn->ue, turn->protocol, state);
}

/* Each of these acts on the message of the turn, and enters the state that follows. */
void outcome_accepted(const struct turn *turn, bool attach);
void outcome_attach_rejected(const struct turn *turn);
void outcome_update_rejected(const struct turn *turn);
void outcome_service_rejected(const struct turn *turn);
void outcome_detached_by_network(const struct turn *turn);
/* With NO_CAUSE, no answer came or the link was lost. */
void outcome_attach_failed(const struct turn *turn, uint8_t cause);
void outcome_update_failed(const struct turn *turn, uint8_t cause);
/* Gives the network time to release the connection before anything new starts. */
void outcome_await_release(const struct turn *turn);
