/* Clauses are given as 24.008 | 24.301. */
#include "stack/ue/packet.h"

/* A stimulus, with the machine that it is for. */
struct turn {
	struct ue *ue;
	const struct packet_protocol *protocol;
	struct packet_machine *machine;
	const struct stimulus *stimulus;
};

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
	if (awaits_answer(state))
		timer_start(ue, protocol->guard[state]);
	if (state == DEREGISTERED) {
		timer_stop(ue, protocol->periodic);
		machine->periodic_due = machine->update_due = false;
	}
}

static void enter(const struct turn *turn, enum packet_state state)
{
	packet_enter(turn->ue, turn->protocol, state);
}

static void stop_waiting(struct ue *ue, const struct packet_protocol *protocol)
{
	timer_stop(ue, protocol->retry);
	timer_stop(ue, protocol->back_off);
}

/* Gives the network time to release the connection before anything new starts (4.7.1.9 | 5.3.1.2). */
static void await_release(const struct turn *turn)
{
	if (turn->ue->ps.connected)
		timer_start(turn->ue, turn->protocol->await_release);
}

static bool may_start(const struct turn *turn)
{
	const struct ue *ue = turn->ue;
	return !ue->ps.in_flight && !timer_running(ue, turn->protocol->await_release) && turn->protocol->ready(ue);
}

static bool may_register(const struct turn *turn)
{
	const struct ue *ue = turn->ue;
	return turn->machine->wanted && ue_may_use(ue, turn->protocol->service) && may_start(turn) &&
	       !timer_running(ue, turn->protocol->retry) && !timer_running(ue, turn->protocol->back_off);
}

void packet_add_tmsi_status(const struct ue *ue, const struct packet_machine *machine, struct nas_message *request)
{
	if (machine->combined && !sim_has_temporary(&ue->sim, SERVICE_CS))
		nas_set_word(request, "tmsi_status", "none");
}

/* 4.7.3.1.1 | 5.5.1.2.2 */
void packet_attach(struct ue *ue, const struct packet_protocol *protocol)
{
	stop_waiting(ue, protocol);
	protocol->machine(ue)->combined = protocol->combines(ue);
	packet_enter(ue, protocol, REGISTERED_INITIATED);
	protocol->send_attach(ue);
	if (fault_shows(&ue->faults, QUIRK_FLOOD))
		timer_start(ue, T_FLOOD);
}

/* The type of the area update that is due, or NULL (4.7.5.1, 4.7.5.2.1 | 5.5.3.2.2, 5.5.3.3.2). */
static const char *update_needed(const struct turn *turn)
{
	bool combined = turn->protocol->combines(turn->ue);
	if (combined && turn->ue->mm.attachment == CS_DETACHED)
		return "combined-imsi-attach";
	if (turn->machine->update_due || !turn->protocol->in_registered_area(turn->ue))
		return combined ? "combined" : turn->protocol->plain_update;
	return turn->machine->periodic_due ? "periodic" : NULL;
}

static void send_update(const struct turn *turn)
{
	const char *type = update_needed(turn);
	turn->protocol->send_update(turn->ue, type ? type : turn->protocol->plain_update);
}

bool packet_detach_is_combined(struct ue *ue, const struct packet_protocol *protocol, bool power_off)
{
	const struct packet_machine *machine = protocol->machine(ue);
	bool for_cs = ue->mm.attachment != CS_DETACHED || machine->state == REGISTERED_INITIATED;
	return power_off && for_cs && protocol->combines(ue);
}

/* 4.7.4.1.1 | 5.5.2.2.1 */
bool packet_switch_off(struct ue *ue)
{
	const struct packet_protocol *protocol = packet_serving(ue);
	if (protocol->machine(ue)->state == DEREGISTERED || !sim_allows_service(&ue->sim, protocol->service, &ue->cell))
		return false;
	protocol->send_detach(ue, true);
	if (packet_detach_is_combined(ue, protocol, true))
		ue->mm.attachment = CS_DETACHED;
	packet_enter(ue, protocol, DEREGISTERED);
	return true;
}

static bool is_protocol_error(uint8_t cause)
{
	return cause == GMM_CAUSE_SEM_INCORR_MSG || cause == GMM_CAUSE_INV_MAND_INFO ||
	       cause == GMM_CAUSE_MSGT_NOTEXIST_NOTIMPL || cause == GMM_CAUSE_IE_NOTEXIST_NOTIMPL ||
	       cause == GMM_CAUSE_PROTO_ERR_UNSPEC;
}

/* Counts a failed attempt and starts the wait for the next. True if it was the fifth. */
static bool count_failure(const struct turn *turn, uint8_t cause, bool attach)
{
	struct ue *ue = turn->ue;
	turn->machine->attempts++;
	if (ue->config->pics.release >= 6 && is_protocol_error(cause))
		turn->machine->attempts = ATTEMPT_LIMIT;
	if (turn->machine->attempts < ATTEMPT_LIMIT || fault_shows(&ue->faults, QUIRK_NO_ATTEMPT_LIMIT)) {
		timer_start(ue, turn->protocol->retry);
		return false;
	}
	turn->protocol->gave_up(ue, attach);
	timer_start(ue, turn->protocol->back_off);
	return true;
}

static void lose_cs(struct ue *ue)
{
	sim_erase(&ue->sim, SERVICE_CS, NOT_UPDATED);
	ue->mm.attachment = CS_DETACHED;
}

/* 4.7.3.1.5, 4.7.3.2.5 | 5.5.1.2.6, 5.5.1.3.6 */
static void attach_failed(const struct turn *turn, uint8_t cause)
{
	struct ue *ue = turn->ue;
	enum service service = turn->protocol->service;
	enter(turn, DEREGISTERED);
	if (!count_failure(turn, cause, true)) {
		if (turn->machine->combined && service == SERVICE_GPRS &&
		    !sim_updated_in(&ue->sim, SERVICE_CS, &ue->cell.area))
			lose_cs(ue);
		return;
	}
	if (service == SERVICE_GPRS && fault_shows(&ue->faults, QUIRK_KEEP_IDS_AFTER_FIVE))
		return;
	struct identity temporary = ue->sim.registrations[service].temporary;
	sim_erase(&ue->sim, service, NOT_UPDATED);
	if (service == SERVICE_EPS && fault_shows(&ue->faults, QUIRK_KEEP_GUTI_AFTER_FIVE))
		ue->sim.registrations[service].temporary = temporary;
	if (turn->machine->combined)
		lose_cs(ue);
}

/* 4.7.5.1.5, 4.7.5.2.5 | 5.5.3.2.6 */
static void update_failed(const struct turn *turn, uint8_t cause)
{
	struct ue *ue = turn->ue;
	enter(turn, REGISTERED);
	bool fifth = count_failure(turn, cause, false);
	if (fifth || !turn->protocol->in_registered_area(ue))
		ue->sim.registrations[turn->protocol->service].status = NOT_UPDATED;
	if (fifth && turn->machine->combined)
		lose_cs(ue);
}

/* 4.7.3.1.3, 4.7.3.2.3, 4.7.5.1.3 | 5.5.1.2.4, 5.5.1.3.4, 5.5.3.2.4 */
static void accepted(const struct turn *turn, bool attach)
{
	struct ue *ue = turn->ue;
	struct packet_machine *machine = turn->machine;
	const struct nas_message *accept = turn->stimulus->message;
	bool periodic = !attach && machine->periodic_due && ue->mm.attachment != CS_DETACHED;
	bool cs_refused = machine->combined && !periodic && !nas_is(accept, "result", "combined");

	enter(turn, REGISTERED);
	stop_waiting(ue, turn->protocol);
	machine->periodic_due = machine->update_due = false;
	if (attach || !cs_refused)
		machine->attempts = 0;
	if (machine->combined && nas_is(accept, "result", "combined")) {
		ue->mm.attachment = CS_ATTACHED_COMBINED;
		ue->mm.attempts = 0;
	}
	turn->protocol->accepted(ue, accept, attach);

	/* An area that is not the cell's would have it update again at once, without end. */
	if (!cs_refused && turn->protocol->in_registered_area(ue))
		return;
	uint8_t cause = number_in(accept, "cause", NO_CAUSE);
	if (cs_refused)
		ue->mm.attachment = CS_DETACHED;
	if (cs_refused && cause == GMM_CAUSE_IMSI_UNKNOWN)
		common_bar(ue, SERVICE_CS, cause, false, false);
	else
		count_failure(turn, NO_CAUSE, false);
}

static bool barred(const struct turn *turn, uint8_t cause, bool updating)
{
	bool combined = turn->machine->combined || turn->ue->mm.attachment != CS_DETACHED;
	if (!common_bar(turn->ue, turn->protocol->service, cause, combined, updating))
		return false;
	bool still_attached = updating && sim_has_temporary(&turn->ue->sim, turn->protocol->service);
	enter(turn, still_attached ? REGISTERED : DEREGISTERED);
	turn->machine->attempts = 0;
	await_release(turn);
	return true;
}

/* The causes that end an area update or a service request for good (4.7.5.1.4, 4.7.13.4 | 5.5.3.2.5, 5.6.1.5). */
static bool turned_away(const struct turn *turn, uint8_t cause)
{
	if (cause != GMM_CAUSE_MS_ID_NOT_DERIVED && cause != GMM_CAUSE_IMPL_DETACHED)
		return barred(turn, cause, true);
	if (cause == GMM_CAUSE_MS_ID_NOT_DERIVED)
		sim_erase(&turn->ue->sim, turn->protocol->service, NOT_UPDATED);
	enter(turn, DEREGISTERED);
	turn->machine->attempts = 0;
	await_release(turn);
	return true;
}

static uint8_t take_reject(const struct turn *turn)
{
	turn->protocol->rejected(turn->ue, turn->stimulus->message);
	return number_in(turn->stimulus->message, "cause", NO_CAUSE);
}

/* 4.7.4.2.2 | 5.5.2.3.2 */
static void detached_by_network(const struct turn *turn)
{
	struct ue *ue = turn->ue;
	const struct nas_message *request = turn->stimulus->message;
	uint8_t cause = number_in(request, "cause", NO_CAUSE);

	link_send_bare(ue, turn->protocol->protocol, "DETACH_ACCEPT");
	if (nas_is(request, "detach_type", "imsi")) {
		ue->sim.registrations[SERVICE_CS].status = NOT_UPDATED;
		ue->mm.attachment = CS_DETACHED;
		return;
	}
	if (nas_is(request, "detach_type", "reattach")) {
		if (fault_shows(&ue->faults, QUIRK_NO_REATTACH))
			turn->machine->wanted = false;
	} else if (cause == GMM_CAUSE_IMSI_UNKNOWN) {
		common_bar(ue, SERVICE_CS, cause, false, false);
		return;
	} else if (!barred(turn, cause, false)) {
		turn->machine->wanted = false;
	}
	enter(turn, DEREGISTERED);
	stop_waiting(ue, turn->protocol);
	turn->machine->attempts = 0;
	await_release(turn);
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
		accepted(turn, true);
	} else if (is_message(stimulus, "ATTACH_REJECT")) {
		uint8_t cause = take_reject(turn);
		if (!barred(turn, cause, false))
			attach_failed(turn, cause);
	} else if (is_message(stimulus, "DETACH_REQUEST")) {
		/* 4.7.3.1.5 g | 5.5.1.2.6 g: any other detach is ignored */
		return !nas_is(stimulus->message, "detach_type", "no-reattach");
	} else if (guard_expired(turn) && turn->protocol->retransmits && try_again(turn)) {
		turn->protocol->send_attach(turn->ue);
	} else if (guard_expired(turn) || stimulus->kind == ON_LINK_LOST) {
		link_abort(turn->ue, DOMAIN_PS);
		attach_failed(turn, NO_CAUSE);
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
		stop_waiting(ue, turn->protocol);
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
	if (stimulus->kind == ON_REVIEW && !detach_if_due(turn) && may_register(turn) && update_needed(turn)) {
		turn->machine->combined = turn->protocol->combines(turn->ue);
		enter(turn, UPDATING_INITIATED);
		send_update(turn);
	}
	return false;
}

static bool in_updating_initiated(const struct turn *turn)
{
	const struct stimulus *stimulus = turn->stimulus;
	if (is_message(stimulus, turn->protocol->update_accept)) {
		accepted(turn, false);
	} else if (is_message(stimulus, turn->protocol->update_reject)) {
		uint8_t cause = take_reject(turn);
		if (!turned_away(turn, cause))
			update_failed(turn, cause);
	} else if (is_message(stimulus, "DETACH_REQUEST")) {
		/* 4.7.5.1.5 g | 5.5.3.2.6 f: an IMSI detach is ignored */
		return nas_is(stimulus->message, "detach_type", "imsi");
	} else if (guard_expired(turn) && turn->protocol->retransmits && try_again(turn)) {
		send_update(turn);
	} else if (guard_expired(turn) || stimulus->kind == ON_LINK_LOST) {
		link_abort(turn->ue, DOMAIN_PS);
		update_failed(turn, NO_CAUSE);
	} else {
		if (stimulus->kind == ON_NEW_AREA) {
			turn->machine->update_due = true;
			enter(turn, REGISTERED);
		}
		return false;
	}
	return true;
}

/* 4.7.13 | 5.6.1 */
static bool in_service_request_initiated(const struct turn *turn)
{
	const struct stimulus *stimulus = turn->stimulus;
	if (is_message(stimulus, "SERVICE_REJECT")) {
		if (!turned_away(turn, number_in(stimulus->message, "cause", NO_CAUSE)))
			enter(turn, REGISTERED);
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
		enter(turn, DEREGISTERED);
		await_release(turn);
		return true;
	}
	if (guard_expired(turn) && try_again(turn))
		turn->protocol->send_detach(turn->ue, false);
	else if (guard_expired(turn) || stimulus->kind == ON_LINK_LOST)
		enter(turn, DEREGISTERED);
	else if (stimulus->kind == ON_NEW_AREA)
		enter(turn, REGISTERED);
	return false;
}

static bool in_any_state(const struct turn *turn)
{
	struct ue *ue = turn->ue;
	const struct packet_protocol *protocol = turn->protocol;
	const struct stimulus *stimulus = turn->stimulus;

	if (is_message(stimulus, "DETACH_REQUEST")) {
		detached_by_network(turn);
	} else if (is_message(stimulus, "IDENTITY_REQUEST")) {
		common_identify(ue, protocol->service, stimulus->message);
	} else if (is_message(stimulus, "AUTHENTICATION_REJECT") ||
		   is_message(stimulus, "AUTHENTICATION_AND_CIPHERING_REJECT")) {
		common_authentication_rejected(ue);
		await_release(turn);
	} else if (stimulus->kind == ON_PAGE) {
		protocol->paged(ue, stimulus->identity);
	} else {
		if (stimulus->kind == ON_NEW_AREA)
			stop_waiting(ue, protocol);
		if (stimulus->kind == ON_NEW_AREA || is_timeout(stimulus, protocol->back_off))
			turn->machine->attempts = 0; /* 4.7.3, 4.7.5 | 5.5.1.1, 5.5.3.1 */
		if (is_timeout(stimulus, protocol->periodic))
			turn->machine->periodic_due = true;
		if (is_timeout(stimulus, protocol->await_release))
			link_abort(ue, DOMAIN_PS);
		return protocol->any_state(ue, stimulus);
	}
	return true;
}

/* T3312 runs in STANDBY and PMM-IDLE, T3412 in EMM-IDLE (4.7.2.2 | 5.3.5). */
static void tend_periodic_timer(const struct turn *turn)
{
	struct ue *ue = turn->ue;
	if (turn->machine->state != REGISTERED || ue->ps.connected || timer_running(ue, T3314))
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

	/* 4.7.3.1.5 f | 5.5.1.2.6 f: a detach by the user aborts an attach */
	if (stimulus->kind == ON_REVIEW && turn.machine->state == REGISTERED_INITIATED)
		detach_if_due(&turn);
	if (!states[turn.machine->state](&turn) && !in_any_state(&turn) && stimulus->kind == ON_MESSAGE)
		link_send_status(ue, protocol->protocol, GMM_CAUSE_MSGT_INCOMP_P_STATE);
	if (stimulus->kind == ON_REVIEW)
		tend_periodic_timer(&turn);
}
