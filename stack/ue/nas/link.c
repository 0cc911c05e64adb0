/* Uplink: completes a message, applies faults and manners, encodes it and hands it to the access stratum. */
#include "stack/ue/nas/link.h"

#include "stack/ue/device.h"
#include "stack/ue/faults/actions.h"
#include "stack/ue/nas/capability.h"
#include "stack/ue/nas/emm_security.h"

#include <string.h>

#define MAX_IN_FLIGHT 32
#define REPEAT_DELAY_ON_LTE MILLISECONDS(500)

struct link *link_of(struct ue *ue, enum domain domain)
{
	return domain == DOMAIN_CS ? &ue->cs : &ue->ps;
}

bool link_is_connectionless(const struct ue *ue, enum domain domain)
{
	return domain == DOMAIN_PS && serving_rat(ue)->gb_mode;
}

void uplink_init(struct uplink *uplink, enum nas_protocol protocol, enum nas_message_id id, enum ue_cause cause)
{
	const struct nas_message_def *def = msg_find(protocol, UPLINK, id);
	OSMO_ASSERT(def);
	nas_init(&uplink->message, def);
	uplink->cause = cause;
}

void link_tell_identities(struct ue *ue, enum rat rat, enum service service)
{
	const struct registration *registration = &ue->sim.registrations[service];
	ue->identities.temporary = registration->temporary;
	ue->identities.area = registration->area;
	if (registration->temporary.type == IDENTITY_GUTI && ue->ps.connected &&
	    fault_shows(&ue->faults, FAULT_WRONG_S_TMSI))
		ue->identities.temporary.tmsi ^= 0xbad00;
	if (registration->temporary.type == IDENTITY_GUTI && ue->ps.connected &&
	    fault_shows(&ue->faults, FAULT_WRONG_S_TMSI_PRESENCE)) {
		/* The access stratum gives it to register only in the area where it got it. */
		if (area_equal(&registration->area, &ue->cell.area))
			ue->identities.temporary.type = IDENTITY_NONE;
		ue->identities.area = ue->cell.area;
	}
	if (rat_of(rat)->iu_mode && ue->ps.connected && ue->gmm.replaced_ptmsi.type == IDENTITY_TMSI &&
	    fault_shows(&ue->faults, FAULT_RRC_OLD_PTMSI))
		ue->identities.temporary = ue->gmm.replaced_ptmsi;
	ue->identities.fixed_reference = rat_of(rat)->gb_mode && fault_shows(&ue->faults, FAULT_FIXED_RANDOM_REFERENCE);
	ue->identities.other_cell =
		!rat_of(rat)->gb_mode && fault_shows(&ue->faults, FAULT_CONNECT_THROUGH_OTHER_CELL);
	ue->access[rat]->set_identities(ue->access[rat], &ue->identities);
}

static void tell_tllis(struct ue *ue)
{
	for_each_rat(rat)
		if (ue->access[rat] && rat_of(rat)->gb_mode)
			link_tell_identities(ue, rat, SERVICE_GPRS);
}

void link_use_tlli(struct ue *ue, uint32_t tlli)
{
	struct ue_identities *identities = &ue->identities;
	if (identities->has_tlli && identities->tlli == tlli)
		return;
	identities->has_old_tlli = identities->has_tlli;
	identities->old_tlli = identities->tlli;
	identities->has_tlli = true;
	identities->tlli = tlli;
	tell_tllis(ue);
}

void link_forget_old_tlli(struct ue *ue)
{
	if (!ue->identities.has_old_tlli)
		return;
	ue->identities.has_old_tlli = false;
	tell_tllis(ue);
}

void link_transmit(struct ue *ue, enum domain domain, enum ue_cause cause, struct bytes octets)
{
	struct ue_access *access = ue->access[ue->cell.rat];
	struct link *link = link_of(ue, domain);

	if (!ue->cell.on || link->in_flight >= MAX_IN_FLIGHT)
		return;
	if (link_is_connectionless(ue, domain)) {
		if (cause != UE_CAUSE_CELL_NOTIFICATION)
			gmm_frame_sent(ue);
	} else if (!link->connected) {
		link->connected = true;
		link_tell_identities(ue, ue->cell.rat, domain == DOMAIN_CS ? SERVICE_CS : gmm_emm_serving(ue)->service);
		cause = fault_establishment_cause(&ue->faults, cause);
	}
	link->in_flight++;
	access->send(access, domain, cause, octets);
}

/* False if a fault keeps the message back. */
static bool prepare(struct ue *ue, struct nas_message *message)
{
	capability_fill(ue, message);
	fault_before_send(ue, message);
	/* 24.007 11.2.3.2.3: modulo 2 before R99 */
	if (message->def->protocol == NAS_MM)
		msg_set_number(message, FIELD_SEQUENCE,
			       ue->cs.sequence++ % (ue->config->pics.release < RELEASE_99 ? 2 : 4));
	return fault_tamper(&ue->faults, message, ue->cell.rat, &ue->sim.imsi);
}

static void encode_and_send(struct ue *ue, const struct uplink *uplink)
{
	const struct nas_message *message = &uplink->message;
	enum nas_protocol protocol = message->def->protocol;
	struct bytes later = capability_later_ies(ue, message);
	uint8_t octets[MAX_UPLINK];
	struct error error;
	size_t length;

	if (!nas_encode(message, octets, sizeof(octets) - later.length, &length, &error)) {
		event_log(false, "the reference device cannot encode %s: %s", message->def->label, error.text);
		return;
	}
	if (later.length)
		memcpy(octets + length, later.data, later.length);
	struct bytes encoded = { octets, fault_mangle(&ue->faults, message, octets, length + later.length) };
	if (protocol == NAS_EMM || protocol == NAS_ESM)
		emm_security_send(ue, uplink, encoded);
	else
		link_transmit(ue, protocol == NAS_MM || protocol == NAS_RR ? DOMAIN_CS : DOMAIN_PS, uplink->cause,
			      encoded);
}

void link_send(struct ue *ue, struct uplink *uplink)
{
	if (prepare(ue, &uplink->message))
		encode_and_send(ue, uplink);
	fault_after_send(ue, uplink);
}

void link_send_again(struct ue *ue, const struct uplink *uplink)
{
	encode_and_send(ue, uplink);
}

void link_send_request(struct ue *ue, struct uplink *uplink)
{
	if (!prepare(ue, &uplink->message))
		return;
	encode_and_send(ue, uplink);
	if (ue->config->ue.repeat_request) {
		ue->repeated = *uplink;
		/* On LTE a prompt repeat would cross a reject, and look like an attempt that ignores it. */
		if (serving_rat(ue)->has_emm)
			timer_start_for(ue, T_REPEAT, REPEAT_DELAY_ON_LTE);
		else
			timer_start(ue, T_REPEAT);
	}
}

void link_repeat(struct ue *ue, const struct fsm_event *event)
{
	enum gmm_emm_state state = gmm_emm_serving_state(ue);
	if (is_timeout(event, T_REPEAT) && (state == REGISTERED_INITIATED || state == AREA_UPDATING_INITIATED))
		encode_and_send(ue, &ue->repeated);
}

void link_send_bare(struct ue *ue, enum nas_protocol protocol, enum nas_message_id id)
{
	struct uplink uplink;
	uplink_init(&uplink, protocol, id, UE_CAUSE_SIGNALLING);
	link_send(ue, &uplink);
}

void link_send_cause(struct ue *ue, enum nas_protocol protocol, enum nas_message_id id, uint8_t cause)
{
	struct uplink uplink;
	uplink_init(&uplink, protocol, id, UE_CAUSE_SIGNALLING);
	msg_set_number(&uplink.message, FIELD_CAUSE, cause);
	link_send(ue, &uplink);
}

enum nas_message_id status_message(enum nas_protocol protocol)
{
	static const enum nas_message_id ids[] = {
		[NAS_MM] = MSG_MM_STATUS, [NAS_GMM] = MSG_GMM_STATUS, [NAS_RR] = MSG_RR_STATUS,
		[NAS_SM] = MSG_SM_STATUS, [NAS_EMM] = MSG_EMM_STATUS, [NAS_ESM] = MSG_ESM_STATUS,
	};
	return ids[protocol];
}

void link_send_status(struct ue *ue, enum nas_protocol protocol, uint8_t cause)
{
	link_send_cause(ue, protocol, status_message(protocol), cause);
}

void link_closed(struct ue *ue, enum domain domain)
{
	if (link_of(ue, domain)->connected) {
		enum service service = domain == DOMAIN_CS ? SERVICE_CS : gmm_emm_serving(ue)->service;
		authentication_forget(ue, service);
		authentication_stop_waiting(ue, service);
	}
	*link_of(ue, domain) = (struct link){ 0 };
	if (domain == DOMAIN_CS)
		return;
	ue->emm.secure_exchange = false;
	timer_stop(ue, T3340);
	timer_stop(ue, T3440);
	timer_stop(ue, T_REPEAT);
}

void link_abort(struct ue *ue, enum domain domain)
{
	struct ue_access *access = ue->access[ue->cell.rat];
	const struct link *link = link_of(ue, domain);
	if (link->connected || link->in_flight)
		access->abort(access, domain);
	link_closed(ue, domain);
}
