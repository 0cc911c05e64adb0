/* The faults that change or hold back an uplink message. */
#include "stack/ue/faults/table.h"
#include "stack/ue/nas/link.h"

#include <osmocom/gsm/protocol/gsm_04_08_gprs.h>
#include <string.h>

#define MALFORMED_LENGTH 7 /* octets: ends within the mandatory part of both kinds of ATTACH REQUEST */

/* A row serves the messages of that name in every protocol, and not all of them have its fields. */
static bool concerns(const struct fault *fault, const struct nas_message *message, enum rat rat)
{
	if (!fault->message || (fault->rat && fault->rat != rat))
		return false;
	if (!msg_is(message, fault->message) && !msg_is(message, fault->other_message))
		return false;
	if (fault->if_field &&
	    !(msg_defines(message, fault->if_field) && msg_says(message, fault->if_field, fault->if_value)))
		return false;
	if (!fault->field)
		return true;
	return msg_defines(message, fault->field) && (fault->effect == SETS || msg_get(message, fault->field));
}

static void drop(struct nas_message *message, enum nas_field_id field)
{
	size_t index = msg_get(message, field) - message->values;
	memmove(&message->values[index], &message->values[index + 1],
		(--message->value_count - index) * sizeof(message->values[0]));
}

static void distort(struct nas_message *message, enum nas_field_id field, const struct identity *imsi)
{
	struct nas_value value = *msg_get(message, field);
	bool takes_guti = message->def->protocol == NAS_EMM && !msg_is(message, MSG_IDENTITY_RESPONSE);
	struct identity invented = { takes_guti ? IDENTITY_GUTI : IDENTITY_TMSI,
				     .tmsi = message->def->protocol == NAS_GMM ? 0xc0badbad : 0x00badbad,
				     .plmn = { .mcc = 1, .mnc = 1 } };
	uint8_t octets[NAS_MAX_LENGTH];
	struct bytes right;

	switch (value.field->type) {
	case NAS_IDENTITY:
		msg_set_identity(message, field, value.identity.type == IDENTITY_IMSI ? &invented : imsi);
		break;
	case NAS_LAI:
	case NAS_RAI:
		value.area.code ^= 0x100;
		msg_set_area(message, field, &value.area);
		break;
	case NAS_BYTES:
		right = msg_bytes(message, field);
		for (size_t i = 0; i < right.length; i++)
			octets[i] = ~right.data[i];
		msg_set_bytes(message, field, (struct bytes){ octets, right.length });
		break;
	default: /* an attach or detach type: 1 is packet service alone in every one of them */
		if (value.number == 1)
			msg_set_word(message, field, "combined");
		else
			msg_set_number(message, field, 1);
	}
}

static void replace(struct nas_message *message)
{
	/* Iu has no RR STATUS. */
	enum nas_protocol protocol = message->def->protocol == NAS_RR ? NAS_MM : message->def->protocol;
	nas_init(message, msg_find(protocol, UPLINK, status_message(protocol)));
	msg_set_number(message, FIELD_CAUSE, GMM_CAUSE_PROTO_ERR_UNSPEC);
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
		else if (fault->otherwise && msg_says(message, fault->field, fault->value))
			msg_set_word(message, fault->field, fault->otherwise);
		else
			msg_set_word(message, fault->field, fault->value);
	}
	return send;
}

size_t fault_mangle(struct faults *faults, const struct nas_message *message, uint8_t *octets, size_t length)
{
	struct nas_message decoded;
	struct bytes signature = message->def->protocol == NAS_GMM && msg_is(message, MSG_ATTACH_REQUEST)
					 ? msg_bytes(message, FIELD_SIGNATURE)
					 : (struct bytes){ 0 };
	if (message->def->protocol == NAS_GMM && msg_is(message, MSG_DETACH_REQUEST) &&
	    fault_shows(faults, FAULT_SPARE_HALF_OCTET))
		octets[2] |= 0x70;
	if (signature.length && fault_shows(faults, FAULT_SIGNATURE_TWICE)) {
		octets[length++] = GSM48_IE_GMM_PTMSI_SIG;
		memcpy(octets + length, signature.data, signature.length);
		length += signature.length;
	}
	if (!msg_is(message, MSG_ATTACH_REQUEST))
		return length;
	if (fault_shows(faults, FAULT_MALFORMED_ATTACH))
		return MALFORMED_LENGTH;
	if (message->def->protocol != NAS_GMM || !fault_shows(faults, FAULT_EMPTY_RADIO_CAPABILITY) ||
	    nas_decode(&decoded, (struct bytes){ octets, length }, UPLINK, NULL) != NAS_OK)
		return length;
	const struct nas_value *value = msg_get(&decoded, FIELD_RADIO_CAPABILITY);
	octets[value->offset - 1] = 0;
	memmove(octets + value->offset, octets + value->offset + value->length, length - value->offset - value->length);
	return length - value->length;
}
