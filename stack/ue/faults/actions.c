/* The faults that make the device start something that it has no reason to, or keep what it must delete. */
#include "stack/ue/faults/actions.h"

#include "stack/ue/device.h"
#include "stack/ue/nas/manners.h"
#include "stack/ue/nas/session.h"

#include <string.h>

#define SLOW_UPDATE_SECONDS 160
#define STRAY_LOCAL_TLLI 0xc0badbad
#define STRAY_RANDOM_TLLI 0x78123456

static bool in_forbidden_location(const struct ue *ue)
{
	return ue->cell.on && serving_rat(ue)->has_gmm && !sim_allows_cell(&ue->sim, &ue->cell);
}

static void flood(struct ue *ue)
{
	if (ue->ps.in_flight || !ue->cell.on) {
		timer_start(ue, T_FLOOD);
		return;
	}
	sim_power_off(&ue->sim, false); /* lifts the bars that a reject has set */
	link_abort(ue, DOMAIN_PS);
	gmm_emm_attach(ue, gmm_emm_serving(ue));
}

static void request_call(struct ue *ue)
{
	struct uplink request;
	uplink_init(&request, NAS_MM, MSG_CM_SERVICE_REQUEST, UE_CAUSE_SIGNALLING);
	msg_set_word(&request.message, FIELD_SERVICE_TYPE, "supplementary");
	msg_set_number(&request.message, FIELD_CKSN, NO_KEY);
	bool has_tmsi = sim_has_temporary(&ue->sim, SERVICE_CS);
	msg_set_identity(&request.message, FIELD_IDENTITY,
			 has_tmsi ? &ue->sim.registrations[SERVICE_CS].temporary : &ue->sim.imsi);
	link_send(ue, &request);
}

void fault_handle(struct ue *ue, const struct fsm_event *event)
{
	if (is_timeout(event, T_FLOOD)) {
		flood(ue);
	} else if (is_timeout(event, T_STRAY_CALL)) {
		request_call(ue);
	} else if (!in_forbidden_location(ue)) {
		return;
	} else if ((is_timeout(event, T_STRAY) || is_timeout(event, T_LATE_UPDATE)) && ue->mm.state == MM_IDLE) {
		mm_update_location(ue);
	} else if (is_timeout(event, T_STRAY_SESSION)) {
		session_request_pdp_context(ue);
	} else if (is_timeout(event, T_STRAY_ATTACH)) {
		gmm_emm_attach(ue, &gmm_protocol);
	} else if (event->kind == ON_NEW_AREA) {
		bool slow = fault_shows(&ue->faults, FAULT_SLOW_UPDATE_IN_FORBIDDEN_AREA);
		ue->timers[T_STRAY].seconds = slow ? SLOW_UPDATE_SECONDS : TIMER_DEFAULT;
		if (fault_shows(&ue->faults, FAULT_UPDATE_IN_FORBIDDEN_AREA) || slow)
			timer_start(ue, T_STRAY);
		if (fault_shows(&ue->faults, FAULT_ATTACH_IN_FORBIDDEN_AREA))
			gmm_emm_attach(ue, &gmm_protocol);
	}
}

void fault_before_send(struct ue *ue, const struct nas_message *message)
{
	if (serving_rat(ue)->gb_mode && msg_is(message, MSG_ATTACH_COMPLETE) &&
	    fault_shows(&ue->faults, FAULT_COMPLETE_ON_STRAY_TLLI))
		link_use_tlli(ue, STRAY_LOCAL_TLLI);
}

void fault_after_send(struct ue *ue, struct uplink *uplink)
{
	const struct nas_message *message = &uplink->message;
	bool gmm = message->def->protocol == NAS_GMM;
	if (msg_is(message, MSG_ATTACH_COMPLETE) && fault_shows(&ue->faults, FAULT_STRAY_STATUS))
		link_send_status(ue, message->def->protocol, GMM_CAUSE_PROTO_ERR_UNSPEC);
	if (msg_is(message, MSG_GPRS_SUSPENSION_REQUEST) && fault_shows(&ue->faults, FAULT_CLASSMARK_AFTER_SUSPENSION))
		link_send_bare(ue, NAS_RR, MSG_CLASSMARK_CHANGE);
	if (gmm && msg_is(message, MSG_DETACH_REQUEST) && fault_shows(&ue->faults, FAULT_SESSION_AFTER_DETACH))
		session_request_pdp_context(ue);
	if (gmm && msg_is(message, MSG_DETACH_REQUEST) && fault_shows(&ue->faults, FAULT_SMS_AFTER_DETACH))
		manners_send_short_message(ue);
	if (gmm && msg_is(message, MSG_DETACH_ACCEPT) && fault_shows(&ue->faults, FAULT_SESSION_AFTER_DETACH_ACCEPT))
		session_request_pdp_context(ue);
	if (msg_is(message, MSG_TMSI_REALLOCATION_COMPLETE) &&
	    fault_shows(&ue->faults, FAULT_FOLLOW_ON_WITHOUT_PROCEED))
		request_call(ue);
	if (gmm && msg_is(message, MSG_SERVICE_REQUEST) && fault_shows(&ue->faults, FAULT_SERVICE_REQUEST_TWICE))
		link_send_again(ue, uplink);
}

bool fault_answers_detach(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	if (serving_rat(ue)->gb_mode && fault_shows(&ue->faults, FAULT_DETACH_ACCEPT_ON_RANDOM_TLLI))
		link_use_tlli(ue, STRAY_RANDOM_TLLI);
	if (!fault_shows(&ue->faults, FAULT_DETACH_FOR_DETACH_ACCEPT))
		return false;
	protocol->send_detach(ue, false);
	return true;
}

void fault_area_forbidden(struct ue *ue)
{
	if (!in_forbidden_location(ue))
		return;
	if (fault_shows(&ue->faults, FAULT_LATE_UPDATE_IN_FORBIDDEN_AREA))
		timer_start(ue, T_LATE_UPDATE);
	if (fault_shows(&ue->faults, FAULT_PDP_REQUEST_IN_FORBIDDEN_AREA))
		timer_start(ue, T_STRAY_SESSION);
}

bool fault_refuses_cell(struct ue *ue)
{
	/* The cell that it last had counts even when it has gone off. */
	if (!serving_rat(ue)->has_gmm || sim_allows_cell(&ue->sim, &ue->cell)) {
		ue->gmm.clings_to_cell = false;
	} else if (!ue->gmm.clings_to_cell && fault_shows(&ue->faults, FAULT_ATTACH_ON_WRONG_CELL)) {
		ue->gmm.clings_to_cell = true;
		timer_start(ue, T_STRAY_ATTACH);
	}
	return ue->gmm.clings_to_cell;
}

void fault_erase(struct ue *ue, enum service service, enum update_status status, enum erasure erasure)
{
	struct registration *left = &ue->sim.registrations[service];
	const struct registration held = *left;
	const struct eps_context context = ue->sim.eps;
	struct faults *faults = &ue->faults;
	bool had_temporary = sim_has_temporary(&ue->sim, service);

	sim_erase(&ue->sim, service, status);
	if (service == SERVICE_CS && erasure == ERASURE_AFTER_FIVE && fault_shows(faults, FAULT_CALL_WHILE_NOT_UPDATED))
		timer_start(ue, T_STRAY_CALL);
	if (had_temporary && fault_keeps(faults, erasure, service, ITEM_TEMPORARY))
		left->temporary = held.temporary;
	if (had_temporary && fault_keeps(faults, erasure, service, ITEM_TLLI))
		ue->gmm.keeps_tlli = true;
	left->has_area = held.has_area && fault_keeps(faults, erasure, service, ITEM_AREA);
	left->has_signature = held.has_signature && fault_keeps(faults, erasure, service, ITEM_SIGNATURE);
	memcpy(left->signature, held.signature, sizeof(left->signature));
	if (held.key_number != NO_KEY && fault_keeps(faults, erasure, service, ITEM_KEY)) {
		left->key_number = held.key_number;
		memcpy(left->ik, held.ik, sizeof(left->ik));
		ue->sim.eps = context;
	}
	if (service == SERVICE_GPRS && held.has_area && !left->has_area && fault_shows(faults, FAULT_DELETE_PLMN_TOO))
		left->area.plmn.mcc++;
	if (context.valid && fault_keeps(faults, erasure, service, ITEM_CONTEXT))
		ue->sim.eps = context;
}
