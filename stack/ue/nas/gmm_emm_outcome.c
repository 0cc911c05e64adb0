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

static bool is_protocol_error(uint8_t cause)
{
	return cause == GMM_CAUSE_SEM_INCORR_MSG || cause == GMM_CAUSE_INV_MAND_INFO ||
	       cause == GMM_CAUSE_MSGT_NOTEXIST_NOTIMPL || cause == GMM_CAUSE_IE_NOTEXIST_NOTIMPL ||
	       cause == GMM_CAUSE_PROTO_ERR_UNSPEC;
}

/* Counts a failed attempt and starts the wait for the next. True if it was the fifth. */
static bool count_failure(const struct gmm_emm_context *context, uint8_t cause, bool attach)
{
	struct ue *ue = context->ue;
	context->machine->attempts++;
	/* 4.2.4.2.2, 4.2.5.1.4 */
	context->machine->retry_in_new_cell =
		!is_eps(context) && (context->event->kind == ON_LINK_LOST || asks_for_new_cell(cause));
	if (ue_follows(ue, SINCE_PROTOCOL_ERRORS_END_ATTEMPTS) && is_protocol_error(cause))
		context->machine->attempts = ATTEMPT_LIMIT;
	if (context->machine->attempts < ATTEMPT_LIMIT || fault_shows(&ue->faults, FAULT_NO_ATTEMPT_LIMIT)) {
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
	if (fifth)
		fault_erase(ue, context->protocol->service, NOT_UPDATED, ERASURE_AFTER_FIVE);
	if (context->machine->combined)
		combined_attempt_failed(context, fifth);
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
	if (context->machine->combined)
		combined_attempt_failed(context, fifth);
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
		common_bar(ue, SERVICE_CS, cause, false, BY_UPDATE_REJECT);
	} else if (cause == GMM_CAUSE_SMS_VIA_GPRS_IN_RA && !is_eps(context)) {
		sim_erase(&ue->sim, SERVICE_CS, ROAMING_NOT_ALLOWED);
		context->machine->cs_declined = true;
	} else if (cause == CAUSE_CS_DOMAIN_UNAVAILABLE && is_eps(context)) {
		doubt_cs(context);
		sim_bar(&ue->sim, BAR_PLMN_FOR_COMBINED_EPS, &ue->cell.area);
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
	bool cs_refused = machine->combined && !msg_says(accept, FIELD_RESULT, "combined");

	enter(context, REGISTERED);
	gmm_emm_stop_waiting(ue, context->protocol);
	gmm_emm_clear_updates(machine);
	machine->cs_declined = false;
	if (attach || !cs_refused)
		machine->attempts = 0;
	if (machine->combined && !cs_refused) {
		ue->mm.attachment = CS_ATTACHED_COMBINED;
		ue->mm.attempts = 0;
		ue->gmm.cs_left_to_mm = false;
	}
	context->protocol->accepted(ue, accept, attach);
	if (attach && machine->wanted)
		manners_after_attach(ue);

	if (cs_refused)
		accepted_for_packets_only(context);
	else if (!context->protocol->in_registered_area(ue))
		count_failure(context, NO_CAUSE, false); /* or it would update again at once, without end */
}

static bool barred(const struct gmm_emm_context *context, uint8_t cause, enum bar_origin origin)
{
	bool combined = context->machine->combined || context->ue->mm.attachment != CS_DETACHED;
	if (!common_bar(context->ue, context->protocol->service, cause, combined, origin))
		return false;
	bool still_attached =
		origin == BY_UPDATE_REJECT &&
		context->ue->sim.registrations[context->protocol->service].status == ROAMING_NOT_ALLOWED &&
		sim_has_temporary(&context->ue->sim, context->protocol->service);
	enter(context, still_attached ? REGISTERED : DEREGISTERED);
	context->machine->attempts = 0;
	outcome_await_release(context);
	return true;
}

/* The causes that end an area update or a service request for good (4.7.5.1.4, 4.7.5.2.4, 4.7.13.4 | 5.5.3.2.5,
 * 5.5.3.3.5, 5.6.1.5). */
static bool turned_away(const struct gmm_emm_context *context, uint8_t cause)
{
	struct ue *ue = context->ue;
	bool combines = context->protocol->combines(ue);
	if (cause == GMM_CAUSE_MS_ID_NOT_DERIVED) {
		sim_erase(&ue->sim, context->protocol->service, NOT_UPDATED);
		if (combines && !is_eps(context) && context->machine->state == AREA_UPDATING_INITIATED)
			ue->gmm.cs_left_to_mm = true;
	} else if (cause == GMM_CAUSE_IMPL_DETACHED) {
		if (combines)
			ue->mm.attachment = CS_DETACHED;
	} else if (cause != CAUSE_NO_BEARER || !is_eps(context)) {
		return barred(context, cause, BY_UPDATE_REJECT);
	}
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

void outcome_attach_rejected(const struct gmm_emm_context *context)
{
	uint8_t cause = take_reject(context);
	if (!barred(context, cause, BY_ATTACH_REJECT))
		outcome_attach_failed(context, cause);
}

void outcome_update_rejected(const struct gmm_emm_context *context)
{
	uint8_t cause = take_reject(context);
	if (!turned_away(context, cause))
		outcome_update_failed(context, cause);
}

void outcome_service_rejected(const struct gmm_emm_context *context)
{
	if (!turned_away(context, msg_number(context->event->message, FIELD_CAUSE, NO_CAUSE)))
		enter(context, REGISTERED);
}

/* "Re-attach not required", and no cause that bars the device (4.7.4.2.2 | 5.5.2.3.4 b). Where the text leaves the rest
 * open, as GMM's does after any other cause, the device waits for its user. */
static void dismissed(const struct gmm_emm_context *context, uint8_t cause)
{
	struct ue *ue = context->ue;
	if (!ue_follows(ue, SINCE_BACK_OFF_AFTER_DETACH) || (cause != NO_CAUSE && !is_eps(context))) {
		context->machine->wanted = false;
		return;
	}
	sim_erase(&ue->sim, context->protocol->service, NOT_UPDATED);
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
		common_bar(ue, SERVICE_CS, cause, false, BY_DETACH);
		return;
	}
	gmm_emm_stop_waiting(ue, context->protocol);
	if (reattach) {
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
}
