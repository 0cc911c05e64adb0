/* The states that GMM and EMM share. Clauses are given as 24.008 | 24.301. */
#include "stack/ue/nas/gmm_emm_fsm.h"

#include "stack/ue/faults/actions.h"
#include "stack/ue/log.h"
#include "stack/ue/nas/gmm_emm_context.h"

#include <osmocom/core/bits.h>

#define STRAY_PERIOD 20 /* seconds */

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
	/* 4.7.4.1.3, 4.7.4.1.4 | 5.5.2.2.3, 5.5.2.2.4: also if the detach was not answered */
	if (state == DEREGISTERED && machine->state == DEREGISTERED_INITIATED && machine->detach == DETACH_COMBINED)
		ue->mm.attachment = CS_DETACHED;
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
		authentication_forget(ue, protocol->service);
		authentication_stop_waiting(ue, protocol->service);
		machine->data_pending = false;
	}
}

void gmm_emm_clear_updates(struct gmm_emm_fsm *machine)
{
	machine->periodic_due = machine->update_due = machine->drx_changed = false;
	machine->imsi_attach_due = machine->update_before_detach = machine->wants_service = false;
}

void gmm_emm_stop_waiting(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	timer_stop(ue, protocol->retry);
	timer_stop(ue, protocol->back_off);
	protocol->machine(ue)->retry_in_new_cell = false;
}

bool machine_may_start(const struct gmm_emm_context *context)
{
	const struct ue *ue = context->ue;
	return !ue->ps.in_flight && !timer_running(ue, context->protocol->await_release) &&
	       context->protocol->ready(ue);
}

static bool may_attempt(const struct gmm_emm_context *context)
{
	const struct ue *ue = context->ue;
	return machine_may_start(context) && !timer_running(ue, context->protocol->retry) &&
	       !timer_running(ue, context->protocol->back_off) && !congestion_holds(ue, DOMAIN_PS);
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

bool gmm_emm_accepts_cs(const struct ue *ue, const struct gmm_emm_fsm *machine, const struct nas_message *accept)
{
	/* 4.7.5.1.3 | 5.5.3.2.4: a periodic update may bring a TMSI too */
	bool renews = machine->update == UPDATE_PERIODIC && ue->mm.attachment == CS_ATTACHED_COMBINED;
	return (machine->combined || renews) && msg_says(accept, FIELD_RESULT, "combined");
}

/* 4.7.2.2 | 5.3.5: zero deactivates it too. */
uint32_t gmm_emm_periodic_value(struct ue *ue, uint32_t given)
{
	if (given && given != NAS_TIMER_OFF)
		return given;
	return fault_shows(&ue->faults, FAULT_PERIODIC_WHEN_DEACTIVATED) ? STRAY_PERIOD : NAS_TIMER_OFF;
}

/* A back-off that still runs is from another PLMN (4.1.1.7 | 5.3.9). */
static void begin_attempt(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	gmm_emm_stop_waiting(ue, protocol);
	congestion_stop(ue, DOMAIN_PS);
	selection_attempt(ue);
}

/* 4.7.3.1.1 | 5.5.1.2.2 */
void gmm_emm_attach(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	begin_attempt(ue, protocol);
	protocol->machine(ue)->combined = ue->cs_wanted && protocol->combines(ue);
	protocol->machine(ue)->update = UPDATE_NONE;
	gmm_emm_enter(ue, protocol, REGISTERED_INITIATED);
	protocol->send_attach(ue);
	if (fault_shows(&ue->faults, FAULT_FLOOD))
		timer_start(ue, T_FLOOD);
}

/* 4.7.9.1.2 | 5.6.2.2.2 */
void gmm_emm_paged_by_imsi(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	if (fault_shows(&ue->faults, FAULT_IGNORE_IMSI_PAGE))
		return;
	if (awaits_answer(protocol->machine(ue)->state))
		link_abort(ue, DOMAIN_PS);
	congestion_stop(ue, DOMAIN_PS);
	fault_erase(ue, protocol->service, NOT_UPDATED, ERASURE_OTHER);
	gmm_emm_enter(ue, protocol, DEREGISTERED);
	gmm_emm_stop_waiting(ue, protocol);
}

/* 4.7.5.1, 4.7.5.2.1 | 5.5.3.2.2, 5.5.3.3.2 */
static enum update_kind update_needed(const struct gmm_emm_context *context)
{
	const struct gmm_emm_fsm *machine = context->machine;
	bool for_cs = context->ue->cs_wanted || context->ue->mm.attachment != CS_DETACHED;
	bool combined = for_cs && context->protocol->combines(context->ue);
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
	begin_attempt(context->ue, context->protocol);
	context->machine->combined = kind == UPDATE_COMBINED || kind == UPDATE_WITH_IMSI_ATTACH;
	enter(context, AREA_UPDATING_INITIATED);
	send_update(context);
}

void gmm_emm_update(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	protocol->machine(ue)->update_due = true;
	update_if_needed(&(struct gmm_emm_context){ ue, protocol, .machine = protocol->machine(ue) });
}

bool machine_ignores(const struct gmm_emm_context *context)
{
	return !fault_shows(&context->ue->faults, FAULT_HEED_COLLISION);
}

bool machine_guard_expired(const struct gmm_emm_context *context)
{
	return is_timeout(context->event, context->protocol->guard[context->machine->state]);
}

bool machine_try_again(const struct gmm_emm_context *context)
{
	unsigned done = context->machine->retransmissions++;
	struct faults *faults = &context->ue->faults;
	if (done > MAX_RETRANSMISSIONS ||
	    (done == MAX_RETRANSMISSIONS && !fault_shows(faults, FAULT_ONE_REPEAT_MORE)) ||
	    (done == MAX_RETRANSMISSIONS - 1 && fault_shows(faults, FAULT_ONE_REPEAT_LESS)))
		return false;
	timer_start(context->ue, context->protocol->guard[context->machine->state]);
	return true;
}

/* 5.5.1.2.6 h, 5.5.2.2.4 h, 5.5.3.2.6 h. A second loss in a row is taken as a failure of the lower layers (case b of
 * each), or a device that the network cannot hear would never pause. */
bool machine_restart_undelivered(const struct gmm_emm_context *context)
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
		bool gmm_reattach = context->protocol->service == SERVICE_GPRS &&
				    msg_says(event->message, FIELD_DETACH_TYPE, "reattach");
		return (gmm_reattach || is_detach_for_cs_only(event->message)) && machine_ignores(context);
	} else if ((machine_guard_expired(context) && context->protocol->retransmits && machine_try_again(context)) ||
		   machine_restart_undelivered(context)) {
		context->protocol->send_attach(context->ue);
	} else if (machine_guard_expired(context) || event->kind == ON_LINK_LOST) {
		link_abort(context->ue, DOMAIN_PS);
		outcome_attach_failed(context, NO_CAUSE);
	} else {
		if (event->kind == ON_NEW_AREA)
			enter(context, DEREGISTERED);
		return false;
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
	    selection_allows_service(context->ue, context->protocol->service, &context->ue->cell)) {
		if (may_attempt(context))
			update_if_needed(context);
	} else if (!detach_if_due(context) && may_register(context)) {
		update_if_needed(context);
	}
	if (context->machine->state == REGISTERED)
		service_send_pending_data(context);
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
		return is_detach_for_cs_only(event->message) &&
		       machine_ignores(context); /* 4.7.5.1.5 g | 5.5.3.2.6 f */
	} else if (machine_guard_expired(context) && context->protocol->retransmits && machine_try_again(context)) {
		send_update(context);
	} else if (machine_restart_undelivered(context)) {
		registration->status = NOT_UPDATED;
		send_update(context);
	} else if (machine_guard_expired(context) || event->kind == ON_LINK_LOST) {
		link_abort(context->ue, DOMAIN_PS);
		outcome_update_failed(context, NO_CAUSE);
	} else {
		if (event->kind == ON_NEW_AREA) { /* 4.7.5.1.5 e | 5.5.3.2.6 e */
			registration->status = NOT_UPDATED;
			enter(context, REGISTERED);
		}
		/* 4.7.5.1.5 h | 5.5.3.2.6 g */
		return is_message(event, context->protocol->reallocation) && machine_ignores(context);
	}
	return true;
}

/* 4.7.2.2 | 5.3.5: if it has no service at the expiry, the network may have detached its IMSI. */
static void periodic_timer_expired(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	bool has_service = ue_may_use(ue, context->protocol->service);
	if (!has_service && fault_shows(&ue->faults, FAULT_FORGET_PERIODIC_UPDATE))
		return;
	context->machine->periodic_due = true;
	if (has_service || ue->mm.attachment == CS_DETACHED)
		return;
	context->machine->imsi_attach_due = true;
	if (ue->mm.attachment == CS_ATTACHED_COMBINED && context->protocol->service == SERVICE_GPRS)
		ue->mm.stands_in_for_gmm = true;
}

static void entered_area(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	struct registration *registration = &ue->sim.registrations[context->protocol->service];
	bool registered = context->machine->state == REGISTERED;
	if (registered && context->protocol->in_registered_area(ue))
		return; /* 5.2.3.2.7: within the TAI list, a wait goes on */
	bool waits = timer_running(ue, context->protocol->retry) || timer_running(ue, context->protocol->back_off);
	if (!waits || !fault_shows(&ue->faults, FAULT_WAIT_IN_NEW_AREA))
		gmm_emm_stop_waiting(ue, context->protocol);
	if (registered && registration->status == UPDATED && congestion_holds(ue, DOMAIN_PS))
		registration->status = NOT_UPDATED; /* 4.1.1.7 | 5.3.9 */
}

static bool in_any_state(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	const struct gmm_emm_protocol *protocol = context->protocol;
	const struct fsm_event *event = context->event;

	if (is_message(event, MSG_DETACH_REQUEST)) {
		if (!awaits_answer(context->machine->state) || !fault_shows(&ue->faults, FAULT_IGNORE_COLLIDING_DETACH))
			outcome_detached_by_network(context);
	} else if (is_message(event, MSG_IDENTITY_REQUEST)) {
		common_identify(ue, protocol->service, event->message);
	} else if (is_message(event, MSG_AUTHENTICATION_REJECT) ||
		   is_message(event, MSG_AUTHENTICATION_AND_CIPHERING_REJECT)) {
		causes_authentication_rejected(ue);
		outcome_await_release(context);
	} else if (event->kind == ON_PAGE) {
		protocol->paged(ue, event->identity);
	} else {
		if (event->kind == ON_NEW_AREA)
			entered_area(context);
		if (event->kind == ON_NEW_CELL && context->machine->retry_in_new_cell)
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
		[IMSI_DETACH_INITIATED] = in_detach_initiated,
		[DEREGISTERED_INITIATED] = in_detach_initiated,
	};
	const struct gmm_emm_context context = { ue, protocol, protocol->machine(ue), event };

	if (event->kind == ON_NEW_AREA && awaits_answer(context.machine->state) &&
	    fault_shows(&ue->faults, FAULT_GO_ON_IN_NEW_AREA))
		return;
	if (resets_attempts(&context) && context.machine->attempts &&
	    !fault_shows(&ue->faults, FAULT_KEEP_ATTEMPT_COUNT))
		context.machine->attempts = 0;
	/* 4.7.3.1.5 g | 5.5.1.2.6 f: a detach by the user aborts an attach */
	if (event->kind == ON_REVIEW && context.machine->state == REGISTERED_INITIATED)
		detach_if_due(&context);
	if (!states[context.machine->state](&context) && !in_any_state(&context) && event->kind == ON_MESSAGE)
		link_send_status(ue, protocol->protocol, GMM_CAUSE_MSGT_INCOMP_P_STATE);
	if (event->kind == ON_REVIEW || (!ue->cell.on && ue->power == POWER_ON)) /* there is no review without a cell */
		tend_periodic_timer(&context);
}
