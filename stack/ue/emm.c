/* EPS mobility management (24.301 5): what it does not share with GMM. */
#include "stack/ue/packet.h"

#include <string.h>

static struct packet_machine *machine(struct ue *ue)
{
	return &ue->emm.machine;
}

static struct registration *stored(struct ue *ue)
{
	return &ue->sim.registrations[SERVICE_EPS];
}

static bool ready(const struct ue *ue)
{
	return ue->cell.rat == RAT_EUTRAN;
}

static bool combines(const struct ue *ue)
{
	return ue->config->ue.combined_eps && !ue->sim.invalid_for_cs;
}

static bool in_registered_area(const struct ue *ue)
{
	for (size_t i = 0; i < ue->emm.tai_count; i++)
		if (same_location(&ue->emm.tais[i], &ue->cell.area))
			return ue->sim.registrations[SERVICE_EPS].status == UPDATED;
	return false;
}

static void start_message(struct ue *ue, struct uplink *uplink, const char *name, enum ue_cause cause)
{
	uplink_init(uplink, NAS_EMM, name, cause);
	nas_set_number(&uplink->message, "ksi", stored(ue)->key_number);
	nas_set_identity(&uplink->message, "identity", sim_identity(&ue->sim, SERVICE_EPS));
}

/* Adds what an attach and a tracking area update both say. */
static void send_request(struct ue *ue, struct uplink *request)
{
	nas_set_bytes(&request->message, "ue_capability", capability_ue_network(ue));
	if (capability_ms_network_on_lte(ue).length)
		nas_set_bytes(&request->message, "network_capability", capability_ms_network_on_lte(ue));
	if (stored(ue)->has_area)
		nas_set_area(&request->message, "last_tai", &stored(ue)->area);
	packet_add_tmsi_status(ue, machine(ue), &request->message);
	link_send_request(ue, request);
}

/* 5.5.1.2.2, 5.5.1.3.2 */
static void send_attach(struct ue *ue)
{
	struct uplink request;
	link_abort(ue, DOMAIN_PS); /* it is an initial message, even if the network has left a connection standing */
	start_message(ue, &request, "ATTACH_REQUEST", UE_CAUSE_REGISTRATION);
	nas_set_word(&request.message, "attach_type", machine(ue)->combined ? "combined" : "eps");
	session_add_pdn_request(ue, &request.message);
	send_request(ue, &request);
}

/* 5.5.3.2.2, 5.5.3.3.2 */
static void send_update(struct ue *ue, const char *update_type)
{
	struct uplink request;
	start_message(ue, &request, "TRACKING_AREA_UPDATE_REQUEST", UE_CAUSE_REGISTRATION);
	nas_set_word(&request.message, "update_type", update_type);
	nas_set_number(&request.message, "active", ue->config->ue.follow_on);
	send_request(ue, &request);
}

/* 5.5.2.2.1 */
static void send_detach(struct ue *ue, bool power_off)
{
	struct uplink request;
	bool combined = packet_detach_is_combined(ue, &emm_protocol, power_off);
	start_message(ue, &request, "DETACH_REQUEST", UE_CAUSE_DETACH);
	nas_set_word(&request.message, "detach_type", combined ? "combined" : "eps");
	nas_set_number(&request.message, "power_off", power_off);
	link_send(ue, &request);
}

/* Takes the GUTI and the TAI list. True if there was a GUTI. */
static bool take_identity(struct ue *ue, const struct nas_message *message)
{
	const struct nas_value *guti = nas_get(message, "guti");
	bool given = guti && guti->identity.type == IDENTITY_GUTI;
	if (given)
		stored(ue)->temporary = guti->identity;
	if (nas_get(message, "tai"))
		ue->emm.tai_count = 0;
	for (size_t i = 0; i < message->value_count && ue->emm.tai_count < MAX_TAIS; i++)
		if (message->values[i].field && !strcmp(message->values[i].field->name, "tai"))
			ue->emm.tais[ue->emm.tai_count++] = message->values[i].area;
	return given;
}

static void accepted(struct ue *ue, const struct nas_message *accept, bool attach)
{
	struct uplink complete;
	bool confirm = take_identity(ue, accept);
	sim_register(&ue->sim, SERVICE_EPS, &ue->cell.area);
	if (machine(ue)->combined && nas_is(accept, "result", "combined")) {
		if (nas_get(accept, "lai"))
			sim_register(&ue->sim, SERVICE_CS, &nas_get(accept, "lai")->area);
		confirm |= sim_take_tmsi(&ue->sim, nas_get(accept, "identity"));
	}
	uint32_t periodic = number_in(accept, "t3412", ue->timers[T3412].seconds);
	ue->timers[T3412].seconds = periodic ? periodic : NAS_TIMER_OFF; /* 5.3.5 */
	ue->sim.t3402 = number_in(accept, "t3402", TIMER_DEFAULT);	 /* 5.3.6 */

	if (!attach) {
		if (confirm)
			link_send_bare(ue, NAS_EMM, "TRACKING_AREA_UPDATE_COMPLETE");
		return;
	}
	uplink_init(&complete, NAS_EMM, "ATTACH_COMPLETE", UE_CAUSE_SIGNALLING);
	if (session_add_bearer_accept(accept, &complete.message))
		link_send(ue, &complete);
	else
		machine(ue)->wanted = false; /* 5.5.1.2.6 j: it detaches */
}

/* 5.3.6: a value without integrity protection is not believed. */
static void rejected(struct ue *ue, const struct nas_message *reject)
{
	if (nas_get(reject, "t3402"))
		ue->sim.t3402 = ue->emm.secure_exchange ? nas_get(reject, "t3402")->number : TIMER_DEFAULT;
}

static void gave_up(struct ue *ue, bool attach)
{
	if (attach)
		ue->emm.tai_count = 0;
	ue->timers[T3402].seconds = fault_shows(&ue->faults, QUIRK_IGNORE_T3402) ? TIMER_DEFAULT : ue->sim.t3402;
}

/* 5.6.2.2 */
static void paged(struct ue *ue, const struct identity *identity)
{
	bool reachable = machine(ue)->state == REGISTERED && ue_may_use(ue, SERVICE_EPS);
	bool mine = same_identity(identity, &stored(ue)->temporary);
	if (ue->ps.connected)
		return;
	if (reachable && same_identity(identity, &ue->sim.imsi)) {
		/* The network has lost its context. */
		sim_erase(&ue->sim, SERVICE_EPS, NOT_UPDATED);
		packet_enter(ue, &emm_protocol, DEREGISTERED);
	} else if (ue->sim.eps.valid && common_answers_page(ue, DOMAIN_PS, reachable && mine)) {
		if (reachable)
			packet_enter(ue, &emm_protocol, SERVICE_REQUEST_INITIATED);
		emm_security_send_service_request(ue);
	}
}

static bool any_state(struct ue *ue, const struct stimulus *stimulus)
{
	if (is_message(stimulus, "AUTHENTICATION_REQUEST")) {
		emm_security_authenticate(ue, stimulus->message);
	} else if (is_message(stimulus, "GUTI_REALLOCATION_COMMAND") && packet_attached(machine(ue))) {
		take_identity(ue, stimulus->message); /* 5.4.1.3 */
		link_send_bare(ue, NAS_EMM, "GUTI_REALLOCATION_COMPLETE");
	} else if (stimulus->kind == ON_NEW_AREA && machine(ue)->state == REGISTERED && in_registered_area(ue)) {
		stored(ue)->area = ue->cell.area; /* the last visited registered TAI */
	} else {
		return is_message(stimulus, "EMM_INFORMATION");
	}
	return true;
}

const struct packet_protocol emm_protocol = {
	.service = SERVICE_EPS,
	.protocol = NAS_EMM,
	.guard = { [REGISTERED_INITIATED] = T3410,
		   [UPDATING_INITIATED] = T3430,
		   [SERVICE_REQUEST_INITIATED] = T3417,
		   [DEREGISTERED_INITIATED] = T3421 },
	.retry = T3411,
	.back_off = T3402,
	.periodic = T3412,
	.await_release = T3440,
	.update_accept = "TRACKING_AREA_UPDATE_ACCEPT",
	.update_reject = "TRACKING_AREA_UPDATE_REJECT",
	.plain_update = "ta",
	.machine = machine,
	.ready = ready,
	.combines = combines,
	.in_registered_area = in_registered_area,
	.send_attach = send_attach,
	.send_update = send_update,
	.send_detach = send_detach,
	.accepted = accepted,
	.rejected = rejected,
	.gave_up = gave_up,
	.paged = paged,
	.any_state = any_state,
};

void emm_handle(struct ue *ue, const struct stimulus *stimulus)
{
	packet_handle(ue, &emm_protocol, stimulus);
}
