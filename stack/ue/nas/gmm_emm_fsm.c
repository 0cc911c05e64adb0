/* The states that GMM and EMM share. Clauses are given as 24.008 | 24.301. */
#include "stack/ue/nas/gmm_emm_context.h"

#include <osmocom/core/bits.h>

const struct packet_protocol *packet_serving(const struct ue *ue)
{
	return ue->cell.rat == RAT_EUTRAN ? &emm_protocol : &gmm_protocol;
}

static bool awaits_answer(enum packet_state state)
{
	return state != DEREGISTERED && state != REGISTERED;
}

bool packet_attached(const struct packet_machine *machine)
{
	return machine->state >= REGISTERED && machine->state != DEREGISTERED_INITIATED;
}

void packet_enter(struct ue *ue, const struct packet_protocol *protocol, enum packet_state state)
{
	struct packet_machine *machine = protocol->machine(ue);
	if (awaits_answer(machine->state))
		timer_stop(ue, protocol->guard[machine->state]);
	machine->state = state;
	machine->retransmissions = 0;
	machine->request_in_flight = awaits_answer(state);
	machine->restarted = false;
	if (awaits_answer(state))
		timer_start(ue, protocol->guard[state]);
	if (state == DEREGISTERED) {
		timer_stop(ue, protocol->periodic);
		packet_clear_updates(machine);
		common_forget_challenge(ue, protocol->service);
	}
}

void packet_clear_updates(struct packet_machine *machine)
{
	machine->periodic_due = machine->update_due = machine->drx_changed = false;
	machine->imsi_attach_due = machine->update_before_detach = false;
}

void packet_stop_waiting(struct ue *ue, const struct packet_protocol *protocol)
{
	timer_stop(ue, protocol->retry);
	timer_stop(ue, protocol->back_off);
	protocol->machine(ue)->retry_in_new_cell = false;
}

static bool may_start(const struct turn *turn)
{
	const struct ue *ue = turn->ue;
	return !ue->ps.in_flight && !timer_running(ue, turn->protocol->await_release) && turn->protocol->ready(ue);
}

static bool may_attempt(const struct turn *turn)
{
	const struct ue *ue = turn->ue;
	return may_start(turn) && !timer_running(ue, turn->protocol->retry) &&
	       !timer_running(ue, turn->protocol->back_off);
}

static bool may_register(const struct turn *turn)
{
	return turn->machine->wanted && ue_may_use(turn->ue, turn->protocol->service) && may_attempt(turn);
}

/* 4.7.3.2.1, 4.7.5.2.1 | 5.5.1.3.2, 5.5.3.3.2 */
void packet_add_cs_identity(const struct ue *ue, const struct packet_machine *machine, struct nas_message *request,
			    bool with_lai)
{
	const struct registration *cs = &ue->sim.registrations[SERVICE_CS];
	uint8_t nri[2];
	if (!machine->combined)
		return;
	if (with_lai && cs->has_area)
		nas_set_area(request, "lai", &cs->area);
	if (!sim_has_temporary(&ue->sim, SERVICE_CS)) {
		nas_set_word(request, "tmsi_status", "none");
	} else if (ue_follows(ue, SINCE_NRI_CONTAINER)) {
		osmo_store16be((cs->temporary.tmsi >> 8) & 0xffc0, nri); /* 10.5.5.31: bits 23 to 14 */
		nas_set_bytes(request, "nri_container", (struct bytes){ nri, sizeof(nri) });
	}
}

/* 4.7.3.1.1 | 5.5.1.2.2 */
void packet_attach(struct ue *ue, const struct packet_protocol *protocol)
{
	packet_stop_waiting(ue, protocol);
	protocol->machine(ue)->combined = protocol->combines(ue);
	packet_enter(ue, protocol, REGISTERED_INITIATED);
	protocol->send_attach(ue);
	if (fault_shows(&ue->faults, QUIRK_FLOOD))
		timer_start(ue, T_FLOOD);
}

/* 4.7.9.1.2 | 5.6.2.2.2 */
void packet_paged_by_imsi(struct ue *ue, const struct packet_protocol *protocol)
{
	if (awaits_answer(protocol->machine(ue)->state))
		link_abort(ue, DOMAIN_PS);
	sim_erase(&ue->sim, protocol->service, NOT_UPDATED);
	packet_enter(ue, protocol, DEREGISTERED);
	packet_stop_waiting(ue, protocol);
}

/* 4.7.5.1, 4.7.5.2.1 | 5.5.3.2.2, 5.5.3.3.2 */
static enum update_kind update_needed(const struct turn *turn)
{
	const struct packet_machine *machine = turn->machine;
	bool combined = turn->protocol->combines(turn->ue);
	bool due = machine->update_due || machine->drx_changed || !turn->protocol->in_registered_area(turn->ue);
	bool associated = turn->ue->mm.attachment == CS_ATTACHED_COMBINED && !machine->imsi_attach_due;
	if (combined && !associated && (due || !machine->cs_declined))
		return UPDATE_WITH_IMSI_ATTACH;
	if (due)
		return combined ? UPDATE_COMBINED : UPDATE_PLAIN;
	return machine->periodic_due ? UPDATE_PERIODIC : UPDATE_NONE;
}

static void send_update(const struct turn *turn)
{
	const char *const words[] = {
		[UPDATE_PLAIN] = turn->protocol->plain_update,
		[UPDATE_COMBINED] = "combined",
		[UPDATE_WITH_IMSI_ATTACH] = "combined-imsi-attach",
		[UPDATE_PERIODIC] = "periodic",
	};
	turn->protocol->send_update(turn->ue, words[turn->machine->update]);
}

static void update_if_needed(const struct turn *turn)
{
	enum update_kind kind = update_needed(turn);
	if (kind == UPDATE_NONE)
		return;
	turn->machine->update = kind;
	turn->machine->combined = kind == UPDATE_COMBINED || kind == UPDATE_WITH_IMSI_ATTACH;
	enter(turn, UPDATING_INITIATED);
	send_update(turn);
}

bool packet_detach_is_combined(struct ue *ue, const struct packet_protocol *protocol, bool power_off)
{
	const struct packet_machine *machine = protocol->machine(ue);
	bool for_cs = ue->mm.attachment != CS_DETACHED || machine->state == REGISTERED_INITIATED;
	return power_off && for_cs && protocol->combines(ue);
}

static void complete_detach(struct ue *ue, const struct packet_protocol *protocol)
{
	if (protocol->detached)
		protocol->detached(ue);
	packet_enter(ue, protocol, DEREGISTERED);
}

/* 4.7.4.1.1 | 5.5.2.2.1 */
bool packet_switch_off(struct ue *ue)
{
	const struct packet_protocol *protocol = packet_serving(ue);
	if (protocol->machine(ue)->state == DEREGISTERED || !sim_allows_service(&ue->sim, protocol->service, &ue->cell))
		return false;
	protocol->send_detach(ue, true);
	if (packet_detach_is_combined(ue, protocol, true)) {
		ue->mm.detaches_twice =
			ue->cell.rat == RAT_GERAN && fault_shows(&ue->faults, QUIRK_IMSI_DETACH_AS_WELL);
		if (!ue->mm.detaches_twice)
			ue->mm.attachment = CS_DETACHED;
	}
	complete_detach(ue, protocol);
	return true;
}

static bool guard_expired(const struct turn *turn)
{
	return is_timeout(turn->stimulus, turn->protocol->guard[turn->machine->state]);
}

/* Restarts the guard, unless the request has been repeated often enough. */
static bool try_again(const struct turn *turn)
{
	if (turn->machine->retransmissions++ == MAX_RETRANSMISSIONS)
		return false;
	timer_start(turn->ue, turn->protocol->guard[turn->machine->state]);
	return true;
}

/* 5.5.1.2.6 h, 5.5.2.2.4 h, 5.5.3.2.6 h. A second loss in a row is taken as a failure of the lower layers (case b of
 * each), or a device that the network cannot hear would never pause. */
static bool restart_undelivered(const struct turn *turn)
{
	if (!turn->stimulus->request_lost || !turn->protocol->restarts_undelivered || turn->machine->restarted)
		return false;
	enter(turn, turn->machine->state);
	turn->machine->restarted = true;
	return true;
}

static bool is_detach_for_cs_only(const struct nas_message *request)
{
	return nas_is(request, "detach_type", "imsi") ||
	       (nas_is(request, "detach_type", "no-reattach") &&
		number_in(request, "cause", NO_CAUSE) == GMM_CAUSE_IMSI_UNKNOWN);
}

static bool in_deregistered(const struct turn *turn)
{
	if (turn->stimulus->kind == ON_REVIEW && may_register(turn))
		packet_attach(turn->ue, turn->protocol);
	return false;
}

static bool in_registered_initiated(const struct turn *turn)
{
	const struct stimulus *stimulus = turn->stimulus;
	if (is_message(stimulus, "ATTACH_ACCEPT")) {
		outcome_accepted(turn, true);
	} else if (is_message(stimulus, "ATTACH_REJECT")) {
		outcome_attach_rejected(turn);
	} else if (is_message(stimulus, "DETACH_REQUEST")) {
		/* 4.7.3.1.5 h | 5.5.1.2.6 g: these are ignored */
		return is_detach_for_cs_only(stimulus->message) ||
		       (turn->protocol->service == SERVICE_GPRS &&
			nas_is(stimulus->message, "detach_type", "reattach"));
	} else if ((guard_expired(turn) && turn->protocol->retransmits && try_again(turn)) ||
		   restart_undelivered(turn)) {
		turn->protocol->send_attach(turn->ue);
	} else if (guard_expired(turn) || stimulus->kind == ON_LINK_LOST) {
		link_abort(turn->ue, DOMAIN_PS);
		outcome_attach_failed(turn, NO_CAUSE);
	} else {
		if (stimulus->kind == ON_NEW_AREA)
			enter(turn, DEREGISTERED);
		return false;
	}
	return true;
}

/* Packet service is no longer wanted (4.7.4.1.1 | 5.5.2.2.1). */
static bool detach_if_due(const struct turn *turn)
{
	struct ue *ue = turn->ue;
	if (turn->machine->wanted && ue_offers(ue, turn->protocol->service))
		return false;
	if (!sim_allows_service(&ue->sim, turn->protocol->service, &ue->cell)) {
		enter(turn, DEREGISTERED);
	} else if (may_start(turn)) {
		packet_stop_waiting(ue, turn->protocol);
		enter(turn, DEREGISTERED_INITIATED);
		turn->protocol->send_detach(ue, false);
	}
	return true;
}

static bool in_registered(const struct turn *turn)
{
	const struct stimulus *stimulus = turn->stimulus;
	if (is_message(stimulus, "ATTACH_ACCEPT") || is_message(stimulus, turn->protocol->update_accept)) {
		/* The network has missed the COMPLETE. */
		turn->protocol->accepted(turn->ue, stimulus->message, is_message(stimulus, "ATTACH_ACCEPT"));
		return true;
	}
	if (stimulus->kind != ON_REVIEW)
		return false;
	if (turn->machine->update_before_detach && !turn->protocol->in_registered_area(turn->ue) &&
	    sim_allows_service(&turn->ue->sim, turn->protocol->service, &turn->ue->cell)) {
		if (may_attempt(turn))
			update_if_needed(turn);
	} else if (!detach_if_due(turn) && may_register(turn)) {
		update_if_needed(turn);
	}
	return false;
}

static bool in_updating_initiated(const struct turn *turn)
{
	const struct stimulus *stimulus = turn->stimulus;
	struct registration *registration = &turn->ue->sim.registrations[turn->protocol->service];
	if (is_message(stimulus, turn->protocol->update_accept)) {
		outcome_accepted(turn, false);
	} else if (is_message(stimulus, turn->protocol->update_reject)) {
		outcome_update_rejected(turn);
	} else if (is_message(stimulus, "DETACH_REQUEST")) {
		return is_detach_for_cs_only(stimulus->message); /* 4.7.5.1.5 g | 5.5.3.2.6 f: that is ignored */
	} else if (guard_expired(turn) && turn->protocol->retransmits && try_again(turn)) {
		send_update(turn);
	} else if (restart_undelivered(turn)) {
		registration->status = NOT_UPDATED;
		send_update(turn);
	} else if (guard_expired(turn) || stimulus->kind == ON_LINK_LOST) {
		link_abort(turn->ue, DOMAIN_PS);
		outcome_update_failed(turn, NO_CAUSE);
	} else {
		if (stimulus->kind == ON_NEW_AREA) { /* 4.7.5.1.5 e | 5.5.3.2.6 e */
			registration->status = NOT_UPDATED;
			enter(turn, REGISTERED);
		}
		return is_message(stimulus, turn->protocol->reallocation); /* 4.7.5.1.5 h | 5.5.3.2.6 g: ignored */
	}
	return true;
}

/* 4.7.13 | 5.6.1 */
static bool in_service_request_initiated(const struct turn *turn)
{
	const struct stimulus *stimulus = turn->stimulus;
	if (is_message(stimulus, "SERVICE_REJECT")) {
		outcome_service_rejected(turn);
		return true;
	}
	if (guard_expired(turn))
		link_abort(turn->ue, DOMAIN_PS);
	if (guard_expired(turn) || is_message(stimulus, "SERVICE_ACCEPT") || stimulus->kind == ON_SECURED ||
	    stimulus->kind == ON_LINK_LOST || stimulus->kind == ON_NEW_AREA)
		enter(turn, REGISTERED);
	return is_message(stimulus, "SERVICE_ACCEPT");
}

/* 4.7.4.1.4 | 5.5.2.2.4 */
static bool in_deregistered_initiated(const struct turn *turn)
{
	const struct stimulus *stimulus = turn->stimulus;
	if (is_message(stimulus, "DETACH_ACCEPT")) {
		complete_detach(turn->ue, turn->protocol);
		outcome_await_release(turn);
		return true;
	}
	if ((guard_expired(turn) && try_again(turn)) || restart_undelivered(turn)) {
		turn->protocol->send_detach(turn->ue, false);
	} else if (guard_expired(turn) || stimulus->kind == ON_LINK_LOST) {
		enter(turn, DEREGISTERED);
	} else if (stimulus->kind == ON_NEW_AREA) { /* case f of each */
		enter(turn, REGISTERED);
		turn->machine->update_before_detach = sim_has_temporary(&turn->ue->sim, turn->protocol->service) &&
						      !turn->protocol->in_registered_area(turn->ue);
	}
	return is_message(stimulus, turn->protocol->reallocation); /* case d | e: ignored */
}

/* 4.7.2.2 | 5.3.5: if it is out of reach just then, the network may have given up its circuit-switched side. */
static void periodic_timer_expired(const struct turn *turn)
{
	const struct ue *ue = turn->ue;
	turn->machine->periodic_due = true;
	if (!ue_may_use(ue, turn->protocol->service) && ue->mm.attachment != CS_DETACHED)
		turn->machine->imsi_attach_due = true;
}

static bool in_any_state(const struct turn *turn)
{
	struct ue *ue = turn->ue;
	const struct packet_protocol *protocol = turn->protocol;
	const struct stimulus *stimulus = turn->stimulus;

	if (is_message(stimulus, "DETACH_REQUEST")) {
		outcome_detached_by_network(turn);
	} else if (is_message(stimulus, "IDENTITY_REQUEST")) {
		common_identify(ue, protocol->service, stimulus->message);
	} else if (is_message(stimulus, "AUTHENTICATION_REJECT") ||
		   is_message(stimulus, "AUTHENTICATION_AND_CIPHERING_REJECT")) {
		common_authentication_rejected(ue);
		outcome_await_release(turn);
	} else if (stimulus->kind == ON_PAGE) {
		protocol->paged(ue, stimulus->identity);
	} else {
		if (stimulus->kind == ON_NEW_AREA ||
		    (stimulus->kind == ON_NEW_CELL && turn->machine->retry_in_new_cell))
			packet_stop_waiting(ue, protocol);
		if (is_timeout(stimulus, protocol->periodic))
			periodic_timer_expired(turn);
		if (is_timeout(stimulus, protocol->await_release))
			link_abort(ue, DOMAIN_PS);
		return protocol->any_state(ue, stimulus);
	}
	return true;
}

/* 4.7.3, 4.7.5 | 5.5.1.1, 5.5.3.1: a new area resets the counter only while the device waits to try again. */
static bool resets_attempts(const struct turn *turn)
{
	const struct stimulus *stimulus = turn->stimulus;
	if (stimulus->kind == ON_NEW_AREA)
		return stimulus->new_plmn || !awaits_answer(turn->machine->state);
	return is_timeout(stimulus, turn->protocol->back_off);
}

/* T3312 runs in STANDBY and PMM-IDLE, T3412 in EMM-IDLE (4.7.2.2 | 5.3.5). */
static void tend_periodic_timer(const struct turn *turn)
{
	struct ue *ue = turn->ue;
	if (turn->machine->state != REGISTERED || ue->ps.connected || gmm_ready_timer_runs(ue))
		timer_stop(ue, turn->protocol->periodic);
	else if (!timer_running(ue, turn->protocol->periodic) && !turn->machine->periodic_due)
		timer_start(ue, turn->protocol->periodic);
}

void packet_handle(struct ue *ue, const struct packet_protocol *protocol, const struct stimulus *stimulus)
{
	static bool (*const states[PACKET_STATE_COUNT])(const struct turn *turn) = {
		[DEREGISTERED] = in_deregistered,
		[REGISTERED_INITIATED] = in_registered_initiated,
		[REGISTERED] = in_registered,
		[UPDATING_INITIATED] = in_updating_initiated,
		[SERVICE_REQUEST_INITIATED] = in_service_request_initiated,
		[DEREGISTERED_INITIATED] = in_deregistered_initiated,
	};
	const struct turn turn = { ue, protocol, protocol->machine(ue), stimulus };

	if (resets_attempts(&turn))
		turn.machine->attempts = 0;
	/* 4.7.3.1.5 g | 5.5.1.2.6 f: a detach by the user aborts an attach */
	if (stimulus->kind == ON_REVIEW && turn.machine->state == REGISTERED_INITIATED)
		detach_if_due(&turn);
	if (!states[turn.machine->state](&turn) && !in_any_state(&turn) && stimulus->kind == ON_MESSAGE)
		link_send_status(ue, protocol->protocol, GMM_CAUSE_MSGT_INCOMP_P_STATE);
	if (stimulus->kind == ON_REVIEW)
		tend_periodic_timer(&turn);
}
