/* Setting and getting the fields of a message. */
#include "stack/codec/nas/coding.h"
#include "stack/codec/nas/names.h"
#include "stack/codec/nas/readable.h"
#include "stack/core/hex.h"
#include "stack/core/spelling.h"

#include <ctype.h>
#include <osmocom/core/panic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define APN_LABEL_MAX 63

static const struct nas_word flag_words[] = {
	{ 1, "yes", NULL }, { 0, "no", NULL }, { 1, "true", NULL }, { 0, "false", NULL }, { 0 },
};

void nas_init(struct nas_message *message, const struct nas_message_def *def)
{
	/* Not the values, which are most of its size and are read only up to their count. */
	memset(&message->value_count, 0, sizeof(*message) - offsetof(struct nas_message, value_count));
	message->def = def;
}

const struct nas_value *nas_get(const struct nas_message *message, const char *field)
{
	for (size_t i = 0; i < message->value_count; i++)
		if (message->values[i].field && text_same_word(message->values[i].field->name, field))
			return &message->values[i];
	return NULL;
}

struct bytes nas_get_bytes(const struct nas_message *message, const char *field)
{
	const struct nas_value *value = nas_get(message, field);
	return value ? octets_of(message, value) : (struct bytes){ message->octets, 0 };
}

/* Replaces what the field had. The tables leave room for a value of each field and a whole TAI list. */
static void store(struct nas_message *message, const struct nas_value *values, size_t count)
{
	size_t kept = 0;
	for (size_t i = 0; i < message->value_count; i++)
		if (message->values[i].field != values->field)
			message->values[kept++] = message->values[i];
	OSMO_ASSERT(kept + count <= NAS_MAX_VALUES);
	memcpy(message->values + kept, values, count * sizeof(*values));
	message->value_count = kept + count;
}

static bool set_number(struct nas_message *message, const struct nas_row *row, uint64_t number, struct error *error)
{
	uint32_t max = row->coding == CODING_TI ? TI_MAX : (1U << row->bits) - 1;
	uint8_t octet;
	if (row->field.type != NAS_TIMER && number > max)
		return error_set(error, "the most is %u", max);
	if (row->field.type == NAS_TIMER && (number > NAS_TIMER_OFF || !nas_timer_octet(row, number, &octet)))
		return error_set(error, "this timer counts up to 31 units of %s",
				 row->coding == CODING_TIMER_3 ? "2 s, 30 s, 1 min, 10 min, 1 h, 10 h or 320 h"
							       : "2 s, 1 min or 6 min");
	store(message, &(struct nas_value){ .field = &row->field, .number = number }, 1);
	return true;
}

static bool set_identity(struct nas_message *message, const struct nas_row *row, const struct identity *identity,
			 struct error *error)
{
	if (!nas_check_identity(row, identity, error))
		return false;
	store(message, &(struct nas_value){ .field = &row->field, .identity = *identity }, 1);
	return true;
}

static bool set_bytes(struct nas_message *message, const struct nas_row *row, struct bytes octets, struct error *error)
{
	if (!nas_check_length(row, octets.length, error))
		return false;
	const struct nas_value *old = nas_get(message, row->field.name);
	size_t offset = old && old->length >= octets.length ? old->offset : message->octet_count;
	if (offset + octets.length > sizeof(message->octets))
		return error_set(error, "the message would be longer than %d octets", NAS_MAX_LENGTH);
	if (octets.length)
		memmove(message->octets + offset, octets.data, octets.length);
	message->octet_count = OSMO_MAX(message->octet_count, offset + octets.length);
	store(message, &(struct nas_value){ .field = &row->field, .offset = offset, .length = octets.length }, 1);
	return true;
}

/* Decimal, or hex after 0x. Returns what follows, or NULL. */
static const char *read_number(const char *text, uint64_t *number)
{
	char *end;
	if (!isdigit((unsigned char)text[0]))
		return NULL;
	*number = strtoull(text, &end, strncasecmp(text, "0x", 2) ? 10 : 16);
	return end;
}

static bool parse_number(struct nas_message *message, const struct nas_row *row, const char *text, struct error *error)
{
	uint64_t number;
	const char *end = read_number(text + (text[0] == '#' && row->coding == CODING_CAUSE), &number);
	if (end && !*end)
		return set_number(message, row, number, error);
	const struct nas_word *words = row->field.type == NAS_FLAG ? flag_words : row->field.words;
	if (!words)
		return error_set(error, "it takes a number");
	for (const struct nas_word *word = words; word->word; word++)
		if (text_same_word(word->word, text) || (word->label && text_same_word(word->label, text)))
			return set_number(message, row, word->value, error);
	if (words == flag_words)
		return error_set(error, "it takes yes or no");
	struct nearest nearest = { .typed = text };
	for (const struct nas_word *word = words; word->word; word++)
		nearest_offer(&nearest, word->word);
	return error_set(error, "the nearest valid word is %s", nearest.best);
}

static bool parse_timer(struct nas_message *message, const struct nas_row *row, const char *text, struct error *error)
{
	static const struct value_string units[] = { { 1, "" }, { 1, "s" }, { 60, "min" }, { 3600, "h" }, { 0, NULL } };
	if (text_same_word(text, "off") || text_same_word(text, "deactivated"))
		return set_number(message, row, NAS_TIMER_OFF, error);
	uint64_t number;
	const char *end = read_number(text, &number);
	int unit = end ? get_string_value(units, end + (*end == ' ')) : -1;
	if (unit < 0)
		return error_set(error, "it takes seconds, a time such as 30s, 12min or 2h, or off");
	return set_number(message, row, number < NAS_TIMER_OFF / (unsigned)unit ? number * unit : UINT64_MAX, error);
}

static bool parse_area(struct nas_message *message, const struct nas_row *row, const char *text, struct error *error)
{
	struct nas_value value = { .field = &row->field };
	if (!area_parse(&value.area, row->field.type, text, error))
		return false;
	store(message, &value, 1);
	return true;
}

/* One TAI, or a run such as 001-01-4..7. `last` is its last TAC. */
static bool parse_tais(char *text, struct nas_value *first, uint64_t *last, struct error *error)
{
	char *dots = strstr(text, "..");
	if (dots)
		*dots = '\0';
	if (!area_parse(&first->area, NAS_LAI, text, error))
		return false;
	*last = first->area.code;
	if (!dots)
		return true;
	first->number = TAI_OPENS_LIST | TAI_CONSECUTIVE;
	const char *end = read_number(dots + 2, last);
	return (end && !*end && *last >= first->area.code && *last <= UINT16_MAX) ||
	       error_set(error, "consecutive TAIs go from the first to the last TAC, such as 001-01-4..7");
}

static bool parse_tai_list(struct nas_message *message, const struct nas_row *row, const char *text,
			   struct error *error)
{
	struct nas_value values[MAX_TAIS];
	size_t count = 0;
	bool opens = false;
	do {
		char one[64];
		uint64_t last;
		size_t length = strcspn(text, " ,;"), gap = strspn(text + length, " ,;");
		struct nas_value tai = { .field = &row->field, .number = opens ? TAI_OPENS_LIST : 0 };
		snprintf(one, sizeof(one), "%.*s", (int)OSMO_MIN(length, sizeof(one)), text);
		if (!parse_tais(one, &tai, &last, error))
			return false;
		if (count + last - tai.area.code >= MAX_TAIS)
			return error_set(error, "a TAI list holds at most %d", MAX_TAIS);
		opens = tai.number & TAI_CONSECUTIVE || memchr(text + length, ';', gap);
		for (uint64_t code = tai.area.code; code <= last; code++, tai.number = 0) {
			tai.area.code = code;
			values[count++] = tai;
		}
		text += length + gap;
	} while (*text);
	store(message, values, count);
	return true;
}

/* 23.003 9.1 */
static bool parse_apn(const char *text, uint8_t *out, size_t *length, struct error *error)
{
	*length = 0;
	do {
		size_t label = 0;
		while (isalnum((unsigned char)text[label]) || text[label] == '-')
			label++;
		if (!label || label > APN_LABEL_MAX || (text[label] && text[label] != '.') ||
		    *length + 1 + label > NAS_MAX_LENGTH)
			return error_set(error, "it takes hex, or a name such as internet.example");
		out[(*length)++] = label;
		memcpy(out + *length, text, label);
		*length += label;
		text += label;
	} while (*text++);
	return true;
}

static bool parse_bytes(struct nas_message *message, const struct nas_row *row, const char *text, struct error *error)
{
	uint8_t octets[NAS_MAX_LENGTH];
	size_t length = 0;
	if (readable_fits(row, text))
		return readable_parse(row, text, octets, &length, error) &&
		       set_bytes(message, row, (struct bytes){ octets, length }, error);
	text = nas_name_text(text, NAS_BYTES);
	if (!strncasecmp(text, "SIG", 3) && row->coding != CODING_APN)
		return error_set(error, "it takes hex or a name; the nearest is %s", nas_nearest_name(text, NAS_BYTES));
	if (*text && !hex_parse(text, octets, sizeof(octets), &length, error) &&
	    !(row->coding == CODING_APN && parse_apn(text, octets, &length, error)))
		return false;
	return set_bytes(message, row, (struct bytes){ octets, length }, error);
}

static bool parse(struct nas_message *message, const struct nas_row *row, const char *text, struct error *error)
{
	struct identity identity;
	switch (row->field.type) {
	case NAS_NUMBER:
	case NAS_FLAG:
		return parse_number(message, row, text, error);
	case NAS_TIMER:
		return parse_timer(message, row, text, error);
	case NAS_IDENTITY:
		return identity_parse(&identity, text, error) && set_identity(message, row, &identity, error);
	case NAS_LAI:
	case NAS_RAI:
		return (row->coding == CODING_TAI_LIST ? parse_tai_list : parse_area)(message, row, text, error);
	case NAS_BYTES:
		break;
	}
	return parse_bytes(message, row, text, error);
}

bool nas_set(struct nas_message *message, const char *field, const char *text, struct error *error)
{
	const struct nas_field *found = nas_field_named(message->def, field, error);
	struct error reason;
	return found && (parse(message, row_of(found), text, &reason) ||
			 error_set(error, "%s cannot be '%.80s': %s", found->name, text, reason.text));
}

bool nas_is(const struct nas_message *message, const char *field, const char *word)
{
	const struct nas_value *value = nas_get(message, field);
	struct nas_message wanted;
	char text[NAS_TEXT], wanted_text[NAS_TEXT];
	nas_init(&wanted, message->def);
	return value && nas_set(&wanted, field, word, NULL) &&
	       !strcmp(nas_text(text, sizeof(text), message, value),
		       nas_text(wanted_text, sizeof(wanted_text), &wanted, wanted.values));
}

static void insist(bool ok, const struct nas_message *message, const char *field, const struct error *error)
{
	if (!ok)
		osmo_panic("sscon: internal error: %s, field %s: %s\n", message->def->label, field, error->text);
}

/* `types` has a bit for each nas_type that will do. */
static const struct nas_row *typed_row(const struct nas_message *message, const char *field, unsigned types)
{
	struct error error = { "it has another type" };
	const struct nas_field *found = nas_field_named(message->def, field, &error);
	insist(found && types & 1U << found->type, message, field, &error);
	OSMO_ASSERT(found);
	return row_of(found);
}

void nas_set_word(struct nas_message *message, const char *field, const char *word)
{
	struct error error;
	insist(nas_set(message, field, word, &error), message, field, &error);
}

void nas_set_number(struct nas_message *message, const char *field, uint32_t number)
{
	struct error error;
	const struct nas_row *row = typed_row(message, field, 1 << NAS_NUMBER | 1 << NAS_FLAG | 1 << NAS_TIMER);
	insist(set_number(message, row, number, &error), message, field, &error);
}

void nas_set_identity(struct nas_message *message, const char *field, const struct identity *identity)
{
	struct error error;
	insist(set_identity(message, typed_row(message, field, 1 << NAS_IDENTITY), identity, &error), message, field,
	       &error);
}

void nas_set_area(struct nas_message *message, const char *field, const struct area *area)
{
	const struct nas_row *row = typed_row(message, field, 1 << NAS_LAI | 1 << NAS_RAI);
	struct nas_value value = { .field = &row->field, .area = *area };
	if (row->field.type == NAS_LAI)
		value.area.rac = 0;
	store(message, &value, 1);
}

void nas_set_bytes(struct nas_message *message, const char *field, struct bytes octets)
{
	struct error error;
	insist(set_bytes(message, typed_row(message, field, 1 << NAS_BYTES), octets, &error), message, field, &error);
}
