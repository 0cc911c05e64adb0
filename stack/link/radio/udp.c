#include "stack/link/radio/udp.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/filter.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/udp.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define DATAGRAMS_PER_READ 64
#define LONGEST_DATAGRAM 512 /* an 8-PSK burst */

#define SET_OPTION(socket, level, name, value) (setsockopt((socket)->fd, level, name, &(value), sizeof(value)) == 0)

bool endpoint_set(struct endpoint *endpoint, const char *host, const char *default_host, int port, int default_port,
		  struct error *error)
{
	host = *host ? host : default_host;
	port = port ? port : default_port;
	if (port < 1 || port > UINT16_MAX)
		return error_set(error, "%d is not a UDP port", port);
	struct addrinfo *found;
	int failure = getaddrinfo(host, NULL, &(struct addrinfo){ .ai_family = AF_INET }, &found);
	if (failure)
		return error_set(error, "%s is not an IPv4 address or host: %s", host, gai_strerror(failure));
	memcpy(&endpoint->address, found->ai_addr, sizeof(endpoint->address));
	freeaddrinfo(found);
	endpoint->address.sin_port = htons(port);
	snprintf(endpoint->name, sizeof(endpoint->name), "%s:%u", inet_ntoa(endpoint->address.sin_addr),
		 (uint16_t)port);
	return true;
}

bool endpoint_is_group(const struct endpoint *endpoint)
{
	return IN_MULTICAST(ntohl(endpoint->address.sin_addr.s_addr));
}

static bool open_socket(struct osmo_fd *ofd, struct error *error)
{
	ofd->fd = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (ofd->fd < 0 || (ofd->cb && osmo_fd_register(ofd) < 0))
		return error_set(error, "cannot open a UDP socket: %s", strerror(errno));
	return true;
}

static bool find_membership(struct ip_mreqn *membership, const struct osmo_fd *socket, const struct endpoint *group,
			    const struct link_config *link, struct error *error)
{
	const char *name = *link->interface ? link->interface : "lo";
	struct ifreq request = { 0 };
	*membership =
		(struct ip_mreqn){ .imr_multiaddr = group->address.sin_addr, .imr_ifindex = if_nametoindex(name) };
	OSMO_STRLCPY_ARRAY(request.ifr_name, name);
	if (!membership->imr_ifindex || ioctl(socket->fd, SIOCGIFFLAGS, &request) < 0)
		return error_set(error, "link.interface: there is no network interface %s", name);
	if (!(request.ifr_flags & IFF_UP))
		return error_set(error, "multicast needs the interface %s, which is down (ip link set %s up)", name,
				 name);
	return true;
}

static bool join(struct osmo_fd *socket, const struct endpoint *group, const struct link_config *link,
		 struct error *error)
{
	const int yes = 1, no = 0;
	struct ip_mreqn membership;
	if (!find_membership(&membership, socket, group, link, error))
		return false;
	/* Without IP_MULTICAST_ALL off, it would also hear the group on interfaces where another program joined. */
	if (!SET_OPTION(socket, SOL_SOCKET, SO_REUSEADDR, yes) ||
	    !SET_OPTION(socket, IPPROTO_IP, IP_MULTICAST_ALL, no) ||
	    !SET_OPTION(socket, IPPROTO_IP, IP_ADD_MEMBERSHIP, membership))
		return error_set(error, "cannot join the multicast group %s: %s; unicast addresses work without it",
				 group->name, strerror(errno));
	return true;
}

bool udp_listen(struct osmo_fd *socket, const struct endpoint *local, const struct link_config *link,
		struct error *error)
{
	if (!open_socket(socket, error) || (endpoint_is_group(local) && !join(socket, local, link, error)))
		return false;
	if (bind(socket->fd, (const struct sockaddr *)&local->address, sizeof(local->address)) < 0)
		return error_set(error, "cannot listen on %s: %s%s", local->name, strerror(errno),
				 errno == EADDRINUSE ? "; is another sscon running?" : "");
	return true;
}

bool udp_open_sender(struct osmo_fd *socket, const struct endpoint *remote, const struct link_config *link,
		     struct error *error)
{
	if (!open_socket(socket, error))
		return false;
	if (endpoint_is_group(remote)) {
		struct ip_mreqn membership;
		if (!find_membership(&membership, socket, remote, link, error))
			return false;
		if (!SET_OPTION(socket, IPPROTO_IP, IP_MULTICAST_IF, membership) ||
		    !SET_OPTION(socket, IPPROTO_IP, IP_MULTICAST_TTL, link->ttl))
			return error_set(error, "cannot send multicast to %s: %s", remote->name, strerror(errno));
	}
	return udp_connect(socket, remote, error);
}

bool udp_connect(struct osmo_fd *socket, const struct endpoint *remote, struct error *error)
{
	if (connect(socket->fd, (const struct sockaddr *)&remote->address, sizeof(remote->address)) < 0)
		return error_set(error, "cannot send to %s: %s", remote->name, strerror(errno));
	return true;
}

/* A filter sees datagrams with their UDP header. */
static bool attach_filter(struct osmo_fd *socket, struct sock_filter *steps, size_t count, struct error *error)
{
	const struct sock_fprog filter = { count, steps };
	return SET_OPTION(socket, SOL_SOCKET, SO_ATTACH_FILTER, filter) ||
	       error_set(error, "cannot filter a UDP socket: %s", strerror(errno));
}

bool udp_ignore_sender(struct osmo_fd *socket, const struct osmo_fd *sender, struct error *error)
{
	struct sockaddr_in own = { 0 };
	socklen_t size = sizeof(own);
	if (getsockname(sender->fd, (struct sockaddr *)&own, &size) < 0)
		return error_set(error, "cannot find the port of a UDP socket: %s", strerror(errno));
	struct sock_filter steps[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ntohs(own.sin_port), 0, 1),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	};
	return attach_filter(socket, steps, ARRAY_SIZE(steps), error);
}

bool udp_thin_out(struct osmo_fd *socket, size_t length, size_t offset, uint32_t mask, struct error *error)
{
	struct sock_filter steps[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_LEN, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, sizeof(struct udphdr) + length, 0, 3),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, sizeof(struct udphdr) + offset),
		BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, mask, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	};
	return attach_filter(socket, steps, ARRAY_SIZE(steps), error);
}

int udp_read(struct osmo_fd *socket, void (*take)(void *data, struct bytes datagram))
{
	for (int i = 0; i < DATAGRAMS_PER_READ; i++) {
		uint8_t datagram[LONGEST_DATAGRAM];
		ssize_t length = recv(socket->fd, datagram, sizeof(datagram), 0);
		if (length < 0)
			return errno == EAGAIN || errno == EINTR ? 0 : errno;
		take(socket->data, (struct bytes){ datagram, length });
	}
	return 0;
}
