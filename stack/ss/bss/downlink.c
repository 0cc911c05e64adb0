/* Downlink TBFs (44.018 3.5.3; 44.060 8.1.2, 9.3.2.6). Each burst of blocks ends in a poll, and the next one waits for
 * its answer. */
#include "stack/ss/bss/packet.h"

#include <osmocom/core/talloc.h>

#define FRAME_TIMEOUT SECONDS(8)    /* for each LLC frame */
#define LONGEST_TIMEOUT SECONDS(30) /* while the device may be on an SDCCH, where it hears no packets */
#define AFTER_DEDICATED SECONDS(3)
/* Both are offsets from the end of the mobile's T3192: when its TFI may be used again, and until when it is sure to
 * be listening on the PDCH. */
#define T3193 MILLISECONDS(50)
#define STILL_ON_PDCH MILLISECONDS(-200)
#define N3105 10
#define POLLS_AFTER_CCCH 3
#define BLOCKS_PER_POLL 24
#define FRAMES_TO_LEAVE_CCCH 13

struct downlink {
	struct llist_head entry;
	struct logical_link *link;
	enum {
		UNASSIGNED,
		ASSIGNING, /* on PACCH, with a poll */
		FLOWING,
		RELEASED, /* T3193 runs, and nothing is queued */
	} state;
	usec_t since; /* when the LLC frame at the head of the queue got there */

	bool has_tfi;
	uint8_t tfi, released_tfi;
	usec_t released; /* when the TBF before this one ended, or 0 */
	unsigned ccch_tries;

	bool confirmed; /* the mobile is known to have the assignment */
	uint32_t first_block;
	unsigned unpolled, missed_polls;
	struct poll poll;
	struct outgoing *frames[RLC_MAX_FRAMES];
	struct rlc_sender sender;
};

static struct pdch *pdch_of(const struct downlink *downlink)
{
	return downlink->link->bts->pdch;
}

static void free_downlink(struct downlink *downlink)
{
	downlink->link->downlink = NULL;
	llist_del(&downlink->entry);
	talloc_free(downlink);
}

/* What is not yet delivered will go in a new TBF, from its first block. */
static void end_tbf(struct downlink *downlink)
{
	downlink->state = llist_empty(&downlink->link->queue) ? RELEASED : UNASSIGNED;
	downlink->has_tfi = downlink->confirmed = downlink->poll.open = false;
	downlink->released = 0;
	downlink->sender = (struct rlc_sender){ 0 };
}

void downlink_wake(struct logical_link *link)
{
	struct downlink *downlink = link->downlink;
	if (!downlink) {
		downlink = link->downlink = talloc_zero(link, struct downlink);
		OSMO_ASSERT(downlink);
		downlink->link = link;
		downlink->state = RELEASED;
		llist_add_tail(&downlink->entry, &pdch_of(downlink)->downlinks);
	}
	if (downlink->state == RELEASED) {
		downlink->state = UNASSIGNED;
		downlink->since = clock_now();
		downlink->ccch_tries = 0;
	}
}

void downlink_restart(struct logical_link *link)
{
	if (!link->downlink)
		return;
	end_tbf(link->downlink);
	llist_move_tail(&link->downlink->entry, &link->bts->pdch->downlinks);
}

void downlink_abandon(struct logical_link *link, const char *why)
{
	if (link->downlink)
		free_downlink(link->downlink);
	outgoing_fail_all(&link->queue, why);
	reset_abandon(link, why);
}

bool downlink_needs_assignment(const struct logical_link *link)
{
	return link->downlink && link->downlink->state == UNASSIGNED;
}

static bool released_within(const struct downlink *downlink, usec_t after_t3192)
{
	return downlink->released && clock_now() - downlink->released < downlink->link->bts->bss->t3192 + after_t3192;
}

static bool tfi_in_use(const struct pdch *pdch, uint8_t tfi)
{
	const struct downlink *downlink;
	llist_for_each_entry(downlink, &pdch->downlinks, entry)
		if ((downlink->has_tfi && downlink->tfi == tfi) ||
		    (released_within(downlink, T3193) && downlink->released_tfi == tfi))
			return true;
	return false;
}

/* TFIs are assigned in rotation, so one is not reused soon after a failure. That stands in for T3195. */
static bool take_tfi(struct downlink *downlink)
{
	struct pdch *pdch = pdch_of(downlink);
	for (int tries = 0; tries < RLC_TFI_COUNT && !downlink->has_tfi; tries++) {
		downlink->tfi = pdch->next_downlink_tfi++ % RLC_TFI_COUNT;
		downlink->has_tfi = !tfi_in_use(pdch, downlink->tfi);
	}
	return downlink->has_tfi;
}

static void start_flow(struct downlink *downlink, uint32_t first_block, bool confirmed)
{
	downlink->state = FLOWING;
	downlink->confirmed = confirmed;
	downlink->first_block = first_block;
	downlink->unpolled = downlink->missed_polls = 0;
	downlink->poll.open = false;
	rlc_sender_repeat_all(&downlink->sender);
}

static bool fill_assignment(struct downlink *downlink, uint32_t fn, struct rlcmac_block *block)
{
	uint8_t uplink_tfi;
	struct rlcmac_address address = { .by = BY_DOWNLINK_TFI, .value = downlink->released_tfi };
	enum pacch pacch = uplink_pacch(downlink->link->uplink, &uplink_tfi);
	if (pacch == PACCH_OPEN)
		address = (struct rlcmac_address){ .by = BY_UPLINK_TFI, .value = uplink_tfi };
	else if (pacch == PACCH_CHANGING || !released_within(downlink, STILL_ON_PDCH))
		return false;
	if (!take_tfi(downlink) || !pdch_poll(pdch_of(downlink), &downlink->poll, fn, block))
		return false;
	block->kind = RLCMAC_DOWNLINK_ASSIGNMENT;
	block->address = address;
	block->tfi = downlink->tfi;
	block->timing_advance = downlink->link->timing_advance;
	block->replaces_released = released_within(downlink, T3193);
	downlink->state = ASSIGNING;
	return true;
}

/* An IMMEDIATE ASSIGNMENT whose polls go unanswered is sent again, with the same TFI, while the TBF goes on sending
 * and polling. The mobile may have got the first one and only its acks be lost: it then leaves the PDCH when T3192
 * ends, and only an ack before that tells when its message arrived. */
static bool needs_ccch(const struct downlink *downlink)
{
	return downlink->state == UNASSIGNED ||
	       (downlink->state == FLOWING && !downlink->confirmed && downlink->missed_polls >= POLLS_AFTER_CCCH);
}

bool downlinks_assign_on_ccch(struct pdch *pdch, uint32_t fn, bool in_paging_group, struct ccch_message *assignment)
{
	struct downlink *downlink;
	llist_for_each_entry(downlink, &pdch->downlinks, entry) {
		uint8_t unused;
		if (!needs_ccch(downlink) || uplink_pacch(downlink->link->uplink, &unused) != PACCH_GONE ||
		    released_within(downlink, T3193) || (downlink->ccch_tries % 2 && !in_paging_group) ||
		    !take_tfi(downlink))
			continue;
		downlink->ccch_tries++;
		*assignment = (struct ccch_message){ .kind = CCCH_DOWNLINK,
						     .reference = { rach_request(RACH_RESERVED, 0), fn_short(fn) },
						     .timing_advance = downlink->link->timing_advance,
						     .tlli = downlink->link->tlli,
						     .tfi = downlink->tfi };
		start_flow(downlink, fn_add(fn, FRAMES_TO_LEAVE_CCCH), false);
		llist_move_tail(&downlink->entry, &pdch->downlinks);
		return true;
	}
	return false;
}

static void load_frames(struct downlink *downlink)
{
	struct outgoing *frame;
	llist_for_each_entry(frame, &downlink->link->queue, entry) {
		if (!rlc_sender_add(&downlink->sender, (struct bytes){ frame->data, frame->length }))
			break;
		downlink->frames[downlink->sender.frame_count - 1] = frame;
	}
}

static void note_transmission(struct downlink *downlink, const struct rlc_sent_block *sent, uint32_t fn)
{
	for (size_t i = 0; i < downlink->sender.frame_count; i++) {
		struct outgoing *frame = downlink->frames[i];
		if (sent->carries >> i & 1)
			frame->air = bts_air_time(downlink->link->bts, fn);
		if (sent->completes >> i & 1 && !frame->reported) {
			frame->reported = true;
			link_report_sent(downlink->link, frame);
		}
	}
}

static bool fill_data(struct downlink *downlink, uint32_t fn, struct rlcmac_block *block)
{
	if (downlink->poll.open || fn_since(fn, downlink->first_block) < 0)
		return false;
	if (!downlink->sender.frame_count)
		load_frames(downlink);
	const struct rlc_sent_block *sent =
		rlc_sender_next(&downlink->sender, &(struct rlc_format){ .coding_scheme = 1 });
	block->kind = RLCMAC_DATA;
	block->tfi = downlink->tfi;
	block->data = sent->data;
	note_transmission(downlink, sent, fn);
	bool burst_ends = ++downlink->unpolled >= BLOCKS_PER_POLL || !rlc_sender_has_news(&downlink->sender);
	if (burst_ends && pdch_poll(pdch_of(downlink), &downlink->poll, fn, block))
		downlink->unpolled = 0;
	return true;
}

static void miss_poll(struct downlink *downlink)
{
	downlink->missed_polls++;
	if (downlink->state == ASSIGNING) {
		downlink->state = UNASSIGNED;
		return;
	}
	downlink->poll.open = false;
	if (downlink->missed_polls >= N3105)
		end_tbf(downlink);
}

static bool has_timed_out(const struct downlink *downlink)
{
	usec_t waited = clock_now() - downlink->since;
	return waited > LONGEST_TIMEOUT ||
	       (waited > FRAME_TIMEOUT && clock_now() - downlink->link->bts->bss->last_dedicated > AFTER_DEDICATED);
}

static bool fill(struct downlink *downlink, uint32_t fn, struct rlcmac_block *block)
{
	if (downlink->state == RELEASED) {
		if (!released_within(downlink, T3193))
			free_downlink(downlink);
		return false;
	}
	if (has_timed_out(downlink)) {
		downlink_abandon(downlink->link, downlink->confirmed
							 ? "the device did not acknowledge it"
							 : "the device does not answer a downlink assignment");
		return false;
	}
	if (downlink->state != UNASSIGNED && poll_missed(pdch_of(downlink), &downlink->poll, fn))
		miss_poll(downlink);
	if (downlink->state == UNASSIGNED)
		return fill_assignment(downlink, fn, block);
	return downlink->state == FLOWING && fill_data(downlink, fn, block);
}

bool downlinks_fill(struct pdch *pdch, uint32_t fn, struct rlcmac_block *block)
{
	struct downlink *downlink, *next;
	llist_for_each_entry_safe(downlink, next, &pdch->downlinks, entry) {
		if (fill(downlink, fn, block)) {
			llist_move_tail(&downlink->entry, &pdch->downlinks);
			return true;
		}
	}
	return false;
}

static void acknowledge(struct downlink *downlink, const struct rlc_ack *ack)
{
	size_t delivered = rlc_sender_acknowledge(&downlink->sender, ack);
	if (delivered)
		downlink->since = clock_now();
	while (delivered--)
		outgoing_delivered(outgoing_first(&downlink->link->queue));
	if (!rlc_sender_finished(&downlink->sender)) {
		start_flow(downlink, downlink->link->bts->bss->fn, true);
		return;
	}
	end_tbf(downlink);
	downlink->released = clock_now();
	downlink->released_tfi = downlink->tfi;
	downlink->ccch_tries = 0;
}

void downlinks_receive_ack(struct pdch *pdch, const struct rlcmac_block *decoded)
{
	struct downlink *downlink;
	llist_for_each_entry(downlink, &pdch->downlinks, entry) {
		if (!downlink->has_tfi || downlink->tfi != decoded->tfi || !downlink->sender.next)
			continue;
		acknowledge(downlink, &decoded->ack);
		if (llist_empty(&downlink->link->queue))
			reset_delivered(downlink->link);
		if (decoded->wants_uplink)
			uplink_request(downlink->link,
				       (struct rlcmac_address){ .by = BY_DOWNLINK_TFI, .value = decoded->tfi }, 0);
		return;
	}
}

void downlinks_receive_control_ack(struct pdch *pdch, uint32_t fn, uint32_t tlli)
{
	struct downlink *downlink;
	llist_for_each_entry(downlink, &pdch->downlinks, entry) {
		if ((downlink->state == ASSIGNING || downlink->state == UNASSIGNED) && downlink->has_tfi &&
		    poll_answered(&downlink->poll, fn)) {
			link_heard_as(downlink->link, tlli);
			start_flow(downlink, pdch->bts->bss->fn, true);
			return;
		}
	}
}
