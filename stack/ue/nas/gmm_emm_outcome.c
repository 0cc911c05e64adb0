/* How the procedures of GMM and EMM end: accepts, rejects, failed attempts and the network's detach. Clauses are given
 * as 24.008 | 24.301. */
#include "stack/ue/faults/actions.h"
#include "stack/ue/nas/gmm_emm_context.h"
#include "stack/ue/nas/manners.h"

#define CAUSE_CS_DOMAIN_UNAVAILABLE 18
#define CAUSE_NO_BEARER 40

static bool is_eps(const struct gmm_emm_context *context)
{
	return context->protocol->service == SERVICE_EPS;
}

/* 4.7.1.9 | 5.3.1.2.1 */
void outcome_await_release(const struct gmm_emm_context *context)
{
	if (context->ue->ps.connected)
		timer_start(context->ue, context->protocol->await_release);
}

/* Counts a failed attempt and starts the wait for the next. True if it was the fifth. */
static bool count_failure(const struct gmm_emm_context *context, uint8_t cause, bool attach)
{
	struct ue *ue = context->ue;
	context->machine->attempts++;
	/* 4.2.4.2.2, 4.2.5.1.4 */
	context->machine->retry_in_new_cell =
		!is_eps(context) && (context->event->kind == ON_LINK_LOST || asks_for_new_cell(cause));
	if (causes_end_attempts(ue, cause))
		context->machine->attempts = ATTEMPT_LIMIT;
	if (!common_was_last_attempt(ue, context->machine->attempts, ATTEMPT_LIMIT) ||
	    fault_shows(&ue->faults, FAULT_NO_ATTEMPT_LIMIT)) {
		timer_start(ue, context->protocol->retry);
		return false;
	}
	context->machine->update_before_detach = false;
	context->protocol->gave_up(ue, attach);
	context->protocol->start_back_off(ue);
	return true;
}

static void lose_cs(struct ue *ue, enum erasure erasure)
{
	fault_erase(ue, SERVICE_CS, NOT_UPDATED, erasure);
	selection_delete_equivalents(ue);
	ue->mm.attachment = CS_DETACHED;
}

/* EMM sets MM's update status to NOT UPDATED, and keeps the TMSI, the LAI and the key. */
static void doubt_cs(const struct gmm_emm_context *context)
{
	if (is_eps(context) && context->protocol->combines(context->ue))
		context->ue->sim.registrations[SERVICE_CS].status = NOT_UPDATED;
}

/* 4.7.3.2.5, 4.7.5.2.5 | 5.5.1.3.6, 5.5.3.3.6 */
static void combined_attempt_failed(const struct gmm_emm_context *context, bool fifth)
{
	struct ue *ue = context->ue;
	if (fifth)
		lose_cs(ue, ERASURE_AFTER_FIVE);
	else if (is_eps(context))
		doubt_cs(context);
	else if (!sim_updated_in(&ue->sim, SERVICE_CS, &ue->cell.area))
		lose_cs(ue, ERASURE_OTHER);
}

/* 4.7.3.1.5 | 5.5.1.2.6 */
void outcome_attach_failed(const struct gmm_emm_context *context, uint8_t cause)
{
	struct ue *ue = context->ue;
	enter(context, DEREGISTERED);
	bool fifth = count_failure(context, cause, true);
	if (fifth && !is_eps(context) && fault_shows(&ue->faults, FAULT_KEEP_IDS_AFTER_FIVE))
		return;
	if (fifth) {
		fault_erase(ue, context->protocol->service, NOT_UPDATED, ERASURE_AFTER_FIVE);
		selection_delete_equivalents(ue);
	}
	if (context->machine->combined)
		combined_attempt_failed(context, fifth);
	fault_lose_items(ue);
}

/* 4.7.5.1.5 | 5.5.3.2.6 */
void outcome_update_failed(const struct gmm_emm_context *context, uint8_t cause)
{
	struct ue *ue = context->ue;
	enter(context, REGISTERED);
	bool fifth = count_failure(context, cause, false);
	if (fifth || !context->protocol->in_registered_area(ue))
		ue->sim.registrations[context->protocol->service].status = NOT_UPDATED;
	else
		context->machine->retry_in_new_cell = false; /* it still has normal service */
	if (fifth && !ue_offers(ue, SERVICE_CS))
		selection_delete_equivalents(ue);
	if (context->machine->combined)
		combined_attempt_failed(context, fifth);
	fault_lose_items(ue);
}

/* 4.7.3.2.3.2, 4.7.5.2.3.2 | 5.5.1.3.4.3, 5.5.3.3.4.3 */
static void accepted_for_packets_only(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	uint8_t cause = msg_number(context->event->message, FIELD_CAUSE, NO_CAUSE);
	ue->mm.attachment = CS_DETACHED;
	if (cause == GMM_CAUSE_CONGESTION) {
		context->machine->attempts = ATTEMPT_LIMIT;
		context->protocol->start_back_off(ue);
		return;
	}
	if (cause == GMM_CAUSE_IMSI_UNKNOWN) {
		causes_bar(ue, SERVICE_CS, cause, false, BY_ACCEPT);
	} else if (cause == GMM_CAUSE_SMS_VIA_GPRS_IN_RA && !is_eps(context)) {
		fault_erase(ue, SERVICE_CS, ROAMING_NOT_ALLOWED, ERASURE_OTHER);
		context->machine->cs_declined = true;
	} else if (cause == CAUSE_CS_DOMAIN_UNAVAILABLE && is_eps(context)) {
		doubt_cs(context);
		selection_forbid(ue, FORBIDDEN_PLMNS_FOR_COMBINED_EPS);
	} else {
		count_failure(context, NO_CAUSE, false);
		return;
	}
	context->machine->attempts = 0;
}

/* 4.7.3.1.3, 4.7.3.2.3, 4.7.5.1.3 | 5.5.1.2.4, 5.5.1.3.4, 5.5.3.2.4 */
void outcome_accepted(const struct gmm_emm_context *context, bool attach)
{
	struct ue *ue = context->ue;
	struct gmm_emm_fsm *machine = context->machine;
	const struct nas_message *accept = context->event->message;
	bool cs_refused = machine->combined && !msg_says(accept, FIELD_RESULT, "combined") &&
			  !fault_shows(&ue->faults, FAULT_IGNORE_PACKETS_ONLY);

	fault_lose_items(ue);
	enter(context, REGISTERED);
	gmm_emm_stop_waiting(ue, context->protocol);
	gmm_emm_clear_updates(machine);
	machine->cs_declined = false;
	if (attach || !cs_refused)
		machine->attempts = 0;
	if (machine->combined && !cs_refused) {
		ue->mm.attachment = CS_ATTACHED_COMBINED;
		ue->mm.attempts = 0;
		ue->mm.periodic_due = ue->mm.stands_in_for_gmm = false;
		ue->gmm.cs_left_to_mm = false;
	}
	selection_accepted(ue, context->protocol->service, accept);
	context->protocol->accepted(ue, accept, attach);
	if (attach && machine->wanted)
		manners_after_attach(ue);

	if (cs_refused)
		accepted_for_packets_only(context);
	else if (!context->protocol->in_registered_area(ue))
		count_failure(context, NO_CAUSE, false); /* or it would update again at once, without end */
}

static bool barred(const struct gmm_emm_context *context, uint8_t cause, enum cause_origin origin)
{
	bool combined = context->machine->combined || context->ue->mm.attachment != CS_DETACHED;
	if (!causes_bar(context->ue, context->protocol->service, cause, combined, origin))
		return false;
	bool still_attached = (origin == BY_UPDATE_REJECT || origin == BY_SERVICE_REJECT) &&
			      (cause == GMM_CAUSE_ROAMING_NOTALLOWED || cause == GMM_CAUSE_NO_SUIT_CELL_IN_LA);
	if (cause == GMM_CAUSE_GPRS_NOTALLOWED || cause == GMM_CAUSE_NO_GPRS_PLMN)
		doubt_cs(context);
	enter(context, still_attached ? REGISTERED : DEREGISTERED);
	context->machine->attempts = 0;
	outcome_await_release(context);
	return true;
}

/* The causes that end an area update or a service request for good (4.7.5.1.4, 4.7.5.2.4, 4.7.13.4 | 5.5.3.2.5,
 * 5.5.3.3.5, 5.6.1.5). */
static bool turned_away(const struct gmm_emm_context *context, uint8_t cause, enum cause_origin origin)
{
	struct ue *ue = context->ue;
	bool combines = context->protocol->combines(ue);
	if (cause == GMM_CAUSE_MS_ID_NOT_DERIVED) {
		fault_erase(ue, context->protocol->service, NOT_UPDATED, ERASURE_OTHER);
		if (combines && !is_eps(context) && context->machine->state == AREA_UPDATING_INITIATED)
			ue->gmm.cs_left_to_mm = true;
	} else if (cause == GMM_CAUSE_IMPL_DETACHED) {
		if (combines)
			ue->mm.attachment = CS_DETACHED;
	} else if (cause != CAUSE_NO_BEARER || !is_eps(context)) {
		return barred(context, cause, origin);
	}
	if (fault_shows(&ue->faults, FAULT_NO_ATTACH_AFTER_REJECT))
		context->machine->wanted = false;
	doubt_cs(context);
	enter(context, DEREGISTERED);
	context->machine->attempts = 0;
	outcome_await_release(context);
	return true;
}

static uint8_t take_reject(const struct gmm_emm_context *context)
{
	context->protocol->rejected(context->ue, context->event->message);
	return msg_number(context->event->message, FIELD_CAUSE, NO_CAUSE);
}

/* Cause 22 with a value for T3346. A service request leaves the update status as it is. */
static bool backs_off(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	enum gmm_emm_state state = context->machine->state;
	uint32_t seconds = congestion_back_off(ue, DOMAIN_PS, context->event->message);
	if (!seconds)
		return false;
	if (state != SERVICE_REQUEST_INITIATED) {
		ue->sim.registrations[context->protocol->service].status = NOT_UPDATED;
		context->machine->attempts = 0;
	}
	enter(context, state == REGISTERED_INITIATED ? DEREGISTERED : REGISTERED);
	congestion_start(ue, DOMAIN_PS, seconds);
	return true;
}

void outcome_attach_rejected(const struct gmm_emm_context *context)
{
	uint8_t cause = take_reject(context);
	if (backs_off(context) || barred(context, cause, BY_ATTACH_REJECT))
		fault_lose_items(context->ue);
	else
		outcome_attach_failed(context, cause);
}

void outcome_update_rejected(const struct gmm_emm_context *context)
{
	uint8_t cause = take_reject(context);
	if (backs_off(context) || turned_away(context, cause, BY_UPDATE_REJECT))
		fault_lose_items(context->ue);
	else
		outcome_update_failed(context, cause);
}

void outcome_service_rejected(const struct gmm_emm_context *context)
{
	if (!backs_off(context)) {
		context->machine->data_pending = false;
		if (!turned_away(context, msg_number(context->event->message, FIELD_CAUSE, NO_CAUSE),
				 BY_SERVICE_REJECT))
			enter(context, REGISTERED);
	}
	fault_lose_items(context->ue);
}

/* "Re-attach not required", and no cause that bars the device (4.7.4.2.2 | 5.5.2.3.4 b). Where the text leaves the rest
 * open, as GMM's does after any other cause, the device waits for its user. */
static void dismissed(const struct gmm_emm_context *context, uint8_t cause)
{
	struct ue *ue = context->ue;
	if (fault_shows(&ue->faults, FAULT_REATTACH_UNASKED))
		return;
	if (!ue_follows(ue, SINCE_BACK_OFF_AFTER_DETACH) || (cause != NO_CAUSE && !is_eps(context))) {
		context->machine->wanted = false;
		return;
	}
	fault_erase(ue, context->protocol->service, NOT_UPDATED, ERASURE_OTHER);
	if (is_eps(context))
		selection_delete_equivalents(ue);
	doubt_cs(context);
	context->protocol->start_back_off(ue);
}

/* 4.7.4.2.2 | 5.5.2.3.2 */
void outcome_detached_by_network(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	const struct nas_message *request = context->event->message;
	uint8_t cause = msg_number(request, FIELD_CAUSE, NO_CAUSE);
	bool reattach = msg_says(request, FIELD_DETACH_TYPE, "reattach");
	/* 5.5.1.2.6 g: the attach that this cuts short starts again without waiting for a release */
	bool restarts = reattach && context->machine->state == REGISTERED_INITIATED;
	bool of_imsi = msg_says(request, FIELD_DETACH_TYPE, "imsi"),
	     mute = fault_shows(&ue->faults, FAULT_NO_DETACH_ACCEPT);
	if (of_imsi && mute)
		return;

	timer_stop(ue, context->protocol->await_release);
	mute = mute || fault_answers_detach(ue, context->protocol);
	/* In network operation mode I the accept of an IMSI detach is optional. */
	if (!mute && !(of_imsi && ue->config->ue.no_imsi_detach_accept && context->protocol->combines(ue)))
		link_send_bare(ue, context->protocol->protocol, MSG_DETACH_ACCEPT);
	if (of_imsi) {
		ue->sim.registrations[SERVICE_CS].status = NOT_UPDATED;
		ue->mm.attachment = CS_DETACHED;
		return;
	}
	if (!reattach && cause == GMM_CAUSE_IMSI_UNKNOWN) {
		causes_bar(ue, SERVICE_CS, cause, false, BY_DETACH);
		return;
	}
	gmm_emm_stop_waiting(ue, context->protocol);
	if (reattach) {
		congestion_stop(ue, DOMAIN_PS);
		doubt_cs(context);
		if (fault_shows(&ue->faults, FAULT_NO_REATTACH))
			context->machine->wanted = false;
	} else if (!barred(context, cause, BY_DETACH)) {
		dismissed(context, cause);
	}
	enter(context, DEREGISTERED);
	context->machine->attempts = 0;
	if (!restarts)
		outcome_await_release(context);
	fault_lose_items(ue);
}
