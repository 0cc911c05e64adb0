/* A radio path inside this process. Frame 0 starts when the clock reads zero. */
#include "stack/core/clock.h"
#include "stack/link/radio/queue.h"

#include <osmocom/core/linuxlist.h>
#include <osmocom/core/talloc.h>

struct loop {
	struct um_radio radio;
	struct carriers carriers;
	struct osmo_timer_list tick, tuned;
	frame_t next; /* the frame that `tick` starts */
	struct llist_head mobiles;
	struct llist_head *hearing; /* the next mobile to get the block that is being handed out */
	unsigned joined;
	struct queue in_flight; /* due when the last burst has ended */
};

struct mobile {
	struct um_radio radio;
	struct llist_head entry;
	struct loop *loop; /* NULL once the network side is closed */
	unsigned sender;
};

static usec_t air_time(struct um_radio *radio, uint32_t fn)
{
	(void)radio;
	return frames_duration(frame_nearest(frame_after(clock_now()), fn));
}

static void put_on_air(struct loop *loop, unsigned sender, const struct um_block *block)
{
	if (!carriers_have(&loop->carriers, block->arfcn))
		return;
	frame_t start = frame_nearest(loop->next, block->fn);
	if (start >= loop->next - 1)
		queue_contend(&loop->in_flight, start + block_frames(block), sender, block);
}

static void network_transmit(struct um_radio *radio, const struct um_block *block)
{
	put_on_air(container_of(radio, struct loop, radio), 0, block);
}

static void mobile_transmit(struct um_radio *radio, const struct um_block *block)
{
	struct mobile *mobile = container_of(radio, struct mobile, radio);
	if (mobile->loop)
		put_on_air(mobile->loop, mobile->sender, block);
}

static void hand_up(struct um_radio *radio, const struct um_block *block)
{
	if (radio->up)
		radio->up->receive(radio->user, block);
}

static void broadcast(struct loop *loop, const struct um_block *block)
{
	for (loop->hearing = loop->mobiles.next; loop->hearing != &loop->mobiles;) {
		struct mobile *mobile = llist_entry(loop->hearing, struct mobile, entry);
		loop->hearing = loop->hearing->next;
		hand_up(&mobile->radio, block);
	}
}

static void start_frame(void *data)
{
	struct loop *loop = data;
	frame_t frame = loop->next++;
	clock_schedule_at(&loop->tick, frames_duration(loop->next));

	struct queued ended;
	while (queue_take(&loop->in_flight, frame, &ended)) {
		if (!carriers_have(&loop->carriers, ended.block.arfcn))
			continue;
		if (ended.sender)
			hand_up(&loop->radio, &ended.block);
		else
			broadcast(loop, &ended.block);
	}
	if (loop->carriers.count && loop->radio.up)
		loop->radio.up->frame(loop->radio.user, frame_number(frame));
}

static void report_tuned(void *data)
{
	struct loop *loop = data;
	if (loop->carriers.count && !osmo_timer_pending(&loop->tick)) {
		loop->next = frame_after(clock_now()) + 1;
		clock_schedule_at(&loop->tick, frames_duration(loop->next));
	}
	if (loop->radio.up)
		loop->radio.up->status(loop->radio.user, true, NULL);
}

static bool tune(struct um_radio *radio, const uint16_t *arfcns, size_t count, struct error *error)
{
	struct loop *loop = container_of(radio, struct loop, radio);
	if (!carriers_set(&loop->carriers, arfcns, count, error))
		return false;
	if (!count) {
		osmo_timer_del(&loop->tick);
		loop->in_flight.count = 0;
	}
	clock_schedule(&loop->tuned, 0);
	return true;
}

static int close_loop(struct loop *loop)
{
	struct mobile *mobile;
	llist_for_each_entry(mobile, &loop->mobiles, entry)
		mobile->loop = NULL;
	osmo_timer_del(&loop->tick);
	osmo_timer_del(&loop->tuned);
	return 0;
}

struct um_radio *um_loop_open(void *context)
{
	struct loop *loop = talloc_zero(context, struct loop);
	loop->radio = (struct um_radio){ .tune = tune, .transmit = network_transmit, .air_time = air_time };
	INIT_LLIST_HEAD(&loop->mobiles);
	osmo_timer_setup(&loop->tick, start_frame, loop);
	osmo_timer_setup(&loop->tuned, report_tuned, loop);
	talloc_set_destructor(loop, close_loop);
	return &loop->radio;
}

static int leave(struct mobile *mobile)
{
	struct loop *loop = mobile->loop;
	if (!loop)
		return 0;
	if (loop->hearing == &mobile->entry)
		loop->hearing = mobile->entry.next;
	llist_del(&mobile->entry);
	queue_forget(&loop->in_flight, mobile->sender);
	return 0;
}

struct um_radio *um_loop_join(struct um_radio *network_side, void *context)
{
	struct mobile *mobile = talloc_zero(context, struct mobile);
	mobile->radio = (struct um_radio){ .transmit = mobile_transmit, .air_time = air_time };
	mobile->loop = container_of(network_side, struct loop, radio);
	mobile->sender = ++mobile->loop->joined;
	llist_add_tail(&mobile->entry, &mobile->loop->mobiles);
	talloc_set_destructor(mobile, leave);
	return &mobile->radio;
}
