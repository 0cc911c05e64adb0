#include "stack/link/radio/virtual.h"

#include "stack/link/radio/gsmtap.h"

#include <errno.h>
#include <string.h>

/* Those of osmo-bts-virtual and virtphy. */
#define DOWNLINK_GROUP "239.193.23.1"
#define UPLINK_GROUP "239.193.23.2"

bool virtual_port_open(struct virtual_port *port, const struct link_config *link, enum direction sends,
		       int (*readable)(struct osmo_fd *socket, unsigned what), void *owner, struct error *error)
{
	*port = (struct virtual_port){ .link = link, .sends = sends, .out.fd = -1 };
	osmo_fd_setup(&port->in, -1, OSMO_FD_READ, readable, owner, 0);
	struct endpoint *uplink = sends == DOWNLINK ? &port->local : &port->remote;
	struct endpoint *downlink = sends == DOWNLINK ? &port->remote : &port->local;
	if (!endpoint_set(uplink, link->address, UPLINK_GROUP, link->port, GSMTAP_UDP_PORT, error) ||
	    !endpoint_set(downlink, link->remote_address, DOWNLINK_GROUP, link->remote_port, GSMTAP_UDP_PORT, error))
		return false;
	if (!endpoint_is_group(uplink) && !strcmp(uplink->name, downlink->name))
		return error_set(error,
				 "the uplink and the downlink are both %s: link.port and link.remote_port must differ",
				 uplink->name);
	return udp_listen(&port->in, &port->local, link, error) &&
	       udp_open_sender(&port->out, &port->remote, link, error);
}

void virtual_port_close(struct virtual_port *port)
{
	osmo_fd_close(&port->in);
	osmo_fd_close(&port->out);
}

bool virtual_port_send(struct virtual_port *port, const struct um_block *block, struct error *error)
{
	struct {
		struct gsmtap_hdr header;
		uint8_t data[UM_MAX_BLOCK];
	} datagram;
	struct um_block banded = *block;
	banded.arfcn = band_arfcn(port->link, block->arfcn);
	gsmtap_header_of(&datagram.header, port->sends, &banded);
	memcpy(datagram.data, block->data, block->length);

	/* A refusal is about an earlier datagram, and keeps this one from being sent. */
	for (int tries = 0; tries < 2; tries++) {
		if (send(port->out.fd, &datagram, sizeof(datagram.header) + block->length, 0) >= 0)
			return true;
		if (errno != ECONNREFUSED)
			return error_set(error, "cannot send to %s: %s", port->remote.name, strerror(errno));
	}
	return true;
}

struct um_radio *um_virtual_open(void *context, const struct link_config *link, enum direction sends,
				 struct error *error)
{
	return (sends == DOWNLINK ? virtual_network_open : virtual_mobile_open)(context, link, error);
}
