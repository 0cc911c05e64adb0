#include "console/evidence/event_json.h"

#include "stack/codec/nas/auth.h"
#include "stack/codec/nas/nas.h"
#include "stack/codec/nas/titles.h"
#include "stack/core/event_words.h"
#include "stack/core/printable.h"

#include <osmocom/core/talloc.h>
#include <string.h>

/* Limits that keep sums of what a file says far from overflowing. */
#define MAX_TIME SECONDS(10LL * 365 * 24 * 3600)
#define MAX_SEQ (1LL << 48)

_Static_assert(sizeof(struct auth_vector) == 93, "the layout of a vector is part of journal format 1");

enum member_type { SEQ, ID, SPAN, INSTANT, FLAG, WORD, CELL, TEXT, OCTETS };

#define KIND(kind) (1u << (kind))
#define ALL_KINDS (KIND(EV_KIND_COUNT) - 1)
#define ON_AIR (KIND(EV_SIGNAL + 1) - 1)
#define WITH_RESULT                                                                                                    \
	(KIND(EV_SIGNAL) | KIND(EV_OUTCOME) | KIND(EV_BENCH) | KIND(EV_HOLD) | KIND(EV_VERDICT) | KIND(EV_LOG))
#define MEMBER(name) #name, offsetof(struct event, name)

static const struct member {
	const char *name;
	size_t offset;
	enum member_type type;
	uint32_t always; /* the kinds that have it written even when it is zero */
	const struct value_string *words;
} members[] = {
	{ MEMBER(kind), WORD, ALL_KINDS, event_kind_names },
	{ MEMBER(seq), SEQ, ALL_KINDS, NULL },
	{ MEMBER(at), INSTANT, ALL_KINDS, NULL },
	{ MEMBER(air), INSTANT, ON_AIR, NULL },
	{ MEMBER(rat), WORD, 0, rat_names },
	{ MEMBER(cell), CELL, 0, NULL },
	{ MEMBER(direction), WORD, 0, direction_names },
	{ MEMBER(domain), WORD, 0, domain_names },
	{ MEMBER(conn), ID, 0, NULL },
	{ MEMBER(access), ID, 0, NULL },
	{ MEMBER(ticket), ID, 0, NULL },
	{ MEMBER(step), TEXT, 0, NULL },
	{ MEMBER(name), TEXT, 0, NULL },
	{ MEMBER(value), TEXT, 0, NULL },
	{ MEMBER(text), TEXT, 0, NULL },
	{ MEMBER(ok), FLAG, WITH_RESULT, NULL },
	{ MEMBER(by_hand), FLAG, 0, NULL },
	{ MEMBER(wire), OCTETS, 0, NULL },
	{ MEMBER(plain), OCTETS, 0, NULL },
	{ MEMBER(integrity), WORD, 0, integrity_names },
	{ MEMBER(ref), SEQ, 0, NULL },
	{ MEMBER(measured), SPAN, 0, NULL },
	{ MEMBER(low), SPAN, 0, NULL },
	{ MEMBER(high), SPAN, 0, NULL },
};

json_t *json_from_text(const char *text)
{
	json_t *string = json_string(text);
	if (string || !text)
		return string;
	size_t size = 4 * strlen(text) + 1;
	char *escaped = talloc_size(NULL, size);
	string = json_string(text_printable(escaped, size, text));
	talloc_free(escaped);
	return string;
}

static json_t *json_from_octets(struct bytes octets)
{
	size_t size = 2 * octets.length + 1;
	char *hex = talloc_size(NULL, size);
	json_t *string = json_string(osmo_hexdump_buf(hex, size, octets.data, (int)octets.length, "", true));
	talloc_free(hex);
	return string;
}

static json_t *json_from_number(json_int_t number, bool always)
{
	return number || always ? json_integer(number) : NULL;
}

/* NULL for a member that is left out. */
static json_t *member_to_json(const struct member *member, const struct event *event, usec_t start)
{
	const void *field = (const char *)event + member->offset;
	bool always = member->always & KIND(event->kind);
	switch (member->type) {
	case SEQ:
	case SPAN:
		return json_from_number(*(const int64_t *)field, always);
	case ID:
		return json_from_number(*(const uint32_t *)field, always);
	case INSTANT:
		return always || *(const usec_t *)field != event->at ? json_integer(*(const usec_t *)field - start)
								     : NULL;
	case FLAG:
		return always || *(const bool *)field ? json_boolean(*(const bool *)field) : NULL;
	case WORD:
		return json_string(get_value_string_or_null(member->words, *(const unsigned *)field));
	case CELL:
		return *(const char *)field ? json_stringn(field, 1) : NULL;
	case TEXT:
		return json_from_text(*(const char *const *)field);
	case OCTETS:
		return ((const struct bytes *)field)->length ? json_from_octets(*(const struct bytes *)field) : NULL;
	}
	return NULL;
}

static const char *message_name(const struct event *event)
{
	static struct nas_message message;
	message.def = NULL;
	nas_decode(&message, event_message(event), event->direction, NULL);
	return message.def ? message.def->label : nas_title(event_message(event), event->direction).label;
}

json_t *event_to_json(const struct event *event, usec_t start)
{
	const struct event worded = event_in_words(event);
	json_t *object = json_object(); /* setting a member to NULL leaves it out */
	for (size_t i = 0; i < ARRAY_SIZE(members); i++)
		json_object_set_new(object, members[i].name, member_to_json(&members[i], &worded, start));
	if (event->kind == EV_MESSAGE)
		json_object_set_new(object, "decoded", json_string(message_name(event)));

	json_t *checks = event->check_count ? json_array() : NULL;
	for (size_t i = 0; i < event->check_count; i++) {
		const struct event_check *check = &event->checks[i];
		json_array_append_new(checks,
				      json_pack("{s:o*, s:o*, s:o*, s:b}", "field", json_from_text(check->field),
						"expected", json_from_text(check->expected), "observed",
						json_from_text(check_in_words(check)), "ok", check->ok));
	}
	json_object_set_new(object, "checks", checks);
	return object;
}

static bool within(const json_t *value, json_int_t lowest, json_int_t highest)
{
	return json_is_integer(value) && json_integer_value(value) >= lowest && json_integer_value(value) <= highest;
}

static bool read_octets(void *context, const char *hex, struct bytes *octets)
{
	size_t digits = strlen(hex);
	if (digits % 2 || strspn(hex, "0123456789abcdefABCDEF") != digits)
		return false;
	uint8_t *data = talloc_size(context, digits / 2);
	*octets = (struct bytes){ data, digits / 2 };
	return osmo_hexparse(hex, data, digits / 2) >= 0;
}

static bool read_member(void *context, const struct member *member, const json_t *value, struct event *event)
{
	void *field = (char *)event + member->offset;
	const char *text = json_string_value(value);
	switch (member->type) {
	case SEQ:
		*(int64_t *)field = json_integer_value(value);
		return within(value, 0, MAX_SEQ);
	case SPAN:
	case INSTANT:
		*(usec_t *)field = json_integer_value(value);
		return within(value, -MAX_TIME, MAX_TIME);
	case ID:
		*(uint32_t *)field = json_integer_value(value);
		return within(value, 0, INT32_MAX);
	case FLAG:
		*(bool *)field = json_is_true(value);
		return json_is_boolean(value);
	case WORD:
		*(int *)field = text ? get_string_value(member->words, text) : -1;
		return *(int *)field >= 0;
	case CELL:
		*(char *)field = text ? text[0] : '\0';
		return text && text[0] >= 'A' && text[0] < 'A' + CELL_COUNT && !text[1];
	case TEXT:
		*(const char **)field = text;
		return text != NULL;
	case OCTETS:
		return text && read_octets(context, text, field);
	}
	return false;
}

static bool read_checks(const json_t *list, struct event_check *checks, struct event *event)
{
	event->checks = checks;
	event->check_count = json_array_size(list);
	for (size_t i = 0; i < event->check_count; i++) {
		int ok;
		if (json_unpack(json_array_get(list, i), "{s?s, s?s, s?s, s:b}", "field", &checks[i].field, "expected",
				&checks[i].expected, "observed", &checks[i].observed, "ok", &ok) < 0)
			return false;
		checks[i].ok = ok;
	}
	return json_is_array(list);
}

static bool is_vector(struct bytes octets)
{
	const struct auth_vector *vector = (const struct auth_vector *)octets.data;
	return octets.length == sizeof(*vector) && vector->res_length <= sizeof(vector->res);
}

bool event_from_json(void *context, const json_t *object, struct event *event, struct error *error)
{
	*event = (struct event){ 0 };
	if (!json_object_get(object, "kind") || !json_object_get(object, "at"))
		return error_set(error, "an event needs \"kind\" and \"at\"");
	for (size_t i = 0; i < ARRAY_SIZE(members); i++) {
		const json_t *value = json_object_get(object, members[i].name);
		if (value && !read_member(context, &members[i], value, event))
			return error_set(error, "\"%s\" has a value that it cannot have", members[i].name);
	}
	if (!json_object_get(object, "air"))
		event->air = event->at;

	const json_t *list = json_object_get(object, "checks");
	struct event_check *checks =
		list ? talloc_zero_array(context, struct event_check, json_array_size(list)) : NULL;
	if (list && !read_checks(list, checks, event))
		return error_set(error, "\"checks\" is not a list of checks");
	event_from_words(event, checks, NULL); /* a state that a later release has added is no damage */
	if (event->kind == EV_VECTOR && !is_vector(event->wire))
		return error_set(error, "\"wire\" is not an authentication vector");
	if (event->kind == EV_VERDICT && (!event->name || !event->verdict))
		return error_set(error, "a verdict needs a \"name\", and PASS, FAIL, INCONC or N/A as its \"value\"");
	if (event->kind == EV_OPERATOR && !event->name)
		return error_set(error, "an operator's action needs a \"name\"");
	return true;
}
