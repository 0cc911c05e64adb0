/* What the two ends of virtual Um share: one GSMTAP datagram for each block, sent as its first frame starts. */
#pragma once

#include "stack/link/radio/queue.h"
#include "stack/link/radio/udp.h"

struct virtual_port {
	const struct link_config *link;
	enum direction sends;
	struct endpoint local, remote;
	struct osmo_fd in, out;
};

/* `readable` gets `port->in`, whose data is `owner`. The port needs closing even if this fails. */
bool virtual_port_open(struct virtual_port *port, const struct link_config *link, enum direction sends,
		       int (*readable)(struct osmo_fd *socket, unsigned what), void *owner, struct error *error);
void virtual_port_close(struct virtual_port *port);
/* That nobody listens is no failure: the other end may be switched off. */
bool virtual_port_send(struct virtual_port *port, const struct um_block *block, struct error *error);

struct um_radio *virtual_network_open(void *context, const struct link_config *link, struct error *error);
struct um_radio *virtual_mobile_open(void *context, const struct link_config *link, struct error *error);
