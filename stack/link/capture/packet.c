/* The link layer, IP and UDP; and whether the packets follow one another. */
#include "stack/link/capture/reader.h"

#include "stack/core/trace.h"

#include <net/ethernet.h>
#include <netinet/in.h>
#include <osmocom/core/bits.h>
#include <osmocom/core/talloc.h>
#include <osmocom/gsm/gsm0502.h>
#include <pcap/dlt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ETHERTYPE_QINQ 0x88a8
#define VLAN_TAG 4
#define IPV4_HEADER 20
#define IPV6_HEADER 40
#define UDP_HEADER 8
#define FRAGMENT_OFFSET 0x1fff
#define MORE_FRAGMENTS 0x2000
#define NO_ETHERTYPE (-1)
#define SETBACK SECONDS(5) /* a phone's log has its times out of order by a second or so */
#define LONGEST_SILENCE SECONDS(60)
#define GPS_EPOCH SECONDS(315964800)   /* in a Qualcomm log, the time of a record that has none */
#define LEAP (30 * 24 * SECONDS(3600)) /* a modem's clock starts years ago, until a network tells the time */

static const struct link_type {
	int type;
	unsigned header;
	int ethertype_at;
} link_types[] = {
	{ DLT_EN10MB, 14, 12 },	       { DLT_LINUX_SLL, 16, 14 },     { DLT_LINUX_SLL2, 20, 0 },
	{ DLT_RAW, 0, NO_ETHERTYPE },  { DLT_IPV4, 0, NO_ETHERTYPE }, { DLT_IPV6, 0, NO_ETHERTYPE },
	{ DLT_NULL, 4, NO_ETHERTYPE }, { DLT_LOOP, 4, NO_ETHERTYPE },
};

static const struct link_type *find_link_type(int type)
{
	for (size_t i = 0; i < ARRAY_SIZE(link_types); i++)
		if (link_types[i].type == type)
			return &link_types[i];
	return NULL;
}

void packet_begin(struct capture *capture, usec_t time)
{
	capture->totals.packets++;
	capture->own = false;
	if (time == GPS_EPOCH)
		return;
	if (!capture->has_origin)
		capture->origin = time;
	capture->has_origin = true;
	capture->has_clock |= time != capture->origin;
	if (!capture->has_clock)
		return;
	capture->air = time - capture->origin;
	usec_t step = capture->air - capture->latest;
	if (llabs(step) > LEAP) {
		capture->origin += step;
		capture->air = capture->latest;
	}
	if (step < -SETBACK || step > LEAP) {
		capture->epoch += step < 0;
		capture->latest = capture->air;
		sight_gap(capture, ANY_SOURCE, capture->totals.packets);
	}
	capture->latest = OSMO_MAX(capture->latest, capture->air);
}

/* SnoopSnitch gives all packets one time. A long step is taken for a change of cell, whose frames count otherwise. */
void packet_has_frame_number(struct capture *capture, uint32_t fn)
{
	if (capture->has_clock || !fn)
		return;
	usec_t step = ((usec_t)fn - capture->last_fn) * GSM_TDMA_FN_DURATION_uS;
	if (capture->last_fn && step < 0 && step > -SETBACK)
		return;
	if (capture->last_fn && step > 0 && step < LONGEST_SILENCE)
		capture->latest = capture->air += step;
	capture->last_fn = fn;
}

void packet_unreadable(struct capture *capture, uint64_t source)
{
	capture->totals.unreadable++;
	sight_gap(capture, source, capture->totals.packets);
}

/* The IMSI in the note that begins a trace, or 0. */
static uint64_t imsi_of_heading(struct bytes note)
{
	char text[64], digits[16];
	snprintf(text, sizeof(text), "%.*s", (int)note.length, note.length ? (const char *)note.data : "");
	return sscanf(text, "trace imsi=%15[0-9]", digits) == 1 ? imsi_number(digits) : 0;
}

/* Our traces count their packets in the identification. False for one that has just been seen. */
static bool follow_own_trace(struct capture *capture, struct bytes ip, struct bytes payload)
{
	uint16_t number = osmo_load16be(ip.data + 4);
	bool may_be_heading = number == 1 && ip.data[9] == IPPROTO_UDP && payload.length > UDP_HEADER;
	uint64_t imsi = may_be_heading ? imsi_of_heading(gsmtap_note(after(payload, UDP_HEADER))) : 0;
	if (!imsi && !capture->own_imsi)
		return true;
	uint64_t hash = key_of_octets(capture->air, ip);
	uint64_t *seen = &capture->own_hashes[number % ARRAY_SIZE(capture->own_hashes)];
	if (*seen == hash && capture->air > capture->latest - SAME_MOMENT && (!imsi || capture->own_number == 1))
		return false;
	*seen = hash;
	if (imsi) {
		memset(capture->own_hashes, 0, sizeof(capture->own_hashes));
		*seen = hash;
		capture->own_imsi = imsi;
		capture->epoch++;
	} else if (number != (uint16_t)(capture->own_number + 1)) {
		sight_gap(capture, ANY_SOURCE, capture->totals.packets);
	}
	capture->own_number = number;
	capture->own = true;
	return true;
}

static void read_udp(struct capture *capture, struct bytes packet, bool whole)
{
	if (packet.length < UDP_HEADER)
		return;
	uint16_t from = osmo_load16be(packet.data), to = osmo_load16be(packet.data + 2);
	struct bytes datagram = after(packet, UDP_HEADER);
	bool is_gsmtap = from == GSMTAP_UDP_PORT || to == GSMTAP_UDP_PORT;
	if (!is_gsmtap && from != TRACE_NS_PORT && to != TRACE_NS_PORT)
		return;
	if (!whole) {
		capture->totals.understood++;
		packet_unreadable(capture, ANY_SOURCE);
	} else if (is_gsmtap) {
		gsmtap_read(capture, datagram);
	} else {
		capture->totals.understood += gb_read(capture, datagram);
	}
}

static void read_transport(struct capture *capture, uint8_t protocol, struct bytes packet, bool whole)
{
	if (protocol == IPPROTO_UDP)
		read_udp(capture, packet, whole);
	else if (protocol == IPPROTO_SCTP)
		sctp_read(capture, packet); /* which notices what is missing */
}

/* Of SCTP only: what is so long in GSMTAP has no NAS in it. */
static void read_fragment(struct capture *capture, struct bytes ip, struct bytes part)
{
	uint16_t fragment = osmo_load16be(ip.data + 6);
	uint64_t key =
		key_of(key_of(key_of(capture->epoch, capture->sender), capture->receiver), osmo_load16be(ip.data + 4));
	struct bytes whole = pieces_join(capture, key,
					 (struct fragment){ .position = 8 * (fragment & FRAGMENT_OFFSET),
							    .counts_octets = true,
							    .first = !(fragment & FRAGMENT_OFFSET),
							    .last = !(fragment & MORE_FRAGMENTS),
							    .part = part });
	if (!whole.length)
		return;
	uint8_t *packet = talloc_memdup(capture, whole.data, whole.length); /* its chunks may be pieces too */
	OSMO_ASSERT(packet);
	sctp_read(capture, (struct bytes){ packet, whole.length });
	talloc_free(packet);
}

static void read_ipv4(struct capture *capture, struct bytes ip)
{
	size_t header = 4 * (ip.data[0] & 0xf), length = osmo_load16be(ip.data + 2);
	uint16_t fragment = osmo_load16be(ip.data + 6);
	bool whole = length <= ip.length && !(fragment & MORE_FRAGMENTS);
	ip.length = OSMO_MIN(ip.length, length);
	if (header < IPV4_HEADER || header > ip.length)
		return;
	capture->sender = osmo_load32be(ip.data + 12);
	capture->receiver = osmo_load32be(ip.data + 16);
	if (ip.data[9] == IPPROTO_SCTP && fragment & (MORE_FRAGMENTS | FRAGMENT_OFFSET) && length == ip.length)
		read_fragment(capture, ip, after(ip, header));
	if (fragment & FRAGMENT_OFFSET || (ip.data[9] == IPPROTO_SCTP && fragment & MORE_FRAGMENTS))
		return;
	bool is_ours = OSMO_MIN(capture->sender, capture->receiver) == TRACE_SS_ADDRESS &&
		       OSMO_MAX(capture->sender, capture->receiver) == TRACE_DEVICE_ADDRESS;
	if (!is_ours || follow_own_trace(capture, ip, after(ip, header)))
		read_transport(capture, ip.data[9], after(ip, header), whole);
}

static void read_ipv6(struct capture *capture, struct bytes ip)
{
	size_t length = IPV6_HEADER + osmo_load16be(ip.data + 4);
	bool whole = length <= ip.length;
	ip.length = OSMO_MIN(ip.length, length);
	capture->sender = key_of_octets(0, (struct bytes){ ip.data + 8, sizeof(struct in6_addr) });
	capture->receiver = key_of_octets(0, (struct bytes){ ip.data + 24, sizeof(struct in6_addr) });
	uint8_t next = ip.data[6];
	struct bytes rest = after(ip, IPV6_HEADER);
	while (next == IPPROTO_HOPOPTS || next == IPPROTO_ROUTING || next == IPPROTO_DSTOPTS) {
		if (rest.length < 2 || rest.length < 8 * (rest.data[1] + 1U))
			return;
		next = rest.data[0];
		rest = after(rest, 8 * (rest.data[1] + 1U));
	}
	read_transport(capture, next, rest, whole);
}

static void read_frame(struct capture *capture, const struct link_type *link, struct bytes frame)
{
	struct bytes ip = after(frame, link->header);
	if (link->ethertype_at != NO_ETHERTYPE) {
		uint16_t type = osmo_load16be(frame.data + link->ethertype_at);
		for (; (type == ETHERTYPE_VLAN || type == ETHERTYPE_QINQ) && ip.length >= VLAN_TAG;
		     ip = after(ip, VLAN_TAG))
			type = osmo_load16be(ip.data + 2);
		if (type != ETHERTYPE_IP && type != ETHERTYPE_IPV6)
			return;
	}
	if (ip.length >= IPV4_HEADER && ip.data[0] >> 4 == 4)
		read_ipv4(capture, ip);
	else if (ip.length >= IPV6_HEADER && ip.data[0] >> 4 == 6)
		read_ipv6(capture, ip);
}

bool packet_read(struct capture *capture, int link_type, struct bytes frame)
{
	const struct link_type *link = find_link_type(link_type);
	if (link && frame.length >= link->header)
		read_frame(capture, link, frame);
	return link;
}
