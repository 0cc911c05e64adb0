/* What MM, GMM and EMM do alike: identification, paging and counting attempts. */
#include "stack/ue/nas/common.h"

#include "stack/ue/device.h"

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

bool common_answers_page(struct ue *ue, enum domain domain, bool due)
{
	if (due)
		return !fault_shows(&ue->faults, domain == DOMAIN_CS ? FAULT_IGNORE_CS_PAGE : FAULT_IGNORE_PS_PAGE);
	return fault_shows(&ue->faults, domain == DOMAIN_CS ? FAULT_ANSWER_ANY_CS_PAGE : FAULT_ANSWER_ANY_PS_PAGE);
}

bool common_was_last_attempt(struct ue *ue, unsigned attempts, unsigned limit)
{
	if (attempts == limit - 1)
		return fault_shows(&ue->faults, FAULT_ONE_ATTEMPT_LESS);
	return attempts > limit || (attempts == limit && !fault_shows(&ue->faults, FAULT_ONE_ATTEMPT_MORE));
}

bool common_takes_identity(struct ue *ue, enum service service, const struct identity *given)
{
	const struct identity *held = &ue->sim.registrations[service].temporary;
	return held->type == IDENTITY_NONE || same_identity(held, given) ||
	       !fault_shows(&ue->faults, FAULT_KEEP_OLD_IDENTITY);
}

bool common_take_tmsi(struct ue *ue, const struct nas_value *identity)
{
	if (identity && !common_takes_identity(ue, SERVICE_CS, &identity->identity))
		return identity->identity.type == IDENTITY_TMSI;
	return sim_take_tmsi(&ue->sim, identity);
}
