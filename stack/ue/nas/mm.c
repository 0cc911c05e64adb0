/* Mobility management for circuit-switched service (24.008 4.2 to 4.5), and the RR messages that reach layer 3. */
#include "stack/ue/nas/mm.h"

#include "stack/ue/device.h"
#include "stack/ue/faults/actions.h"
#include "stack/ue/log.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>

#define UPDATE_ATTEMPT_LIMIT 4
#define SECONDS_PER_DECIHOUR 360

const char *const mm_state_names[] = {
	[MM_IDLE] = "MM IDLE",
	[MM_LOCATION_UPDATING_INITIATED] = "LOCATION UPDATING INITIATED",
	[MM_LOCATION_UPDATE_REJECTED] = "LOCATION UPDATE REJECTED",
	[MM_WAIT_FOR_NETWORK_COMMAND] = "WAIT FOR NETWORK COMMAND",
	[MM_IMSI_DETACH_INITIATED] = "IMSI DETACH INITIATED",
};

static void enter(struct ue *ue, enum mm_state state)
{
	ue_log_transition(ue->config, mm_state_names[ue->mm.state], mm_state_names[state]);
	ue->mm.state = state;
}

static struct registration *stored(struct ue *ue)
{
	return &ue->sim.registrations[SERVICE_CS];
}

static bool updated_here(const struct ue *ue)
{
	return sim_updated_in(&ue->sim, SERVICE_CS, &ue->cell.area);
}

static void enter_idle(struct ue *ue)
{
	enter(ue, MM_IDLE);
	timer_stop(ue, T3210);
	timer_stop(ue, T3220);
	timer_stop(ue, T3240);
	gmm_resume(ue, false);
}

/* With ue.mm_null. The network must ignore the message (9.2.19). */
static void send_null(struct ue *ue)
{
	if (ue->config->ue.mm_null)
		link_send_bare(ue, NAS_MM, MSG_MM_NULL);
}

static void confirm_tmsi(struct ue *ue)
{
	send_null(ue);
	link_send_bare(ue, NAS_MM, MSG_TMSI_REALLOCATION_COMPLETE);
}

/* Sends the message that opens a connection, and what follows it unasked on Um. */
static void open_connection(struct ue *ue, struct uplink *first)
{
	struct uplink classmark;
	msg_set_number(&first->message, FIELD_CKSN, stored(ue)->key_number);
	/* 10.5.1.4: a page is answered with the type of identity that it had */
	bool by_imsi = first->cause == UE_CAUSE_PAGING_RESPONSE && ue->mm.paged_by_imsi;
	msg_set_identity(&first->message, FIELD_IDENTITY, by_imsi ? &ue->sim.imsi : sim_identity(&ue->sim, SERVICE_CS));
	link_send(ue, first);
	if (!ue->cs.connected)
		return;
	if (serving_rat(ue)->gb_mode && ue->config->ue.classmark_change) { /* 44.018 3.3.1.1.4.1 */
		uplink_init(&classmark, NAS_RR, MSG_CLASSMARK_CHANGE, UE_CAUSE_SIGNALLING);
		link_send(ue, &classmark);
	}
	gmm_suspend(ue, first->cause == UE_CAUSE_PAGING_RESPONSE);
	send_null(ue);
}

/* The VLR still pages it through the SGSN, but GMM no longer does combined updates (4.7.1.6, 4.7.5.1.4, 4.7.5.2.4). */
static bool association_is_stale(const struct ue *ue)
{
	bool left_mode_1 = ue->cell.gprs && ue->cell.nmo != 1 && gmm_emm_attached(&ue->gmm.machine);
	return ue->mm.attachment == CS_ATTACHED_COMBINED && (left_mode_1 || ue->gmm.cs_left_to_mm);
}

/* 4.4.4.1 */
void mm_update_location(struct ue *ue)
{
	struct uplink request;
	struct area old = sim_old_area(&ue->sim, SERVICE_CS);
	const char *type = "normal";
	bool confirms = updated_here(ue) && !association_is_stale(ue);
	if (confirms)
		type = ue->mm.attachment == CS_DETACHED ? "imsi-attach" : "periodic";

	uplink_init(&request, NAS_MM, MSG_LOCATION_UPDATING_REQUEST, UE_CAUSE_REGISTRATION);
	msg_set_word(&request.message, FIELD_UPDATE_TYPE, type);
	msg_set_number(&request.message, FIELD_FOLLOW_ON, ue->config->ue.follow_on);
	msg_set_area(&request.message, FIELD_LAI, &old);
	enter(ue, MM_LOCATION_UPDATING_INITIATED);
	ue->mm.updating_periodically = confirms && ue->mm.attachment != CS_DETACHED;
	ue->mm.released_abnormally = ue->mm.retry_in_new_cell = ue->mm.retry_due = false;
	selection_attempt(ue);
	congestion_stop(ue, DOMAIN_CS);
	timer_start(ue, T3210);
	open_connection(ue, &request);
}

/* 4.4.4.9 */
static void update_failed(struct ue *ue, bool new_cell_may_help)
{
	enter_idle(ue);
	bool last = common_was_last_attempt(ue, ++ue->mm.attempts, UPDATE_ATTEMPT_LIMIT);
	ue->mm.attempts = last ? OSMO_MAX(ue->mm.attempts, UPDATE_ATTEMPT_LIMIT) : ue->mm.attempts;
	if (last || !updated_here(ue)) {
		fault_erase(ue, SERVICE_CS, NOT_UPDATED, ERASURE_OTHER);
		if (!ue_offers(ue, SERVICE_GPRS))
			selection_delete_equivalents(ue);
		ue->mm.attachment = CS_DETACHED;
		ue->mm.retry_in_new_cell = new_cell_may_help; /* 4.2.2.2 */
	}
	ue->mm.retry_due = !last;
	if (!last)
		timer_start(ue, T3211);
	fault_lose_items(ue);
}

/* 4.4.4.6 */
static void update_accepted(struct ue *ue, const struct nas_message *accept)
{
	fault_lose_items(ue);
	sim_register(&ue->sim, SERVICE_CS, &msg_get(accept, FIELD_LAI)->area);
	selection_permit(ue, SERVICE_CS, &stored(ue)->area);
	selection_accepted(ue, SERVICE_CS, accept);
	enter(ue, MM_WAIT_FOR_NETWORK_COMMAND);
	ue->mm = (struct mm){ .state = ue->mm.state, .attachment = CS_ATTACHED_BY_MM, .t3212 = ue->mm.t3212 };
	timer_stop(ue, T3210);
	timer_stop(ue, T3212);
	timer_start(ue, T3240);
	if (!updated_here(ue))
		timer_start(ue, T3211); /* or it would update again at once, without end */
	if (common_take_tmsi(ue, msg_get(accept, FIELD_IDENTITY)))
		confirm_tmsi(ue);
}

/* 4.4.2. Without service T3212 keeps running, and takes no new value from the cell. */
static void tend_t3212(struct ue *ue)
{
	if (!ue_may_use(ue, SERVICE_CS))
		return;
	bool changed = ue->mm.t3212 != ue->cell.t3212;
	ue->mm.t3212 = ue->cell.t3212;
	ue->timers[T3212].seconds = ue->cell.t3212 * SECONDS_PER_DECIHOUR;
	if (!ue->cell.t3212)
		ue->mm.periodic_due = false;
	if (!ue->cell.t3212 || !ue->cs_wanted || gmm_registers_cs(ue))
		timer_stop(ue, T3212);
	else if (changed)
		timer_start_within(ue, T3212,
				   timer_running(ue, T3212) ? (uint64_t)timer_remaining(ue, T3212)
							    : random_next(&ue->random));
	else if (!timer_running(ue, T3212))
		timer_start(ue, T3212);
}

static void answer_page(struct ue *ue)
{
	struct uplink response;
	congestion_stop(ue, DOMAIN_CS); /* table 11.1 */
	uplink_init(&response, NAS_RR, MSG_PAGING_RESPONSE, UE_CAUSE_PAGING_RESPONSE);
	open_connection(ue, &response);
	if (!ue->cs.connected)
		return;
	enter(ue, MM_WAIT_FOR_NETWORK_COMMAND);
	timer_start(ue, T3240); /* 11.2.1 */
}

/* Whether the cell asks for IMSI attach and detach. */
static bool heeds_att(struct ue *ue)
{
	return ue->cell.att != fault_shows(&ue->faults, FAULT_INVERT_ATT);
}

/* 4.3.4.1; 4.2.2.2 while T3246 runs */
bool mm_detach_imsi(struct ue *ue)
{
	struct uplink indication;
	bool backs_off_here = congestion_holds(ue, DOMAIN_CS) && stored(ue)->has_area &&
			      same_location(&stored(ue)->area, &ue->cell.area);
	if (ue->mm.attachment == CS_DETACHED || !ue_may_use(ue, SERVICE_CS) || !(updated_here(ue) || backs_off_here))
		return false;
	ue->mm.attachment = CS_DETACHED;
	if (!ue->mm.detaches_twice && !heeds_att(ue))
		return false;
	uplink_init(&indication, NAS_MM, MSG_IMSI_DETACH_INDICATION, UE_CAUSE_DETACH);
	msg_set_identity(&indication.message, FIELD_IDENTITY, sim_identity(&ue->sim, SERVICE_CS));
	link_send(ue, &indication);
	return true;
}

/* The user no longer wants circuit-switched service. GMM goes first, and in network operation mode I does it all. */
static void detach_for_user(struct ue *ue)
{
	const struct gmm_emm_fsm *gmm = &ue->gmm.machine;
	if (gmm_emm_attached(gmm) && ue_may_use(ue, SERVICE_GPRS) && (gmm_registers_cs(ue) || !gmm->wanted))
		return;
	if (mm_detach_imsi(ue) && ue->cs.connected) {
		gmm_suspend(ue, false);
		enter(ue, MM_IMSI_DETACH_INITIATED);
		timer_start(ue, T3220);
	}
	ue->mm.attachment = CS_DETACHED;
}

/* 4.4.1 to 4.4.3 */
static void review(struct ue *ue)
{
	enum gmm_emm_state gmm = ue->gmm.machine.state;
	bool packets_busy = ue->ps.in_flight || (gmm != DEREGISTERED && gmm != REGISTERED);
	tend_t3212(ue);
	if (ue->mm.page_deferred && !packets_busy) {
		ue->mm.page_deferred = false;
		if (ue_may_use(ue, SERVICE_CS))
			answer_page(ue);
		return;
	}
	if (!ue->cs_wanted && !packets_busy)
		detach_for_user(ue);
	bool waits = timer_running(ue, T3211) || congestion_holds(ue, DOMAIN_CS) ||
		     (ue->mm.attempts >= UPDATE_ATTEMPT_LIMIT && !ue->mm.retry_due);
	if (!ue->cs_wanted || !ue_may_use(ue, SERVICE_CS) || gmm_registers_cs(ue) || packets_busy || waits)
		return;
	if (updated_here(ue) && ue->mm.attachment == CS_DETACHED && !heeds_att(ue))
		ue->mm.attachment = CS_ATTACHED_BY_MM;
	if (!updated_here(ue) || ue->mm.attachment == CS_DETACHED || ue->mm.periodic_due || ue->mm.stands_in_for_gmm ||
	    association_is_stale(ue))
		mm_update_location(ue);
}

/* 4.5.1.3. A routing area update goes first if it is combined (4.7.5.2.5), or in mode B (4.7.5.1.5 l). */
static void paged(struct ue *ue, const struct identity *identity)
{
	const struct gmm_emm_fsm *gmm = &ue->gmm.machine;
	bool mine = same_identity(identity, &ue->sim.imsi) || same_identity(identity, &stored(ue)->temporary);
	if (!common_answers_page(ue, DOMAIN_CS, mine && ue->cs_wanted && ue_may_use(ue, SERVICE_CS)))
		return;
	ue->mm.paged_by_imsi = identity->type == IDENTITY_IMSI;
	if (gmm->state == AREA_UPDATING_INITIATED && (gmm->combined || !ue_in_mode_a(ue)))
		ue->mm.page_deferred = true;
	else
		answer_page(ue);
}

static bool in_idle(struct ue *ue, const struct fsm_event *event)
{
	if (event->kind == ON_REVIEW)
		review(ue);
	else if (event->kind == ON_PAGE)
		paged(ue, event->identity);
	return event->kind == ON_MESSAGE; /* there is no connection to answer on */
}

static bool in_location_updating_initiated(struct ue *ue, const struct fsm_event *event)
{
	if (is_message(event, MSG_LOCATION_UPDATING_ACCEPT)) {
		update_accepted(ue, event->message);
	} else if (is_message(event, MSG_LOCATION_UPDATING_REJECT)) {
		ue->mm.reject_cause = msg_number(event->message, FIELD_CAUSE, NO_CAUSE);
		ue->mm.back_off = congestion_back_off(ue, DOMAIN_CS, event->message);
		enter(ue, MM_LOCATION_UPDATE_REJECTED);
		timer_stop(ue, T3210);
		timer_stop(ue, T3212);
		timer_start(ue, T3240);
	} else if (is_timeout(event, T3210) || event->kind == ON_LINK_LOST) {
		link_abort(ue, DOMAIN_CS);
		update_failed(ue, event->kind == ON_LINK_LOST && !ue->mm.released_abnormally);
	} else {
		if (event->kind == ON_NEW_AREA && !ue->cs.connected) /* it has left a cell that it barred */
			enter_idle(ue);
		return false;
	}
	return true;
}

/* 4.4.4.7: the cause takes effect when the connection is gone. */
static bool in_location_update_rejected(struct ue *ue, const struct fsm_event *event)
{
	if (!is_timeout(event, T3240) && event->kind != ON_LINK_LOST)
		return false;
	link_abort(ue, DOMAIN_CS);
	uint8_t cause = ue->mm.reject_cause;
	if (ue->mm.back_off) {
		stored(ue)->status = NOT_UPDATED;
		congestion_start(ue, DOMAIN_CS, ue->mm.back_off);
	} else if (!causes_bar(ue, SERVICE_CS, cause, false, BY_UPDATE_REJECT)) {
		if (causes_end_attempts(ue, cause) ||
		    (cause == GMM_CAUSE_CONGESTION && ue_follows(ue, SINCE_CONGESTION_CONTROL)))
			ue->mm.attempts = UPDATE_ATTEMPT_LIMIT;
		update_failed(ue, asks_for_new_cell(cause));
		return true;
	}
	ue->mm.attempts = 0;
	enter_idle(ue);
	fault_lose_items(ue);
	return true;
}

/* 4.3.4.3 */
static bool in_imsi_detach_initiated(struct ue *ue, const struct fsm_event *event)
{
	if (!is_timeout(event, T3220) && event->kind != ON_LINK_LOST)
		return false;
	link_abort(ue, DOMAIN_CS);
	enter_idle(ue);
	return true;
}

static bool in_wait_for_network_command(struct ue *ue, const struct fsm_event *event)
{
	if (event->kind == ON_MESSAGE && event->message->def->protocol == NAS_MM)
		timer_stop(ue, T3212); /* 4.4.2: the network has shown that it knows of the device */
	if (!is_timeout(event, T3240) && event->kind != ON_LINK_LOST)
		return false;
	link_abort(ue, DOMAIN_CS);
	enter_idle(ue);
	return true;
}

static bool take_message(struct ue *ue, const struct fsm_event *event)
{
	const struct nas_message *message = event->message;
	struct uplink answer;
	if (is_message(event, MSG_IDENTITY_REQUEST)) {
		common_identify(ue, SERVICE_CS, message);
	} else if (is_message(event, MSG_AUTHENTICATION_REQUEST)) {
		authentication_answer(ue, SERVICE_CS, message);
	} else if (is_message(event, MSG_AUTHENTICATION_REJECT)) {
		causes_authentication_rejected(ue);
		if (ue->mm.state == MM_IMSI_DETACH_INITIATED)
			return true; /* 4.3.2.5 */
		enter(ue, MM_WAIT_FOR_NETWORK_COMMAND);
		timer_stop(ue, T3210);
		timer_stop(ue, T3212);
		timer_start(ue, T3240);
	} else if (is_message(event, MSG_TMSI_REALLOCATION_COMMAND)) { /* 4.3.1.2 */
		sim_register(&ue->sim, SERVICE_CS, &msg_get(message, FIELD_LAI)->area);
		common_take_tmsi(ue, msg_get(message, FIELD_IDENTITY));
		confirm_tmsi(ue);
	} else if (is_message(event, MSG_CHANNEL_RELEASE)) {
		ue->mm.released_abnormally = msg_number(message, FIELD_CAUSE, 0) == GSM48_RR_CAUSE_ABNORMAL_UNSPEC;
		gmm_resume(ue, msg_number(message, FIELD_GPRS_RESUMPTION, false));
	} else if (is_message(event, MSG_CIPHERING_MODE_COMMAND)) {
		uplink_init(&answer, NAS_RR, MSG_CIPHERING_MODE_COMPLETE, UE_CAUSE_SIGNALLING);
		if (msg_number(message, FIELD_IMEISV_REQUEST, false))
			msg_set_identity(&answer.message, FIELD_IMEISV, &ue_imeisv);
		link_send(ue, &answer);
	} else if (is_message(event, MSG_CLASSMARK_ENQUIRY)) {
		uplink_init(&answer, NAS_RR, MSG_CLASSMARK_CHANGE, UE_CAUSE_SIGNALLING);
		link_send(ue, &answer);
	} else {
		return is_message(event, MSG_MM_INFORMATION);
	}
	return true;
}

static void in_any_state(struct ue *ue, const struct fsm_event *event)
{
	if (event->kind == ON_MESSAGE && !take_message(ue, event))
		link_send_status(ue, event->message->def->protocol, GMM_CAUSE_MSGT_INCOMP_P_STATE);
	if (is_timeout(event, T3212))
		ue->mm.periodic_due = true;
	if (is_timeout(event, T3212) || event->kind == ON_NEW_AREA) { /* 4.4.4.5 */
		ue->mm.attempts = 0;
		timer_stop(ue, T3211);
	}
	if (event->kind == ON_NEW_AREA && congestion_holds(ue, DOMAIN_CS) && stored(ue)->status == UPDATED &&
	    !updated_here(ue))
		stored(ue)->status = NOT_UPDATED; /* 4.1.1.7 */
	if (event->kind == ON_NEW_CELL && ue->mm.retry_in_new_cell) {
		ue->mm.retry_due = true;
		timer_stop(ue, T3211);
	}
}

void mm_handle(struct ue *ue, const struct fsm_event *event)
{
	static state_handler *const states[] = {
		[MM_IDLE] = in_idle,
		[MM_LOCATION_UPDATING_INITIATED] = in_location_updating_initiated,
		[MM_LOCATION_UPDATE_REJECTED] = in_location_update_rejected,
		[MM_WAIT_FOR_NETWORK_COMMAND] = in_wait_for_network_command,
		[MM_IMSI_DETACH_INITIATED] = in_imsi_detach_initiated,
	};
	if (event->kind == ON_MESSAGE && event->message->def->protocol == NAS_MM && timer_running(ue, T3240))
		timer_start(ue, T3240); /* 11.2.1 */
	if (!states[ue->mm.state](ue, event))
		in_any_state(ue, event);
}
