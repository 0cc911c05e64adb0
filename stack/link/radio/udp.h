/* UDP sockets, over IPv4, that say why they cannot be had. None blocks. */
#pragma once

#include "stack/core/config.h"

#include <netinet/in.h>
#include <osmocom/core/select.h>

struct endpoint {
	struct sockaddr_in address;
	char name[INET_ADDRSTRLEN + sizeof(":65535")];
};

/* An empty host or a zero port takes the default. */
bool endpoint_set(struct endpoint *endpoint, const char *host, const char *default_host, int port, int default_port,
		  struct error *error);
bool endpoint_is_group(const struct endpoint *endpoint);

/* These open `socket`, whose callback is set up and whose `fd` is -1. If it has a callback, it is registered. After a
 * failure it still needs osmo_fd_close(). A multicast group is joined, or sent to, on the link's interface. */
bool udp_listen(struct osmo_fd *socket, const struct endpoint *local, const struct link_config *link,
		struct error *error);
bool udp_open_sender(struct osmo_fd *socket, const struct endpoint *remote, const struct link_config *link,
		     struct error *error);

/* From now on it sends to `remote`, and hears nobody else. Fails while there is no route. */
bool udp_connect(struct osmo_fd *socket, const struct endpoint *remote, struct error *error);
/* These have the kernel drop datagrams, which then cost neither a wake-up nor room in the socket. One for each socket.
 */
bool udp_ignore_sender(struct osmo_fd *socket, const struct osmo_fd *sender, struct error *error);
/* Of those that have this length, it keeps the ones in which the four octets from `offset` on have no bit of `mask`. */
bool udp_thin_out(struct osmo_fd *socket, size_t length, size_t offset, uint32_t mask, struct error *error);

/* Hands over the datagrams that wait, but no more than leaves time for the rest of the loop. Returns 0, or the errno
 * that the socket reported. */
int udp_read(struct osmo_fd *socket, void (*take)(void *data, struct bytes datagram));
