/* The faults that make the device start something that it has no reason to. */
#include "stack/ue/faults/actions.h"

#include "stack/ue/device.h"
#include "stack/ue/nas/manners.h"
#include "stack/ue/nas/session.h"

#define SLOW_UPDATE_SECONDS 160
#define STRAY_LOCAL_TLLI 0xc0badbad
#define STRAY_RANDOM_TLLI 0x78123456

static bool in_forbidden_location(const struct ue *ue)
{
	return ue->cell.on && serving_rat(ue)->has_gmm && !selection_allows_cell(ue, &ue->cell);
}

static void flood(struct ue *ue)
{
	if (ue->ps.in_flight || !ue->cell.on) {
		timer_start(ue, T_FLOOD);
		return;
	}
	sim_power_off(&ue->sim); /* lifts the bars that a reject has set */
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

static bool is_idle(struct ue *ue)
{
	enum gmm_emm_state state = gmm_emm_serving_state(ue);
	return ue->cell.on && ue->mm.state == MM_IDLE && (state == DEREGISTERED || state == REGISTERED);
}

/* Whether something keeps it from an attach or an update that it could make. */
static bool is_held_back(struct ue *ue)
{
	if (!is_idle(ue) || !ue_offers(ue, gmm_emm_serving(ue)->service))
		return false;
	const struct gmm_emm_protocol *protocol = gmm_emm_serving(ue);
	return !protocol->machine(ue)->wanted || !selection_allows_service(ue, protocol->service, &ue->cell) ||
	       congestion_holds(ue, DOMAIN_PS) || timer_running(ue, protocol->retry) ||
	       timer_running(ue, protocol->back_off);
}

static bool cs_is_held_back(struct ue *ue)
{
	return is_idle(ue) && ue_offers(ue, SERVICE_CS) &&
	       (!ue->cs_wanted || !ue_may_use(ue, SERVICE_CS) || congestion_holds(ue, DOMAIN_CS));
}

static void register_regardless(struct ue *ue)
{
	(gmm_emm_serving_state(ue) == DEREGISTERED ? gmm_emm_attach : gmm_emm_update)(ue, gmm_emm_serving(ue));
}

static void note_activity(struct ue *ue)
{
	if (ue->power == POWER_ON && fault_shows(&ue->faults, FAULT_RESTLESS))
		timer_start(ue, T_RESTLESS);
}

void fault_new_cell(struct ue *ue)
{
	note_activity(ue);
	ue->selection.clings = fault_shows(&ue->faults, FAULT_NO_RESELECTION);
	if (is_held_back(ue) && fault_shows(&ue->faults, FAULT_REGISTER_IN_ANY_CELL))
		register_regardless(ue);
	if (cs_is_held_back(ue) && fault_shows(&ue->faults, FAULT_UPDATE_LOCATION_IN_ANY_CELL))
		mm_update_location(ue);
}

void fault_told_to_attach(struct ue *ue)
{
	if (is_held_back(ue) && fault_shows(&ue->faults, FAULT_ATTACH_WHEN_TOLD))
		register_regardless(ue);
}

void fault_barred(struct ue *ue)
{
	if (fault_shows(&ue->faults, FAULT_RETRY_WHEN_BARRED))
		timer_start(ue, T_STRAY_RETRY);
	if (fault_shows(&ue->faults, FAULT_STATUS_WHEN_BARRED))
		timer_start(ue, T_STRAY_STATUS);
}

void fault_gone_off(struct ue *ue)
{
	if (fault_shows(&ue->faults, FAULT_COME_BACK_ON))
		timer_start_for(ue, T_STRAY_START, SECONDS(3));
	if (fault_shows(&ue->faults, FAULT_COME_BACK_ON_LATER))
		timer_start_for(ue, T_STRAY_START, SECONDS(8));
}

enum forbidden_list fault_forbidden_list(struct ue *ue, enum forbidden_list due)
{
	struct faults *faults = &ue->faults;
	if (fault_shows(faults, lists_areas(due) ? FAULT_IGNORE_FORBIDDEN_AREA : FAULT_IGNORE_FORBIDDEN_PLMN))
		return FORBIDDEN_NOTHING;
	if (!lists_areas(due))
		return fault_shows(faults, FAULT_FORBID_AREA_FOR_PLMN) ? FORBIDDEN_LAS_FOR_ROAMING : due;
	if (fault_shows(faults, FAULT_FORBID_PLMN_FOR_AREA))
		return FORBIDDEN_PLMNS;
	if (fault_shows(faults, FAULT_SWAP_FORBIDDEN_LISTS))
		return due == FORBIDDEN_LAS_FOR_ROAMING ? FORBIDDEN_LAS_FOR_SERVICE : FORBIDDEN_LAS_FOR_ROAMING;
	return due;
}

static bool is_one_of(const struct nas_message *message, const enum nas_message_id *ids)
{
	while (*ids && !msg_is(message, *ids))
		ids++;
	return *ids;
}

bool fault_intercepts(struct ue *ue, const struct nas_message *message)
{
	static const enum nas_message_id rejects[] = {
		MSG_LOCATION_UPDATING_REJECT,
		MSG_ATTACH_REJECT,
		MSG_ROUTING_AREA_UPDATE_REJECT,
		MSG_TRACKING_AREA_UPDATE_REJECT,
		MSG_SERVICE_REJECT,
		MSG_AUTHENTICATION_REJECT,
		MSG_AUTHENTICATION_AND_CIPHERING_REJECT,
		MSG_NONE,
	};
	static const enum nas_message_id information[] = { MSG_MM_INFORMATION, MSG_GMM_INFORMATION, MSG_EMM_INFORMATION,
							   MSG_NONE };
	static const enum nas_message_id colliding[] = {
		MSG_DETACH_REQUEST,
		MSG_IDENTITY_REQUEST,
		MSG_PTMSI_REALLOCATION_COMMAND,
		MSG_GUTI_REALLOCATION_COMMAND,
		MSG_GMM_INFORMATION,
		MSG_EMM_INFORMATION,
		MSG_NONE,
	};
	enum gmm_emm_state state = gmm_emm_serving_state(ue);
	note_activity(ue);
	if (is_one_of(message, information) && fault_shows(&ue->faults, FAULT_STATUS_FOR_INFORMATION)) {
		link_send_status(ue, message->def->protocol, GMM_CAUSE_PROTO_ERR_UNSPEC);
		return true;
	}
	if (is_one_of(message, colliding) && state != DEREGISTERED && state != REGISTERED &&
	    fault_shows(&ue->faults, FAULT_ABANDON_PROCEDURE)) {
		gmm_emm_serving(ue)->machine(ue)->wanted = false;
		gmm_emm_enter(ue, gmm_emm_serving(ue), DEREGISTERED);
		return true;
	}
	return is_one_of(message, rejects) && fault_shows(&ue->faults, FAULT_IGNORE_REJECT);
}

void fault_handle(struct ue *ue, const struct fsm_event *event)
{
	if (is_timeout(event, T_FLOOD)) {
		flood(ue);
	} else if (is_timeout(event, T_STRAY_CALL)) {
		request_call(ue);
	} else if (is_timeout(event, T_STRAY_RETRY)) {
		if (is_held_back(ue))
			register_regardless(ue);
		else if (cs_is_held_back(ue))
			mm_update_location(ue);
	} else if (is_timeout(event, T_STRAY_STATUS)) {
		link_send_status(ue, serving_rat(ue)->has_emm ? NAS_EMM : NAS_GMM, GMM_CAUSE_PROTO_ERR_UNSPEC);
	} else if (is_timeout(event, T_RESTLESS)) {
		if (!is_idle(ue))
			timer_start(ue, T_RESTLESS);
		else if (ue_offers(ue, gmm_emm_serving(ue)->service))
			register_regardless(ue);
		else
			mm_update_location(ue);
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
	if (serving_rat(ue)->gb_mode && msg_is(message, MSG_ROUTING_AREA_UPDATE_REQUEST) &&
	    sim_has_temporary(&ue->sim, SERVICE_GPRS) && fault_shows(&ue->faults, FAULT_UPDATE_ON_RANDOM_TLLI))
		link_use_tlli(ue, STRAY_RANDOM_TLLI);
}

void fault_after_send(struct ue *ue, struct uplink *uplink)
{
	const struct nas_message *message = &uplink->message;
	bool gmm = message->def->protocol == NAS_GMM;
	note_activity(ue);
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
	if (!serving_rat(ue)->has_gmm || selection_allows_cell(ue, &ue->cell)) {
		ue->gmm.clings_to_cell = false;
	} else if (!ue->gmm.clings_to_cell && fault_shows(&ue->faults, FAULT_ATTACH_ON_WRONG_CELL)) {
		ue->gmm.clings_to_cell = true;
		timer_start(ue, T_STRAY_ATTACH);
	}
	return ue->gmm.clings_to_cell;
}
