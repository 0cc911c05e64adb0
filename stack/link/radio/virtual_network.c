/* The SS's end of virtual Um. Frame 0 starts when the clock reads zero. */
#include "stack/core/clock.h"
#include "stack/link/radio/gsmtap.h"
#include "stack/link/radio/virtual.h"

#include <osmocom/core/talloc.h>

/* Long enough to hear a whole control multiframe of another base station. */
#define LISTEN_FIRST MILLISECONDS(250)
#define RETRY MILLISECONDS(500)
/* How far from the present an uplink block's frame number is believed. */
#define FRAMES_BEHIND 217
#define FRAMES_AHEAD 26

struct virtual_network {
	struct um_radio radio;
	struct virtual_port port;
	struct osmo_fd watch; /* hears other senders on a multicast downlink */
	struct carriers carriers;
	struct osmo_timer_list tick;
	struct osmo_timer_list resume; /* the cells go on the air when it fires */
	usec_t busy_until;	       /* the downlink cannot be used before this */
	bool broken;		       /* the last status was a failure */
	frame_t next;		       /* the first frame that the stack has not been told of */
	struct queue downlink, uplink;
};

static void go_silent(struct virtual_network *network)
{
	osmo_timer_del(&network->tick);
	network->downlink.count = network->uplink.count = 0;
}

static void break_down(struct virtual_network *network, const struct error *why)
{
	go_silent(network);
	network->busy_until = clock_now() + RETRY;
	if (!network->carriers.count)
		return;
	clock_schedule_at(&network->resume, network->busy_until);
	if (!network->broken) {
		network->broken = true;
		network->radio.up->status(network->radio.user, false, why->text);
	}
}

static bool downlink_block_starts(frame_t frame)
{
	enum um_channel channel;
	uint8_t subchannel;
	return um_block_starts(DOWNLINK, UM_CONTROL_TIMESLOT, frame_number(frame), &channel, &subchannel) ||
	       um_block_starts(DOWNLINK, UM_PACKET_TIMESLOT, frame_number(frame), &channel, &subchannel);
}

/* Sleeping through the frames with nothing to send saves more than half of the wake-ups. */
static void schedule_tick(struct virtual_network *network, frame_t frame)
{
	while (!downlink_block_starts(frame))
		frame++;
	clock_schedule_at(&network->tick, frames_duration(frame));
}

static void run_frame(struct virtual_network *network, frame_t frame)
{
	struct um_radio *radio = &network->radio;
	struct queued due;
	while (queue_take(&network->uplink, frame, &due))
		if (carriers_have(&network->carriers, due.block.arfcn))
			radio->up->receive(radio->user, &due.block);
	if (network->carriers.count)
		radio->up->frame(radio->user, frame_number(frame));

	struct error error;
	while (queue_take(&network->downlink, frame, &due))
		if (carriers_have(&network->carriers, due.block.arfcn) &&
		    !virtual_port_send(&network->port, &due.block, &error))
			break_down(network, &error);
}

static void tick(void *data)
{
	struct virtual_network *network = data;
	frame_t present = frame_after(clock_now());
	schedule_tick(network, present + 1);
	while (network->next <= present && osmo_timer_pending(&network->tick))
		run_frame(network, network->next++);
}

static void resume(void *data)
{
	struct virtual_network *network = data;
	if (network->carriers.count && !osmo_timer_pending(&network->tick)) {
		struct error error;
		if (!udp_connect(&network->port.out, &network->port.remote, &error)) {
			break_down(network, &error);
			return;
		}
		network->next = frame_after(clock_now()) + 1;
		schedule_tick(network, network->next);
	}
	network->broken = false;
	network->radio.up->status(network->radio.user, true, NULL);
}

static bool tune(struct um_radio *radio, const uint16_t *arfcns, size_t count, struct error *error)
{
	struct virtual_network *network = container_of(radio, struct virtual_network, radio);
	if (!carriers_set(&network->carriers, arfcns, count, error))
		return false;
	if (!count)
		go_silent(network);
	network->broken = false;
	clock_schedule_at(&network->resume, count ? network->busy_until : 0);
	return true;
}

static void transmit(struct um_radio *radio, const struct um_block *block)
{
	struct virtual_network *network = container_of(radio, struct virtual_network, radio);
	/* There is no timing advance to correct, and virtphy would take the block for a turn to send. */
	if (block->channel != UM_PTCCH && osmo_timer_pending(&network->tick))
		queue_contend(&network->downlink, frame_nearest(network->next, block->fn), 0, block);
}

static usec_t air_time(struct um_radio *radio, uint32_t fn)
{
	(void)radio;
	return frames_duration(frame_nearest(frame_after(clock_now()), fn));
}

/* The frame in which an uplink block is taken to have started. One with a wrong number is moved, not dropped: a device
 * that sends must never seem silent. virtphy puts its SACCH blocks in frames that are not the channel's. */
static frame_t frame_of_uplink(const struct um_block *block)
{
	frame_t present = frame_after(clock_now());
	frame_t start = frame_nearest(present, block->fn);
	if (start < present - FRAMES_BEHIND || start > present + FRAMES_AHEAD)
		start = present;
	else if (block->channel == UM_RACH)
		return start; /* the assignment has to quote the device's own number */
	return block_last_start(UPLINK, block->channel, block->subchannel, start);
}

static void take_uplink(void *data, struct bytes datagram)
{
	struct virtual_network *network = data;
	struct um_block block;
	if (!osmo_timer_pending(&network->tick) || !gsmtap_read_block(datagram, UPLINK, &block) ||
	    !carriers_have(&network->carriers, block.arfcn))
		return;
	frame_t start = frame_of_uplink(&block);
	block.fn = frame_number(start);
	/* Nothing collides here: virtphy may give two blocks in a row the same frame. */
	if (!queue_add(&network->uplink, start + block_frames(&block), 1, &block))
		network->radio.up->receive(network->radio.user, &block);
}

static void take_rival(void *data, struct bytes datagram)
{
	struct virtual_network *network = data;
	struct um_block block;
	struct error why;
	if (!gsmtap_read_block(datagram, DOWNLINK, &block))
		return;
	error_set(&why, "another base station or sscon is sending on %s (ARFCN %u)", network->port.remote.name,
		  block.arfcn);
	break_down(network, &why);
}

static int readable(struct osmo_fd *socket, unsigned what)
{
	(void)what;
	struct virtual_network *network = socket->data;
	udp_read(socket, socket == &network->watch ? take_rival : take_uplink);
	return 0;
}

/* A second SS on a unicast link shows sooner: it cannot have the uplink's port. */
static bool watch_downlink(struct virtual_network *network, struct error *error)
{
	struct virtual_port *port = &network->port;
	if (!endpoint_is_group(&port->remote))
		return true;
	network->busy_until = clock_now() + LISTEN_FIRST;
	return udp_listen(&network->watch, &port->remote, port->link, error) &&
	       udp_ignore_sender(&network->watch, &port->out, error);
}

static int close_network(struct virtual_network *network)
{
	osmo_timer_del(&network->tick);
	osmo_timer_del(&network->resume);
	osmo_fd_close(&network->watch);
	virtual_port_close(&network->port);
	return 0;
}

struct um_radio *virtual_network_open(void *context, const struct link_config *link, struct error *error)
{
	struct virtual_network *network = talloc_zero(context, struct virtual_network);
	network->radio = (struct um_radio){ .tune = tune, .transmit = transmit, .air_time = air_time };
	osmo_timer_setup(&network->tick, tick, network);
	osmo_timer_setup(&network->resume, resume, network);
	osmo_fd_setup(&network->watch, -1, OSMO_FD_READ, readable, network, 0);
	talloc_set_destructor(network, close_network);
	if (virtual_port_open(&network->port, link, DOWNLINK, readable, network, error) &&
	    watch_downlink(network, error))
		return &network->radio;
	talloc_free(network);
	return NULL;
}
