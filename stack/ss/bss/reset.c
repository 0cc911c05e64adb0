/* A device that was left on remembers the last N(U) of an earlier process, and would drop our first message as a
 * duplicate after RLC has acknowledged it. So its LLC is reset first (44.064 8.5.3.1). The message waits for the
 * response, which is then over before a case begins to measure or to listen. */
#include "stack/link/radio/doze.h"
#include "stack/ss/bss/packet.h"

#include <osmocom/core/talloc.h>

#define RESPONSE_TIMEOUT SECONDS(2) /* from the acknowledgement of the command */

static void release_held(struct logical_link *link)
{
	struct link_reset *reset = &link->reset;
	reset->state = reset->answered ? RESET_DONE : RESET_OVERDUE;
	link->bts->bss->sim_is_reset |= link->has_sim;
	osmo_timer_del(&reset->timer);
	llist_splice_init(&reset->held, link->queue.prev);
	if (!llist_empty(&link->queue))
		downlink_wake(link);
}

static void on_timeout(void *data)
{
	struct logical_link *link = data;
	um_wake(link->bts->bss->radio);
	event_log(true, "the device has not answered the LLC reset; the message goes out all the same");
	release_held(link);
}

static int close_link(struct logical_link *link)
{
	osmo_timer_del(&link->reset.timer);
	return 0;
}

void reset_init(struct logical_link *link)
{
	INIT_LLIST_HEAD(&link->reset.held);
	osmo_timer_setup(&link->reset.timer, on_timeout, link);
	talloc_set_destructor(link, close_link);
}

/* libosmo-gprs answers a reset and does not obey it. An empty frame does as well there: whether it is taken or dropped,
 * V(UR) is then within a window after its N(U), and the numbers beyond that are new. */
static void step_over_window(struct logical_link *link)
{
	uint16_t sequence = links_take_sequence(link->bts->bss, 1 + LLC_DUPLICATE_WINDOW);
	link_send_frame(link, &(struct llc_frame){
				      .kind = LLC_UI, .sapi = LLC_SAPI_GMM, .command = true, .sequence = sequence });
}

struct llist_head *reset_before_message(struct logical_link *link)
{
	struct link_reset *reset = &link->reset;
	const struct bss *bss = link->bts->bss;
	if (reset->state != RESET_DUE)
		return reset->state == RESET_SENT ? &reset->held : &link->queue;
	if (!bss->outside_devices || (link->has_sim && bss->sim_is_reset)) {
		reset->state = RESET_DONE;
		return &link->queue;
	}
	reset->state = RESET_SENT;
	reset->delivered = false;
	reset->answered = bss->config->link.osmocombb;
	if (bss->config->link.osmocombb)
		step_over_window(link);
	else
		link_send_frame(link, &llc_reset_command);
	return &reset->held;
}

/* Until RLC has acknowledged the command it may be sent again, and must not then follow a message. */
void reset_delivered(struct logical_link *link)
{
	struct link_reset *reset = &link->reset;
	if (reset->state != RESET_SENT || reset->delivered)
		return;
	reset->delivered = true;
	if (reset->answered)
		release_held(link);
	else
		clock_schedule(&reset->timer, RESPONSE_TIMEOUT);
}

bool reset_awaits_response(const struct logical_link *link)
{
	return (link->reset.state == RESET_SENT && !link->reset.answered) || link->reset.state == RESET_OVERDUE;
}

bool reset_hear(struct logical_link *link, const struct llc_frame *frame)
{
	struct link_reset *reset = &link->reset;
	/* The SS sends no other XID command. libosmo-gprs sends it back as it came, marked as a command. */
	bool is_response = frame->kind == LLC_XID && (!frame->command || llc_is_reset(frame));
	if (reset->state == RESET_OVERDUE)
		reset->state = RESET_DONE; /* LLC keeps the order, so no response follows another frame */
	if (!is_response)
		return false;
	link->history = (struct llc_history){ 0 }; /* it counts from zero again */
	reset->answered = true;
	if (reset->state == RESET_SENT && reset->delivered)
		release_held(link);
	return true;
}

void reset_abandon(struct logical_link *link, const char *why)
{
	if (link->reset.state != RESET_SENT)
		return;
	link->reset.state = RESET_DUE;
	osmo_timer_del(&link->reset.timer);
	outgoing_fail_all(&link->reset.held, why);
}
