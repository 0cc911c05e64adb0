#include "stack/codec/nas/coding.h"
#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/titles.h"

#include <osmocom/core/bits.h>
#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <string.h>

struct reader {
	struct nas_message *message;
	size_t at;
	size_t passed_over;
	struct error *error;
	bool flawed; /* an opaque IE had a wrong length, which need not stop the reading */
	struct error flaw;
};

static const struct value_string other_protocols[] = {
	{ GSM48_PDISC_GROUP_CC, "group call control" },
	{ GSM48_PDISC_BCAST_CC, "broadcast call control" },
	{ GSM48_PDISC_CC, "CC" },
	{ PDISC_GTTP, "GTTP" },
	{ GSM48_PDISC_SMS, "SMS" },
	{ GSM48_PDISC_NC_SS, "SS" },
	{ GSM48_PDISC_LOC, "LCS" },
	{ GSM48_PDISC_TEST, "test control" },
	{ 0, NULL },
};

static size_t left(const struct reader *reader)
{
	return reader->message->octet_count - reader->at;
}

static const uint8_t *here(const struct reader *reader)
{
	return reader->message->octets + reader->at;
}

/* Puts the IE and its offset before the reason. */
static bool blame(const struct reader *reader, const char *label, size_t offset)
{
	return reader->error && error_set(reader->error, "%s at offset %zu: %s", label, offset, reader->error->text);
}

/* Moves past an IE, and gives the length of its value part, which ends where the reader then stands. */
static bool take(struct reader *reader, const struct nas_row *row, size_t *length)
{
	size_t tag = row->format == FORMAT_TV || row->format == FORMAT_TLV || row->format == FORMAT_TLV_E;
	size_t head = tag + length_size(row->format);
	if (!left(reader))
		return error_set(reader->error, "the message ends before this mandatory IE");
	if (left(reader) < head)
		return error_set(reader->error, "the message ends before the length of the IE");
	*length = head == tag ? row->min : head == tag + 1 ? here(reader)[tag] : osmo_load16be(here(reader) + tag);
	if (left(reader) - head < *length)
		return error_set(reader->error, "the message ends after %zu of its %zu octets", left(reader) - head,
				 *length);
	reader->at += head + *length;
	return true;
}

static bool read_row(struct reader *reader, const struct nas_row *row)
{
	struct nas_message *message = reader->message;
	if (row->format == FORMAT_HEADER)
		return nas_read_value(message, row, message->start + row->header_octet, 1, reader->error);
	if (row->format == FORMAT_SAME)
		return nas_read_value(message, row, reader->at - 1, 1, reader->error);
	size_t offset = reader->at, length = 0;
	bool delimited = take(reader, row, &length);
	if (delimited && nas_read_value(message, row, reader->at - length, length, reader->error))
		return true;
	blame(reader, row->field.label, offset);
	if (!delimited || row->field.type != NAS_BYTES || row->coding == CODING_ESM)
		return false;
	if (!reader->flawed && reader->error)
		reader->flaw = *reader->error;
	message->flawed = reader->flawed ? NULL : &row->field;
	reader->flawed = true;
	return true;
}

/* 24.007 11.2.4 */
static struct nas_row unknown_row(enum nas_protocol protocol, uint8_t iei)
{
	if (iei & 0x80)
		return (struct nas_row){ .format = FORMAT_T, .min = 1 };
	bool eps = protocol == NAS_EMM || protocol == NAS_ESM;
	return (struct nas_row){ .format = eps && (iei & 0x78) == 0x78 ? FORMAT_TLV_E : FORMAT_TLV };
}

/* An unknown IE, or with a row the repetition of a known one (24.008 8.6.1, 8.6.3). */
static bool pass_over(struct reader *reader, const struct nas_row *row)
{
	struct nas_message *message = reader->message;
	struct nas_value value = { .number = *here(reader), .offset = reader->at };
	struct nas_row unknown = unknown_row(message->def->protocol, value.number);
	size_t length;
	bool required = !row && value.number >> 4 == 0; /* 24.007 11.2.5 */
	if (required)
		error_set(reader->error, "it is marked as comprehension required");
	if (required || !take(reader, row ? row : &unknown, &length)) {
		char label[32];
		return blame(reader, nas_label(label, sizeof(label), message, &value), value.offset);
	}
	value.length = reader->at - value.offset;
	if (reader->passed_over++ < MAX_PASSED_OVER)
		message->values[message->value_count++] = value;
	return true;
}

static bool read_body(struct reader *reader, const struct nas_table *table)
{
	reader->message->def = &table->def;
	for (size_t i = 0; i < table->row_count && !table->rows[i].field.optional; i++)
		if (!read_row(reader, &table->rows[i]))
			return false;
	while (left(reader)) {
		const struct nas_row *row = nas_row_with_iei(table, *here(reader));
		if (!(row && !nas_get(reader->message, row->field.name) ? read_row(reader, row)
									: pass_over(reader, row)))
			return false;
	}
	return true;
}

static const struct nas_table *find_table(enum nas_protocol protocol, int type, enum direction direction)
{
	for (const struct nas_table *table = nas_protocols[protocol].tables; table->def.name; table++)
		if (table->type == type && (!direction || table->def.direction == direction))
			return table;
	return NULL;
}

static enum nas_result unknown_type(enum nas_protocol protocol, int type, struct error *error)
{
	const char *name = get_value_string(nas_protocol_names, protocol);
	const struct nas_table *other = find_table(protocol, type, DIRECTION_NONE);
	if (other)
		error_set(error, "%s %s is sent only by the %s", name, other->def.label,
			  other->def.direction == UPLINK ? "device" : "network");
	else
		error_set(error, "%s message type 0x%02x is not one that sscon reads", name, type);
	return NAS_UNKNOWN;
}

static enum nas_result unknown_protocol(const uint8_t *header, size_t length, struct error *error)
{
	uint8_t discriminator = header[0] & GSM48_PDISC_MASK;
	const char *name = get_value_string_or_null(other_protocols, discriminator);
	bool sequenced = discriminator == GSM48_PDISC_CC || discriminator == GSM48_PDISC_NC_SS;
	bool has_ti = sequenced || discriminator == GSM48_PDISC_SMS;
	uint8_t type = header[has_ti && (header[0] >> 4 & 7) == TI_EXTENDED && length > 2 ? 2 : 1];
	if (name)
		error_set(error, "%s message type 0x%02x is not one that sscon reads", name,
			  sequenced ? type & 0x3f : type);
	else
		error_set(error, "protocol discriminator %u, message type 0x%02x, is not one that sscon reads",
			  discriminator, header[1]);
	return NAS_UNKNOWN;
}

static enum nas_result cut_header(const struct reader *reader)
{
	error_set(reader->error, "Message type at offset %zu: the message ends before it",
		  reader->message->octet_count);
	return NAS_MALFORMED;
}

static enum nas_result read_plain(struct reader *reader, enum direction direction)
{
	const uint8_t *header = here(reader);
	if (left(reader) < 2)
		return cut_header(reader);
	enum nas_protocol protocol = 0;
	while (nas_protocols[protocol].discriminator != (header[0] & GSM48_PDISC_MASK))
		if (++protocol == NAS_PROTOCOL_COUNT)
			return unknown_protocol(header, left(reader), reader->error);

	uint8_t high = header[0] >> 4;
	size_t length = nas_protocols[protocol].header_length + (protocol == NAS_SM && (high & 7) == TI_EXTENDED);
	if (left(reader) < length)
		return cut_header(reader);
	int type = header[length - 1];
	if (protocol == NAS_MM && direction != DOWNLINK)
		type &= 0x3f;
	if (protocol == NAS_EMM && high == EPS_SERVICE_REQUEST && !reader->at) {
		type = TYPE_SERVICE_REQUEST;
		length = 1;
	} else if (protocol == NAS_EMM && high) {
		error_set(reader->error, "Security header type at offset %zu: %u is %s", reader->at, high,
			  reader->at ? "not allowed inside a protected message" : "reserved");
		return NAS_MALFORMED;
	}

	const struct nas_table *table = find_table(protocol, type, direction);
	if (high && (protocol == NAS_MM || protocol == NAS_GMM || protocol == NAS_RR)) {
		reader->message->def = table ? &table->def : NULL;
		error_set(reader->error, "Skip indicator at offset %zu: it is %u, not 0", reader->at, high);
		return NAS_MALFORMED;
	}
	if (!table)
		return unknown_type(protocol, type, reader->error);
	reader->at += length;
	bool read_to_end = read_body(reader, table);
	if (!reader->flawed)
		return read_to_end ? NAS_OK : NAS_MALFORMED;
	reader->message->treatable = read_to_end;
	/* The first fault may have caused the later one, but a waiver for it alone does not help. */
	if (read_to_end || !reader->error)
		error_set(reader->error, "%s", reader->flaw.text);
	else
		error_set(reader->error, "%s; after it, %s", reader->flaw.text, reader->error->text);
	return NAS_MALFORMED;
}

/* Nothing in the header tells null ciphering from real, so a ciphered message is read if it starts like a plain one. */
static enum nas_result read_protected(struct reader *reader, uint8_t header, enum direction direction)
{
	if (left(reader) <= EPS_HEADER_LENGTH) {
		error_set(reader->error, "Security header at offset 0: the message ends with no NAS message inside it");
		return NAS_MALFORMED;
	}
	reader->at = reader->message->start = EPS_HEADER_LENGTH;
	uint8_t discriminator = *here(reader) & GSM48_PDISC_MASK;
	enum nas_result result = NAS_MALFORMED;
	if (discriminator == nas_protocols[NAS_EMM].discriminator ||
	    discriminator == nas_protocols[NAS_ESM].discriminator)
		result = read_plain(reader, direction);
	else
		error_set(reader->error, "Protocol discriminator at offset %zu: %u is neither EMM nor ESM", reader->at,
			  discriminator);
	if (reader->message->def || (header != EPS_CIPHERED && header != EPS_CIPHERED_NEW_CONTEXT))
		return result;
	error_set(reader->error, "EPS message that is ciphered, or not one that sscon reads");
	return NAS_UNKNOWN;
}

/* Gives a better reason for NAS_UNKNOWN where the message has a title. */
static void explain_by_title(struct bytes octets, enum direction direction, struct error *error)
{
	struct nas_title title = nas_title(octets, direction);
	if (title.label)
		error_set(error, "%s %s is known by name only", title.protocol, title.label);
}

enum nas_result nas_decode(struct nas_message *message, struct bytes octets, enum direction direction,
			   struct error *error)
{
	nas_init(message, NULL);
	message->octet_count = OSMO_MIN(octets.length, sizeof(message->octets));
	if (!octets.length) {
		error_set(error, "Protocol discriminator at offset 0: the message is empty");
		return NAS_MALFORMED;
	}
	memcpy(message->octets, octets.data, message->octet_count);
	if (octets.length > NAS_MAX_LENGTH) {
		error_set(error, "the message has %zu octets, and the most is %d", octets.length, NAS_MAX_LENGTH);
		return NAS_MALFORMED;
	}
	struct reader reader = { .message = message, .error = error };
	uint8_t header = octets.data[0] >> 4;
	bool protected = (octets.data[0] & GSM48_PDISC_MASK) == PDISC_EMM && header && header <= EPS_PARTLY_CIPHERED;
	enum nas_result result =
		protected ? read_protected(&reader, header, direction) : read_plain(&reader, direction);
	if (result == NAS_UNKNOWN && error)
		explain_by_title(octets, direction, error);
	return result;
}

bool nas_fits_table(const struct nas_table *table, struct bytes body)
{
	struct nas_message message;
	if (body.length > sizeof(message.octets))
		return false;
	nas_init(&message, NULL);
	memcpy(message.octets, body.data, body.length);
	message.octet_count = body.length;
	struct reader reader = { .message = &message };
	return read_body(&reader, table) && !reader.flawed;
}

enum nas_result nas_decode_esm(struct nas_message *message, struct bytes octets, enum direction direction,
			       struct error *error)
{
	if (!octets.length || (octets.data[0] & GSM48_PDISC_MASK) == nas_protocols[NAS_ESM].discriminator)
		return nas_decode(message, octets, direction, error);
	nas_init(message, NULL);
	error_set(error, "Protocol discriminator at offset 0: %u is not ESM", octets.data[0] & GSM48_PDISC_MASK);
	return NAS_MALFORMED;
}
