#include "console/evidence/message_json.h"

#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/titles.h"

static const struct value_string result_names[] = {
	{ NAS_OK, "ok" },
	{ NAS_UNKNOWN, "unknown" },
	{ NAS_MALFORMED, "malformed" },
	{ 0, NULL },
};

/* 24.301 9.3.1 */
static const struct value_string header_labels[] = {
	{ EPS_INTEGRITY, "Integrity protected" },
	{ EPS_CIPHERED, "Integrity protected and ciphered" },
	{ EPS_INTEGRITY_NEW_CONTEXT, "Integrity protected with new EPS security context" },
	{ EPS_CIPHERED_NEW_CONTEXT, "Integrity protected and ciphered with new EPS security context" },
	{ EPS_PARTLY_CIPHERED, "Integrity protected and partially ciphered" },
	{ 0, NULL },
};

static json_t *hex_json(const uint8_t *octets, size_t length)
{
	char text[NAS_TEXT];
	return json_string(osmo_hexdump_buf(text, sizeof(text), octets, length, "", true));
}

static json_t *field_json(const struct nas_message *message, const struct nas_value *value)
{
	char label[128], text[NAS_TEXT], display[NAS_TEXT];
	return json_pack("{s:s?, s:s, s:s, s:s, s:i, s:o}", "name", value->field ? value->field->name : NULL, "label",
			 nas_label(label, sizeof(label), message, value), "value",
			 nas_text(text, sizeof(text), message, value), "display",
			 nas_display(display, sizeof(display), message, value), "offset", value->offset, "hex",
			 hex_json(message->octets + value->offset, value->length));
}

static json_t *message_json(const struct nas_message *message, enum direction direction, enum nas_result result,
			    const struct error *error)
{
	const struct nas_message_def *def = message->def;
	struct nas_title title = { NULL, NULL };
	if (def)
		title = (struct nas_title){ get_value_string(nas_protocol_names, def->protocol), def->label };
	else if (result == NAS_UNKNOWN)
		title = nas_title((struct bytes){ message->octets, message->octet_count }, direction);
	json_t *json = json_pack("{s:s, s:s*, s:s?, s:s?, s:s?, s:s, s:o}", "result",
				 get_value_string(result_names, result), "error", result == NAS_OK ? NULL : error->text,
				 "protocol", title.protocol, "name", def ? def->name : NULL, "message", title.label,
				 "direction", get_value_string(direction_names, direction), "hex",
				 hex_json(message->octets, message->octet_count));
	if (message->start) {
		int type = message->octets[0] >> 4;
		json_object_set_new(json, "security_header",
				    json_pack("{s:i, s:s, s:o, s:i}", "type", type, "label",
					      get_value_string(header_labels, type), "mac",
					      hex_json(message->octets + 1, 4), "sequence",
					      message->octets[EPS_HEADER_LENGTH - 1]));
	}
	json_t *fields = json_array();
	for (size_t i = 0; i < message->value_count; i++)
		json_array_append_new(fields, field_json(message, &message->values[i]));
	json_object_set_new(json, "fields", fields);
	return json;
}

json_t *message_to_json(struct bytes octets, enum direction direction, enum nas_result *result)
{
	struct nas_message message, inner;
	struct error error, inner_error;
	json_t *container = NULL;
	*result = nas_decode(&message, octets, direction, &error);
	if (nas_get(&message, "esm")) {
		enum nas_result inner_result =
			nas_decode_esm(&inner, nas_get_bytes(&message, "esm"), direction, &inner_error);
		container = message_json(&inner, direction, inner_result, &inner_error);
		if (*result == NAS_OK && inner_result != NAS_OK) {
			*result = inner_result;
			error_set(&error, "in the ESM message container at offset %u, %s",
				  nas_get(&message, "esm")->offset, inner_error.text);
		}
	}
	json_t *json = message_json(&message, direction, *result, &error);
	if (container)
		json_object_set_new(json, "esm", container);
	return json;
}
