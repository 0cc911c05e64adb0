#include "stack/ss/security.h"

#include "stack/codec/nas/names.h"
#include "stack/core/rat.h"

#include <string.h>

#define MAC_OFFSET 1

static bool is(const struct nas_message *message, const char *name)
{
	return message->def && !strcmp(message->def->name, name);
}

static uint32_t number(const struct nas_message *message, const char *field)
{
	return nas_get(message, field)->number;
}

static void note_challenge(struct security *security, const struct nas_message *message)
{
	if (!is(message, "AUTHENTICATION_REQUEST") && !is(message, "AUTHENTICATION_AND_CIPHERING_REQUEST"))
		return;
	if (!nas_get(message, "rand"))
		return;
	security->keys[message->def->protocol == NAS_MM ? DOMAIN_CS : DOMAIN_PS] = (struct domain_keys){
		.valid = security->vector.res_length > 0,
		.vector = security->vector,
	};
}

static void note_bearer(struct security *security, const struct nas_message *message)
{
	struct nas_message session;
	if (is(message, "ATTACH_ACCEPT") &&
	    nas_decode_esm(&session, nas_get_bytes(message, "esm"), DOWNLINK, NULL) == NAS_OK)
		security->bearer = number(&session, "bearer");
}

/* 24.301 5.4.3.2: after a new authentication the counts start again; otherwise only the algorithms change. */
static bool start_eps_context(struct security *security, const struct nas_message *command,
			      const struct osmo_plmn_id *serving, struct error *error)
{
	struct domain_keys *keys = &security->keys[DOMAIN_PS];
	if (!security->before.valid)
		security->before = (struct before_command){ true, keys->used, security->eps, security->protected_conn };
	/* A device must refuse EIA0 outside an emergency, so that command goes under the context in use. */
	if (number(command, "integrity") == 0 && security->eps.valid)
		return true;
	if (!keys->valid)
		return error_set(error, "there are no keys yet: send AUTHENTICATION_REQUEST first");
	uint8_t kasme[32];
	struct eps_context context;
	eps_derive_kasme(&keys->vector, security->area.plmn.mcc ? &security->area.plmn : serving, kasme);
	if (!eps_context_init(&context, kasme, number(command, "ksi"), number(command, "ciphering"),
			      number(command, "integrity")))
		return error_set(error, "sscon has only EIA2, with EEA0 or EEA2");
	if (keys->used) {
		context.uplink_count = security->eps.uplink_count;
		context.downlink_count = security->eps.downlink_count;
	}
	keys->used = true;
	security->eps = context;
	struct bytes capability = nas_get_bytes(command, "replayed_capability");
	memcpy(security->ue_capability, capability.data, OSMO_MIN(capability.length, sizeof(security->ue_capability)));
	return true;
}

static void protect(struct security *security, struct command *command, enum eps_header header, uint8_t *buffer)
{
	struct sent_plain *sent = &security->sent[command->ticket % ARRAY_SIZE(security->sent)];
	sent->ticket = command->ticket;
	sent->length = command->message.length;
	memcpy(sent->octets, command->message.data, sent->length);
	if (command->protection == PROTECTION_REPLAYED && security->eps.downlink_count)
		security->eps.downlink_count--;
	size_t length = eps_protect(&security->eps, header, DOWNLINK, command->message, buffer);
	command->message = (struct bytes){ buffer, length };
	if (command->protection != PROTECTION_WRONG_MAC)
		return;
	buffer[MAC_OFFSET] ^= 0xff;
	security->eps.downlink_count--; /* the device does not count what it discards */
}

static bool prepare_message(struct security *security, struct command *command, const struct osmo_plmn_id *serving,
			    uint8_t *buffer, struct error *error)
{
	if (command->message.length > NAS_MAX_LENGTH)
		return error_set(error, "a message has at most %d octets", NAS_MAX_LENGTH);
	struct nas_message message;
	if (nas_decode(&message, command->message, DOWNLINK, NULL) != NAS_OK)
		message.def = NULL; /* sent all the same: it may be malformed on purpose */
	note_challenge(security, &message);
	if (!rat_of(command->rat)->has_emm)
		return true;

	note_bearer(security, &message);
	if (command->protection == PROTECTION_NONE)
		return true;
	if (is(&message, "SECURITY_MODE_COMMAND")) {
		if (!start_eps_context(security, &message, serving, error))
			return false;
		security->protected_conn = command->conn;
		protect(security, command, EPS_INTEGRITY_NEW_CONTEXT, buffer);
	} else if (command->conn == security->protected_conn) {
		protect(security, command, command->protection == PROTECTION_INTEGRITY ? EPS_INTEGRITY : EPS_CIPHERED,
			buffer);
	} else if (command->protection != PROTECTION_DUE) {
		return error_set(error, "NAS security is not in use yet: send SECURITY_MODE_COMMAND first");
	}
	return true;
}

static bool fill_keys(struct security *security, struct command *command, struct error *error)
{
	if (rat_of(command->rat)->has_emm) {
		if (command->conn != security->protected_conn)
			return error_set(error, "NAS security is not in use yet: send SECURITY_MODE_COMMAND first");
		eps_derive_kenb(&security->eps, security->kenb_count, command->kenb);
		command->eea = security->ue_capability[0];
		command->eia = security->ue_capability[1];
		return true;
	}
	struct domain_keys *keys = &security->keys[command->domain];
	if (!keys->valid)
		return error_set(error, "there are no keys yet: authenticate the device first");
	memcpy(command->ck, keys->vector.ck, sizeof(command->ck));
	memcpy(command->ik, keys->vector.ik, sizeof(command->ik));
	command->new_keys = !keys->used;
	keys->used = true;
	return true;
}

bool security_prepare(struct security *security, struct command *command, const struct osmo_plmn_id *serving,
		      uint8_t buffer[SECURITY_BUFFER], struct error *error)
{
	if (command->kind == COMMAND_SECURE && !fill_keys(security, command, error))
		return false;
	if ((command->kind == COMMAND_SECURE || command->kind == COMMAND_SEND) && command->message.length &&
	    !prepare_message(security, command, serving, buffer, error))
		return false;
	command->bearer = security->bearer;
	return true;
}

/* A refusal comes under the context from before the command, or plain. */
static void follow_refusal(struct security *security, struct bytes wire, uint8_t *buffer)
{
	struct before_command *before = &security->before;
	struct eps_context trial = before->eps;
	struct nas_message message;
	size_t length = 0;
	eps_unprotect(&trial, UPLINK, wire, buffer, &length);
	if (nas_decode(&message, (struct bytes){ buffer, length }, UPLINK, NULL) != NAS_OK ||
	    !is(&message, "SECURITY_MODE_REJECT"))
		return;
	if (before->eps.valid && !memcmp(before->eps.kasme, security->eps.kasme, sizeof(trial.kasme)))
		before->eps.downlink_count = security->eps.downlink_count;
	security->eps = before->eps;
	security->protected_conn = before->protected_conn;
	security->keys[DOMAIN_PS].used = before->keys_used;
	before->valid = false;
}

static void observe_uplink(struct security *security, struct event *event, uint8_t *buffer)
{
	if (event->wire.length > SECURITY_BUFFER)
		return;
	if (security->before.valid)
		follow_refusal(security, event->wire, buffer);
	size_t length = 0;
	event->integrity = eps_unprotect(&security->eps, UPLINK, event->wire, buffer, &length);
	if (event->integrity == INTEGRITY_NONE)
		return;
	event->plain = (struct bytes){ buffer, length };

	struct nas_message message;
	bool readable = nas_decode(&message, event->plain, UPLINK, NULL) == NAS_OK;
	bool opens = event->conn != security->protected_conn;
	if (event->integrity == INTEGRITY_VERIFIED) {
		bool completes = readable && is(&message, "SECURITY_MODE_COMPLETE");
		security->before.valid &= !opens && !completes;
		if (opens || completes || (readable && is(&message, "ATTACH_REQUEST")))
			security->kenb_count = security->eps.uplink_count - 1;
		security->protected_conn = event->conn;
	} else if (event->integrity == INTEGRITY_FAILED && opens) {
		/* A first message that names a KSI other than ours was protected with a context that the SS does not
		 * have. That is no wrong MAC (24.301 4.4.4.3). */
		bool names_ours = readable && nas_field_named(message.def, "ksi", NULL) && nas_get(&message, "ksi") &&
				  number(&message, "ksi") == security->eps.ksi;
		if (!names_ours)
			event->integrity = INTEGRITY_NO_CONTEXT;
	}
}

void security_observe(struct security *security, struct event *event, uint8_t buffer[SECURITY_BUFFER])
{
	if (event->kind == EV_VECTOR && event->wire.length == sizeof(security->vector))
		memcpy(&security->vector, event->wire.data, sizeof(security->vector));
	if (event->kind != EV_MESSAGE || !rat_of(event->rat)->has_emm)
		return;
	if (event->direction == UPLINK) {
		if (event->text)
			area_parse(&security->area, NAS_LAI, event->text, NULL);
		observe_uplink(security, event, buffer);
		return;
	}
	const struct sent_plain *sent = &security->sent[event->ticket % ARRAY_SIZE(security->sent)];
	if (event->ticket && sent->ticket == event->ticket)
		event->plain = (struct bytes){ sent->octets, sent->length };
}
