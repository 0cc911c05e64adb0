/* Uplink TBFs (44.060 7.1, 8.1.1, 9.3.2.4). */
#include "stack/ss/bss/packet.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>

#define SILENCE SECONDS(2)	/* stands for T3141 and N3101 */
#define NO_PROGRESS SECONDS(10) /* for a mobile that only repeats itself */
#define N3103 8
#define BLOCKS_PER_ACK 8
#define FRAMES_BETWEEN_ACKS 12
/* The final PACKET UPLINK ACK/NACK sends the mobile back to the CCCH. It is held back for this many TDMA frames:
 * first for a layer-3 answer to be queued, then for the downlink assignment to go out on PACCH. */
#define FRAMES_FOR_ANSWER 8
#define FRAMES_FOR_ASSIGNMENT 40
#define FRAMES_FOR_DOWNLINK 325 /* with `late_release`, for the whole downlink TBF; less than SILENCE */

struct uplink {
	struct pdch *pdch;
	struct logical_link *link; /* NULL until contention is resolved */
	uint32_t access;
	uint32_t tlli;
	uint8_t tfi, usf, timing_advance;
	usec_t last_heard, last_progress;

	struct rlcmac_address assignee; /* of the assignment on PACCH, until it is known to have arrived */
	unsigned assignments;
	uint32_t next_assignment;

	bool has_data;
	bool contending; /* one-phase access, until an ack with the TLLI has resolved contention */
	bool ack_due;
	uint32_t last_ack, completed;
	unsigned final_acks;
	struct poll poll;
	usec_t air; /* of the block being received */
	struct rlc_receiver receiver;
};

static struct uplink *find(const struct pdch *pdch, uint8_t tfi)
{
	for (int usf = 0; usf < USF_COUNT; usf++)
		if (pdch->uplinks[usf] && pdch->uplinks[usf]->tfi == tfi)
			return pdch->uplinks[usf];
	return NULL;
}

/* USFs and TFIs are assigned in rotation, so one is not reused soon after a failure. That stands in for T3169. */
static struct uplink *allocate(struct pdch *pdch, uint32_t access, uint8_t timing_advance)
{
	if (pdch->uplink_count == USF_COUNT)
		return NULL;
	while (pdch->uplinks[pdch->next_usf])
		pdch->next_usf = (pdch->next_usf + 1) % USF_COUNT;
	while (find(pdch, pdch->next_uplink_tfi % RLC_TFI_COUNT))
		pdch->next_uplink_tfi++;
	struct uplink *uplink = talloc_zero(pdch, struct uplink);
	OSMO_ASSERT(uplink);
	uplink->pdch = pdch;
	uplink->access = access;
	uplink->timing_advance = timing_advance;
	uplink->usf = pdch->next_usf;
	uplink->tfi = pdch->next_uplink_tfi++ % RLC_TFI_COUNT;
	uplink->last_heard = uplink->last_progress = clock_now();
	uplink->next_assignment = pdch->bts->bss->fn;
	uplink->last_ack = GSM_TDMA_FN_SUB(pdch->bts->bss->fn, FRAMES_BETWEEN_ACKS);
	pdch->next_usf = (pdch->next_usf + 1) % USF_COUNT;
	pdch->uplinks[uplink->usf] = uplink;
	pdch->uplink_count++;
	return uplink;
}

void uplink_free(struct uplink *uplink)
{
	if (!uplink)
		return;
	if (uplink->link)
		uplink->link->uplink = NULL;
	uplink->pdch->uplinks[uplink->usf] = NULL;
	uplink->pdch->uplink_count--;
	talloc_free(uplink);
}

static void attach(struct uplink *uplink, struct logical_link *link)
{
	uplink_free(link->uplink);
	link->uplink = uplink;
	uplink->link = link;
	uplink->tlli = link->tlli;
}

bool uplink_assign_one_phase(struct pdch *pdch, const struct channel_request *request, struct ccch_message *assignment)
{
	struct uplink *uplink = allocate(pdch, request->access, request->timing_advance);
	if (!uplink)
		return false;
	uplink->contending = true;
	assignment->kind = CCCH_UPLINK;
	assignment->tfi = uplink->tfi;
	assignment->usf = uplink->usf;
	assignment->coding_scheme = pdch->bts->bss->config->link.coding_scheme;
	return true;
}

void uplink_request(struct logical_link *link, struct rlcmac_address address, uint32_t access)
{
	struct uplink *uplink = link->uplink;
	/* A request is repeated until the assignment arrives. */
	if (!uplink || uplink->has_data || uplink->access != access) {
		uplink_free(uplink);
		uplink = allocate(link->bts->pdch, access, link->timing_advance);
		if (!uplink)
			return;
		attach(uplink, link);
	}
	uplink->assignee = address;
}

void uplink_reassign(struct pdch *pdch, uint8_t tfi)
{
	struct uplink *uplink = find(pdch, tfi);
	if (uplink && uplink->has_data && !uplink->receiver.complete)
		uplink->assignee = (struct rlcmac_address){ .by = BY_UPLINK_TFI, .value = tfi };
}

/* A TBF that was asked for in a downlink ack carries no TLLI: the answer to a poll tells which is in use. */
static bool needs_poll(const struct uplink *uplink)
{
	return uplink->assignee.by == BY_DOWNLINK_TFI;
}

static bool fill_assignment(struct uplink *uplink, uint32_t fn, struct rlcmac_block *block)
{
	if (fn_since(fn, uplink->next_assignment) < 0 ||
	    (needs_poll(uplink) && !pdch_poll(uplink->pdch, &uplink->poll, fn, block)))
		return false;
	block->kind = RLCMAC_UPLINK_ASSIGNMENT;
	block->address = uplink->assignee;
	block->tfi = uplink->tfi;
	block->assigned_usf = uplink->usf;
	block->timing_advance = uplink->timing_advance;
	uint32_t answer = needs_poll(uplink) ? uplink->poll.fn : fn_blocks_later(fn, 2);
	uplink->next_assignment = fn_add(answer, uplink->pdch->bts->bss->uplink_timeout);
	uplink->assignments++;
	return true;
}

static bool fill_ack(struct uplink *uplink, uint32_t fn, bool final, struct rlcmac_block *block)
{
	if (final && !uplink->final_acks)
		uplink->poll.open = false; /* a late answer to the assignment must not end the TBF */
	if (final && !pdch_poll(uplink->pdch, &uplink->poll, fn, block))
		return false;
	block->kind = RLCMAC_UPLINK_ACK;
	block->tfi = uplink->tfi;
	block->address = (struct rlcmac_address){ .by = BY_TLLI, .value = uplink->tlli };
	block->ack = rlc_receiver_ack(&uplink->receiver);
	block->ack.final = final;
	block->may_request = final && uplink->pdch->bts->bss->late_release;
	uplink->final_acks += final;
	uplink->contending = uplink->ack_due = false;
	uplink->last_ack = fn;
	return true;
}

static bool waits_for_downlink(const struct uplink *uplink, int32_t waited)
{
	if (uplink->pdch->bts->bss->late_release)
		return uplink->link->downlink && waited < FRAMES_FOR_DOWNLINK;
	return downlink_needs_assignment(uplink->link) && waited < FRAMES_FOR_ASSIGNMENT;
}

static bool fill(struct uplink *uplink, uint32_t fn, struct rlcmac_block *block)
{
	if (uplink->final_acks)
		return poll_missed(uplink->pdch, &uplink->poll, fn) && fill_ack(uplink, fn, true, block);
	if (uplink->receiver.complete) {
		int32_t waited = fn_since(fn, uplink->completed);
		if (waits_for_downlink(uplink, waited))
			return uplink->contending && fill_ack(uplink, fn, false, block);
		return waited >= FRAMES_FOR_ANSWER && fill_ack(uplink, fn, true, block);
	}
	if (uplink->assignee.by != BY_NOTHING)
		return fill_assignment(uplink, fn, block);
	return uplink->ack_due && fn_since(fn, uplink->last_ack) >= FRAMES_BETWEEN_ACKS &&
	       fill_ack(uplink, fn, false, block);
}

static bool has_failed(const struct uplink *uplink, uint32_t fn)
{
	if (uplink->final_acks)
		return uplink->final_acks >= N3103 && poll_missed(uplink->pdch, &uplink->poll, fn);
	return clock_now() - uplink->last_heard > SILENCE || clock_now() - uplink->last_progress > NO_PROGRESS;
}

bool uplinks_fill(struct pdch *pdch, uint32_t fn, struct rlcmac_block *block)
{
	for (int i = 0; i < USF_COUNT; i++) {
		struct uplink *uplink = pdch->uplinks[(fn + i) % USF_COUNT];
		if (uplink && has_failed(uplink, fn))
			uplink_free(uplink);
		else if (uplink && fill(uplink, fn, block))
			return true;
	}
	return false;
}

static bool may_send(const struct uplink *uplink)
{
	return uplink && !uplink->receiver.complete &&
	       (uplink->assignee.by == BY_NOTHING || uplink->assignments > needs_poll(uplink));
}

uint8_t uplinks_grant(struct pdch *pdch)
{
	for (int i = 0; i < USF_COUNT; i++) {
		pdch->last_granted = (pdch->last_granted + 1) % USF_COUNT;
		if (may_send(pdch->uplinks[pdch->last_granted]))
			return pdch->last_granted;
	}
	return RLC_USF_FREE;
}

/* libosmo-gprs aborts if it answers the poll of a final ack with a PACKET RESOURCE REQUEST in a block that does not
 * carry its USF. So with `late_release` that block carries it. */
uint8_t uplinks_usf_of_poll(const struct pdch *pdch, uint32_t fn)
{
	for (int usf = 0; usf < USF_COUNT && pdch->bts->bss->late_release; usf++) {
		const struct uplink *uplink = pdch->uplinks[usf];
		if (uplink && uplink->final_acks && uplink->poll.fn == fn)
			return usf;
	}
	return RLC_USF_FREE;
}

static void deliver(void *context, struct bytes frame)
{
	struct uplink *uplink = context;
	link_receive(uplink->link, frame, uplink->access, uplink->air);
}

static void report_first_block(const struct uplink *uplink, const struct um_block *block)
{
	const char *doubt = reset_awaits_response(uplink->link) ? "may be for the LLC reset" : NULL;
	char tlli[9];
	snprintf(tlli, sizeof(tlli), "%08x", uplink->tlli);
	bts_report(uplink->pdch->bts, (struct event){ .kind = EV_DATA_BLOCK,
						      .air = uplink->air,
						      .direction = UPLINK,
						      .domain = DOMAIN_PS,
						      .conn = uplink->link->conn,
						      .access = uplink->access,
						      .name = "UPLINK RLC DATA BLOCK",
						      .value = tlli,
						      .text = doubt,
						      .wire = { block->data, block->length } });
}

void uplinks_receive_data(struct pdch *pdch, const struct um_block *block, const struct rlcmac_block *decoded)
{
	const struct rlc_data *data = &decoded->data;
	struct uplink *uplink = find(pdch, decoded->tfi);
	if (!uplink)
		return;
	if (!uplink->link && !data->has_tlli) {
		bts_report_unreadable(pdch->bts, block, "RLC/MAC BLOCK",
				      "it has no TLLI, which one-phase access needs");
		return;
	}
	if (!uplink->link)
		attach(uplink, link_arrives(pdch->bts, data->tlli, uplink->timing_advance));
	/* A block with a TLLI is from a mobile for which contention is not yet resolved, perhaps the loser. Either
	 * needs an ack with the winner's TLLI. */
	uplink->ack_due |= data->has_tlli;
	if (data->has_tlli && data->tlli != uplink->tlli)
		return;

	uplink->air = bts_air_time(pdch->bts, block->fn);
	uplink->last_heard = clock_now();
	if (uplink->assignee.by != BY_UPLINK_TFI || fn_since(uplink->next_assignment, block->fn) > 0)
		uplink->assignee.by = BY_NOTHING;
	if (!uplink->has_data)
		report_first_block(uplink, block);
	uplink->has_data = true;

	struct rlc_receiver *receiver = &uplink->receiver;
	bool is_new = rlc_receive(receiver, data, deliver, uplink);
	if (is_new) {
		uplink->last_progress = clock_now();
		uplink->completed = pdch->bts->bss->fn;
	}
	uplink->ack_due |= !is_new || receiver->oldest != receiver->next || receiver->next % BLOCKS_PER_ACK == 0;
}

bool uplinks_receive_control_ack(struct pdch *pdch, uint32_t fn, uint32_t tlli)
{
	for (int usf = 0; usf < USF_COUNT; usf++) {
		struct uplink *uplink = pdch->uplinks[usf];
		if (!uplink || !poll_answered(&uplink->poll, fn))
			continue;
		link_heard_as(uplink->link, tlli);
		if (uplink->final_acks) {
			uplink_free(uplink);
		} else {
			uplink->tlli = tlli;
			uplink->assignee.by = BY_NOTHING;
			uplink->last_heard = clock_now();
		}
		return true;
	}
	return false;
}

enum pacch uplink_pacch(const struct uplink *uplink, uint8_t *tfi)
{
	if (!uplink || uplink->final_acks > 1)
		return PACCH_GONE;
	*tfi = uplink->tfi;
	return uplink->final_acks || !uplink->has_data || uplink->contending ? PACCH_CHANGING : PACCH_OPEN;
}
