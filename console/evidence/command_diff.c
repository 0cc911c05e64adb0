#include "console/evidence/command_diff.h"

#include "console/ladder/event_text.h"
#include "stack/codec/nas/names.h"

#include <osmocom/core/talloc.h>
#include <string.h>

static bool same_octets(struct bytes one, struct bytes other)
{
	return one.length == other.length && (!one.length || !memcmp(one.data, other.data, one.length));
}

bool same_command(const struct event *one, const struct event *other)
{
	return !strcmp(or_empty(one->name), or_empty(other->name)) && one->rat == other->rat &&
	       one->cell == other->cell && one->conn == other->conn &&
	       !strcmp(or_empty(one->value), or_empty(other->value)) && same_octets(one->wire, other->wire);
}

static bool decode(struct nas_message *message, const struct event *command)
{
	return command->wire.length && nas_decode(message, command->wire, DOWNLINK, NULL) == NAS_OK;
}

char *command_text(void *context, const struct event *command, bool in_full)
{
	struct nas_message message;
	bool decoded = decode(&message, command);
	const char *what = decoded ? message.def->label : or_empty(command->value);
	char *text = talloc_asprintf(context, "%s%s%s", or_empty(command->name), *what ? " " : "", what);
	if (!in_full)
		return text;
	if (decoded && command->value)
		text = talloc_asprintf_append(text, " %s", command->value);
	if (command->wire.length)
		text = talloc_asprintf_append(text, " %s",
					      osmo_hexdump_nospc(command->wire.data, command->wire.length));
	if (command->conn)
		text = talloc_asprintf_append(text, " on connection %u", command->conn);
	if (command->cell)
		text = talloc_asprintf_append(text, " in cell %c", command->cell);
	if (command->rat)
		text = talloc_asprintf_append(text, " on %s", get_value_string(rat_names, command->rat));
	return text;
}

static const char *field_text(char out[NAS_TEXT], const struct nas_message *message, const struct nas_field *field)
{
	const struct nas_value *value = nas_get(message, field->name);
	return value ? nas_name_of(nas_text(out, NAS_TEXT, message, value)) : "absent";
}

/* NULL unless both commands carry the same kind of message, with a field that differs. */
static char *describe_field_difference(void *context, const struct event *issued, const struct event *recorded)
{
	struct nas_message now, then;
	if (!decode(&now, issued) || !decode(&then, recorded) || now.def != then.def)
		return NULL;
	const struct nas_field *field;
	for (size_t i = 0; (field = nas_field_at(now.def, i)); i++) {
		char buffers[2][NAS_TEXT];
		const char *is = field_text(buffers[0], &now, field), *was = field_text(buffers[1], &then, field);
		if (strcmp(is, was) != 0)
			return talloc_asprintf(context, "the case sends %s with %s %s; the recording has %s",
					       now.def->label, field->name, is, was);
	}
	return NULL;
}

char *command_difference(void *context, const struct event *issued, const struct event *recorded)
{
	char *text = describe_field_difference(context, issued, recorded);
	if (text)
		return text;
	bool alike = !strcmp(command_text(context, issued, false), command_text(context, recorded, false));
	return talloc_asprintf(context, "the case does \"%s\"; the recording has \"%s\"",
			       command_text(context, issued, alike), command_text(context, recorded, alike));
}
