/* What a message tells of whose it is. */
#include "stack/link/capture/reader.h"

#include "stack/codec/nas/nas.h"

#include <string.h>

#define NO_TMSI UINT32_MAX    /* 23.003 2.4 */
#define PTMSI_BITS 0x3fffffff /* those that a TLLI has */

uint64_t imsi_number(const char *digits)
{
	uint64_t number = 1;
	for (size_t i = 0; i < 15 && digits[i] >= '0' && digits[i] <= '9'; i++)
		number = number * 10 + (digits[i] - '0');
	return number;
}

static uint64_t scope_of(const struct osmo_plmn_id *plmn, uint16_t code)
{
	return key_of(KEY_SCOPE, (uint64_t)plmn->mcc << 32 | (uint64_t)plmn->mnc << 16 | code);
}

struct temporary temporary_of(const struct identity *identity, enum domain domain)
{
	if (identity->type == IDENTITY_GUTI)
		return (struct temporary){ key_of(KEY_GUTI, (uint64_t)identity->mme_code << 32 | identity->tmsi),
					   identity->plmn.mcc ? scope_of(&identity->plmn, identity->mme_group) : 0 };
	if (identity->type != IDENTITY_TMSI || identity->tmsi == NO_TMSI)
		return (struct temporary){ 0 };
	return (struct temporary){ .key = domain == DOMAIN_PS ? key_of(KEY_PTMSI, identity->tmsi & PTMSI_BITS)
							      : key_of(KEY_TMSI, identity->tmsi) };
}

/* The location area that a TMSI or a P-TMSI in the message belongs to, or 0. */
static uint64_t scope_in(const struct nas_message *message)
{
	const struct nas_value *area = nas_get(message, "rai") ?: nas_get(message, "lai");
	return area ? scope_of(&area->area.plmn, area->area.code) : 0;
}

static struct temporary temporary_in(const struct nas_message *message, const char *field, enum domain domain)
{
	const struct nas_value *value = nas_get(message, field);
	struct temporary temporary = value ? temporary_of(&value->identity, domain) : (struct temporary){ 0 };
	if (temporary.key && value->identity.type == IDENTITY_TMSI)
		temporary.scope = scope_in(message);
	return temporary;
}

static void note_sender(struct connection *conn, struct waiting *message, const struct nas_message *decoded)
{
	const struct nas_value *identity = nas_get(decoded, "identity");
	if (identity && identity->identity.type == IDENTITY_IMSI)
		message->imsi = imsi_number(identity->identity.digits);
	conn->imsi = conn->imsi ?: message->imsi;
	struct temporary named = temporary_in(decoded, identity ? "identity" : "ptmsi", conn->domain);
	if (!conn->temporary.key || (conn->temporary.key == named.key && !conn->has_messages))
		conn->temporary = named;
}

/* `identity` is for calls, in whichever protocol. An accept with none keeps the old one, for the new area. */
static void note_gifts(struct waiting *message, const struct nas_message *decoded)
{
	bool is_eps = decoded->def->protocol == NAS_EMM;
	message->gives[FOR_PACKETS] = temporary_in(decoded, is_eps ? "guti" : "ptmsi", DOMAIN_PS);
	message->gives[FOR_CALLS] = temporary_in(decoded, "identity", DOMAIN_CS);
	message->gives[FOR_CALLS].scope = scope_in(decoded);
	if (decoded->def->protocol == NAS_GMM)
		message->gives[FOR_PACKETS].scope = scope_in(decoded);
	if (is_eps && !strcmp(decoded->def->name, "SECURITY_MODE_COMMAND"))
		message->cipher = nas_get(decoded, "ciphering")->number ? CIPHER_REAL : CIPHER_NULL;
}

/* 24.301 5.5.5: such an update is made to go inside a 5G registration. Real phones log an attach like it too. */
static bool is_shaped_for_5g(const struct nas_message *message)
{
	enum { ESM_TYPE_AT = 2, ESM_DUMMY_MESSAGE = 0xdc };
	if (message->def->protocol != NAS_EMM)
		return false;
	for (const struct nas_value *value = message->values; value < message->values + message->value_count; value++)
		if (!value->field || value->field->optional)
			return false;
	if (!strcmp(message->def->name, "TRACKING_AREA_UPDATE_REQUEST"))
		return nas_is(message, "update_type", "ta");
	struct bytes esm = nas_get_bytes(message, "esm");
	return !strcmp(message->def->name, "ATTACH_REQUEST") &&
	       nas_get(message, "identity")->identity.type == IDENTITY_GUTI && esm.length > ESM_TYPE_AT &&
	       esm.data[ESM_TYPE_AT] == ESM_DUMMY_MESSAGE;
}

void identities_note(struct connection *conn, struct waiting *message)
{
	struct nas_message decoded;
	struct sighting *sighting = &message->sighting;
	struct bytes octets = sighting->plain.length ? sighting->plain : sighting->wire;
	enum nas_result result = nas_decode(&decoded, octets, sighting->direction, NULL);
	if (result != NAS_OK && (!decoded.treatable || is_ciphered_header(protection_of(octets))))
		return;
	if (sighting->direction == UPLINK)
		note_sender(conn, message, &decoded);
	else
		note_gifts(message, &decoded);
	sighting->for_5g =
		conn->phone && result == NAS_OK && message->origin != ORIGIN_RRC && is_shaped_for_5g(&decoded);
}
