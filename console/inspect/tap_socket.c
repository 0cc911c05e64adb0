#include "console/inspect/tap_socket.h"

#include <errno.h>
#include <osmocom/core/gsmtap.h>
#include <osmocom/core/select.h>
#include <osmocom/core/socket.h>
#include <osmocom/core/talloc.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define DELAY MILLISECONDS(400) /* for a message's copy in the clear */
#define TICK_NS 100000000
#define DATAGRAMS_PER_TURN 64
#define SOCKET_BUFFER (4 << 20) /* a diagnostic port delivers in bursts */

struct tap_socket {
	struct osmo_fd socket, tick;
	struct capture *capture;
	const char *name;
};

static usec_t wall(void)
{
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return SECONDS(now.tv_sec) + now.tv_nsec / 1000;
}

/* One phone is told from another by the address that it comes from. */
static int read_datagrams(struct osmo_fd *socket, unsigned what)
{
	(void)what;
	struct tap_socket *tap = socket->data;
	uint8_t datagram[UINT16_MAX];
	for (int i = 0; i < DATAGRAMS_PER_TURN; i++) {
		struct osmo_sockaddr from = { 0 };
		ssize_t length = recvfrom(socket->fd, datagram, sizeof(datagram), MSG_DONTWAIT, &from.u.sa,
					  &(socklen_t){ sizeof(from.u) });
		if (length < 0)
			break;
		uint64_t sender = from.u.sin.sin_addr.s_addr;
		if (from.u.sa.sa_family == AF_INET6)
			memcpy(&sender, from.u.sin6.sin6_addr.s6_addr + sizeof(sender), sizeof(sender));
		capture_take_gsmtap(tap->capture, wall(), sender, (struct bytes){ datagram, length });
	}
	return 0;
}

static int flush(struct osmo_fd *tick, unsigned what)
{
	(void)what;
	uint64_t ticks;
	if (read(tick->fd, &ticks, sizeof(ticks)) > 0)
		capture_flush(((struct tap_socket *)tick->data)->capture, wall() - DELAY);
	return 0;
}

static int release(struct tap_socket *tap)
{
	osmo_fd_close(&tap->socket);
	osmo_fd_close(&tap->tick);
	return 0;
}

struct tap_socket *tap_socket_open(void *context, const struct link_config *link, struct capture *capture,
				   struct error *error)
{
	const char *address = link->tap_address[0] ? link->tap_address : "127.0.0.1";
	uint16_t port = link->tap_port ?: GSMTAP_UDP_PORT;
	struct tap_socket *tap = talloc(context, struct tap_socket);
	OSMO_ASSERT(tap);
	*tap = (struct tap_socket){ .tick.fd = -1,
				    .capture = capture,
				    .name = talloc_asprintf(tap, "UDP %s:%u", address, port) };
	osmo_fd_setup(&tap->socket, -1, OSMO_FD_READ, read_datagrams, tap, 0);
	talloc_set_destructor(tap, release);
	const struct timespec tick = { 0, TICK_NS };
	errno = 0;
	if (osmo_sock_init_ofd(&tap->socket, AF_UNSPEC, SOCK_DGRAM, IPPROTO_UDP, address, port, OSMO_SOCK_F_BIND) < 0 ||
	    osmo_timerfd_setup(&tap->tick, flush, tap) < 0 || osmo_timerfd_schedule(&tap->tick, &tick, &tick) < 0) {
		error_set(error, "cannot listen on %s: %s (link.tap_address and link.tap_port say where)", tap->name,
			  errno ? strerror(errno) : "no such address");
		talloc_free(tap);
		return NULL;
	}
	setsockopt(tap->socket.fd, SOL_SOCKET, SO_RCVBUF, &(int){ SOCKET_BUFFER }, sizeof(int));
	return tap;
}

const char *tap_socket_name(const struct tap_socket *tap)
{
	return tap->name;
}
