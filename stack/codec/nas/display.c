/* Values as text. */
#include "stack/codec/nas/coding.h"
#include "stack/codec/nas/names.h"
#include "stack/codec/nas/readable.h"
#include "stack/codec/nas/titles.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define NO_KEY 7
#define DELETED_AREA 0xfffe

static const char *copy(char *out, size_t size, const char *text)
{
	osmo_strlcpy(out, text, size);
	return out;
}

static const struct nas_word *word_of(const struct nas_value *value)
{
	for (const struct nas_word *word = value->field->words; word && word->word; word++)
		if (word->value == value->number)
			return word;
	return NULL;
}

const char *nas_text(char *out, size_t size, const struct nas_message *message, const struct nas_value *value)
{
	enum nas_type type = value->field ? value->field->type : NAS_BYTES;
	if (type == NAS_BYTES)
		return osmo_hexdump_buf(out, size, message->octets + value->offset, value->length, "", true);
	if (type == NAS_IDENTITY)
		return identity_text(out, size, &value->identity);
	if (type == NAS_LAI || type == NAS_RAI)
		return area_text(out, size, type, &value->area);
	if (type == NAS_FLAG && value->number <= 1)
		return copy(out, size, value->number ? "yes" : "no");
	if (type == NAS_TIMER && value->number == NAS_TIMER_OFF)
		return copy(out, size, "off");
	if (word_of(value))
		return copy(out, size, word_of(value)->word);
	snprintf(out, size, "%u", value->number);
	return out;
}

const char *nas_label(char *out, size_t size, const struct nas_message *message, const struct nas_value *value)
{
	if (value->field)
		return copy(out, size, value->field->label);
	snprintf(out, size, "%s IE 0x%02x",
		 nas_row_with_iei(table_of(message->def), value->number) ? "Repeated" : "Unknown", value->number);
	return out;
}

static void display_number(char *out, size_t size, const struct nas_value *value)
{
	const struct nas_word *word = word_of(value);
	const char *name = value->field->name;
	if (row_of(value->field)->coding == CODING_CAUSE)
		snprintf(out, size, "#%u%s%s", value->number, word ? " " : "", word ? word->label : "");
	else if (word)
		copy(out, size, word->label);
	else if (value->field->words)
		snprintf(out, size, "%u (reserved)", value->number);
	else if (value->number == NO_KEY && (!strcmp(name, "cksn") || !strcmp(name, "ksi")))
		snprintf(out, size, "%u (no key is available)", value->number);
}

static void display_timer(char *out, size_t size, uint32_t seconds)
{
	if (seconds == NAS_TIMER_OFF)
		copy(out, size, "deactivated");
	else if (seconds && seconds % 3600 == 0)
		snprintf(out, size, "%u h", seconds / 3600);
	else if (seconds && seconds % 60 == 0)
		snprintf(out, size, "%u min", seconds / 60);
	else
		snprintf(out, size, "%u s", seconds);
}

static void display_identity(char *out, size_t size, const struct nas_message *message, const struct identity *identity)
{
	char text[64];
	const char *name = nas_name_of(identity_text(text, sizeof(text), identity));
	const char *label = get_value_string(identity_labels, identity->type);
	if (identity->type == IDENTITY_TMSI && identity->tmsi >> 30 == 3 && message->def->protocol != NAS_EMM)
		label = "P-TMSI";
	if (identity->type == IDENTITY_NONE)
		copy(out, size, label);
	else if (name != text && identity->type != IDENTITY_IMSI)
		copy(out, size, name);
	else
		snprintf(out, size, "%s %s", label, strchr(text, ':') + 1);
}

static void display_area(char *out, size_t size, const struct nas_value *value)
{
	char text[32];
	const struct area *area = &value->area;
	area_text(text, sizeof(text), value->field->type, area);
	bool location_area = value->field->type == NAS_LAI && row_of(value->field)->coding == CODING_PLAIN;
	bool deleted =
		area->code == DELETED_AREA || !area->code || (area->plmn.mcc | area->plmn.mnc) & PLMN_NOT_DECIMAL;
	snprintf(out, size, "%s%s", location_area ? text : nas_name_of(text), deleted ? " (deleted)" : "");
}

/* One that is not a well-formed name stays in hex. */
static void display_apn(char *out, size_t size, struct bytes apn)
{
	char name[UINT8_MAX];
	size_t next_label = 0;
	for (size_t i = 0; i < apn.length; i++) {
		if (i == next_label && apn.data[i]) {
			next_label += 1 + apn.data[i];
			name[i] = '.';
		} else if (apn.data[i] < 0x80 && (isalnum(apn.data[i]) || apn.data[i] == '-')) {
			name[i] = (char)apn.data[i];
		} else {
			return;
		}
	}
	if (apn.length && next_label == apn.length)
		snprintf(out, size, "%.*s", (int)apn.length - 1, name + 1);
}

static void display_esm(char *out, size_t size, const struct nas_message *message, struct bytes octets)
{
	struct nas_message inner;
	enum nas_result result = nas_decode_esm(&inner, octets, message->def->direction, NULL);
	char hex[NAS_TEXT];
	osmo_hexdump_buf(hex, sizeof(hex), octets.data, octets.length, "", true);
	if (result == NAS_OK)
		copy(out, size, inner.def->label);
	else if (result == NAS_UNKNOWN && nas_title(octets, message->def->direction).label)
		snprintf(out, size, "%s %s", nas_title(octets, message->def->direction).label, hex);
	else
		snprintf(out, size, "%s ESM message %s", result == NAS_UNKNOWN ? "unknown" : "malformed", hex);
}

const char *nas_display(char *out, size_t size, const struct nas_message *message, const struct nas_value *value)
{
	nas_text(out, size, message, value);
	if (!value->field)
		return out;
	switch (value->field->type) {
	case NAS_NUMBER:
		display_number(out, size, value);
		break;
	case NAS_FLAG:
		break;
	case NAS_TIMER:
		display_timer(out, size, value->number);
		break;
	case NAS_IDENTITY:
		display_identity(out, size, message, &value->identity);
		break;
	case NAS_LAI:
	case NAS_RAI:
		display_area(out, size, value);
		break;
	case NAS_BYTES:
		if (row_of(value->field)->coding == CODING_APN)
			display_apn(out, size, octets_of(message, value));
		else if (row_of(value->field)->coding == CODING_ESM)
			display_esm(out, size, message, octets_of(message, value));
		else if (!strcmp(value->field->name, "signature") && nas_name_of(out) != out)
			copy(out, size, nas_name_of(out));
		else
			readable_display(out, size, row_of(value->field), octets_of(message, value));
		break;
	}
	return out;
}

/* NULL if the value says nothing worth the room. */
static const char *brief(char *out, size_t size, const struct nas_message *message, const struct nas_value *value)
{
	const struct nas_field *field = value->field;
	char text[64];
	if (field->type == NAS_LAI || field->type == NAS_RAI || field->type == NAS_BYTES)
		return nas_display(out, size, message, value);
	nas_text(text, sizeof(text), message, value);
	if (field->type == NAS_FLAG) {
		copy(out, size, field->name);
		for (char *underscore = out; (underscore = strchr(underscore, '_'));)
			*underscore = ' ';
		return value->number == 1 ? out : NULL;
	}
	if (field->type == NAS_IDENTITY && nas_name_of(text) != text)
		return nas_name_of(text);
	if (row_of(field)->coding == CODING_CAUSE && word_of(value))
		snprintf(out, size, "#%u %s", value->number, text);
	else if (word_of(value))
		copy(out, size, text);
	else if (field->type == NAS_NUMBER || field->type == NAS_TIMER)
		snprintf(out, size, "%s %s", field->name, nas_display(text, sizeof(text), message, value));
	else
		nas_display(out, size, message, value);
	return out;
}

const char *nas_summary(char *out, size_t size, const struct nas_message *message)
{
	struct osmo_strbuf line = { .buf = out, .len = size };
	copy(out, size, "");
	/* The container comes last, because its name is long. */
	for (int container = 0; container <= 1; container++) {
		for (size_t i = 0; i < message->value_count; i++) {
			const struct nas_value *value = &message->values[i];
			const struct nas_row *row = row_of(value->field);
			char room[80];
			if (!row || !row->key || (row->coding == CODING_ESM) != container)
				continue;
			const char *part = brief(room, sizeof(room), message, value);
			if (part)
				OSMO_STRBUF_PRINTF(line, "%s%s", line.chars_needed ? ", " : "", part);
		}
	}
	return out;
}
