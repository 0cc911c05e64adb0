#include "stack/link/tap/tap.h"

#include "stack/codec/nas/names.h"
#include "stack/codec/rrc/rrc.h"
#include "stack/core/clock.h"
#include "stack/core/network.h"
#include "stack/core/trace.h"

#include <arpa/inet.h>
#include <errno.h>
#include <osmocom/core/bits.h>
#include <osmocom/core/select.h>
#include <osmocom/core/socket.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Version 3, as SCAT writes it: version, a spare octet, then the length, type and sub-type in 16 bits each. */
#define V3_HEADER_LENGTH 8
#define V3_TYPE_UMTS_RRC 0x0303
#define NO_CHANNEL (-1)

/* Returns the logical channel as version 2 numbers it. The uplink flag says nothing: SCAT leaves it clear. */
static int unwrap(struct bytes datagram, struct bytes *message)
{
	const uint8_t *data = datagram.data;
	size_t header_length = 0, shortest = V3_HEADER_LENGTH;
	int channel = NO_CHANNEL;
	if (datagram.length >= sizeof(struct gsmtap_hdr) && data[0] == GSMTAP_VERSION) {
		shortest = sizeof(struct gsmtap_hdr);
		header_length = 4 * data[offsetof(struct gsmtap_hdr, hdr_len)];
		if (data[offsetof(struct gsmtap_hdr, type)] == GSMTAP_TYPE_UMTS_RRC)
			channel = data[offsetof(struct gsmtap_hdr, sub_type)];
	} else if (datagram.length >= V3_HEADER_LENGTH && data[0] == 3) {
		header_length = 4 * osmo_load16be(data + 2);
		if (osmo_load16be(data + 4) == V3_TYPE_UMTS_RRC)
			channel = osmo_load16be(data + 6) - 1;
	}
	if (header_length < shortest || header_length > datagram.length)
		return NO_CHANNEL;
	*message = (struct bytes){ data + header_length, datagram.length - header_length };
	return channel;
}

static struct gsmtap_hdr header_for(int channel)
{
	bool is_uplink = channel == GSMTAP_RRC_SUB_UL_CCCH_Message || channel == GSMTAP_RRC_SUB_UL_DCCH_Message;
	return (struct gsmtap_hdr){
		.version = GSMTAP_VERSION,
		.hdr_len = sizeof(struct gsmtap_hdr) / 4,
		.type = GSMTAP_TYPE_UMTS_RRC,
		.arfcn = htons(is_uplink ? GSMTAP_ARFCN_F_UPLINK : 0),
		.sub_type = channel,
	};
}

static void report(char cell, struct bytes message)
{
	struct event event = {
		.kind = EV_SIGNAL, .rat = RAT_UTRAN, .cell = cell, .direction = UPLINK, .wire = message
	};
	struct rrc_request request;
	struct error error;
	char identity[64];
	event.ok = rrc_decode(message, &request, &error);
	event.name = event.ok ? request.name : "RRC UL-CCCH MESSAGE";
	if (!event.ok) {
		event.text = error.text;
	} else if (request.cause) {
		event.kind = EV_ACCESS;
		event.access = network_new_id();
		event.value = request.cause;
		event.text = identity_text(identity, sizeof(identity), &request.identity);
	}
	network_report(&event);
}

/* The other signalling channels only go into the trace; broadcasts would swamp it. */
void tap_receive(char cell, struct bytes datagram)
{
	struct bytes message;
	int channel = unwrap(datagram, &message);
	if (channel < 0 || channel > GSMTAP_RRC_SUB_PCCH_Message)
		return;
	struct gsmtap_hdr header = header_for(channel);
	trace_gsmtap(clock_now(), &header, message);
	if (channel == GSMTAP_RRC_SUB_UL_CCCH_Message)
		report(cell, message);
}

static int close_socket(struct osmo_fd *socket)
{
	osmo_fd_close(socket);
	return 0;
}

static int read_socket(struct osmo_fd *socket, unsigned what)
{
	(void)what;
	uint8_t datagram[4096];
	ssize_t length = read(socket->fd, datagram, sizeof(datagram));
	if (length > 0 && socket->data)
		tap_receive(*(const char *)socket->data, (struct bytes){ datagram, length });
	return 0;
}

/* `cell` is NULL at the end that sends. */
static struct osmo_fd *open_socket(void *context, const char *cell, const struct config *config, struct error *error)
{
	const char *address = config->link.tap_address[0] ? config->link.tap_address : "127.0.0.1";
	uint16_t port = config->link.tap_port ?: GSMTAP_UDP_PORT;
	struct osmo_fd *socket = talloc_zero(context, struct osmo_fd);
	osmo_fd_setup(socket, -1, OSMO_FD_READ, read_socket, (void *)cell, 0);
	errno = 0;
	if (osmo_sock_init_ofd(socket, AF_UNSPEC, SOCK_DGRAM, IPPROTO_UDP, address, port,
			       cell ? OSMO_SOCK_F_BIND : OSMO_SOCK_F_CONNECT) < 0) {
		error_set(error, "cannot open the RRC tap on UDP %s:%u: %s (link.tap = no does without it)", address,
			  port, errno ? strerror(errno) : "no such address");
		talloc_free(socket);
		return NULL;
	}
	talloc_set_destructor(socket, close_socket);
	return socket;
}

bool tap_listen(void *context, const char *cell, const struct config *config, struct error *error)
{
	return open_socket(context, cell, config, error);
}

/* 25.331 8.5.1. `context` is the socket, or NULL within one process. */
static void feed(void *context, char cell, const struct ue_identities *identities, const char *cause)
{
	struct rrc_request request = { .cause = cause, .identity.type = IDENTITY_IMSI, .area = identities->area };
	OSMO_STRLCPY_ARRAY(request.identity.digits, identities->imsi);
	if (identities->temporary.type == IDENTITY_TMSI) {
		request.identity = identities->temporary;
		request.is_p_tmsi = request.identity.tmsi >> 30 == 3; /* 23.003 2.4 */
	}
	struct gsmtap_hdr header = header_for(GSMTAP_RRC_SUB_UL_CCCH_Message);
	uint8_t datagram[sizeof(header) + RRC_MAX_LENGTH];
	memcpy(datagram, &header, sizeof(header));
	size_t length = sizeof(header) + rrc_encode(&request, datagram + sizeof(header)).length;

	const struct osmo_fd *socket = context;
	if (socket)
		send(socket->fd, datagram, length, 0);
	else
		tap_receive(cell, (struct bytes){ datagram, length });
}

struct rrc_tap tap_feed(void)
{
	return (struct rrc_tap){ feed, NULL };
}

bool tap_feed_over_udp(void *context, const struct config *config, struct rrc_tap *tap, struct error *error)
{
	*tap = (struct rrc_tap){ feed, open_socket(context, NULL, config, error) };
	return tap->context;
}
