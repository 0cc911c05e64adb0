/* What MM, GMM and EMM do alike: identification, authentication and the causes that bar a device. */
#include "stack/ue/nas/common.h"

#include "stack/ue/device.h"
#include "stack/ue/faults/actions.h"

#include <string.h>

#define SRES_LENGTH 4
#define AUTN_LENGTH 16
#define AMF_OFFSET 6
#define SEPARATION_BIT 0x80
#define CAUSE_NON_EPS_AUTHENTICATION 26
#define CAUSE_OPTION_NOT_AUTHORIZED 35
#define CAUSE_SEVERE_NETWORK_FAILURE 42
#define FIRST_NEW_CELL_CAUSE 48
#define LAST_NEW_CELL_CAUSE 63

/* While it runs, a repeated challenge gets the stored RES. */
static const enum ue_timer_id res_timers[SERVICE_COUNT] = {
	[SERVICE_CS] = T3218, [SERVICE_GPRS] = T3316, [SERVICE_EPS] = T3416
};

/* Made up, from the test PLMN's digits. */
static const struct identity imei = { IDENTITY_IMEI, .digits = "001010000000010" };
const struct identity ue_imeisv = { IDENTITY_IMEISV, .digits = "0010100000000101" };

bool is_message(const struct fsm_event *event, enum nas_message_id id)
{
	return event->kind == ON_MESSAGE && msg_is(event->message, id);
}

bool is_timeout(const struct fsm_event *event, enum ue_timer_id timer)
{
	return event->kind == ON_TIMEOUT && event->timer == timer;
}

/* 24.008 4.3.3.2 and 4.7.8.2, 24.301 5.4.4.3 */
void common_identify(struct ue *ue, enum service service, const struct nas_message *request)
{
	struct uplink response;
	struct identity identity = ue->sim.imsi;
	if (msg_says(request, FIELD_IDENTITY_TYPE, "imei"))
		identity = imei;
	else if (msg_says(request, FIELD_IDENTITY_TYPE, "imeisv"))
		identity = ue_imeisv;
	else if (msg_says(request, FIELD_IDENTITY_TYPE, "tmsi"))
		identity = ue->sim.registrations[service].temporary;
	if (identity.type == IDENTITY_GUTI)
		identity = (struct identity){ IDENTITY_TMSI, .tmsi = identity.tmsi };
	uplink_init(&response, request->def->protocol, MSG_IDENTITY_RESPONSE, UE_CAUSE_SIGNALLING);
	msg_set_identity(&response.message, FIELD_IDENTITY, &identity);
	link_send(ue, &response);
}

/* Runs the SIM, unless the challenge is the one just answered. The cause of its refusal, or NO_CAUSE. */
static uint8_t run_challenge(struct ue *ue, enum service service, const struct nas_message *request,
			     uint8_t auts[AUTS_LENGTH])
{
	const struct sim_config *card = &ue->config->sim;
	struct auth_vector *last = &ue->challenges[service];
	struct bytes rand = msg_bytes(request, FIELD_RAND), autn = msg_bytes(request, FIELD_AUTN);
	bool usim = card->algorithm == SIM_XOR || card->algorithm == SIM_MILENAGE;
	struct auth_vector vector = { 0 };

	if (rand.length != sizeof(vector.rand) || (autn.length && autn.length != AUTN_LENGTH))
		return GMM_CAUSE_MAC_FAIL;
	if (usim && !autn.length && serving_rat(ue)->has_radio_security)
		return GMM_CAUSE_GSM_AUTH_UNACCEPT; /* 24.008 4.7.7.5.1 */
	if (service == SERVICE_EPS && (!autn.length || !(autn.data[AMF_OFFSET] & SEPARATION_BIT)))
		return CAUSE_NON_EPS_AUTHENTICATION; /* 24.301 5.4.2.6 */
	if (autn.length && fault_shows(&ue->faults, FAULT_REFUSE_GOOD_AUTN))
		return GMM_CAUSE_MAC_FAIL;
	if (!usim)
		autn = (struct bytes){ 0 }; /* a GSM SIM ignores the AUTN */

	if (autn.length && timer_running(ue, res_timers[service]) && !memcmp(rand.data, last->rand, rand.length) &&
	    !memcmp(autn.data, last->autn, autn.length))
		return NO_CAUSE;
	switch (auth_answer_challenge(card, rand.data, autn.length ? autn.data : NULL, &ue->sim.sqn, &vector, auts)) {
	case AUTH_MAC_FAILURE:
		return GMM_CAUSE_MAC_FAIL;
	case AUTH_SYNCH_FAILURE:
		return GMM_CAUSE_SYNC_FAIL;
	case AUTH_ACCEPTED:
		break;
	}
	memcpy(vector.rand, rand.data, rand.length);
	if (autn.length) {
		memcpy(vector.autn, autn.data, autn.length);
		timer_start(ue, res_timers[service]);
	} else {
		vector.res_length = 0;
		common_forget_challenge(ue, service);
	}
	*last = vector;
	return NO_CAUSE;
}

/* 24.008 has room for four octets, and an extension for the rest. */
static void add_res(struct nas_message *response, const struct auth_vector *vector)
{
	struct bytes res = { vector->res, vector->res_length };
	if (!res.length)
		res = (struct bytes){ vector->sres, SRES_LENGTH };
	if (response->def->protocol != NAS_EMM && res.length > SRES_LENGTH) {
		msg_set_bytes(response, FIELD_RES_EXTENSION,
			      (struct bytes){ res.data + SRES_LENGTH, res.length - SRES_LENGTH });
		res.length = SRES_LENGTH;
	}
	msg_set_bytes(response, FIELD_RES, res);
}

/* 24.008 4.3.2 and 4.7.7, 24.301 5.4.2 */
const struct auth_vector *common_authenticate(struct ue *ue, enum service service, const struct nas_message *request)
{
	const struct auth_vector *vector = &ue->challenges[service];
	struct registration *registration = &ue->sim.registrations[service];
	enum nas_protocol protocol = request->def->protocol;
	bool gmm = protocol == NAS_GMM;
	bool challenged = msg_get(request, FIELD_RAND); /* GMM may only set the ciphering mode */
	uint8_t auts[AUTS_LENGTH];
	struct uplink answer;

	uint8_t refusal = challenged ? run_challenge(ue, service, request, auts) : NO_CAUSE;
	if (refusal) {
		common_forget_challenge(ue, service); /* 24.008 4.3.2.5.1 and 4.7.7.5.1, 24.301 5.4.2.6 */
		uplink_init(&answer, protocol,
			    gmm ? MSG_AUTHENTICATION_AND_CIPHERING_FAILURE : MSG_AUTHENTICATION_FAILURE,
			    UE_CAUSE_SIGNALLING);
		msg_set_number(&answer.message, FIELD_CAUSE, refusal);
		if (refusal == GMM_CAUSE_SYNC_FAIL)
			msg_set_bytes(&answer.message, FIELD_AUTS, (struct bytes){ auts, sizeof(auts) });
		link_send(ue, &answer);
		return NULL;
	}

	uplink_init(&answer, protocol, gmm ? MSG_AUTHENTICATION_AND_CIPHERING_RESPONSE : MSG_AUTHENTICATION_RESPONSE,
		    UE_CAUSE_SIGNALLING);
	if (challenged)
		add_res(&answer.message, vector);
	if (challenged && service != SERVICE_EPS) {
		registration->key_number = msg_number(request, FIELD_CKSN, NO_KEY);
		memcpy(registration->ik, vector->ik, sizeof(registration->ik));
	}
	if (gmm)
		msg_set_number(&answer.message, FIELD_REFERENCE, msg_number(request, FIELD_REFERENCE, 0));
	if (gmm && msg_number(request, FIELD_IMEISV_REQUEST, false))
		msg_set_identity(&answer.message, FIELD_IMEISV, &ue_imeisv);
	link_send(ue, &answer);
	return challenged ? vector : NULL;
}

void common_forget_challenge(struct ue *ue, enum service service)
{
	timer_stop(ue, res_timers[service]);
}

/* 24.008 4.3.2.2 and 4.7.7.2, 24.301 5.4.2.3 */
void common_settle_challenge(struct ue *ue, const struct nas_message *message)
{
	static const struct {
		enum nas_protocol protocol;
		enum service service;
		enum nas_message_id id;
	} sequels[] = {
		{ NAS_RR, SERVICE_CS, MSG_CIPHERING_MODE_COMMAND },
		{ NAS_MM, SERVICE_CS, MSG_CM_SERVICE_ACCEPT },
		{ NAS_MM, SERVICE_CS, MSG_CM_SERVICE_REJECT },
		{ NAS_MM, SERVICE_CS, MSG_LOCATION_UPDATING_ACCEPT },
		{ NAS_MM, SERVICE_CS, MSG_AUTHENTICATION_REJECT },
		{ NAS_GMM, SERVICE_GPRS, MSG_SERVICE_ACCEPT },
		{ NAS_GMM, SERVICE_GPRS, MSG_SERVICE_REJECT },
		{ NAS_GMM, SERVICE_GPRS, MSG_ROUTING_AREA_UPDATE_ACCEPT },
		{ NAS_EMM, SERVICE_EPS, MSG_SERVICE_REJECT },
		{ NAS_EMM, SERVICE_EPS, MSG_TRACKING_AREA_UPDATE_ACCEPT },
		{ NAS_EMM, SERVICE_EPS, MSG_TRACKING_AREA_UPDATE_REJECT },
	};
	for (size_t i = 0; i < ARRAY_SIZE(sequels); i++)
		if (message->def->protocol == sequels[i].protocol && msg_is(message, sequels[i].id))
			common_forget_challenge(ue, sequels[i].service);
}

/* 24.008 10.5.3.6, 10.5.5.14 */
bool asks_for_new_cell(uint8_t cause)
{
	return cause >= FIRST_NEW_CELL_CAUSE && cause <= LAST_NEW_CELL_CAUSE;
}

static void invalidate_for_cs(struct ue *ue)
{
	sim_erase(&ue->sim, SERVICE_CS, ROAMING_NOT_ALLOWED);
	ue->sim.invalid_for_cs = true;
	ue->mm.attachment = CS_DETACHED;
}

static void invalidate_for_packets(struct ue *ue)
{
	const struct gmm_emm_protocol *protocol = gmm_emm_serving(ue);
	sim_erase(&ue->sim, protocol->service, ROAMING_NOT_ALLOWED);
	ue->sim.invalid_for_packets = !fault_shows(&ue->faults, FAULT_IGNORE_INVALID_SIM);
	gmm_emm_enter(ue, protocol, DEREGISTERED);
}

/* 24.008 4.3.2.5 and 4.7.7.5, 24.301 5.4.2.5 */
void common_authentication_rejected(struct ue *ue)
{
	invalidate_for_cs(ue);
	invalidate_for_packets(ue);
}

#define FROM_MM (1 << SERVICE_CS)
#define FROM_GMM (1 << SERVICE_GPRS)
#define FROM_EMM (1 << SERVICE_EPS)
#define FROM_ANY (FROM_MM | FROM_GMM | FROM_EMM)

/* 24.008 4.4.4.7, 4.7.3.1.4, 4.7.4.2.2 and 4.7.5.1.4; 24.301 5.5.1.2.5, 5.5.2.3.2 and 5.5.3.2.5. The three protocols
 * number these causes alike. */
static const struct barring_cause {
	uint8_t cause, sources;
	enum bar_scope scope;
	/* CS_INVALID_IF_ATTACHED: after a reject only if it is IMSI attached or asks to be; after a detach always. */
	enum { CS_STAYS_VALID, CS_INVALID, CS_INVALID_IF_ATTACHED } cs;
	int since;
	bool invalid_for_packets;
	bool update_keeps_identities;
	bool rejects_only;
} barring_causes[] = {
	{ GMM_CAUSE_IMSI_UNKNOWN, FROM_MM, .cs = CS_INVALID },
	{ GMM_CAUSE_ILLEGAL_MS, FROM_MM, .cs = CS_INVALID },
	{ GMM_CAUSE_ILLEGAL_MS, FROM_GMM, .cs = CS_INVALID_IF_ATTACHED, .invalid_for_packets = true },
	{ GMM_CAUSE_ILLEGAL_MS, FROM_EMM, .cs = CS_INVALID, .invalid_for_packets = true },
	{ GMM_CAUSE_ILLEGAL_ME, FROM_MM, .cs = CS_INVALID },
	{ GMM_CAUSE_ILLEGAL_ME, FROM_GMM, .cs = CS_INVALID_IF_ATTACHED, .invalid_for_packets = true },
	{ GMM_CAUSE_ILLEGAL_ME, FROM_EMM, .cs = CS_INVALID, .invalid_for_packets = true },
	{ GMM_CAUSE_GPRS_NOTALLOWED, FROM_GMM | FROM_EMM, .invalid_for_packets = true },
	{ GMM_CAUSE_GPRS_OTHER_NOTALLOWED, FROM_GMM | FROM_EMM, .cs = CS_INVALID, .invalid_for_packets = true },
	{ GMM_CAUSE_PLMN_NOTALLOWED, FROM_ANY, .scope = BAR_PLMN },
	{ GMM_CAUSE_LA_NOTALLOWED, FROM_ANY, .scope = BAR_LOCATION_AREA },
	{ GMM_CAUSE_ROAMING_NOTALLOWED, FROM_ANY, .scope = BAR_LOCATION_AREA, .update_keeps_identities = true },
	{ GMM_CAUSE_NO_GPRS_PLMN, FROM_GMM | FROM_EMM, .scope = BAR_PLMN_FOR_PACKETS },
	{ GMM_CAUSE_NO_SUIT_CELL_IN_LA, FROM_ANY, .scope = BAR_LOCATION_AREA, .update_keeps_identities = true },
	{ CAUSE_OPTION_NOT_AUTHORIZED, FROM_EMM, .scope = BAR_PLMN, .since = SINCE_CAUSE_35, .rejects_only = true },
	{ CAUSE_SEVERE_NETWORK_FAILURE, FROM_EMM, .scope = BAR_PLMN_ON_LTE, .since = SINCE_CAUSE_42,
	  .rejects_only = true },
};

static const struct barring_cause *barring_rule(const struct ue *ue, enum service service, uint8_t cause,
						enum bar_origin origin)
{
	for (const struct barring_cause *rule = barring_causes; rule < barring_causes + ARRAY_SIZE(barring_causes);
	     rule++)
		if (rule->cause == cause && rule->sources & (1 << service) && ue_follows(ue, rule->since) &&
		    !(rule->rejects_only && origin == BY_DETACH))
			return rule;
	return NULL;
}

static void withdraw(struct ue *ue, enum service service, const struct barring_cause *rule, enum bar_origin origin)
{
	enum update_status status = rule->scope == BAR_PLMN_ON_LTE ? NOT_UPDATED : ROAMING_NOT_ALLOWED;
	if (origin == BY_UPDATE_REJECT && rule->update_keeps_identities)
		ue->sim.registrations[service].status = status;
	else
		fault_erase(ue, service, status,
			    rule->cause == GMM_CAUSE_LA_NOTALLOWED ? ERASURE_AFTER_CAUSE_12 : ERASURE_OTHER);
	if (service == SERVICE_CS)
		ue->mm.attachment = CS_DETACHED;
}

bool common_bar(struct ue *ue, enum service service, uint8_t cause, bool combined, enum bar_origin origin)
{
	const struct barring_cause *rule = barring_rule(ue, service, cause, origin);
	if (!rule)
		return false;

	if (rule->cs == CS_INVALID || (rule->cs == CS_INVALID_IF_ATTACHED && (combined || origin == BY_DETACH)))
		invalidate_for_cs(ue);
	if (rule->invalid_for_packets)
		invalidate_for_packets(ue);
	if (rule->scope == BAR_NONE)
		return true;

	withdraw(ue, service, rule, origin);
	if (combined && (rule->scope == BAR_PLMN || rule->scope == BAR_LOCATION_AREA))
		withdraw(ue, SERVICE_CS, rule, origin);
	if (rule->scope == BAR_PLMN_ON_LTE)
		timer_start(ue, T_SEVERE_FAILURE);
	if (rule->scope != BAR_LOCATION_AREA) {
		sim_bar(&ue->sim, rule->scope, &ue->cell.area);
	} else if (!fault_shows(&ue->faults, FAULT_IGNORE_FORBIDDEN_AREA)) {
		sim_bar(&ue->sim, service == SERVICE_EPS ? BAR_TRACKING_AREA : BAR_LOCATION_AREA, &ue->cell.area);
		fault_area_forbidden(ue);
	}
	return true;
}

bool common_answers_page(struct ue *ue, enum domain domain, bool due)
{
	if (due)
		return !fault_shows(&ue->faults, domain == DOMAIN_CS ? FAULT_IGNORE_CS_PAGE : FAULT_IGNORE_PS_PAGE);
	return fault_shows(&ue->faults, domain == DOMAIN_CS ? FAULT_ANSWER_ANY_CS_PAGE : FAULT_ANSWER_ANY_PS_PAGE);
}
