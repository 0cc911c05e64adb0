/* Iu over SCCP (Q.713) in M3UA (RFC 4666), and over SUA (RFC 3868). */
#include "stack/link/capture/reader.h"

#include "stack/codec/iuh/overheard.h"

#include <osmocom/core/bits.h>
#include <stdlib.h>

#define COMMON_HEADER 8
#define PARAMETER_HEADER 4
#define ROUTING_LABEL 12
#define SERVICE_SCCP 3
#define REFERENCE_LENGTH 3
#define RELAYING MILLISECONDS(20)
#define NO_REFERENCE (-1)
enum { M3UA_DATA = 0x0101, SUA_CLDT = 0x0701, SUA_CORE = 0x0801, SUA_COAK = 0x0802, SUA_CODT = 0x0808 };
enum { TAG_SOURCE = 0x0104, TAG_DESTINATION = 0x0105, TAG_DATA = 0x010b, TAG_PROTOCOL_DATA = 0x0210 };
enum { SCCP_CR = 1, SCCP_CC = 2, SCCP_DT1 = 6, SCCP_UDT = 9 };
enum { OPTION_END = 0, OPTION_DATA = 0x0f };

/* Each end has a reference of its own for a connection, and data names only the receiver's. */
struct sccp_message {
	int64_t source, destination;
	bool has_more;
	struct bytes data;
};

static void take(struct capture *capture, const struct path *path, const struct sccp_message *message)
{
	uint64_t senders = message->source < 0 ? 0 : key_of(key_of(path->back, KEY_SCCP), message->source);
	uint64_t receivers = message->destination < 0 ? 0 : key_of(key_of(path->forth, KEY_SCCP), message->destination);
	uint64_t key = receivers ?: senders;
	struct connection *conn = key ? connection_find(capture, key) : NULL;
	if (capture->relayed) {
		if (conn && looks_like_ranap(message->data))
			ranap_read(capture, path, key, (struct connection){ 0 }, message->data);
		return;
	}
	if (senders)
		lookup_set(capture->lookup, senders, receivers && conn ? conn->id : 0);
	struct bytes data = message->data;
	if (receivers && data.length)
		data = pieces_add(capture, key, !pieces_pending(capture, key), !message->has_more, data);
	/* Its messages may take several associations, so no one of them vouches for it. */
	if (looks_like_ranap(data))
		conn = ranap_read(capture, path, key, (struct connection){ .carrier = "Iu" }, data);
	if (senders && receivers && conn)
		lookup_set(capture->lookup, senders, conn->id);
}

/* The variable part that the pointer at an offset leads to. */
static struct bytes pointed_at(struct bytes message, size_t offset)
{
	size_t start = offset < message.length && message.data[offset] ? offset + message.data[offset] : message.length;
	return start < message.length ? after(message, start) : (struct bytes){ 0 };
}

static struct bytes with_length(struct bytes rest)
{
	return rest.length && rest.data[0] < rest.length ? (struct bytes){ rest.data + 1, rest.data[0] }
							 : (struct bytes){ 0 };
}

static struct bytes optional_data(struct bytes rest)
{
	while (rest.length >= 2 && rest.data[0] != OPTION_END && rest.data[1] <= rest.length - 2) {
		if (rest.data[0] == OPTION_DATA)
			return with_length(after(rest, 1));
		rest = after(rest, 2 + rest.data[1]);
	}
	return (struct bytes){ 0 };
}

/* Q.713 4.2, 4.3, 4.7 and 4.10. */
static void read_sccp(struct capture *capture, const struct path *path, struct bytes wire)
{
	if (wire.length < 1 + 2 * REFERENCE_LENGTH)
		return;
	struct sccp_message message = { NO_REFERENCE, NO_REFERENCE, false, { 0 } };
	uint32_t first = osmo_load32le_ext(wire.data + 1, REFERENCE_LENGTH);
	switch (wire.data[0]) {
	case SCCP_CR:
		message.source = first;
		message.data = optional_data(pointed_at(wire, 6));
		break;
	case SCCP_CC:
		message.destination = first;
		message.source = osmo_load32le_ext(wire.data + 1 + REFERENCE_LENGTH, REFERENCE_LENGTH);
		message.data = optional_data(pointed_at(wire, 8));
		break;
	case SCCP_DT1:
		message.destination = first;
		message.has_more = wire.data[4] & 1;
		message.data = with_length(pointed_at(wire, 5));
		break;
	case SCCP_UDT:
		message.data = with_length(pointed_at(wire, 4));
		break;
	default:
		return;
	}
	take(capture, path, &message);
}

static struct bytes parameter(struct bytes wire, uint16_t tag)
{
	for (struct bytes rest = after(wire, COMMON_HEADER); rest.length >= PARAMETER_HEADER;) {
		size_t length = osmo_load16be(rest.data + 2);
		if (length < PARAMETER_HEADER || length > rest.length)
			break;
		if (osmo_load16be(rest.data) == tag)
			return (struct bytes){ rest.data + PARAMETER_HEADER, length - PARAMETER_HEADER };
		rest = after(rest, OSMO_MIN((length + 3) & ~3U, rest.length));
	}
	return (struct bytes){ 0 };
}

/* Its class and its type. */
static uint16_t kind_of(struct bytes wire)
{
	return wire.length >= COMMON_HEADER && wire.data[0] == 1 ? osmo_load16be(wire.data + 2) : 0;
}

/* A capture at a signalling gateway has each message on its way in and on its way out. */
static uint64_t relayed_from(struct capture *capture, uint64_t route, struct bytes sccp)
{
	uint64_t packet_key = key_of_octets(key_of(route, KEY_RELAYED), sccp), time_key = key_of(packet_key, 0);
	uint64_t packet = lookup_get(capture->lookup, packet_key);
	if (packet && llabs(capture->air - (usec_t)lookup_get(capture->lookup, time_key)) < RELAYING)
		return packet;
	lookup_set(capture->lookup, packet_key, capture->totals.packets);
	lookup_set(capture->lookup, time_key, capture->air);
	return 0;
}

void m3ua_read(struct capture *capture, const struct path *path, struct bytes wire)
{
	struct bytes data = kind_of(wire) == M3UA_DATA ? parameter(wire, TAG_PROTOCOL_DATA) : (struct bytes){ 0 };
	if (data.length < ROUTING_LABEL || data.data[8] != SERVICE_SCCP)
		return;
	uint64_t from = key_in(capture, KEY_SCCP, osmo_load32be(data.data));
	uint64_t to = key_in(capture, KEY_SCCP, osmo_load32be(data.data + 4));
	capture->relayed = relayed_from(capture, key_of(from, to), after(data, ROUTING_LABEL));
	read_sccp(capture, &(struct path){ path->association, key_of(from, to), key_of(to, from), from, to },
		  after(data, ROUTING_LABEL));
	capture->relayed = 0;
}

static int64_t reference(struct bytes wire, uint16_t tag)
{
	struct bytes value = parameter(wire, tag);
	return value.length == sizeof(uint32_t) ? (int64_t)osmo_load32be(value.data) : NO_REFERENCE;
}

void sua_read(struct capture *capture, const struct path *path, struct bytes wire)
{
	uint16_t kind = kind_of(wire);
	if (kind == SUA_CLDT || kind == SUA_CORE || kind == SUA_COAK || kind == SUA_CODT)
		take(capture, path,
		     &(struct sccp_message){ .source = reference(wire, TAG_SOURCE),
					     .destination = reference(wire, TAG_DESTINATION),
					     .data = parameter(wire, TAG_DATA) });
}
