/* What the reference device says about itself. */
#include "stack/ue/nas/capability.h"

#include "stack/ue/device.h"

#define BYTES(array) ((struct bytes){ array, sizeof(array) })

/* 24.008 10.5.1.5 and 10.5.1.6: R99 or later, early classmark sending, power class 4. */
static const uint8_t classmark1[] = { 0x53 };
static const uint8_t classmark2[] = { 0x53, 0x58, 0x80 };
/* 10.5.1.7: E-GSM alone, power class 4. */
static const uint8_t classmark3[] = { 0x20, 0x04 };
static const uint8_t no_pdp_context[2];
/* 10.5.5.12a: E-GSM, power class 4, GPRS multislot class 1, R99 or later. */
static const uint8_t radio_capability[] = { 0x14, 0x52, 0x03, 0x28, 0x40, 0x40 };
/* 10.5.5.6: no split paging cycle, no non-DRX period. */
static const uint8_t drx[] = { 0x00, 0x00 };
/* The same with a paging cycle of its own on Iu and LTE. */
static const uint8_t changed_drx[] = { 0x00, 0x60 };
/* 10.5.5.12: GEA/1 to GEA/3, SMS, R99 or later; then EPC capability, and spare octets up to the longest allowed. */
static const uint8_t ms_network[] = { 0xe5, 0xe0, 0x04, 0, 0, 0, 0, 0 };
static const uint8_t ms_network_without_gea1[sizeof(ms_network)] = { 0x65, 0xe0, 0x04 };
static const uint8_t ms_network_without_gea[] = { 0x65, 0x80 };
/* 24.301 9.9.3.34: EEA0 and EEA2; EIA2; UEA0 and UEA1; UCS2, which must not be replayed, and UIA1; then no features. */
static const uint8_t ue_network[13] = { 0xa0, 0x20, 0xc0, 0xc0 };

static struct bytes capability_ms_network(const struct ue *ue)
{
	bool has_gea1 = ue->config->pics.release < SINCE_NO_GEA1;
	return (struct bytes){ has_gea1 ? ms_network : ms_network_without_gea1,
			       ue->config->ue.long_capability ? sizeof(ms_network) : 2 };
}

struct bytes capability_ue_network(const struct ue *ue)
{
	const struct ue_config *manners = &ue->config->ue;
	if (manners->security_octets <= 2)
		return (struct bytes){ ue_network, 2 };
	if (manners->long_capability)
		return BYTES(ue_network);
	return (struct bytes){ ue_network, manners->security_octets };
}

bool capability_before_lte(const struct ue *ue)
{
	for_each_rat(rat)
		if (rat_of(rat)->has_gmm && rat_of(rat)->is_supported(&ue->config->pics))
			return true;
	return false;
}

/* 24.301 8.2.4.6. The GPRS algorithms, which only this IE has, are the fifth octet of the security capability. */
struct bytes capability_ms_network_on_lte(const struct ue *ue)
{
	if (ue->config->ue.security_octets == 5)
		return capability_ms_network(ue);
	return capability_before_lte(ue) ? BYTES(ms_network_without_gea) : (struct bytes){ 0 };
}

struct bytes capability_drx(bool changed)
{
	return changed ? BYTES(changed_drx) : BYTES(drx);
}

static bool is_combined(const struct nas_message *message)
{
	if (msg_is(message, MSG_ATTACH_REQUEST))
		return msg_says(message, FIELD_ATTACH_TYPE, "combined");
	return msg_is(message, MSG_TRACKING_AREA_UPDATE_REQUEST) &&
	       (msg_says(message, FIELD_UPDATE_TYPE, "combined") ||
		msg_says(message, FIELD_UPDATE_TYPE, "combined-imsi-attach"));
}

void capability_fill(const struct ue *ue, struct nas_message *message)
{
	const struct {
		enum nas_field_id field;
		struct bytes value;
	} known[] = {
		{ FIELD_CLASSMARK1, BYTES(classmark1) },
		{ FIELD_CLASSMARK2, BYTES(classmark2) },
		{ FIELD_RADIO_CAPABILITY, BYTES(radio_capability) },
		{ FIELD_DRX, BYTES(drx) },
		{ FIELD_NETWORK_CAPABILITY, capability_ms_network(ue) },
	};
	for (size_t i = 0; i < ARRAY_SIZE(known); i++) {
		const struct nas_field *field = msg_defines(message, known[i].field);
		if (field && !field->optional)
			msg_set_bytes(message, known[i].field, known[i].value);
	}
	if (serving_rat(ue)->iu_mode && msg_is(message, MSG_LOCATION_UPDATING_REQUEST))
		msg_set_bytes(message, FIELD_CLASSMARK2, BYTES(classmark2)); /* 24.008 9.2.15.3 */
	if (message->def->protocol == NAS_EMM && is_combined(message))
		msg_set_bytes(message, FIELD_CLASSMARK2, BYTES(classmark2)); /* 24.301 8.2.4.9, 8.2.29.15 */
	if (msg_is(message, MSG_CLASSMARK_CHANGE))
		msg_set_bytes(message, FIELD_CLASSMARK3, BYTES(classmark3)); /* 44.018 9.1.11.1 */
	if (msg_is(message, MSG_ROUTING_AREA_UPDATE_REQUEST) && ue->config->pics.release >= RELEASE_99)
		msg_set_bytes(message, FIELD_NETWORK_CAPABILITY, capability_ms_network(ue)); /* 24.008 9.4.14.6 */
	if (msg_defines(message, FIELD_PDP_STATUS) && ue->config->pics.release >= RELEASE_99)
		msg_set_bytes(message, FIELD_PDP_STATUS, BYTES(no_pdp_context)); /* 9.4.14.7, 9.4.20.1 */
	if (ue->config->ue.unknown_ies && msg_defines(message, FIELD_EXTENDED_TIMERS))
		msg_set_number(message, FIELD_EXTENDED_TIMERS, true);
}

struct bytes capability_later_ies(const struct ue *ue, const struct nas_message *message)
{
	/* A TLV and a one-octet IE that no release defines for these. */
	static const uint8_t later[] = { 0x4f, 0x03, 0x01, 0x02, 0x03, 0xa5 };
	bool registers = msg_is(message, MSG_ATTACH_REQUEST) || msg_is(message, MSG_ROUTING_AREA_UPDATE_REQUEST) ||
			 msg_is(message, MSG_LOCATION_UPDATING_REQUEST);
	/* In this one every IEI of one octet is taken (24.301 8.2.29.1). */
	if (ue->config->ue.unknown_ies && msg_is(message, MSG_TRACKING_AREA_UPDATE_REQUEST))
		return (struct bytes){ later, sizeof(later) - 1 };
	return ue->config->ue.unknown_ies && registers ? BYTES(later) : (struct bytes){ 0 };
}
