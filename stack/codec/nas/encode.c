#include "stack/codec/nas/coding.h"
#include "stack/codec/nas/eps_security.h"

#include <string.h>

/* Counts on past the end of its room, so that an error can say how much was needed. */
struct writer {
	uint8_t octets[NAS_MAX_LENGTH];
	size_t length;
};

static void put(struct writer *writer, const uint8_t *octets, size_t length)
{
	if (writer->length + length <= sizeof(writer->octets))
		memcpy(writer->octets + writer->length, octets, length);
	writer->length += length;
}

static void put_octet(struct writer *writer, uint8_t octet)
{
	put(writer, &octet, 1);
}

static void put_header(struct writer *writer, const struct nas_message *message)
{
	const struct nas_table *table = table_of(message->def);
	const struct nas_protocol_def *protocol = &nas_protocols[message->def->protocol];
	if (table->type == TYPE_SERVICE_REQUEST) {
		put_octet(writer, EPS_SERVICE_REQUEST << 4 | protocol->discriminator);
		return;
	}
	put_octet(writer, protocol->discriminator);
	const struct nas_value *ti = message->def->protocol == NAS_SM ? nas_get(message, "ti") : NULL;
	if (ti && ti->number >= TI_EXTENDED)
		put_octet(writer, 0x80 | ti->number);
	while (writer->length + 1 < protocol->header_length)
		put_octet(writer, 0);
	put_octet(writer, table->type);
}

static void put_field(struct writer *writer, const struct nas_message *message, const struct nas_value *value)
{
	const struct nas_row *row = row_of(value->field);
	uint8_t octets[NAS_MAX_LENGTH];
	size_t length = nas_write_value(message, value, octets);
	switch (row->format) {
	case FORMAT_HEADER:
		writer->octets[row->header_octet] |= octets[0];
		break;
	case FORMAT_SAME:
		writer->octets[writer->length - 1] |= octets[0];
		break;
	case FORMAT_T:
		put(writer, &row->iei, value->number != 0);
		break;
	case FORMAT_HALF:
		put_octet(writer, row->iei | octets[0]);
		break;
	default:
		put(writer, &row->iei, row->field.optional);
		put(writer, (uint8_t[]){ length >> 8, length } + 2 - length_size(row->format),
		    length_size(row->format));
		put(writer, octets, length);
	}
}

bool nas_encode(const struct nas_message *message, uint8_t *out, size_t size, size_t *length, struct error *error)
{
	if (!message->def)
		return error_set(error, "the message has no type");
	const struct nas_table *table = table_of(message->def);
	struct nas_message presets;
	struct writer writer = { .length = 0 };
	nas_init(&presets, message->def);
	put_header(&writer, message);
	for (size_t i = 0; i < table->row_count; i++) {
		const struct nas_row *row = &table->rows[i];
		const struct nas_value *value = nas_get(message, row->field.name);
		if (value) {
			put_field(&writer, message, value);
		} else if (!row->field.optional) {
			nas_set_word(&presets, row->field.name, row->preset ? row->preset : "0");
			put_field(&writer, &presets, nas_get(&presets, row->field.name));
		}
	}
	for (size_t i = 0; i < message->value_count; i++)
		if (!message->values[i].field)
			put(&writer, message->octets + message->values[i].offset, message->values[i].length);

	size = OSMO_MIN(size, sizeof(writer.octets));
	if (writer.length > size)
		return error_set(error, "%s takes %zu octets, and there is room for %zu", message->def->label,
				 writer.length, size);
	memcpy(out, writer.octets, writer.length);
	*length = writer.length;
	return true;
}
