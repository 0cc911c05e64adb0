/* GPRS mobility management on Gb and Iu (24.008 4.7): what it does not share with EMM. */
#include "stack/ue/nas/gmm.h"

#include "stack/ue/device.h"
#include "stack/ue/nas/capability.h"
#include "stack/ue/nas/integrity.h"
#include "stack/ue/nas/session.h"

#include <osmocom/core/bit32gen.h>
#include <osmocom/gsm/gsm_utils.h>
#include <string.h>

/* 23.003 2.6 */
#define RANDOM_TLLI 0x78000000
#define RANDOM_TLLI_BITS 0x07ffffff
/* 44.018 10.5.2.47 */
#define SUSPENDED_FOR_LOCATION_UPDATE 1
#define SUSPENDED_FOR_TERMINATING_CALL 5

static struct gmm_emm_fsm *machine(struct ue *ue)
{
	return &ue->gmm.machine;
}

static struct registration *stored(struct ue *ue)
{
	return &ue->sim.registrations[SERVICE_GPRS];
}

static bool on_gb(const struct ue *ue)
{
	return serving_rat(ue)->gb_mode;
}

static bool on_iu(const struct ue *ue)
{
	return serving_rat(ue)->iu_mode;
}

static bool ready(const struct ue *ue)
{
	return ue->cell.gprs && (on_gb(ue) ? ue->mm.state == MM_IDLE : ue->mm.state != MM_LOCATION_UPDATING_INITIATED);
}

static bool combines(const struct ue *ue)
{
	return ue->cell.nmo == 1 && ue_offers(ue, SERVICE_CS) && !ue->sim.invalid_for_cs;
}

bool gmm_registers_cs(const struct ue *ue)
{
	const struct gmm_emm_fsm *gmm = &ue->gmm.machine;
	return (gmm->wanted || gmm_emm_attached(gmm)) && !ue->gmm.cs_left_to_mm && ue_may_use(ue, SERVICE_GPRS) &&
	       combines(ue);
}

static bool in_registered_area(const struct ue *ue)
{
	return sim_updated_in(&ue->sim, SERVICE_GPRS, &ue->cell.area);
}

/* With never-adopts-new-tlli it keeps sending on the old TLLI, and only receives on the new one. */
static void use_local_tlli(struct ue *ue, uint32_t local)
{
	uint32_t previous = ue->identities.tlli;
	bool changes = ue->identities.has_tlli && previous != local;
	link_use_tlli(ue, local);
	if (changes && on_gb(ue) && fault_shows(&ue->faults, FAULT_NEVER_ADOPT_TLLI))
		link_use_tlli(ue, previous);
}

/* 4.7.1.4.1: a random TLLI with no P-TMSI, and a foreign one until the P-TMSI is known to be good in this area. */
static void choose_tlli(struct ue *ue, enum gprs_tlli_type type)
{
	if (!sim_has_temporary(&ue->sim, SERVICE_GPRS)) {
		if (!ue->identities.has_tlli ||
		    (gprs_tlli_type(ue->identities.tlli) != TLLI_RANDOM && !ue->gmm.keeps_tlli))
			link_use_tlli(ue, RANDOM_TLLI | (random_next(&ue->random) & RANDOM_TLLI_BITS));
		return;
	}
	ue->gmm.keeps_tlli = false;
	(type == TLLI_LOCAL ? use_local_tlli : link_use_tlli)(ue, gprs_tmsi2tlli(stored(ue)->temporary.tmsi, type));
}

static void add_signature(struct ue *ue, struct nas_message *message)
{
	if (stored(ue)->has_signature)
		msg_set_bytes(message, FIELD_SIGNATURE, (struct bytes){ stored(ue)->signature, SIGNATURE_LENGTH });
}

/* Adds what an attach and a routing area update both say. */
static void send_request(struct ue *ue, struct uplink *request)
{
	struct area old = sim_old_area(&ue->sim, SERVICE_GPRS);
	bool later_ies = ue_follows(ue, SINCE_IDENTITY_TYPES);
	bool combines_on_lte = ue->config->pics.lte && ue->combined_eps;
	msg_set_number(&request->message, FIELD_FOLLOW_ON, gmm_emm_wants_connection(ue, machine(ue)));
	msg_set_number(&request->message, FIELD_CKSN, stored(ue)->key_number);
	msg_set_area(&request->message, FIELD_RAI, &old);
	add_signature(ue, &request->message);
	if (later_ies && sim_has_temporary(&ue->sim, SERVICE_GPRS))
		msg_set_word(&request->message, FIELD_PTMSI_TYPE, "native");
	gmm_emm_add_cs_identity(ue, machine(ue), &request->message, later_ies && combines_on_lte);
	link_send_request(ue, request);
}

/* 4.7.3.1.1, 4.7.3.2.1 */
static void send_attach(struct ue *ue)
{
	struct uplink request;
	const char *type = "gprs";
	bool names_mm = on_gb(ue) && !ue_follows(ue, SINCE_NO_ATTACH_WHILE_IMSI_ATTACHED);
	if (machine(ue)->combined)
		type = names_mm && ue->mm.attachment == CS_ATTACHED_BY_MM ? "while-imsi-attached" : "combined";
	ue->gmm.replaced_ptmsi_valid = false;
	choose_tlli(ue, TLLI_FOREIGN);
	uplink_init(&request, NAS_GMM, MSG_ATTACH_REQUEST, UE_CAUSE_REGISTRATION);
	msg_set_word(&request.message, FIELD_ATTACH_TYPE, type);
	msg_set_identity(&request.message, FIELD_IDENTITY, sim_identity(&ue->sim, SERVICE_GPRS));
	send_request(ue, &request);
}

/* 4.7.5.1.1, 4.7.5.2.1 */
static void send_update(struct ue *ue, const char *update_type)
{
	struct uplink request;
	choose_tlli(ue, in_registered_area(ue) ? TLLI_LOCAL : TLLI_FOREIGN);
	uplink_init(&request, NAS_GMM, MSG_ROUTING_AREA_UPDATE_REQUEST, UE_CAUSE_REGISTRATION);
	msg_set_word(&request.message, FIELD_UPDATE_TYPE, update_type);
	if (on_iu(ue) && sim_has_temporary(&ue->sim, SERVICE_GPRS))
		msg_set_identity(&request.message, FIELD_PTMSI, &stored(ue)->temporary);
	if (machine(ue)->drx_changed)
		msg_set_bytes(&request.message, FIELD_DRX, capability_drx(true));
	send_request(ue, &request);
}

/* 9.4.5.2 has had the P-TMSI and its signature since R99. */
static bool detach_names_ptmsi(const struct ue *ue)
{
	return (on_iu(ue) || ue_follows(ue, RELEASE_99)) && sim_has_temporary(&ue->sim, SERVICE_GPRS);
}

/* 4.7.4.1.1 */
static void send_detach(struct ue *ue, bool power_off)
{
	struct uplink request;
	uplink_init(&request, NAS_GMM, MSG_DETACH_REQUEST, UE_CAUSE_DETACH);
	msg_set_word(&request.message, FIELD_DETACH_TYPE, gmm_emm_detach_type(machine(ue), "gprs"));
	msg_set_number(&request.message, FIELD_POWER_OFF, power_off);
	if (detach_names_ptmsi(ue)) {
		msg_set_identity(&request.message, FIELD_PTMSI, &stored(ue)->temporary);
		add_signature(ue, &request.message);
	}
	link_send(ue, &request);
}

/* 4.7.1.3: the signature is used up. */
static void detached(struct ue *ue)
{
	if (detach_names_ptmsi(ue))
		stored(ue)->has_signature = false;
}

/* Takes the routing area, and the P-TMSI and the signature if they are there. True if there was a P-TMSI. */
static bool take_identity(struct ue *ue, const struct nas_message *message)
{
	const struct nas_value *ptmsi = msg_get(message, FIELD_PTMSI);
	struct bytes signature = msg_bytes(message, FIELD_SIGNATURE);
	bool given = ptmsi && ptmsi->identity.type == IDENTITY_TMSI;

	sim_register(&ue->sim, SERVICE_GPRS, &msg_get(message, FIELD_RAI)->area);
	if (given && !same_identity(&ptmsi->identity, &stored(ue)->temporary) &&
	    common_takes_identity(ue, SERVICE_GPRS, &ptmsi->identity)) {
		ue->gmm.replaced_ptmsi = stored(ue)->temporary;
		ue->gmm.replaced_ptmsi_valid = on_gb(ue);
		stored(ue)->temporary = ptmsi->identity;
	}
	if (signature.length == SIGNATURE_LENGTH && sim_has_temporary(&ue->sim, SERVICE_GPRS)) {
		stored(ue)->has_signature = true;
		memcpy(stored(ue)->signature, signature.data, SIGNATURE_LENGTH);
	}
	choose_tlli(ue, TLLI_LOCAL);
	return given;
}

/* 4.7.2.7: the default stands in for a value that is absent, deactivated or unprotected. */
static void take_t3302(struct ue *ue, const struct nas_message *message)
{
	uint32_t seconds = msg_number(message, FIELD_T3302, NAS_TIMER_OFF);
	ue->timers[T3302].seconds =
		seconds == NAS_TIMER_OFF || integrity_lacking(ue, DOMAIN_PS) ? TIMER_DEFAULT : seconds;
}

/* 4.7.2.2: an unprotected message cannot lengthen T3312. */
static void take_t3312(struct ue *ue, const struct nas_message *accept)
{
	uint32_t seconds = gmm_emm_periodic_value(ue, msg_number(accept, FIELD_PERIODIC_TIMER, 0));
	if (!integrity_lacking(ue, DOMAIN_PS) || seconds <= ue->timers[T3312].seconds)
		ue->timers[T3312].seconds = seconds;
}

/* 4.7.2.1.1. The device proposes no value, so an accept without one means the default. */
static void take_ready_timer(struct ue *ue, const struct nas_message *accept)
{
	uint32_t seconds = msg_number(accept, FIELD_READY_TIMER, TIMER_DEFAULT);
	if (seconds != TIMER_DEFAULT && fault_shows(&ue->faults, FAULT_IGNORE_READY_TIMER))
		seconds = TIMER_DEFAULT;
	bool changes = seconds != ue->timers[T3314].seconds;
	ue->timers[T3314].seconds = seconds;
	if (changes && on_gb(ue))
		timer_start(ue, T3314);
}

static void send_empty_frame(struct ue *ue, enum ue_cause cause)
{
	link_transmit(ue, DOMAIN_PS, cause, (struct bytes){ 0 });
}

static void accepted(struct ue *ue, const struct nas_message *accept, bool attach)
{
	stored(ue)->has_signature = false; /* 4.7.1.3 */
	bool confirm = take_identity(ue, accept);
	selection_permit(ue, SERVICE_GPRS, &stored(ue)->area);
	if (gmm_emm_accepts_cs(ue, machine(ue), accept)) {
		sim_register(&ue->sim, SERVICE_CS, &stored(ue)->area);
		confirm |= common_take_tmsi(ue, msg_get(accept, FIELD_IDENTITY));
	}
	take_t3312(ue, accept);
	take_ready_timer(ue, accept);
	take_t3302(ue, accept);
	ue->gmm.cell_notification = msg_number(accept, FIELD_CELL_NOTIFICATION, false);
	if (ue->ps.connected && !msg_number(accept, FIELD_FOLLOW_ON, true))
		timer_start(ue, T3340); /* 4.7.1.9 b */

	if (confirm)
		link_send_bare(ue, NAS_GMM, attach ? MSG_ATTACH_COMPLETE : MSG_ROUTING_AREA_UPDATE_COMPLETE);
	else if (on_gb(ue) && msg_number(accept, FIELD_READY_TIMER, 0) &&
		 !msg_number(accept, FIELD_FORCE_TO_STANDBY, false) &&
		 !fault_shows(&ue->faults, FAULT_NO_INITIAL_CELL_UPDATE))
		send_empty_frame(ue, /* 4.7.2.1.1: applies the new READY timer, which an LLC NULL frame would not */
				 fault_shows(&ue->faults, FAULT_WRONG_CELL_UPDATE_FRAME) ? UE_CAUSE_CELL_NOTIFICATION
											 : UE_CAUSE_SIGNALLING);
	if (!attach && fault_shows(&ue->faults, FAULT_UPDATE_TWICE))
		timer_start_for(ue, T_RESTLESS, 0);
}

/* 4.7.3.2.5, 4.7.5.1.5, 4.7.5.2.5: in mode A, MM takes over after the fifth failure. In mode B it does after a failed
 * update, and after a failed attach only with ue.update_after_five. */
static void gave_up(struct ue *ue, bool attach)
{
	ue->gmm.cs_left_to_mm = !attach || ue_in_mode_a(ue) || ue->config->ue.update_after_five;
}

static void start_back_off(struct ue *ue)
{
	timer_start(ue, T3302);
}

/* 4.7.13.1. A page is answered with the P-TMSI that it had. */
static void send_service_request(struct ue *ue)
{
	struct uplink request;
	bool answers_page = machine(ue)->answers_page;
	const struct identity *identity = answers_page ? &ue->gmm.paged_as : &stored(ue)->temporary;
	if (ue->gmm.replaced_ptmsi.type != IDENTITY_NONE && fault_shows(&ue->faults, FAULT_SERVICE_REQUEST_OLD_PTMSI))
		identity = &ue->gmm.replaced_ptmsi;
	uplink_init(&request, NAS_GMM, MSG_SERVICE_REQUEST,
		    answers_page ? UE_CAUSE_PAGING_RESPONSE : UE_CAUSE_SIGNALLING);
	msg_set_number(&request.message, FIELD_CKSN, stored(ue)->key_number);
	msg_set_word(&request.message, FIELD_SERVICE_TYPE, answers_page ? "paging-response" : "signalling");
	msg_set_identity(&request.message, FIELD_IDENTITY, identity);
	link_send(ue, &request);
}

/* It has no PDP context, so asking for one is what it has to send. */
static bool send_data(struct ue *ue)
{
	if (on_iu(ue) && !ue->ps.secured)
		return false;
	session_request_pdp_context(ue);
	return true;
}

/* 4.7.9.1.1 */
static void answer_page(struct ue *ue, const struct identity *identity)
{
	if (on_iu(ue)) {
		ue->gmm.paged_as = *identity;
		gmm_emm_request_service(ue, &gmm_protocol, true);
		return;
	}
	if (!gmm_emm_attached(machine(ue)) && identity->type == IDENTITY_TMSI)
		link_use_tlli(ue, gprs_tmsi2tlli(identity->tmsi, TLLI_LOCAL));
	congestion_stop(ue, DOMAIN_PS);
	send_empty_frame(ue, UE_CAUSE_PAGING_RESPONSE);
}

/* 4.7.5.1: it backs off from an update in the routing area that it has stored. */
static bool page_brings_update(struct ue *ue)
{
	return machine(ue)->state == REGISTERED && congestion_holds(ue, DOMAIN_PS) &&
	       stored(ue)->status == NOT_UPDATED && same_routing_area(&stored(ue)->area, &ue->cell.area);
}

/* 4.7.9.1.2: a page with the IMSI aborts a running procedure only on Iu. */
static void paged_by_imsi(struct ue *ue)
{
	enum gmm_emm_state state = machine(ue)->state;
	bool heeded = state == REGISTERED ? !ue->ps.connected : state != DEREGISTERED && on_iu(ue);
	if (heeded && ue_may_use(ue, SERVICE_GPRS))
		gmm_emm_paged_by_imsi(ue, &gmm_protocol);
}

static void paged(struct ue *ue, const struct identity *identity)
{
	/* 4.7.13: a service request is only for a device that is updated in this area */
	bool reachable = machine(ue)->state == REGISTERED && ue_may_use(ue, SERVICE_GPRS) &&
			 (on_gb(ue) || in_registered_area(ue));
	bool replaced = same_identity(identity, &ue->gmm.replaced_ptmsi);
	bool mine = same_identity(identity, &stored(ue)->temporary) ||
		    (replaced && ue->gmm.replaced_ptmsi_valid && gmm_emm_attached(machine(ue)));
	if (ue->gmm.suspended)
		return;
	if (same_identity(identity, &ue->sim.imsi))
		paged_by_imsi(ue);
	if (identity->type == IDENTITY_IMSI || ue->ps.connected)
		return;
	if (mine && page_brings_update(ue))
		gmm_emm_update_for_page(ue, &gmm_protocol);
	else if (common_answers_page(ue, DOMAIN_PS, reachable && mine) ||
		 (mine && !gmm_emm_attached(machine(ue)) && fault_shows(&ue->faults, FAULT_ANSWER_PAGE_DETACHED)) ||
		 (reachable && replaced && !mine && fault_shows(&ue->faults, FAULT_ANSWER_OLD_PTMSI)))
		answer_page(ue, identity);
}

/* In READY (4.7.2.1.1), and in the middle of a procedure (4.7.3.1.5 e, 4.7.4.1.4 e, 4.7.5.1.5 f). */
static void update_cell(struct ue *ue)
{
	enum gmm_emm_state state = machine(ue)->state;
	if (!on_gb(ue) || state == DEREGISTERED || !ue_may_use(ue, SERVICE_GPRS) ||
	    (state == REGISTERED && !in_registered_area(ue)))
		return;
	bool due = state != REGISTERED || gmm_ready_timer_runs(ue);
	if (due ? fault_shows(&ue->faults, FAULT_NO_CELL_UPDATE)
		: !fault_shows(&ue->faults, FAULT_CELL_UPDATE_IN_STANDBY))
		return;
	bool null_frame = ue->gmm.cell_notification != fault_shows(&ue->faults, FAULT_WRONG_CELL_UPDATE_FRAME);
	send_empty_frame(ue, null_frame ? UE_CAUSE_CELL_NOTIFICATION : UE_CAUSE_SIGNALLING);
	if (null_frame && fault_shows(&ue->faults, FAULT_NULL_FRAME_RESTARTS_READY))
		gmm_frame_sent(ue);
}

static void entered_area(struct ue *ue, const struct fsm_event *event)
{
	/* 4.4.1 e: MM updates the location while T3346 holds the combined update back */
	ue->gmm.cs_left_to_mm =
		congestion_holds(ue, DOMAIN_PS) && gmm_emm_attached(machine(ue)) && ue->mm.attachment != CS_DETACHED;
	if (event->foreign_plmn)
		ue->timers[T3302].seconds = TIMER_DEFAULT; /* 4.7.2.7 */
}

static bool any_state(struct ue *ue, const struct fsm_event *event)
{
	if (event->kind == ON_NEW_AREA && machine(ue)->state == REGISTERED &&
	    fault_shows(&ue->faults, FAULT_NO_UPDATE_IN_NEW_AREA))
		stored(ue)->area = ue->cell.area;
	if (is_message(event, MSG_AUTHENTICATION_AND_CIPHERING_REQUEST)) {
		authentication_answer(ue, SERVICE_GPRS, event->message);
	} else if (is_message(event, MSG_PTMSI_REALLOCATION_COMMAND) && gmm_emm_attached(machine(ue))) {
		take_identity(ue, event->message); /* 4.7.6.2 */
		link_send_bare(ue, NAS_GMM, MSG_PTMSI_REALLOCATION_COMPLETE);
	} else if (event->kind == ON_NEW_CELL) {
		update_cell(ue);
	} else if (event->kind == ON_NEW_AREA) {
		entered_area(ue, event);
	} else if (is_timeout(event, T3302)) {
		ue->gmm.cs_left_to_mm = false;
	} else {
		return is_message(event, MSG_GMM_INFORMATION);
	}
	return true;
}

const struct gmm_emm_protocol gmm_protocol = {
	.service = SERVICE_GPRS,
	.protocol = NAS_GMM,
	/* 4.1.3.1.1 */
	.null_state_name = "GMM-NULL",
	.state_names = { [DEREGISTERED] = "GMM-DEREGISTERED",
			 [REGISTERED_INITIATED] = "GMM-REGISTERED-INITIATED",
			 [REGISTERED] = "GMM-REGISTERED",
			 [AREA_UPDATING_INITIATED] = "GMM-ROUTING-AREA-UPDATING-INITIATED",
			 [SERVICE_REQUEST_INITIATED] = "GMM-SERVICE-REQUEST-INITIATED",
			 [IMSI_DETACH_INITIATED] = "GMM-REGISTERED.IMSI-DETACH-INITIATED",
			 [DEREGISTERED_INITIATED] = "GMM-DEREGISTERED-INITIATED" },
	.guard = { [REGISTERED_INITIATED] = T3310,
		   [AREA_UPDATING_INITIATED] = T3330,
		   [SERVICE_REQUEST_INITIATED] = T3317,
		   [IMSI_DETACH_INITIATED] = T3321,
		   [DEREGISTERED_INITIATED] = T3321 },
	.retry = T3311,
	.back_off = T3302,
	.periodic = T3312,
	.await_release = T3340,
	.retransmits = true,
	.reallocation = MSG_PTMSI_REALLOCATION_COMMAND,
	.update_accept = MSG_ROUTING_AREA_UPDATE_ACCEPT,
	.update_reject = MSG_ROUTING_AREA_UPDATE_REJECT,
	.plain_update = "ra",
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
	.rejected = take_t3302,
	.gave_up = gave_up,
	.start_back_off = start_back_off,
	.paged = paged,
	.any_state = any_state,
};

void gmm_handle(struct ue *ue, const struct fsm_event *event)
{
	gmm_emm_handle(ue, &gmm_protocol, event);
	/* 4.7.2.1.1: force to standby takes effect once the answer is out; within a procedure, the last one counts */
	bool settled = machine(ue)->state == REGISTERED || machine(ue)->state == DEREGISTERED;
	if (settled && event->kind == ON_MESSAGE && msg_defines(event->message, FIELD_FORCE_TO_STANDBY) &&
	    msg_number(event->message, FIELD_FORCE_TO_STANDBY, false) && timer_running(ue, T3314) &&
	    !fault_shows(&ue->faults, FAULT_IGNORE_FORCE_TO_STANDBY))
		timer_stop(ue, T3314);
}

void gmm_frame_sent(struct ue *ue)
{
	timer_start(ue, T3314);
}

/* 4.7.1.5.1: the network has shown that it knows the new P-TMSI. */
void gmm_frame_received(struct ue *ue, uint32_t tlli)
{
	if (tlli != ue->identities.tlli || gprs_tlli_type(tlli) != TLLI_LOCAL)
		return;
	ue->gmm.replaced_ptmsi_valid = false;
	link_forget_old_tlli(ue);
}

bool gmm_ready_timer_runs(const struct ue *ue)
{
	return on_gb(ue) && (timer_running(ue, T3314) || ue->timers[T3314].seconds == NAS_TIMER_OFF);
}

/* 44.018 3.4.25.2 */
void gmm_suspend(struct ue *ue, bool paged_for_call)
{
	struct uplink request;
	uint8_t tlli[4];
	if (!on_gb(ue) || ue->mode != MODE_B || !gmm_emm_attached(machine(ue)) || !ue->cell.gprs)
		return;
	ue->gmm.suspended = true;
	authentication_stop_waiting(ue, SERVICE_GPRS); /* table 11.3 */
	osmo_store32be(ue->identities.tlli, tlli);
	uplink_init(&request, NAS_RR, MSG_GPRS_SUSPENSION_REQUEST, UE_CAUSE_SIGNALLING);
	msg_set_bytes(&request.message, FIELD_TLLI, (struct bytes){ tlli, sizeof(tlli) });
	msg_set_area(&request.message, FIELD_RAI, &stored(ue)->area);
	msg_set_number(&request.message, FIELD_CAUSE,
		       paged_for_call ? SUSPENDED_FOR_TERMINATING_CALL : SUSPENDED_FOR_LOCATION_UPDATE);
	link_send(ue, &request);
}

/* 23.060 16.2.1.1: with no acknowledgement, a routing area update resumes GPRS. */
void gmm_resume(struct ue *ue, bool acknowledged)
{
	if (ue->gmm.suspended && !acknowledged && gmm_emm_attached(machine(ue)))
		machine(ue)->update_due = true;
	ue->gmm.suspended = false;
}
