/* EPS mobility management (24.301 5): what it does not share with GMM. */
#include "stack/ue/nas/emm.h"

#include "stack/ue/device.h"
#include "stack/ue/nas/capability.h"
#include "stack/ue/nas/emm_security.h"
#include "stack/ue/nas/session.h"

static struct gmm_emm_fsm *machine(struct ue *ue)
{
	return &ue->emm.machine;
}

static struct registration *stored(struct ue *ue)
{
	return &ue->sim.registrations[SERVICE_EPS];
}

static bool ready(const struct ue *ue)
{
	return serving_rat(ue)->has_emm;
}

static bool combines(const struct ue *ue)
{
	return ue->combined_eps && !ue->sim.invalid_for_cs &&
	       !forbidden_has(&ue->sim.forbidden, FORBIDDEN_PLMNS_FOR_COMBINED_EPS, &ue->cell.area);
}

static bool in_registered_area(const struct ue *ue)
{
	for (size_t i = 0; i < ue->emm.tai_count; i++)
		if (same_location(&ue->emm.tais[i], &ue->cell.area))
			return ue->sim.registrations[SERVICE_EPS].status == UPDATED;
	return false;
}

void emm_leave_tracking_area(struct ue *ue)
{
	size_t kept = 0;
	for (size_t i = 0; i < ue->emm.tai_count; i++)
		if (!same_location(&ue->emm.tais[i], &ue->cell.area))
			ue->emm.tais[kept++] = ue->emm.tais[i];
	ue->emm.tai_count = kept;
}

static void start_message(struct ue *ue, struct uplink *uplink, enum nas_message_id id, enum ue_cause cause)
{
	uplink_init(uplink, NAS_EMM, id, cause);
	msg_set_number(&uplink->message, FIELD_KSI, stored(ue)->key_number);
	msg_set_identity(&uplink->message, FIELD_IDENTITY, sim_identity(&ue->sim, SERVICE_EPS));
}

/* Adds what an attach and a tracking area update both say. */
static void send_request(struct ue *ue, struct uplink *request)
{
	msg_set_bytes(&request->message, FIELD_UE_CAPABILITY, capability_ue_network(ue));
	if (capability_ms_network_on_lte(ue).length)
		msg_set_bytes(&request->message, FIELD_NETWORK_CAPABILITY, capability_ms_network_on_lte(ue));
	if (stored(ue)->has_area)
		msg_set_area(&request->message, FIELD_LAST_TAI, &stored(ue)->area);
	if (ue_follows(ue, SINCE_IDENTITY_TYPES) && sim_has_temporary(&ue->sim, SERVICE_EPS))
		msg_set_word(&request->message, FIELD_GUTI_TYPE, "native");
	gmm_emm_add_cs_identity(ue, machine(ue), &request->message, true);
	link_send_request(ue, request);
}

/* 5.5.1.2.2, 5.5.1.3.2 */
static void send_attach(struct ue *ue)
{
	struct uplink request;
	link_abort(ue, DOMAIN_PS); /* it is an initial message, even if the network has left a connection standing */
	start_message(ue, &request, MSG_ATTACH_REQUEST, UE_CAUSE_REGISTRATION);
	msg_set_word(&request.message, FIELD_ATTACH_TYPE, machine(ue)->combined ? "combined" : "eps");
	if (ue->emm.attach_given_up && fault_shows(&ue->faults, FAULT_EMERGENCY_ATTACH_AFTER_FIVE))
		msg_set_word(&request.message, FIELD_ATTACH_TYPE, "emergency");
	if (capability_before_lte(ue)) /* 8.2.4.5 */
		msg_set_bytes(&request.message, FIELD_DRX, capability_drx(false));
	session_add_pdn_request(ue, &request.message);
	send_request(ue, &request);
}

/* 5.5.3.2.2, 5.5.3.3.2 */
static void send_update(struct ue *ue, const char *update_type)
{
	struct uplink request;
	start_message(ue, &request, MSG_TRACKING_AREA_UPDATE_REQUEST, UE_CAUSE_REGISTRATION);
	msg_set_word(&request.message, FIELD_UPDATE_TYPE, update_type);
	bool active = gmm_emm_wants_connection(ue, machine(ue));
	msg_set_number(&request.message, FIELD_ACTIVE, active);
	if (machine(ue)->drx_changed)
		msg_set_bytes(&request.message, FIELD_DRX, capability_drx(true));
	ue->emm.update_needs_no_connection = !ue->ps.connected && !active;
	send_request(ue, &request);
}

/* 5.5.2.2.1 */
static void send_detach(struct ue *ue, bool power_off)
{
	struct uplink request;
	start_message(ue, &request, MSG_DETACH_REQUEST, UE_CAUSE_DETACH);
	msg_set_word(&request.message, FIELD_DETACH_TYPE, gmm_emm_detach_type(machine(ue), "eps"));
	msg_set_number(&request.message, FIELD_POWER_OFF, power_off);
	link_send(ue, &request);
}

/* 5.5.2.2.2: it stays IMSI attached, but not through the MME. */
static void detached(struct ue *ue)
{
	if (machine(ue)->detach == DETACH_PACKETS && ue->mm.attachment == CS_ATTACHED_COMBINED)
		ue->sim.registrations[SERVICE_CS].status = NOT_UPDATED;
}

static void send_service_request(struct ue *ue)
{
	emm_security_send_service_request(ue,
					  machine(ue)->answers_page ? UE_CAUSE_PAGING_RESPONSE : UE_CAUSE_SIGNALLING);
}

/* There is no user plane, so the data counts as sent once the bearers are up. */
static bool send_data(struct ue *ue)
{
	return ue->ps.secured;
}

/* Takes the GUTI and the TAI list. True if there was a GUTI. */
static bool take_identity(struct ue *ue, const struct nas_message *message)
{
	const struct nas_value *guti = msg_get(message, FIELD_GUTI);
	const struct nas_field *tai = msg_defines(message, FIELD_TAI);
	bool given = guti && guti->identity.type == IDENTITY_GUTI;
	if (given && common_takes_identity(ue, SERVICE_EPS, &guti->identity))
		stored(ue)->temporary = guti->identity;
	if (msg_get(message, FIELD_TAI) && ue->emm.tai_count && !fault_shows(&ue->faults, FAULT_KEEP_OLD_TAI_LIST))
		ue->emm.tai_count = 0;
	for (size_t i = 0; i < message->value_count && ue->emm.tai_count < MAX_TAIS; i++) {
		if (message->values[i].field != tai)
			continue;
		ue->emm.tais[ue->emm.tai_count++] = message->values[i].area;
		selection_permit(ue, SERVICE_EPS, &message->values[i].area); /* 5.3.2 */
	}
	return given;
}

/* 5.3.6: the default stands in for a value that is absent or deactivated. */
static uint32_t t3402_in(const struct nas_message *message)
{
	uint32_t seconds = msg_number(message, FIELD_T3402, NAS_TIMER_OFF);
	return seconds == NAS_TIMER_OFF ? TIMER_DEFAULT : seconds;
}

static void accepted(struct ue *ue, const struct nas_message *accept, bool attach)
{
	struct uplink complete;
	bool confirm = take_identity(ue, accept);
	sim_register(&ue->sim, SERVICE_EPS, &ue->cell.area);
	if (gmm_emm_accepts_cs(ue, machine(ue), accept)) {
		const struct nas_value *lai = msg_get(accept, FIELD_LAI);
		if (lai) {
			sim_register(&ue->sim, SERVICE_CS, &lai->area);
			selection_permit(ue, SERVICE_CS, &lai->area);
		}
		confirm |= common_take_tmsi(ue, msg_get(accept, FIELD_IDENTITY));
	}
	if (msg_get(accept, FIELD_T3412))
		ue->timers[T3412].seconds = gmm_emm_periodic_value(ue, msg_number(accept, FIELD_T3412, 0));
	ue->sim.t3402 = t3402_in(accept);
	ue->emm.attach_given_up = false;

	if (!attach) {
		if (ue->emm.update_needs_no_connection && !ue->ps.secured)
			timer_start(ue, T3440); /* 5.3.1.2.1 b */
		if (confirm)
			link_send_bare(ue, NAS_EMM, MSG_TRACKING_AREA_UPDATE_COMPLETE);
		return;
	}
	uplink_init(&complete, NAS_EMM, MSG_ATTACH_COMPLETE, UE_CAUSE_SIGNALLING);
	if (!session_add_bearer_accept(ue, accept, &complete.message)) {
		machine(ue)->wanted = false; /* 5.5.1.2.6 j: it detaches */
		return;
	}
	link_send(ue, &complete);
	ue->emm.attach_unconfirmed = ue->ps.in_flight;
}

/* 5.3.6: the default replaces a T3402 value that came without integrity protection. */
static void rejected(struct ue *ue, const struct nas_message *reject)
{
	if (msg_defines(reject, FIELD_T3402) && msg_get(reject, FIELD_T3402))
		ue->sim.t3402 = ue->emm.secure_exchange ? t3402_in(reject) : TIMER_DEFAULT;
}

static void gave_up(struct ue *ue, bool attach)
{
	if (!attach)
		return;
	ue->emm.tai_count = 0;
	ue->emm.attach_given_up = true;
}

static void start_back_off(struct ue *ue)
{
	ue->timers[T3402].seconds = fault_shows(&ue->faults, FAULT_IGNORE_T3402) ? TIMER_DEFAULT : ue->sim.t3402;
	timer_start(ue, T3402);
}

/* 5.6.2.2 */
static void paged(struct ue *ue, const struct identity *identity)
{
	enum gmm_emm_state state = machine(ue)->state;
	bool reachable = state == REGISTERED && ue_may_use(ue, SERVICE_EPS);
	bool mine = same_identity(identity, &stored(ue)->temporary);
	if (same_identity(identity, &ue->sim.imsi) && state != DEREGISTERED && ue_may_use(ue, SERVICE_EPS)) {
		if (state != REGISTERED || !ue->ps.connected)
			gmm_emm_paged_by_imsi(ue, &emm_protocol);
	} else if (ue->ps.connected) {
		return;
	} else if (reachable && mine && !in_registered_area(ue)) {
		gmm_emm_update_for_page(ue, &emm_protocol);
	} else if (common_answers_page(ue, DOMAIN_PS, reachable && mine && ue->sim.eps.valid)) {
		gmm_emm_request_service(ue, &emm_protocol, true);
	}
}

static void entered_area(struct ue *ue, const struct fsm_event *event)
{
	if (event->foreign_plmn)
		ue->sim.t3402 = TIMER_DEFAULT; /* 5.3.6 */
	if (machine(ue)->state != REGISTERED)
		return;
	if (in_registered_area(ue)) {
		if (fault_shows(&ue->faults, FAULT_UPDATE_INSIDE_TAI_LIST))
			machine(ue)->update_due = true;
		if (!fault_shows(&ue->faults, FAULT_STALE_LAST_TAI))
			stored(ue)->area = ue->cell.area; /* the last visited registered TAI */
	} else if (ue->emm.attach_unconfirmed) {
		gmm_emm_enter(ue, &emm_protocol, DEREGISTERED); /* 5.5.1.2.6 e, i */
	} else if (fault_shows(&ue->faults, FAULT_NO_UPDATE_IN_NEW_AREA)) {
		ue->emm.tais[0] = ue->cell.area;
	}
}

static bool any_state(struct ue *ue, const struct fsm_event *event)
{
	if (is_message(event, MSG_AUTHENTICATION_REQUEST)) {
		emm_security_authenticate(ue, event->message);
	} else if (is_message(event, MSG_GUTI_REALLOCATION_COMMAND) && gmm_emm_attached(machine(ue))) {
		take_identity(ue, event->message); /* 5.4.1.3 */
		link_send_bare(ue, NAS_EMM, MSG_GUTI_REALLOCATION_COMPLETE);
	} else if (event->kind == ON_NEW_AREA) {
		entered_area(ue, event);
	} else if (event->kind == ON_SECURED && machine(ue)->state == REGISTERED) {
		timer_stop(ue, T3440); /* 5.3.1.2.1: the bearers are up */
	} else {
		return is_message(event, MSG_EMM_INFORMATION) ||
		       (is_message(event, MSG_DOWNLINK_NAS_TRANSPORT) && gmm_emm_attached(machine(ue)));
	}
	return true;
}

const struct gmm_emm_protocol emm_protocol = {
	.service = SERVICE_EPS,
	.protocol = NAS_EMM,
	/* 5.1.3.2.2 */
	.null_state_name = "EMM-NULL",
	.state_names = { [DEREGISTERED] = "EMM-DEREGISTERED",
			 [REGISTERED_INITIATED] = "EMM-REGISTERED-INITIATED",
			 [REGISTERED] = "EMM-REGISTERED",
			 [AREA_UPDATING_INITIATED] = "EMM-TRACKING-AREA-UPDATING-INITIATED",
			 [SERVICE_REQUEST_INITIATED] = "EMM-SERVICE-REQUEST-INITIATED",
			 [IMSI_DETACH_INITIATED] = "EMM-REGISTERED.IMSI-DETACH-INITIATED",
			 [DEREGISTERED_INITIATED] = "EMM-DEREGISTERED-INITIATED" },
	.guard = { [REGISTERED_INITIATED] = T3410,
		   [AREA_UPDATING_INITIATED] = T3430,
		   [SERVICE_REQUEST_INITIATED] = T3417,
		   [IMSI_DETACH_INITIATED] = T3421,
		   [DEREGISTERED_INITIATED] = T3421 },
	.retry = T3411,
	.back_off = T3402,
	.periodic = T3412,
	.await_release = T3440,
	.restarts_undelivered = true,
	.reallocation = MSG_GUTI_REALLOCATION_COMMAND,
	.update_accept = MSG_TRACKING_AREA_UPDATE_ACCEPT,
	.update_reject = MSG_TRACKING_AREA_UPDATE_REJECT,
	.plain_update = "ta",
	.machine = machine,
	.ready = ready,
	.combines = combines,
	.in_registered_area = in_registered_area,
	.send_attach = send_attach,
	.send_update = send_update,
	.send_detach = send_detach,
	.send_service_request = send_service_request,
	.send_data = send_data,
	.detached = detached,
	.accepted = accepted,
	.rejected = rejected,
	.gave_up = gave_up,
	.start_back_off = start_back_off,
	.paged = paged,
	.any_state = any_state,
};

void emm_handle(struct ue *ue, const struct fsm_event *event)
{
	if (event->kind == ON_SECURED && machine(ue)->state == SERVICE_REQUEST_INITIATED)
		ue->emm.secure_exchange = true; /* 4.4.2.3 */
	gmm_emm_handle(ue, &emm_protocol, event);
}
