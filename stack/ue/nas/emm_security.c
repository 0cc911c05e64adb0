/* The device's side of EPS NAS security (24.301 4.4, 5.4.2, 5.4.3). */
#include "stack/ue/nas/emm_security.h"

#include "stack/ue/device.h"
#include "stack/ue/nas/capability.h"
#include "stack/ue/nas/serving.h"

#include <string.h>

#define HEADER_LENGTH 6
#define EIA0 0
#define EIA2 2
#define CAUSE_CAPABILITIES_MISMATCH 23
#define CAUSE_SECURITY_MODE_REJECTED 24

static void send_protected(struct ue *ue, enum eps_header header, enum ue_cause cause, struct bytes plain)
{
	uint8_t wire[MAX_UPLINK + HEADER_LENGTH];
	/* 33.401 7.2.6.2: KeNB comes from the message that opened the connection, or from a later security mode */
	if (!ue->ps.connected || header == EPS_CIPHERED_NEW_CONTEXT)
		ue->emm.kenb_count = ue->sim.eps.uplink_count;
	size_t length = eps_protect(&ue->sim.eps, header, UPLINK, plain, wire);
	if (fault_shows(&ue->faults, FAULT_COUNT_SKIPS))
		ue->sim.eps.uplink_count++;
	if (fault_shows(&ue->faults, FAULT_WRONG_MAC))
		wire[3] ^= 0xff; /* within the MAC of both kinds of header */
	link_transmit(ue, DOMAIN_PS, cause, (struct bytes){ wire, length });
}

void emm_security_send(struct ue *ue, const struct uplink *uplink, struct bytes plain)
{
	bool attach = msg_is(&uplink->message, MSG_ATTACH_REQUEST);
	bool request = attach || msg_is(&uplink->message, MSG_TRACKING_AREA_UPDATE_REQUEST);
	/* 4.4.5: these two are never ciphered */
	enum eps_header header = ue->emm.secure_exchange && !request ? EPS_CIPHERED : EPS_INTEGRITY;
	if (header == EPS_CIPHERED && !ue->emm.confirming_context &&
	    fault_shows(&ue->faults, FAULT_NO_CIPHERING_HEADER))
		header = EPS_INTEGRITY;
	if (ue->emm.confirming_context)
		header = EPS_CIPHERED_NEW_CONTEXT;
	if (request) {
		memcpy(ue->emm.request, plain.data, plain.length);
		ue->emm.request_length = plain.length;
	}
	if (ue->sim.eps.valid && !(attach && fault_shows(&ue->faults, FAULT_UNPROTECTED_ATTACH)))
		send_protected(ue, header, uplink->cause, plain);
	else
		link_transmit(ue, DOMAIN_PS, uplink->cause, plain);
}

void emm_security_send_service_request(struct ue *ue, enum ue_cause cause)
{
	/* Only a fault gets here with no context. */
	static const uint8_t keyless[] = { EPS_SERVICE_REQUEST << 4 | PDISC_EMM, NO_KEY << 5, 0, 0 };
	if (!ue->sim.eps.valid) {
		link_transmit(ue, DOMAIN_PS, cause, (struct bytes){ keyless, sizeof(keyless) });
		return;
	}
	uint8_t ksi = ue->sim.eps.ksi;
	if (fault_shows(&ue->faults, FAULT_WRONG_SERVICE_KSI))
		ue->sim.eps.ksi = (ksi + 1) % NO_KEY;
	send_protected(ue, EPS_SERVICE_REQUEST, cause, (struct bytes){ 0 });
	ue->sim.eps.ksi = ksi;
}

void emm_security_authenticate(struct ue *ue, const struct nas_message *request)
{
	const struct auth_vector *vector = authentication_answer(ue, SERVICE_EPS, request);
	if (!vector)
		return;
	eps_derive_kasme(vector, &ue->cell.area.plmn, ue->emm.fresh_kasme);
	ue->emm.fresh_ksi = msg_number(request, FIELD_KSI, NO_KEY);
	ue->emm.has_fresh_key = true;
}

bool emm_security_has_kenb(const struct ue *ue, struct bytes key)
{
	uint8_t kenb[32];
	if (!ue->sim.eps.valid || key.length != sizeof(kenb))
		return false;
	/* It cannot know whether the network had heard the repeat of its request when it made the key. */
	for (uint32_t later = 0; later <= ue->config->ue.repeat_request; later++) {
		eps_derive_kenb(&ue->sim.eps, ue->emm.kenb_count + later, kenb);
		if (!memcmp(kenb, key.data, sizeof(kenb)))
			return true;
	}
	return false;
}

/* The context that a SECURITY MODE COMMAND names. False if the device has no such key or algorithm. */
static bool commanded_context(struct ue *ue, const struct nas_message *command, struct eps_context *context)
{
	const struct eps_context *current = &ue->sim.eps;
	uint8_t ksi = msg_number(command, FIELD_KSI, NO_KEY);
	uint8_t eea = msg_number(command, FIELD_CIPHERING, 0), eia = msg_number(command, FIELD_INTEGRITY, 0);
	if (eia == EIA0 && fault_shows(&ue->faults, FAULT_ACCEPT_NULL_INTEGRITY))
		eia = EIA2;
	if (ue->emm.has_fresh_key && ksi == ue->emm.fresh_ksi)
		return eps_context_init(context, ue->emm.fresh_kasme, ksi, eea, eia);
	if (!current->valid || ksi != current->ksi || !eps_context_init(context, current->kasme, ksi, eea, eia))
		return false;
	context->uplink_count = current->uplink_count;
	context->downlink_count = current->downlink_count;
	return true;
}

/* 5.4.3.3: if the network hashed another request than the one that was sent, it gets the true one, now protected. */
static void replay_if_altered(const struct ue *ue, const struct nas_message *command, struct nas_message *complete)
{
	enum gmm_emm_state state = ue->emm.machine.state;
	struct bytes theirs = msg_bytes(command, FIELD_HASH), request = { ue->emm.request, ue->emm.request_length };
	uint8_t ours[EPS_HASH_LENGTH];
	if (!ue_follows(ue, SINCE_HASH_MME) || theirs.length != sizeof(ours) ||
	    (state != REGISTERED_INITIATED && state != AREA_UPDATING_INITIATED))
		return;
	eps_hash_mme(request, ours);
	if (memcmp(ours, theirs.data, sizeof(ours)) != 0)
		msg_set_bytes(complete, FIELD_REPLAYED_MESSAGE, request);
}

/* 5.4.3.3, 5.4.3.5 */
static void security_mode(struct ue *ue, const struct nas_message *command, struct bytes wire)
{
	struct eps_context context;
	struct uplink complete;
	uint8_t plain[NAS_MAX_LENGTH], sent[5];
	size_t plain_length;

	authentication_forget(ue, SERVICE_EPS);
	authentication_stop_waiting(ue, SERVICE_EPS); /* table 10.2.1 */
	if (!commanded_context(ue, command, &context) ||
	    (eps_unprotect(&context, DOWNLINK, wire, plain, &plain_length) != INTEGRITY_VERIFIED &&
	     msg_number(command, FIELD_INTEGRITY, EIA0) != EIA0 && !fault_shows(&ue->faults, FAULT_ACCEPT_WRONG_MAC))) {
		link_send_cause(ue, NAS_EMM, MSG_SECURITY_MODE_REJECT, CAUSE_SECURITY_MODE_REJECTED);
		return;
	}
	struct bytes replayed = msg_bytes(command, FIELD_REPLAYED_CAPABILITY);
	size_t length = eps_replayed_capability(capability_ue_network(ue), capability_ms_network_on_lte(ue), sent);
	if ((replayed.length != length || memcmp(replayed.data, sent, length) != 0) &&
	    !fault_shows(&ue->faults, FAULT_ACCEPT_WRONG_CAPABILITIES)) {
		link_send_cause(ue, NAS_EMM, MSG_SECURITY_MODE_REJECT, CAUSE_CAPABILITIES_MISMATCH);
		return;
	}

	if (!context.uplink_count && fault_shows(&ue->faults, FAULT_NO_COUNT_RESET))
		context.uplink_count = ue->sim.eps.uplink_count + 1;
	ue->sim.eps = context;
	ue->sim.registrations[SERVICE_EPS].key_number = context.ksi;
	ue->emm.has_fresh_key = false;
	ue->emm.secure_exchange = true;
	uplink_init(&complete, NAS_EMM, MSG_SECURITY_MODE_COMPLETE, UE_CAUSE_SIGNALLING);
	if (msg_number(command, FIELD_IMEISV_REQUEST, false))
		msg_set_identity(&complete.message, FIELD_IMEISV, &ue_imeisv);
	replay_if_altered(ue, command, &complete.message);
	ue->emm.confirming_context = true;
	link_send(ue, &complete);
	ue->emm.confirming_context = false;
}

/* 4.4.4.2 */
static bool needs_no_integrity(const struct nas_message *message)
{
	static const enum nas_message_id ids[] = {
		MSG_AUTHENTICATION_REQUEST, MSG_AUTHENTICATION_REJECT,	     MSG_ATTACH_REJECT,
		MSG_DETACH_ACCEPT,	    MSG_TRACKING_AREA_UPDATE_REJECT, MSG_SERVICE_REJECT,
	};
	if (msg_is(message, MSG_IDENTITY_REQUEST))
		return msg_says(message, FIELD_IDENTITY_TYPE, "imsi");
	for (size_t i = 0; i < ARRAY_SIZE(ids); i++)
		if (msg_is(message, ids[i]))
			return !msg_defines(message, FIELD_CAUSE) ||
			       msg_number(message, FIELD_CAUSE, NO_CAUSE) != GMM_CAUSE_NOT_AUTH_FOR_CSG;
	return false;
}

void emm_security_receive(struct ue *ue, struct bytes wire)
{
	struct nas_message message;
	uint8_t plain[NAS_MAX_LENGTH];
	size_t length = 0;

	if (wire.length < 2 || wire.length > sizeof(plain))
		return;
	if (wire.data[0] == (EPS_INTEGRITY_NEW_CONTEXT << 4 | PDISC_EMM)) {
		if (nas_decode(&message, wire, DOWNLINK, NULL) == NAS_OK && msg_is(&message, MSG_SECURITY_MODE_COMMAND))
			security_mode(ue, &message, wire);
		return;
	}
	if (ue->emm.secure_exchange && wire.data[0] == (EPS_INTEGRITY << 4 | PDISC_EMM) &&
	    !fault_shows(&ue->faults, FAULT_ACCEPT_UNCIPHERED))
		return; /* 4.4.5: it should have been ciphered */

	enum integrity integrity = eps_unprotect(&ue->sim.eps, DOWNLINK, wire, plain, &length);
	if (integrity == INTEGRITY_VERIFIED) {
		ue->emm.secure_exchange = true;
	} else {
		bool waived = !ue->emm.secure_exchange &&
			      nas_decode(&message, (struct bytes){ plain, length }, DOWNLINK, NULL) == NAS_OK &&
			      needs_no_integrity(&message);
		if (!waived && !fault_shows(&ue->faults, integrity == INTEGRITY_NONE ? FAULT_ACCEPT_UNPROTECTED
										     : FAULT_ACCEPT_WRONG_MAC))
			return;
	}
	serving_receive(ue, DOMAIN_PS, (struct bytes){ plain, length });
}
