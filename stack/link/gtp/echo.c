#include "stack/link/gtp/echo.h"

#include "stack/core/clock.h"
#include "stack/core/event.h"
#include "stack/core/trace.h"

#include <arpa/inet.h>
#include <errno.h>
#include <osmocom/core/select.h>
#include <osmocom/core/socket.h>
#include <osmocom/core/talloc.h>
#include <string.h>

/* The flags, the type, the length of all after the first eight octets, a tunnel id of 0, and a sequence number. */
#define VERSION_MASK 0xf0
#define VERSION_1 0x30
#define HAS_SEQUENCE 0x02
#define FIXED_HEADER 8
#define HEADER 12
enum { ECHO_REQUEST = 1, ECHO_RESPONSE };
#define RECOVERY 14 /* the IE that a response must have; on the user plane its counter is 0 */

struct echo {
	struct osmo_fd socket;
	void (*answered)(void *context);
	void *context;
};

static bool is_of_type(struct bytes datagram, uint8_t type)
{
	return datagram.length >= FIXED_HEADER && (datagram.data[0] & VERSION_MASK) == VERSION_1 &&
	       datagram.data[1] == type;
}

struct bytes gtp_echo_response(struct bytes datagram, uint8_t out[GTP_ECHO_LENGTH])
{
	static const uint8_t response[GTP_ECHO_LENGTH] = {
		VERSION_1 | HAS_SEQUENCE, ECHO_RESPONSE, 0, GTP_ECHO_LENGTH - FIXED_HEADER, [HEADER] = RECOVERY,
	};
	if (!is_of_type(datagram, ECHO_REQUEST))
		return (struct bytes){ 0 };
	memcpy(out, response, sizeof(response));
	if (datagram.length >= HEADER)
		memcpy(out + FIXED_HEADER, datagram.data + FIXED_HEADER, sizeof(uint16_t));
	return (struct bytes){ out, sizeof(response) };
}

static int receive(struct osmo_fd *socket, unsigned what)
{
	(void)what;
	const struct echo *echo = socket->data;
	uint8_t data[256], out[GTP_ECHO_LENGTH];
	struct sockaddr_storage sender;
	socklen_t sender_length = sizeof(sender);
	ssize_t length = recvfrom(socket->fd, data, sizeof(data), 0, (struct sockaddr *)&sender, &sender_length);
	struct bytes datagram = { data, OSMO_MAX(length, 0) }, response = gtp_echo_response(datagram, out);
	if (echo->answered && is_of_type(datagram, ECHO_RESPONSE)) {
		echo->answered(echo->context);
	} else if (!echo->answered && response.length) {
		sendto(socket->fd, response.data, response.length, 0, (struct sockaddr *)&sender, sender_length);
		trace_udp(clock_now(), UPLINK, GTP_U_PORT, (struct bytes){ 0 }, datagram);
		trace_udp(clock_now(), DOWNLINK, GTP_U_PORT, (struct bytes){ 0 }, response);
	}
	return 0;
}

static int close_socket(struct echo *echo)
{
	osmo_fd_close(&echo->socket);
	return 0;
}

static struct echo *open_socket(void *context, const char *address, uint16_t port, unsigned flags)
{
	struct echo *echo = talloc_zero(context, struct echo);
	osmo_fd_setup(&echo->socket, -1, OSMO_FD_READ, receive, echo, 0);
	talloc_set_destructor(echo, close_socket);
	errno = 0;
	if (osmo_sock_init_ofd(&echo->socket, AF_UNSPEC, SOCK_DGRAM, IPPROTO_UDP, address, port, flags) < 0)
		TALLOC_FREE(echo);
	return echo;
}

void gtp_echo_answer(void *context, const char *address, uint16_t port)
{
	/* Shared, so that an eNB on this machine can still bind it. */
	if (!open_socket(context, address, port, OSMO_SOCK_F_BIND | OSMO_SOCK_F_UDP_REUSEADDR))
		event_bench_advice("GTP-U echo cannot be answered on UDP %s:%u (%s), and some eNBs then refuse every "
				   "context: free that port, or set link.gtp_port = none",
				   address, port, errno ? strerror(errno) : "no such address");
}

void *gtp_echo_ask(void *context, uint32_t address, uint16_t port, void (*answered)(void *context))
{
	static const uint8_t request[HEADER] = {
		VERSION_1 | HAS_SEQUENCE, ECHO_REQUEST, 0, HEADER - FIXED_HEADER, [FIXED_HEADER] = 0x12, 0x34,
	};
	struct echo *echo =
		open_socket(context, inet_ntoa((struct in_addr){ htonl(address) }), port, OSMO_SOCK_F_CONNECT);
	if (echo) {
		echo->answered = answered;
		echo->context = context;
		send(echo->socket.fd, request, sizeof(request), 0);
	}
	return echo;
}
