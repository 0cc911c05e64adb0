/* The device's end of virtual Um. It takes the frame clock from the downlink. */
#include "stack/core/clock.h"
#include "stack/link/radio/gsmtap.h"
#include "stack/link/radio/virtual.h"

#include <osmocom/core/talloc.h>

/* A block can only be delayed on its way, so an early one sets the clock and a late one merely nudges it. */
#define NUDGE 10 /* microseconds */
/* A block this far from its time is from another run of the SS. */
#define OTHER_CLOCK SECONDS(1)

struct virtual_mobile {
	struct um_radio radio;
	struct virtual_port port;
	usec_t epoch; /* when frame 0 started */
	struct osmo_timer_list wake;
	struct queue waiting; /* heard and due when they end, or to be sent and due when they start */
};

enum { FROM_NETWORK, FROM_MOBILE };

static frame_t present_frame(const struct virtual_mobile *mobile)
{
	return frame_after(clock_now() - mobile->epoch);
}

static void schedule_wake(struct virtual_mobile *mobile)
{
	const struct queue *waiting = &mobile->waiting;
	if (waiting->count)
		clock_schedule_at(&mobile->wake,
				  mobile->epoch + frames_duration(waiting->entry[waiting->count - 1].due));
}

static void wake(void *data)
{
	struct virtual_mobile *mobile = data;
	struct queued due;
	while (queue_take(&mobile->waiting, present_frame(mobile), &due)) {
		if (due.sender == FROM_MOBILE)
			virtual_port_send(&mobile->port, &due.block, NULL);
		else if (mobile->radio.up)
			mobile->radio.up->receive(mobile->radio.user, &due.block);
	}
	schedule_wake(mobile);
}

/* A block whose frame has passed still goes out: this process may have been kept waiting. */
static void transmit(struct um_radio *radio, const struct um_block *block)
{
	struct virtual_mobile *mobile = container_of(radio, struct virtual_mobile, radio);
	queue_contend(&mobile->waiting, frame_nearest(present_frame(mobile), block->fn), FROM_MOBILE, block);
	schedule_wake(mobile);
}

static usec_t air_time(struct um_radio *radio, uint32_t fn)
{
	struct virtual_mobile *mobile = container_of(radio, struct virtual_mobile, radio);
	return mobile->epoch + frames_duration(frame_nearest(present_frame(mobile), fn));
}

static void take_downlink(void *data, struct bytes datagram)
{
	struct virtual_mobile *mobile = data;
	struct um_block block;
	if (!gsmtap_read_block(datagram, DOWNLINK, &block))
		return;
	frame_t start = frame_nearest(present_frame(mobile), block.fn);
	usec_t delay = clock_now() - mobile->epoch - frames_duration(start);
	if (delay > OTHER_CLOCK || delay < -OTHER_CLOCK) {
		mobile->waiting.count = 0;
		mobile->epoch += delay;
	} else {
		mobile->epoch += OSMO_MIN(delay, NUDGE);
	}
	queue_add(&mobile->waiting, start + block_frames(&block), FROM_NETWORK, &block);
	schedule_wake(mobile);
}

static int readable(struct osmo_fd *socket, unsigned what)
{
	(void)what;
	udp_read(socket, take_downlink);
	return 0;
}

static int close_mobile(struct virtual_mobile *mobile)
{
	osmo_timer_del(&mobile->wake);
	virtual_port_close(&mobile->port);
	return 0;
}

struct um_radio *virtual_mobile_open(void *context, const struct link_config *link, struct error *error)
{
	struct virtual_mobile *mobile = talloc_zero(context, struct virtual_mobile);
	mobile->radio = (struct um_radio){ .transmit = transmit, .air_time = air_time };
	/* Far from any SS's, so that the first block sets it. */
	mobile->epoch = clock_now() - frames_duration(GSM_TDMA_HYPERFRAME / 2);
	osmo_timer_setup(&mobile->wake, wake, mobile);
	talloc_set_destructor(mobile, close_mobile);
	if (virtual_port_open(&mobile->port, link, UPLINK, readable, mobile, error))
		return &mobile->radio;
	talloc_free(mobile);
	return NULL;
}
