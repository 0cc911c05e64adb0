/* pcapng with raw IPv4 packets, so that Wireshark finds GSMTAP by its port and Iuh and S1AP by their SCTP PPIDs. */
#include "stack/core/trace.h"

#include "stack/core/clock.h"
#include "stack/core/event.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netinet/ip.h>
#include <netinet/udp.h>
#include <osmocom/core/bits.h>
#include <osmocom/core/logging.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* SIGKILL can cut a write() short only where it enters a new page, so no block crosses a page boundary. */
#define PAGE 4096
#define MAX_PAYLOAD 3968 /* leaves room in a page for all the headers */

#define BLOCK_SECTION 0x0a0d0d0a
#define BLOCK_INTERFACE 1
#define BLOCK_PACKET 6
#define BLOCK_FILLER 0x80000055 /* a type for local use, which readers pass over */
#define BLOCK_FRAME 12		/* the type, and the length twice */
#define BYTE_ORDER_MAGIC 0x1a2b3c4d
#define LINKTYPE_RAW 101

#define DEVICE_PORT 50000
#define SCTP_HEADERS 28 /* the common header and that of a DATA chunk */
#define SCTP_LAST_FRAGMENT 1
#define SCTP_FIRST_FRAGMENT 2
#define MAX_FLOWS 8
#define MAX_NOTE 256

/* One direction of one SCTP association. */
struct flow {
	uint16_t port;
	enum direction direction;
	uint32_t tsn;
	uint16_t stream_sequence;
};

static struct trace {
	bool open;
	int fd;
	char path[PATH_MAX];
	off_t size;
	usec_t epoch;	  /* the calendar time at which the clock read zero */
	int failure;	  /* an errno */
	uint16_t packets; /* in the IP identification, so that a reader can tell if any is missing */
	struct flow flows[MAX_FLOWS];
} trace;

static char heading[MAX_NOTE];

static size_t padded(size_t length)
{
	return (length + 3) & ~(size_t)3;
}

static bool describe_failure(struct error *error)
{
	return error_set(error, "cannot write %s: %s", trace.path, strerror(trace.failure));
}

static void append(const uint8_t *data, size_t length)
{
	for (size_t done = 0; done < length && !trace.failure;) {
		ssize_t written = write(trace.fd, data + done, length - done);
		if (written > 0)
			done += written;
		else if (errno != EINTR)
			trace.failure = errno;
	}
	if (!trace.failure)
		trace.size += (off_t)length;
	else
		(void)!ftruncate(trace.fd, trace.size); /* what was written before stays readable */
}

/* Frames a head and a body as a block of `length` octets, whose rest is zero. */
static void write_frame(uint32_t type, uint32_t length, struct bytes head, struct bytes body)
{
	uint8_t block[PAGE] = { 0 };
	osmo_store32le(type, block);
	osmo_store32le(length, block + 4);
	if (head.length)
		memcpy(block + 8, head.data, head.length);
	if (body.length)
		memcpy(block + 8 + head.length, body.data, body.length);
	osmo_store32le(length, block + length - 4);
	append(block, length);
}

static void write_block(uint32_t type, struct bytes head, struct bytes body)
{
	static const struct bytes nothing;
	uint32_t length = BLOCK_FRAME + padded(head.length + body.length);
	uint32_t room = PAGE - trace.size % PAGE;
	if (length + BLOCK_FRAME > room)
		write_frame(BLOCK_FILLER, room, nothing, nothing);
	write_frame(type, length, head, body);
}

void trace_set_heading(const char *text)
{
	OSMO_STRLCPY_ARRAY(heading, text);
}

bool trace_open(const char *path, struct error *error)
{
	if (trace.open)
		return error_set(error, "%s is still being written", trace.path);
	struct timespec now;
	clock_gettime(CLOCK_REALTIME, &now);
	trace = (struct trace){ .epoch = SECONDS(now.tv_sec) + now.tv_nsec / 1000 - clock_now() - clock_lag() };
	snprintf(trace.path, sizeof(trace.path), "%s", path);
	trace.fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
	if (trace.fd < 0) {
		trace.failure = errno;
		return describe_failure(error);
	}

	uint8_t section[16] = { 0 }, interface[8] = { 0 };
	osmo_store32le(BYTE_ORDER_MAGIC, section);
	osmo_store16le(1, section + 4);		 /* version 1.0 */
	osmo_store64le(UINT64_MAX, section + 8); /* of unknown length */
	write_block(BLOCK_SECTION, (struct bytes){ section, sizeof(section) }, (struct bytes){ 0 });
	osmo_store16le(LINKTYPE_RAW, interface);
	write_block(BLOCK_INTERFACE, (struct bytes){ interface, sizeof(interface) }, (struct bytes){ 0 });
	trace.open = true;
	if (*heading)
		trace_note(clock_now(), heading);
	return !trace.failure || trace_close(error);
}

bool trace_close(struct error *error)
{
	if (!trace.open)
		return true;
	trace.open = false;
	if (close(trace.fd) < 0 && !trace.failure)
		trace.failure = errno;
	return !trace.failure || describe_failure(error);
}

bool trace_is_open(void)
{
	return trace.open;
}

/* RFC 1071. */
static uint16_t ip_checksum(const uint8_t *data, size_t length)
{
	uint32_t sum = 0;
	for (size_t i = 0; i < length; i += 2)
		sum += osmo_load16be(data + i);
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return (uint16_t)~sum;
}

/* RFC 9260 appendix A. */
static uint32_t crc32c(const uint8_t *data, size_t length)
{
	uint32_t crc = UINT32_MAX;
	for (size_t i = 0; i < length; i++) {
		crc ^= data[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0x82f63b78 : 0);
	}
	return ~crc;
}

/* `cut` octets at the packet's end are left out of the file. */
static void write_packet(usec_t air, enum direction direction, uint8_t protocol, struct bytes transport, size_t cut)
{
	if (trace.failure)
		return;
	size_t captured = sizeof(struct iphdr) + transport.length;
	uint64_t time = trace.epoch + air;
	struct {
		uint8_t record[20];
		struct iphdr ip;
	} head = { .ip = { .version = IPVERSION,
			   .ihl = sizeof(struct iphdr) / 4,
			   .tot_len = htons(captured + cut),
			   .id = htons(++trace.packets),
			   .frag_off = htons(IP_DF),
			   .ttl = IPDEFTTL,
			   .protocol = protocol,
			   .saddr = htonl(direction == UPLINK ? TRACE_DEVICE_ADDRESS : TRACE_SS_ADDRESS),
			   .daddr = htonl(direction == UPLINK ? TRACE_SS_ADDRESS : TRACE_DEVICE_ADDRESS) } };
	head.ip.check = htons(ip_checksum((const uint8_t *)&head.ip, sizeof(head.ip)));
	osmo_store32le(time >> 32, head.record + 4);
	osmo_store32le(time, head.record + 8);
	osmo_store32le(captured, head.record + 12);
	osmo_store32le(captured + cut, head.record + 16);
	write_block(BLOCK_PACKET, (struct bytes){ (const uint8_t *)&head, sizeof(head) }, transport);

	struct error error;
	if (trace.failure && !describe_failure(&error))
		event_bench(false, "evidence", "%s", error.text);
}

void trace_udp(usec_t air, enum direction direction, uint16_t port, struct bytes header, struct bytes payload)
{
	if (!trace.open)
		return;
	uint8_t datagram[sizeof(struct udphdr) + TRACE_MAX_HEADER + MAX_PAYLOAD];
	OSMO_ASSERT(header.length <= TRACE_MAX_HEADER);
	size_t headers = sizeof(struct udphdr) + header.length;
	size_t length = OSMO_MIN(payload.length, IP_MAXPACKET - sizeof(struct iphdr) - headers);
	size_t kept = OSMO_MIN(length, MAX_PAYLOAD);
	struct udphdr udp = { .source = htons(port), .dest = htons(port), .len = htons(headers + length) };
	memcpy(datagram, &udp, sizeof(udp));
	if (header.length)
		memcpy(datagram + sizeof(udp), header.data, header.length);
	if (kept)
		memcpy(datagram + headers, payload.data, kept);
	write_packet(air, direction, IPPROTO_UDP, (struct bytes){ datagram, headers + kept }, length - kept);
}

void trace_gsmtap(usec_t air, const struct gsmtap_hdr *header, struct bytes payload)
{
	enum direction direction = ntohs(header->arfcn) & GSMTAP_ARFCN_F_UPLINK ? UPLINK : DOWNLINK;
	trace_udp(air, direction, GSMTAP_UDP_PORT, (struct bytes){ (const uint8_t *)header, sizeof(*header) }, payload);
}

void trace_note(usec_t air, const char *text)
{
	const struct gsmtap_hdr header = { .version = GSMTAP_VERSION,
					   .hdr_len = sizeof(header) / 4,
					   .type = GSMTAP_TYPE_OSMOCORE_LOG };
	struct {
		struct gsmtap_osmocore_log_hdr log;
		char text[MAX_NOTE];
	} note = { .log = { .ts = { htonl((trace.epoch + air) / SECONDS(1)), htonl((trace.epoch + air) % SECONDS(1)) },
			    .proc_name = TRACE_NOTE_AUTHOR,
			    .level = LOGL_INFO } };
	OSMO_STRLCPY_ARRAY(note.text, text);
	trace_gsmtap(air, &header, (struct bytes){ (const uint8_t *)&note, sizeof(note.log) + strlen(note.text) });
}

/* Further flows share the last slot, whose numbers never repeat either. */
static struct flow *find_flow(uint16_t port, enum direction direction)
{
	struct flow *flow = trace.flows;
	while (flow < trace.flows + MAX_FLOWS - 1 && flow->port && (flow->port != port || flow->direction != direction))
		flow++;
	flow->port = port;
	flow->direction = direction;
	return flow;
}

static void write_chunk(usec_t air, struct flow *flow, uint8_t flags, uint32_t ppid, struct bytes data)
{
	uint8_t packet[SCTP_HEADERS + MAX_PAYLOAD] = { 0 };
	bool up = flow->direction == UPLINK;
	osmo_store16be(up ? DEVICE_PORT : flow->port, packet);
	osmo_store16be(up ? flow->port : DEVICE_PORT, packet + 2);
	osmo_store32be((uint32_t)flow->port << 8 | flow->direction, packet + 4); /* the verification tag */
	packet[13] = flags;
	osmo_store16be(16 + data.length, packet + 14);
	osmo_store32be(++flow->tsn, packet + 16);
	osmo_store16be(flow->stream_sequence, packet + 22);
	osmo_store32be(ppid, packet + 24);
	memcpy(packet + SCTP_HEADERS, data.data, data.length);
	size_t length = SCTP_HEADERS + padded(data.length);
	osmo_store32le(crc32c(packet, length), packet + 8);
	write_packet(air, flow->direction, IPPROTO_SCTP, (struct bytes){ packet, length }, 0);
}

void trace_sctp(usec_t air, enum direction direction, uint16_t port, uint32_t ppid, struct bytes payload)
{
	if (!trace.open || !payload.length)
		return;
	struct flow *flow = find_flow(port, direction);
	for (size_t done = 0; done < payload.length; done += MAX_PAYLOAD) {
		size_t left = payload.length - done;
		uint8_t flags = (done ? 0 : SCTP_FIRST_FRAGMENT) | (left > MAX_PAYLOAD ? 0 : SCTP_LAST_FRAGMENT);
		write_chunk(air, flow, flags, ppid, (struct bytes){ payload.data + done, OSMO_MIN(left, MAX_PAYLOAD) });
	}
	flow->stream_sequence++;
}
