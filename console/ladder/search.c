#include "console/ladder/search.h"

#include "stack/codec/nas/nas.h"

#include <osmocom/core/crc16.h>
#include <string.h>

static bool fields_match(const struct nas_message *message, const char *text)
{
	char shown[NAS_TEXT];
	for (const struct nas_value *value = message->values; value < message->values + message->value_count; value++)
		if (strcasestr(nas_label(shown, sizeof(shown), message, value), text) ||
		    strcasestr(nas_display(shown, sizeof(shown), message, value), text) ||
		    strcasestr(nas_text(shown, sizeof(shown), message, value), text))
			return true;
	return false;
}

static bool message_matches(const struct row *row, const char *text)
{
	struct nas_message message, inner;
	if (nas_decode(&message, row_message(row), row->direction, NULL) == NAS_UNKNOWN)
		return false;
	return fields_match(&message, text) ||
	       (nas_get(&message, "esm") &&
		nas_decode_esm(&inner, nas_get_bytes(&message, "esm"), row->direction, NULL) == NAS_OK &&
		fields_match(&inner, text));
}

static bool same_message(const struct row *one, const struct row *other)
{
	struct bytes a = row_message(one), b = row_message(other);
	return one->direction == other->direction && a.length == b.length && !memcmp(a.data, b.data, a.length);
}

bool search_finds(struct search *search, const struct row *row)
{
	if (strcasestr(row->name, search->text) || strcasestr(row_summary(row), search->text))
		return true;
	char spaced[128];
	OSMO_STRLCPY_ARRAY(spaced, search->text);
	for (char *underscore = spaced; (underscore = strchr(underscore, '_'));)
		*underscore = ' ';
	if (strchr(search->text, '_') && strcasestr(row->name, spaced))
		return true;
	if (row->kind != EV_MESSAGE)
		return false;

	struct bytes octets = row_message(row);
	const struct row **missed =
		&search->missed[osmo_crc16(0, octets.data, octets.length) % ARRAY_SIZE(search->missed)];
	if (*missed && same_message(*missed, row))
		return false;
	if (message_matches(row, spaced))
		return true;
	*missed = row;
	return false;
}
