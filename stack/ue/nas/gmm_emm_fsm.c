/* The states that GMM and EMM share. Clauses are given as 24.008 | 24.301. */
#include "stack/ue/nas/gmm_emm_fsm.h"

#include "stack/ue/log.h"
#include "stack/ue/nas/gmm_emm_context.h"

#include <osmocom/core/bits.h>

const struct gmm_emm_protocol *gmm_emm_protocol_of(enum rat rat)
{
	if (rat_of(rat)->has_emm)
		return &emm_protocol;
	return rat_of(rat)->has_gmm ? &gmm_protocol : NULL;
}

const struct gmm_emm_protocol *gmm_emm_serving(const struct ue *ue)
{
	const struct gmm_emm_protocol *protocol = gmm_emm_protocol_of(ue->cell.rat);
	OSMO_ASSERT(protocol);
	return protocol;
}

enum gmm_emm_state gmm_emm_serving_state(struct ue *ue)
{
	const struct gmm_emm_protocol *protocol = gmm_emm_protocol_of(ue->cell.rat);
	return protocol ? protocol->machine(ue)->state : DEREGISTERED;
}

static bool awaits_answer(enum gmm_emm_state state)
{
	return state != DEREGISTERED && state != REGISTERED;
}

bool gmm_emm_attached(const struct gmm_emm_fsm *machine)
{
	return machine->state >= REGISTERED && machine->state != DEREGISTERED_INITIATED;
}

void gmm_emm_enter(struct ue *ue, const struct gmm_emm_protocol *protocol, enum gmm_emm_state state)
{
	struct gmm_emm_fsm *machine = protocol->machine(ue);
	if (awaits_answer(machine->state))
		timer_stop(ue, protocol->guard[machine->state]);
	ue_log_transition(ue->config, protocol->state_names[machine->state], protocol->state_names[state]);
	machine->state = state;
	machine->retransmissions = 0;
	machine->request_in_flight = awaits_answer(state);
	machine->restarted = false;
	if (awaits_answer(state))
		timer_start(ue, protocol->guard[state]);
	if (state == DEREGISTERED) {
		timer_stop(ue, protocol->periodic);
		gmm_emm_clear_updates(machine);
		common_forget_challenge(ue, protocol->service);
	}
}

void gmm_emm_clear_updates(struct gmm_emm_fsm *machine)
{
	machine->periodic_due = machine->update_due = machine->drx_changed = false;
	machine->imsi_attach_due = machine->update_before_detach = false;
}

void gmm_emm_stop_waiting(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	timer_stop(ue, protocol->retry);
	timer_stop(ue, protocol->back_off);
	protocol->machine(ue)->retry_in_new_cell = false;
}

static bool may_start(const struct gmm_emm_context *context)
{
	const struct ue *ue = context->ue;
	return !ue->ps.in_flight && !timer_running(ue, context->protocol->await_release) &&
	       context->protocol->ready(ue);
}

static bool may_attempt(const struct gmm_emm_context *context)
{
	const struct ue *ue = context->ue;
	return may_start(context) && !timer_running(ue, context->protocol->retry) &&
	       !timer_running(ue, context->protocol->back_off);
}

static bool may_register(const struct gmm_emm_context *context)
{
	return context->machine->wanted && ue_may_use(context->ue, context->protocol->service) && may_attempt(context);
}

/* 4.7.3.2.1, 4.7.5.2.1 | 5.5.1.3.2, 5.5.3.3.2 */
void gmm_emm_add_cs_identity(const struct ue *ue, const struct gmm_emm_fsm *machine, struct nas_message *request,
			     bool with_lai)
{
	const struct registration *cs = &ue->sim.registrations[SERVICE_CS];
	uint8_t nri[2];
	if (!machine->combined)
		return;
	if (with_lai && cs->has_area)
		msg_set_area(request, FIELD_LAI, &cs->area);
	if (!sim_has_temporary(&ue->sim, SERVICE_CS)) {
		msg_set_word(request, FIELD_TMSI_STATUS, "none");
	} else if (ue_follows(ue, SINCE_NRI_CONTAINER)) {
		osmo_store16be((cs->temporary.tmsi >> 8) & 0xffc0, nri); /* 10.5.5.31: bits 23 to 14 */
		msg_set_bytes(request, FIELD_NRI_CONTAINER, (struct bytes){ nri, sizeof(nri) });
	}
}

/* 4.7.3.1.1 | 5.5.1.2.2 */
void gmm_emm_attach(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	gmm_emm_stop_waiting(ue, protocol);
	protocol->machine(ue)->combined = protocol->combines(ue);
	gmm_emm_enter(ue, protocol, REGISTERED_INITIATED);
	protocol->send_attach(ue);
	if (fault_shows(&ue->faults, FAULT_FLOOD))
		timer_start(ue, T_FLOOD);
}

/* 4.7.9.1.2 | 5.6.2.2.2 */
void gmm_emm_paged_by_imsi(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	if (awaits_answer(protocol->machine(ue)->state))
		link_abort(ue, DOMAIN_PS);
	sim_erase(&ue->sim, protocol->service, NOT_UPDATED);
	gmm_emm_enter(ue, protocol, DEREGISTERED);
	gmm_emm_stop_waiting(ue, protocol);
}

/* 4.7.5.1, 4.7.5.2.1 | 5.5.3.2.2, 5.5.3.3.2 */
static enum update_kind update_needed(const struct gmm_emm_context *context)
{
	const struct gmm_emm_fsm *machine = context->machine;
	bool combined = context->protocol->combines(context->ue);
	bool due = machine->update_due || machine->drx_changed || !context->protocol->in_registered_area(context->ue);
	bool associated = context->ue->mm.attachment == CS_ATTACHED_COMBINED && !machine->imsi_attach_due;
	if (combined && !associated && (due || !machine->cs_declined))
		return UPDATE_WITH_IMSI_ATTACH;
	if (due)
		return combined ? UPDATE_COMBINED : UPDATE_PLAIN;
	return machine->periodic_due ? UPDATE_PERIODIC : UPDATE_NONE;
}

static void send_update(const struct gmm_emm_context *context)
{
	const char *const words[] = {
		[UPDATE_PLAIN] = context->protocol->plain_update,
		[UPDATE_COMBINED] = "combined",
		[UPDATE_WITH_IMSI_ATTACH] = "combined-imsi-attach",
		[UPDATE_PERIODIC] = "periodic",
	};
	context->protocol->send_update(context->ue, words[context->machine->update]);
}

static void update_if_needed(const struct gmm_emm_context *context)
{
	enum update_kind kind = update_needed(context);
	if (kind == UPDATE_NONE)
		return;
	context->machine->update = kind;
	context->machine->combined = kind == UPDATE_COMBINED || kind == UPDATE_WITH_IMSI_ATTACH;
	enter(context, AREA_UPDATING_INITIATED);
	send_update(context);
}

bool gmm_emm_detach_is_combined(struct ue *ue, const struct gmm_emm_protocol *protocol, bool power_off)
{
	const struct gmm_emm_fsm *machine = protocol->machine(ue);
	bool for_cs = ue->mm.attachment != CS_DETACHED || machine->state == REGISTERED_INITIATED;
	return power_off && for_cs && protocol->combines(ue);
}

static void complete_detach(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	if (protocol->detached)
		protocol->detached(ue);
	gmm_emm_enter(ue, protocol, DEREGISTERED);
}

/* 4.7.4.1.1 | 5.5.2.2.1 */
bool gmm_emm_switch_off(struct ue *ue)
{
	if (gmm_emm_serving_state(ue) == DEREGISTERED)
		return false;
	const struct gmm_emm_protocol *protocol = gmm_emm_serving(ue);
	if (!sim_allows_service(&ue->sim, protocol->service, &ue->cell))
		return false;
	protocol->send_detach(ue, true);
	if (gmm_emm_detach_is_combined(ue, protocol, true)) {
		ue->mm.detaches_twice = serving_rat(ue)->has_gmm && fault_shows(&ue->faults, FAULT_IMSI_DETACH_AS_WELL);
		if (!ue->mm.detaches_twice)
			ue->mm.attachment = CS_DETACHED;
	}
	complete_detach(ue, protocol);
	return true;
}

static bool guard_expired(const struct gmm_emm_context *context)
{
	return is_timeout(context->event, context->protocol->guard[context->machine->state]);
}

/* Restarts the guard, unless the request has been repeated often enough. */
static bool try_again(const struct gmm_emm_context *context)
{
	if (context->machine->retransmissions++ == MAX_RETRANSMISSIONS)
		return false;
	timer_start(context->ue, context->protocol->guard[context->machine->state]);
	return true;
}

/* 5.5.1.2.6 h, 5.5.2.2.4 h, 5.5.3.2.6 h. A second loss in a row is taken as a failure of the lower layers (case b of
 * each), or a device that the network cannot hear would never pause. */
static bool restart_undelivered(const struct gmm_emm_context *context)
{
	if (!context->event->request_lost || !context->protocol->restarts_undelivered || context->machine->restarted)
		return false;
	enter(context, context->machine->state);
	context->machine->restarted = true;
	return true;
}

static bool is_detach_for_cs_only(const struct nas_message *request)
{
	return msg_says(request, FIELD_DETACH_TYPE, "imsi") ||
	       (msg_says(request, FIELD_DETACH_TYPE, "no-reattach") &&
		msg_number(request, FIELD_CAUSE, NO_CAUSE) == GMM_CAUSE_IMSI_UNKNOWN);
}

static bool in_deregistered(const struct gmm_emm_context *context)
{
	if (context->event->kind == ON_REVIEW && may_register(context))
		gmm_emm_attach(context->ue, context->protocol);
	return false;
}

static bool in_registered_initiated(const struct gmm_emm_context *context)
{
	const struct fsm_event *event = context->event;
	if (is_message(event, MSG_ATTACH_ACCEPT)) {
		outcome_accepted(context, true);
	} else if (is_message(event, MSG_ATTACH_REJECT)) {
		outcome_attach_rejected(context);
	} else if (is_message(event, MSG_DETACH_REQUEST)) {
		/* 4.7.3.1.5 h | 5.5.1.2.6 g: these are ignored */
		return is_detach_for_cs_only(event->message) ||
		       (context->protocol->service == SERVICE_GPRS &&
			msg_says(event->message, FIELD_DETACH_TYPE, "reattach"));
	} else if ((guard_expired(context) && context->protocol->retransmits && try_again(context)) ||
		   restart_undelivered(context)) {
		context->protocol->send_attach(context->ue);
	} else if (guard_expired(context) || event->kind == ON_LINK_LOST) {
		link_abort(context->ue, DOMAIN_PS);
		outcome_attach_failed(context, NO_CAUSE);
	} else {
		if (event->kind == ON_NEW_AREA)
			enter(context, DEREGISTERED);
		return false;
	}
	return true;
}

/* Packet service is no longer wanted (4.7.4.1.1 | 5.5.2.2.1). */
static bool detach_if_due(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	if (context->machine->wanted && ue_offers(ue, context->protocol->service))
		return false;
	if (!sim_allows_service(&ue->sim, context->protocol->service, &ue->cell)) {
		enter(context, DEREGISTERED);
	} else if (may_start(context)) {
		gmm_emm_stop_waiting(ue, context->protocol);
		enter(context, DEREGISTERED_INITIATED);
		context->protocol->send_detach(ue, false);
	}
	return true;
}

static bool in_registered(const struct gmm_emm_context *context)
{
	const struct fsm_event *event = context->event;
	if (is_message(event, MSG_ATTACH_ACCEPT) || is_message(event, context->protocol->update_accept)) {
		/* The network has missed the COMPLETE. */
		context->protocol->accepted(context->ue, event->message, is_message(event, MSG_ATTACH_ACCEPT));
		return true;
	}
	if (event->kind != ON_REVIEW)
		return false;
	if (context->machine->update_before_detach && !context->protocol->in_registered_area(context->ue) &&
	    sim_allows_service(&context->ue->sim, context->protocol->service, &context->ue->cell)) {
		if (may_attempt(context))
			update_if_needed(context);
	} else if (!detach_if_due(context) && may_register(context)) {
		update_if_needed(context);
	}
	return false;
}

static bool in_area_updating_initiated(const struct gmm_emm_context *context)
{
	const struct fsm_event *event = context->event;
	struct registration *registration = &context->ue->sim.registrations[context->protocol->service];
	if (is_message(event, context->protocol->update_accept)) {
		outcome_accepted(context, false);
	} else if (is_message(event, context->protocol->update_reject)) {
		outcome_update_rejected(context);
	} else if (is_message(event, MSG_DETACH_REQUEST)) {
		return is_detach_for_cs_only(event->message); /* 4.7.5.1.5 g | 5.5.3.2.6 f: that is ignored */
	} else if (guard_expired(context) && context->protocol->retransmits && try_again(context)) {
		send_update(context);
	} else if (restart_undelivered(context)) {
		registration->status = NOT_UPDATED;
		send_update(context);
	} else if (guard_expired(context) || event->kind == ON_LINK_LOST) {
		link_abort(context->ue, DOMAIN_PS);
		outcome_update_failed(context, NO_CAUSE);
	} else {
		if (event->kind == ON_NEW_AREA) { /* 4.7.5.1.5 e | 5.5.3.2.6 e */
			registration->status = NOT_UPDATED;
			enter(context, REGISTERED);
		}
		return is_message(event, context->protocol->reallocation); /* 4.7.5.1.5 h | 5.5.3.2.6 g: ignored */
	}
	return true;
}

/* 4.7.13 | 5.6.1 */
static bool in_service_request_initiated(const struct gmm_emm_context *context)
{
	const struct fsm_event *event = context->event;
	if (is_message(event, MSG_SERVICE_REJECT)) {
		outcome_service_rejected(context);
		return true;
	}
	if (guard_expired(context))
		link_abort(context->ue, DOMAIN_PS);
	if (guard_expired(context) || is_message(event, MSG_SERVICE_ACCEPT) || event->kind == ON_SECURED ||
	    event->kind == ON_LINK_LOST || event->kind == ON_NEW_AREA)
		enter(context, REGISTERED);
	return is_message(event, MSG_SERVICE_ACCEPT);
}

/* 4.7.4.1.4 | 5.5.2.2.4 */
static bool in_deregistered_initiated(const struct gmm_emm_context *context)
{
	const struct fsm_event *event = context->event;
	if (is_message(event, MSG_DETACH_ACCEPT)) {
		complete_detach(context->ue, context->protocol);
		outcome_await_release(context);
		return true;
	}
	if ((guard_expired(context) && try_again(context)) || restart_undelivered(context)) {
		context->protocol->send_detach(context->ue, false);
	} else if (guard_expired(context) || event->kind == ON_LINK_LOST) {
		enter(context, DEREGISTERED);
	} else if (event->kind == ON_NEW_AREA) { /* case f of each */
		enter(context, REGISTERED);
		context->machine->update_before_detach =
			sim_has_temporary(&context->ue->sim, context->protocol->service) &&
			!context->protocol->in_registered_area(context->ue);
	}
	return is_message(event, context->protocol->reallocation); /* case d | e: ignored */
}

/* 4.7.2.2 | 5.3.5: if it has no service at the expiry, the network may have detached its IMSI. */
static void periodic_timer_expired(const struct gmm_emm_context *context)
{
	const struct ue *ue = context->ue;
	context->machine->periodic_due = true;
	if (!ue_may_use(ue, context->protocol->service) && ue->mm.attachment != CS_DETACHED)
		context->machine->imsi_attach_due = true;
}

static bool in_any_state(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	const struct gmm_emm_protocol *protocol = context->protocol;
	const struct fsm_event *event = context->event;

	if (is_message(event, MSG_DETACH_REQUEST)) {
		outcome_detached_by_network(context);
	} else if (is_message(event, MSG_IDENTITY_REQUEST)) {
		common_identify(ue, protocol->service, event->message);
	} else if (is_message(event, MSG_AUTHENTICATION_REJECT) ||
		   is_message(event, MSG_AUTHENTICATION_AND_CIPHERING_REJECT)) {
		common_authentication_rejected(ue);
		outcome_await_release(context);
	} else if (event->kind == ON_PAGE) {
		protocol->paged(ue, event->identity);
	} else {
		if (event->kind == ON_NEW_AREA || (event->kind == ON_NEW_CELL && context->machine->retry_in_new_cell))
			gmm_emm_stop_waiting(ue, protocol);
		if (is_timeout(event, protocol->periodic))
			periodic_timer_expired(context);
		if (is_timeout(event, protocol->await_release))
			link_abort(ue, DOMAIN_PS);
		return protocol->any_state(ue, event);
	}
	return true;
}

/* 4.7.3, 4.7.5 | 5.5.1.1, 5.5.3.1: a new area resets the counter only while the device waits to try again. */
static bool resets_attempts(const struct gmm_emm_context *context)
{
	const struct fsm_event *event = context->event;
	if (event->kind == ON_NEW_AREA)
		return event->new_plmn || !awaits_answer(context->machine->state);
	return is_timeout(event, context->protocol->back_off);
}

/* T3312 runs in STANDBY and PMM-IDLE, T3412 in EMM-IDLE (4.7.2.2 | 5.3.5). */
static void tend_periodic_timer(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	if (context->machine->state != REGISTERED || ue->ps.connected || gmm_ready_timer_runs(ue))
		timer_stop(ue, context->protocol->periodic);
	else if (!timer_running(ue, context->protocol->periodic) && !context->machine->periodic_due)
		timer_start(ue, context->protocol->periodic);
}

void gmm_emm_handle(struct ue *ue, const struct gmm_emm_protocol *protocol, const struct fsm_event *event)
{
	static bool (*const states[GMM_EMM_STATE_COUNT])(const struct gmm_emm_context *context) = {
		[DEREGISTERED] = in_deregistered,
		[REGISTERED_INITIATED] = in_registered_initiated,
		[REGISTERED] = in_registered,
		[AREA_UPDATING_INITIATED] = in_area_updating_initiated,
		[SERVICE_REQUEST_INITIATED] = in_service_request_initiated,
		[DEREGISTERED_INITIATED] = in_deregistered_initiated,
	};
	const struct gmm_emm_context context = { ue, protocol, protocol->machine(ue), event };

	if (resets_attempts(&context))
		context.machine->attempts = 0;
	/* 4.7.3.1.5 g | 5.5.1.2.6 f: a detach by the user aborts an attach */
	if (event->kind == ON_REVIEW && context.machine->state == REGISTERED_INITIATED)
		detach_if_due(&context);
	if (!states[context.machine->state](&context) && !in_any_state(&context) && event->kind == ON_MESSAGE)
		link_send_status(ue, protocol->protocol, GMM_CAUSE_MSGT_INCOMP_P_STATE);
	if (event->kind == ON_REVIEW)
		tend_periodic_timer(&context);
}
