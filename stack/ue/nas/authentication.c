/* Clauses are given as MM | GMM (both 24.008) | EMM (24.301). */
#include "stack/ue/nas/authentication.h"

#include "stack/ue/device.h"
#include "stack/ue/nas/serving.h"

#include <string.h>

#define SRES_LENGTH 4
#define AUTN_LENGTH 16
#define AMF_OFFSET 6
#define SEPARATION_BIT 0x80
#define CAUSE_NON_EPS_AUTHENTICATION 26
#define FAILURE_LIMIT 3
#define GUARD_COUNT 4

static const struct {
	enum ue_timer_id res; /* while it runs, a repeated challenge gets the stored RES */
	enum ue_timer_id after_mac_failure, after_synch_failure;
	enum ue_timer_id guards[GUARD_COUNT];
} timers[SERVICE_COUNT] = {
	/* T3240 is no retransmission timer, but would end the connection before T3214 or T3216 could expire. */
	[SERVICE_CS] = { T3218, T3214, T3216, { T3210, T3220, T3240, T3240 } },
	[SERVICE_GPRS] = { T3316, T3318, T3320, { T3310, T3317, T3321, T3330 } },
	[SERVICE_EPS] = { T3416, T3418, T3420, { T3410, T3417, T3421, T3430 } },
};

static enum domain domain_of(enum service service)
{
	return service == SERVICE_CS ? DOMAIN_CS : DOMAIN_PS;
}

static bool is_waiting(const struct ue *ue, enum service service)
{
	return timer_running(ue, timers[service].after_mac_failure) ||
	       timer_running(ue, timers[service].after_synch_failure);
}

void authentication_stop_waiting(struct ue *ue, enum service service)
{
	bool resumes = ue->authentications[service].failures && !fault_shows(&ue->faults, FAULT_GUARD_NOT_RESUMED);
	timer_stop(ue, timers[service].after_mac_failure);
	timer_stop(ue, timers[service].after_synch_failure);
	ue->authentications[service].failures = 0;
	for (size_t i = 0; resumes && i < GUARD_COUNT; i++)
		timer_resume(ue, timers[service].guards[i]);
}

/* 4.3.2.6 c, d | 4.7.7.6 f, g | 5.4.2.7 c to e */
static void await_better_challenge(struct ue *ue, enum service service, uint8_t refusal)
{
	unsigned *failures = &ue->authentications[service].failures;
	bool synch = refusal == GMM_CAUSE_SYNC_FAIL, pauses = !fault_shows(&ue->faults, FAULT_GUARD_NOT_PAUSED);
	*failures = is_waiting(ue, service) ? *failures + 1 : 1;
	if (*failures < FAILURE_LIMIT && fault_shows(&ue->faults, FAULT_DISTRUST_EARLY))
		*failures = FAILURE_LIMIT;
	else if (*failures == FAILURE_LIMIT && fault_shows(&ue->faults, FAULT_DISTRUST_LATE))
		--*failures;
	timer_stop(ue, synch ? timers[service].after_mac_failure : timers[service].after_synch_failure);
	timer_start(ue, synch ? timers[service].after_synch_failure : timers[service].after_mac_failure);
	for (size_t i = 0; pauses && i < GUARD_COUNT; i++)
		timer_pause(ue, timers[service].guards[i]);
}

/* 4.3.2.6.1 | 4.7.7.6.1 | 5.4.2.7 f. The procedure that was challenged is left to its guard. */
static void distrust_network(struct ue *ue, enum service service)
{
	for (enum domain domain = DOMAIN_CS; domain <= DOMAIN_PS; domain++) {
		bool was_connected = link_of(ue, domain)->connected;
		bool guarded = domain == domain_of(service) &&
			       (service != SERVICE_CS || ue->mm.state == MM_LOCATION_UPDATING_INITIATED);
		link_abort(ue, domain);
		if (was_connected && !guarded)
			serving_dispatch(ue, domain, &(struct fsm_event){ .kind = ON_LINK_LOST });
	}
	authentication_stop_waiting(ue, service);
	if (!fault_shows(&ue->faults, FAULT_NO_CELL_BARRING))
		selection_bar_serving_cell(ue);
}

void authentication_timeout(struct ue *ue, const struct fsm_event *event)
{
	for (enum service service = 0; service < SERVICE_COUNT; service++)
		if (is_timeout(event, timers[service].after_mac_failure) ||
		    is_timeout(event, timers[service].after_synch_failure))
			distrust_network(ue, service);
}

void authentication_review(struct ue *ue)
{
	for (enum service service = 0; service < SERVICE_COUNT; service++)
		if (ue->authentications[service].failures >= FAILURE_LIMIT && is_waiting(ue, service) &&
		    !link_of(ue, domain_of(service))->in_flight)
			distrust_network(ue, service);
}

/* Runs the SIM, unless the challenge is the one just answered. The cause of its refusal, or NO_CAUSE. */
static uint8_t run_challenge(struct ue *ue, enum service service, const struct nas_message *request,
			     uint8_t auts[AUTS_LENGTH])
{
	const struct sim_config *card = &ue->config->sim;
	struct auth_vector *last = &ue->authentications[service].last;
	struct bytes rand = msg_bytes(request, FIELD_RAND), autn = msg_bytes(request, FIELD_AUTN);
	bool usim = card->algorithm == SIM_XOR || card->algorithm == SIM_MILENAGE;
	struct auth_vector vector = { 0 };

	if (rand.length != sizeof(vector.rand) || (autn.length && autn.length != AUTN_LENGTH))
		return GMM_CAUSE_MAC_FAIL;
	if (usim && !autn.length && serving_rat(ue)->has_radio_security &&
	    !fault_shows(&ue->faults, FAULT_ACCEPT_GSM_CHALLENGE))
		return GMM_CAUSE_GSM_AUTH_UNACCEPT; /* 24.008 4.7.7.5.1 */
	if (service == SERVICE_EPS && (!autn.length || !(autn.data[AMF_OFFSET] & SEPARATION_BIT)) &&
	    !fault_shows(&ue->faults, FAULT_IGNORE_SEPARATION_BIT))
		return CAUSE_NON_EPS_AUTHENTICATION; /* 24.301 5.4.2.6 */
	if (autn.length && fault_shows(&ue->faults, FAULT_REFUSE_GOOD_AUTN))
		return GMM_CAUSE_MAC_FAIL;
	if (!usim)
		autn = (struct bytes){ 0 }; /* a GSM SIM ignores the AUTN */

	if (autn.length && timer_running(ue, timers[service].res) && !memcmp(rand.data, last->rand, rand.length) &&
	    !memcmp(autn.data, last->autn, autn.length))
		return NO_CAUSE;
	enum auth_answer answer =
		auth_answer_challenge(card, rand.data, autn.length ? autn.data : NULL, &ue->sim.sqn, &vector, auts);
	if (answer == AUTH_MAC_FAILURE && !fault_shows(&ue->faults, FAULT_ACCEPT_BAD_MAC))
		return GMM_CAUSE_MAC_FAIL;
	if (answer == AUTH_SYNCH_FAILURE && !fault_shows(&ue->faults, FAULT_ACCEPT_BAD_SQN))
		return GMM_CAUSE_SYNC_FAIL;
	if (answer != AUTH_ACCEPTED)
		auth_make_vector(card, rand.data, &(uint64_t){ 0 }, service == SERVICE_EPS, &vector, NULL);
	memcpy(vector.rand, rand.data, rand.length);
	if (autn.length) {
		memcpy(vector.autn, autn.data, autn.length);
		timer_start(ue, timers[service].res);
	} else {
		vector.res_length = 0;
		authentication_forget(ue, service);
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

/* 4.3.2 | 4.7.7 | 5.4.2 */
const struct auth_vector *authentication_answer(struct ue *ue, enum service service, const struct nas_message *request)
{
	const struct auth_vector *vector = &ue->authentications[service].last;
	struct registration *registration = &ue->sim.registrations[service];
	enum nas_protocol protocol = request->def->protocol;
	bool gmm = protocol == NAS_GMM;
	bool challenged = msg_get(request, FIELD_RAND); /* GMM may only set the ciphering mode */
	uint8_t auts[AUTS_LENGTH];
	struct uplink answer;

	uint8_t refusal = challenged ? run_challenge(ue, service, request, auts) : NO_CAUSE;
	if (refusal) {
		authentication_forget(ue, service); /* 4.3.2.5.1 | 4.7.7.5.1 | 5.4.2.6 */
		uplink_init(&answer, protocol,
			    gmm ? MSG_AUTHENTICATION_AND_CIPHERING_FAILURE : MSG_AUTHENTICATION_FAILURE,
			    UE_CAUSE_SIGNALLING);
		msg_set_number(&answer.message, FIELD_CAUSE, refusal);
		if (refusal == GMM_CAUSE_SYNC_FAIL)
			msg_set_bytes(&answer.message, FIELD_AUTS, (struct bytes){ auts, sizeof(auts) });
		link_send(ue, &answer);
		await_better_challenge(ue, service, refusal);
		return NULL;
	}

	authentication_stop_waiting(ue, service);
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

void authentication_forget(struct ue *ue, enum service service)
{
	timer_stop(ue, timers[service].res);
}

/* 4.3.2.2 | 4.7.7.2 | 5.4.2.3 */
void authentication_settle(struct ue *ue, const struct nas_message *message)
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
			authentication_forget(ue, sequels[i].service);
}
