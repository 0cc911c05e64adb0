/* The faults that change or hold back an uplink message. */
#include "stack/ue/faults/table.h"
#include "stack/ue/nas/link.h"

#include <osmocom/gsm/protocol/gsm_04_08_gprs.h>
#include <string.h>

#define MALFORMED_LENGTH 7 /* octets: ends within the mandatory part of both kinds of ATTACH REQUEST */

static bool says(const struct nas_message *message, const char *field, const char *text)
{
	char actual[NAS_TEXT];
	const struct nas_value *value = nas_get(message, field);
	return value && !strcmp(nas_text(actual, sizeof(actual), message, value), text);
}

static bool concerns(const struct fault *fault, const struct nas_message *message, enum rat rat)
{
	const char *name = message->def->name;
	if (!fault->message || (fault->rat && fault->rat != rat))
		return false;
	if (strcmp(name, fault->message) != 0 && (!fault->other_message || strcmp(name, fault->other_message) != 0))
		return false;
	if (fault->if_field && !says(message, fault->if_field, fault->if_value))
		return false;
	if (!fault->field)
		return true;
	if (!nas_field_named(message->def, fault->field, NULL))
		return false;
	return fault->effect == SETS || nas_get(message, fault->field);
}

static void drop(struct nas_message *message, const char *field)
{
	size_t index = nas_get(message, field) - message->values;
	memmove(&message->values[index], &message->values[index + 1],
		(--message->value_count - index) * sizeof(message->values[0]));
}

static void distort(struct nas_message *message, const char *field, const struct identity *imsi)
{
	struct nas_value value = *nas_get(message, field);
	bool takes_guti = message->def->protocol == NAS_EMM && strcmp(message->def->name, "IDENTITY_RESPONSE") != 0;
	struct identity invented = { takes_guti ? IDENTITY_GUTI : IDENTITY_TMSI,
				     .tmsi = message->def->protocol == NAS_GMM ? 0xc0badbad : 0x00badbad,
				     .plmn = { .mcc = 1, .mnc = 1 } };
	uint8_t octets[NAS_MAX_LENGTH];
	struct bytes right;

	switch (value.field->type) {
	case NAS_IDENTITY:
		nas_set_identity(message, field, value.identity.type == IDENTITY_IMSI ? &invented : imsi);
		break;
	case NAS_LAI:
	case NAS_RAI:
		value.area.code ^= 0x100;
		nas_set_area(message, field, &value.area);
		break;
	case NAS_BYTES:
		right = nas_get_bytes(message, field);
		for (size_t i = 0; i < right.length; i++)
			octets[i] = ~right.data[i];
		nas_set_bytes(message, field, (struct bytes){ octets, right.length });
		break;
	default: /* an attach or detach type: 1 is packet service alone in every one of them */
		if (value.number == 1)
			nas_set_word(message, field, "combined");
		else
			nas_set_number(message, field, 1);
	}
}

static void replace(struct nas_message *message)
{
	enum nas_protocol protocol = message->def->protocol;
	nas_init(message, status_message(protocol == NAS_RR ? NAS_MM : protocol)); /* Iu has no RR STATUS */
	nas_set_number(message, "cause", GMM_CAUSE_PROTO_ERR_UNSPEC);
}

bool fault_tamper(struct faults *faults, struct nas_message *message, enum rat rat, const struct identity *imsi)
{
	bool send = true;
	for (size_t i = 0; i < fault_count; i++) {
		const struct fault *fault = &fault_table[i];
		if (!concerns(fault, message, rat) || !fault_occasion(faults, i))
			continue;
		if (fault->effect == OMITS)
			send = false;
		else if (fault->effect == REPLACES)
			replace(message);
		else if (fault->effect == DROPS)
			drop(message, fault->field);
		else if (fault->effect == DISTORTS)
			distort(message, fault->field, imsi);
		else if (fault->otherwise && says(message, fault->field, fault->value))
			nas_set_word(message, fault->field, fault->otherwise);
		else
			nas_set_word(message, fault->field, fault->value);
	}
	return send;
}

size_t fault_mangle(struct faults *faults, const struct nas_message *message, uint8_t *octets, size_t length)
{
	struct nas_message decoded;
	struct bytes signature = message->def->protocol == NAS_GMM && !strcmp(message->def->name, "ATTACH_REQUEST")
					 ? nas_get_bytes(message, "signature")
					 : (struct bytes){ 0 };
	if (message->def->protocol == NAS_GMM && !strcmp(message->def->name, "DETACH_REQUEST") &&
	    fault_shows(faults, FAULT_SPARE_HALF_OCTET))
		octets[2] |= 0x70;
	if (signature.length && fault_shows(faults, FAULT_SIGNATURE_TWICE)) {
		octets[length++] = GSM48_IE_GMM_PTMSI_SIG;
		memcpy(octets + length, signature.data, signature.length);
		length += signature.length;
	}
	if (strcmp(message->def->name, "ATTACH_REQUEST") != 0)
		return length;
	if (fault_shows(faults, FAULT_MALFORMED_ATTACH))
		return MALFORMED_LENGTH;
	if (message->def->protocol != NAS_GMM || !fault_shows(faults, FAULT_EMPTY_RADIO_CAPABILITY) ||
	    nas_decode(&decoded, (struct bytes){ octets, length }, UPLINK, NULL) != NAS_OK)
		return length;
	const struct nas_value *value = nas_get(&decoded, "radio_capability");
	octets[value->offset - 1] = 0;
	memmove(octets + value->offset, octets + value->offset + value->length, length - value->offset - value->length);
	return length - value->length;
}
