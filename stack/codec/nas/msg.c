#include "stack/codec/nas/msg.h"

#include "stack/codec/nas/coding.h"

#include <osmocom/core/panic.h>
#include <string.h>

const char *msg_name(enum nas_message_id id)
{
	static const char *const names[MSG_COUNT] = { NAS_MESSAGE_ID_NAMES };
	return names[id];
}

const char *msg_field_name(enum nas_field_id field)
{
	static const char *const names[FIELD_COUNT] = { NAS_FIELD_ID_NAMES };
	return names[field];
}

const struct nas_message_def *msg_find(enum nas_protocol protocol, enum direction direction, enum nas_message_id id)
{
	for (const struct nas_table *table = nas_protocols[protocol].tables; table->def.name; table++)
		if (table->def.direction == direction && !strcmp(table->def.name, msg_name(id)))
			return &table->def;
	return NULL;
}

bool msg_is(const struct nas_message *message, enum nas_message_id id)
{
	return !strcmp(message->def->name, msg_name(id));
}

const struct nas_field *msg_defines(const struct nas_message *message, enum nas_field_id field)
{
	const struct nas_field *found;
	for (size_t i = 0; (found = nas_field_at(message->def, i)); i++)
		if (!strcmp(found->name, msg_field_name(field)))
			return found;
	return NULL;
}

const struct nas_value *msg_get(const struct nas_message *message, enum nas_field_id field)
{
	const struct nas_field *defined = msg_defines(message, field);
	if (!defined)
		osmo_panic("sscon: internal error: %s has no field %s\n", message->def->label, msg_field_name(field));
	for (size_t i = 0; i < message->value_count; i++)
		if (message->values[i].field == defined)
			return &message->values[i];
	return NULL;
}

uint32_t msg_number(const struct nas_message *message, enum nas_field_id field, uint32_t absent)
{
	const struct nas_value *value = msg_get(message, field);
	return value ? value->number : absent;
}

struct bytes msg_bytes(const struct nas_message *message, enum nas_field_id field)
{
	const struct nas_value *value = msg_get(message, field);
	return value ? octets_of(message, value) : (struct bytes){ message->octets, 0 };
}

bool msg_says(const struct nas_message *message, enum nas_field_id field, const char *word)
{
	/* Setting the word checks it, even when the field is absent. */
	struct nas_message scratch;
	nas_init(&scratch, message->def);
	msg_set_word(&scratch, field, word);
	return nas_is(message, msg_field_name(field), word);
}

size_t msg_plmns(const struct nas_message *message, enum nas_field_id field,
		 struct osmo_plmn_id plmns[MAX_LISTED_PLMNS])
{
	struct bytes list = msg_bytes(message, field);
	size_t count = OSMO_MIN(list.length / PLMN_LENGTH, MAX_LISTED_PLMNS);
	for (size_t i = 0; i < count; i++)
		nas_read_plmn(list.data + i * PLMN_LENGTH, &plmns[i]);
	return count;
}

void msg_set_word(struct nas_message *message, enum nas_field_id field, const char *word)
{
	nas_set_word(message, msg_field_name(field), word);
}

void msg_set_number(struct nas_message *message, enum nas_field_id field, uint32_t number)
{
	nas_set_number(message, msg_field_name(field), number);
}

void msg_set_identity(struct nas_message *message, enum nas_field_id field, const struct identity *identity)
{
	nas_set_identity(message, msg_field_name(field), identity);
}

void msg_set_area(struct nas_message *message, enum nas_field_id field, const struct area *area)
{
	nas_set_area(message, msg_field_name(field), area);
}

void msg_set_bytes(struct nas_message *message, enum nas_field_id field, struct bytes octets)
{
	nas_set_bytes(message, msg_field_name(field), octets);
}
