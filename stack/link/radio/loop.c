/* A radio path inside this process. Frame 0 starts when the clock reads zero. */
#include "stack/core/clock.h"
#include "stack/link/radio/doze.h"
#include "stack/link/radio/queue.h"

#include <osmocom/core/linuxlist.h>
#include <osmocom/core/talloc.h>

#define BLOCK_FRAMES 4
#define MULTIFRAME 51
#define BCCH_START 2 /* 45.002 clause 7, table 3 */

struct loop {
	struct um_radio radio;
	struct carriers carriers;
	struct osmo_timer_list tick, tuned;
	frame_t next;	     /* the first frame that has not been started */
	frame_t due;	     /* the frame that `tick` starts: a later one while it dozes */
	frame_t awake_until; /* a block that is no filler may be in flight before this frame */
	bool (*is_idle)(const void *user);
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
	bool (*is_idle)(const void *user);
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

static void tick_at(struct loop *loop, frame_t frame)
{
	loop->due = frame;
	clock_schedule_at(&loop->tick, frames_duration(frame));
}

static bool all_are_idle(const struct loop *loop)
{
	const struct mobile *mobile;
	llist_for_each_entry(mobile, &loop->mobiles, entry)
		if (!mobile->is_idle || !mobile->is_idle(mobile->radio.user))
			return false;
	return loop->is_idle && loop->is_idle(loop->radio.user);
}

/* The first frame from `frame` on in which a BCCH block starts, or is handed out. */
static frame_t next_bcch_event(frame_t frame)
{
	frame_t since_start = (frame + MULTIFRAME - BCCH_START) % MULTIFRAME;
	if (since_start == 0)
		return frame;
	return frame - since_start + (since_start <= BLOCK_FRAMES ? BLOCK_FRAMES : MULTIFRAME);
}

/* Of the frames that were dozed through, only the last ones have blocks that are still on the air. */
static void catch_up_to(struct loop *loop, frame_t frame)
{
	struct queued unheard;
	while (queue_take(&loop->in_flight, frame - 1, &unheard))
		continue;
	loop->next = OSMO_MAX(loop->next, frame - BLOCK_FRAMES);
	while (loop->next < frame)
		loop->radio.up->frame(loop->radio.user, frame_number(loop->next++));
}

static void stay_awake(struct loop *loop)
{
	loop->awake_until = loop->next + BLOCK_FRAMES + 1;
}

static void start_frame(void *data)
{
	struct loop *loop = data;
	frame_t frame = loop->due;
	if (loop->next < frame)
		catch_up_to(loop, frame);
	loop->next++;
	if (!all_are_idle(loop))
		stay_awake(loop);
	tick_at(loop, loop->next < loop->awake_until ? loop->next : next_bcch_event(loop->next));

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

void um_may_doze(struct um_radio *radio, bool (*is_idle)(const void *user))
{
	if (radio->transmit == network_transmit)
		container_of(radio, struct loop, radio)->is_idle = is_idle;
	else if (radio->transmit == mobile_transmit)
		container_of(radio, struct mobile, radio)->is_idle = is_idle;
}

void um_wake(struct um_radio *radio)
{
	struct loop *loop = NULL;
	if (radio->transmit == network_transmit)
		loop = container_of(radio, struct loop, radio);
	else if (radio->transmit == mobile_transmit)
		loop = container_of(radio, struct mobile, radio)->loop;
	if (!loop || !osmo_timer_pending(&loop->tick))
		return;
	frame_t coming = OSMO_MIN(frame_after(clock_now()) + 1, loop->due);
	if (loop->next < coming)
		catch_up_to(loop, coming);
	if (loop->next < loop->due)
		tick_at(loop, loop->next);
	stay_awake(loop);
}

static void report_tuned(void *data)
{
	struct loop *loop = data;
	if (loop->carriers.count && !osmo_timer_pending(&loop->tick)) {
		loop->next = frame_after(clock_now()) + 1;
		stay_awake(loop);
		tick_at(loop, loop->next);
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
