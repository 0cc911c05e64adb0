#include "stack/link/sctp/association.h"

#include "stack/core/clock.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/sctp.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define LONGEST_MESSAGE 131072

struct sctp_association {
	struct association association;
	struct osmo_fd socket;
	uint16_t stream_count;
	uint8_t message[LONGEST_MESSAGE]; /* the kernel may hand a long one over in parts */
	size_t length;
	bool overlong; /* the rest of a message is still to be thrown away */
	struct osmo_timer_list failure;
	int failure_errno;
};

struct listener {
	struct osmo_fd socket;
	void (*accepted)(void *context, struct association *association);
	void *context;
};

static void report_failure(void *data)
{
	struct sctp_association *sctp = data;
	sctp->association.up->closed(sctp->association.user,
				     sctp->failure_errno ? strerror(sctp->failure_errno) : "it closed the association");
}

static void fail(struct sctp_association *sctp, int error_number)
{
	osmo_fd_close(&sctp->socket);
	sctp->failure_errno = error_number;
	clock_schedule(&sctp->failure, 0);
}

static void send_message(struct association *association, uint32_t ppid, uint16_t stream, struct bytes message)
{
	struct sctp_association *sctp = container_of(association, struct sctp_association, association);
	struct sctp_sndrcvinfo info = { .sinfo_ppid = htonl(ppid),
					.sinfo_stream = stream < sctp->stream_count ? stream : 0 };
	/* A full send buffer is a failure too: the other end has long stopped reading. */
	if (sctp->socket.fd >= 0 && sctp_send(sctp->socket.fd, message.data, message.length, &info, MSG_NOSIGNAL) < 0)
		fail(sctp, errno == EAGAIN ? ENOBUFS : errno);
}

static void receive_message(struct sctp_association *sctp)
{
	struct sctp_sndrcvinfo info = { 0 };
	int flags = 0;
	int length = sctp_recvmsg(sctp->socket.fd, sctp->message + sctp->length, sizeof(sctp->message) - sctp->length,
				  NULL, NULL, &info, &flags);
	if (length < 0 && (errno == EAGAIN || errno == EINTR))
		return;
	if (length <= 0) {
		fail(sctp, length ? errno : 0);
		return;
	}
	sctp->length += length;
	if (!(flags & MSG_EOR) && sctp->length < sizeof(sctp->message))
		return;
	/* A copy, since the user may free the association. */
	static uint8_t whole[LONGEST_MESSAGE];
	struct bytes message = { memcpy(whole, sctp->message, sctp->length), sctp->length };
	bool is_remainder = sctp->overlong;
	sctp->length = 0;
	sctp->overlong = !(flags & MSG_EOR);
	if (!is_remainder && !(flags & MSG_NOTIFICATION))
		sctp->association.up->received(sctp->association.user, ntohl(info.sinfo_ppid), message);
}

static void learn_properties(struct sctp_association *sctp)
{
	struct sctp_status status = { 0 };
	socklen_t length = sizeof(status);
	getsockopt(sctp->socket.fd, IPPROTO_SCTP, SCTP_STATUS, &status, &length);
	sctp->stream_count = status.sstat_outstrms;

	struct sockaddr_in local = { 0 };
	length = sizeof(local);
	getsockname(sctp->socket.fd, (struct sockaddr *)&local, &length);
	sctp->association.local_address = local.sin_family == AF_INET ? ntohl(local.sin_addr.s_addr) : INADDR_LOOPBACK;
}

static void finish_dialling(struct sctp_association *sctp)
{
	int error_number = 0;
	socklen_t length = sizeof(error_number);
	getsockopt(sctp->socket.fd, SOL_SOCKET, SO_ERROR, &error_number, &length);
	if (error_number) {
		fail(sctp, error_number);
		return;
	}
	sctp->socket.when = OSMO_FD_READ;
	learn_properties(sctp);
	sctp->association.up->opened(sctp->association.user);
}

static int serve(struct osmo_fd *socket, unsigned what)
{
	if (what & OSMO_FD_WRITE)
		finish_dialling(socket->data);
	else
		receive_message(socket->data);
	return 0;
}

static int close_association(struct sctp_association *sctp)
{
	osmo_fd_close(&sctp->socket);
	osmo_timer_del(&sctp->failure);
	return 0;
}

static struct sctp_association *wrap(void *context, int fd, unsigned when)
{
	struct sctp_association *sctp = talloc_zero(context, struct sctp_association);
	sctp->association.send = send_message;
	osmo_fd_setup(&sctp->socket, fd, when, serve, sctp, 0);
	osmo_fd_register(&sctp->socket);
	osmo_timer_setup(&sctp->failure, report_failure, sctp);
	talloc_set_destructor(sctp, close_association);
	return sctp;
}

/* With the kernel's defaults a pulled cable goes unnoticed for minutes, and would pass for a silent device. */
static void set_options(int fd)
{
	const int on = 1;
	const struct sctp_event_subscribe events = { .sctp_data_io_event = 1 };
	const struct sctp_rtoinfo timeouts = { .srto_initial = 500, .srto_min = 300, .srto_max = 500 };
	const struct sctp_assocparams limits = { .sasoc_asocmaxrxt = 3 };
	const struct sctp_paddrparams heartbeat = { .spp_hbinterval = 500, .spp_flags = SPP_HB_ENABLE };
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
	setsockopt(fd, IPPROTO_SCTP, SCTP_NODELAY, &on, sizeof(on));
	/* Only the first member: the structure has grown, and a kernel refuses one longer than its own. */
	setsockopt(fd, IPPROTO_SCTP, SCTP_EVENTS, &events, sizeof(events.sctp_data_io_event));
	setsockopt(fd, IPPROTO_SCTP, SCTP_RTOINFO, &timeouts, sizeof(timeouts));
	setsockopt(fd, IPPROTO_SCTP, SCTP_ASSOCINFO, &limits, sizeof(limits));
	setsockopt(fd, IPPROTO_SCTP, SCTP_PEER_ADDR_PARAMS, &heartbeat, sizeof(heartbeat));
}

/* Returns the socket, or -1. */
static int open_socket(const char *address, uint16_t port, struct sockaddr_storage *endpoint, socklen_t *length,
		       struct error *error)
{
	char service[8];
	struct addrinfo *found;
	snprintf(service, sizeof(service), "%u", port);
	int status = getaddrinfo(address, service, &(struct addrinfo){ .ai_socktype = SOCK_STREAM }, &found);
	if (status) {
		error_set(error, "link.address %s: %s", address, gai_strerror(status));
		return -1;
	}
	*length = found->ai_addrlen;
	memcpy(endpoint, found->ai_addr, *length);
	freeaddrinfo(found);

	int fd = socket(endpoint->ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_SCTP);
	if (fd >= 0)
		set_options(fd);
	else if (errno == EPROTONOSUPPORT || errno == ESOCKTNOSUPPORT)
		error_set(error, "this kernel has no SCTP, which Iuh and S1AP run on; try `modprobe sctp` as root");
	else
		error_set(error, "cannot open an SCTP socket: %s", strerror(errno));
	return fd;
}

bool sctp_can_dial(const char *address, struct error *error)
{
	struct sockaddr_storage endpoint;
	socklen_t length;
	int fd = open_socket(address, 0, &endpoint, &length, error);
	return fd >= 0 && close(fd) == 0;
}

struct association *sctp_dial(void *context, const char *address, uint16_t port)
{
	struct sockaddr_storage endpoint;
	socklen_t length;
	int fd = open_socket(address, port, &endpoint, &length, NULL);
	if (fd < 0)
		return NULL;
	struct sctp_association *sctp = wrap(context, fd, OSMO_FD_WRITE);
	if (connect(fd, (struct sockaddr *)&endpoint, length) < 0 && errno != EINPROGRESS)
		fail(sctp, errno);
	return &sctp->association;
}

static int accept_association(struct osmo_fd *socket, unsigned what)
{
	(void)what;
	struct listener *listener = socket->data;
	int fd = accept4(socket->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (fd < 0)
		return 0;
	struct sctp_association *sctp = wrap(listener, fd, OSMO_FD_READ);
	learn_properties(sctp);
	listener->accepted(listener->context, &sctp->association);
	return 0;
}

static int close_listener(struct listener *listener)
{
	osmo_fd_close(&listener->socket);
	return 0;
}

bool sctp_listen(void *context, const char *address, uint16_t port,
		 void (*accepted)(void *context, struct association *association), struct error *error)
{
	struct sockaddr_storage endpoint;
	socklen_t length;
	int fd = open_socket(address, port, &endpoint, &length, error);
	if (fd < 0)
		return false;
	if (bind(fd, (struct sockaddr *)&endpoint, length) < 0 || listen(fd, 4) < 0) {
		error_set(error, "cannot listen on SCTP %s:%u: %s", address, port, strerror(errno));
		close(fd);
		return false;
	}
	struct listener *listener = talloc(context, struct listener);
	*listener = (struct listener){ .accepted = accepted, .context = context };
	osmo_fd_setup(&listener->socket, fd, OSMO_FD_READ, accept_association, listener, 0);
	osmo_fd_register(&listener->socket);
	talloc_set_destructor(listener, close_listener);
	return true;
}
