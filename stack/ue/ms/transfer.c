/* Packet transfer mode: at most one TBF each way (44.060 clauses 7 to 9). */
#include "stack/link/um/rlc.h"
#include "stack/ue/ms/mobile.h"

#include <osmocom/core/talloc.h>

#define TBF_SILENCE SECONDS(5) /* T3164, T3166, T3180, T3182 and T3190 */
#define MAX_ACCESSES 4
#define MAX_POLLS 8
#define REACTION_FRAMES (4 + 26) /* from the start of an IMMEDIATE ASSIGNMENT to that of its single block */

struct ms_uplink {
	enum {
		NO_UPLINK,
		TWO_PHASE,    /* it waits for its single block, and then for the assignment */
		ASKED_IN_ACK, /* it waits for the assignment */
		SENDING,
		CLOSING, /* it owes the answer to the final ack */
	} state;
	usec_t deadline;
	uint32_t tlli;
	uint8_t tfi, usf, coding_scheme;
	bool contending;
	struct request_reference reference;
	bool has_single_block;
	uint16_t single_block;
	uint8_t asked_under_tfi;
	struct rlc_sender sender;
};

struct ms_downlink {
	uint32_t tlli;
	bool active;
	uint8_t tfi;
	usec_t deadline;
	struct rlc_receiver receiver;
};

struct transfer {
	struct ms_uplink uplink;
	struct ms_downlink downlink;
	struct {
		uint32_t fn;
		enum rlcmac_kind answer;
	} polls[MAX_POLLS];
	size_t poll_count;
	bool granted; /* by the block just heard */
};

static bool is_lost(struct ms *ms)
{
	return ms->config->ue.block_loss && (int)random_below(&ms->loss, 100) < ms->config->ue.block_loss;
}

static void start_sending(struct ms_uplink *uplink, uint8_t tfi, uint8_t usf, uint8_t coding_scheme)
{
	uplink->state = SENDING;
	uplink->tfi = tfi;
	uplink->usf = usf;
	uplink->coding_scheme = coding_scheme;
	uplink->deadline = clock_now() + TBF_SILENCE;
}

static void start_receiving(struct ms_downlink *downlink, uint8_t tfi, uint32_t tlli)
{
	if (!downlink->active || downlink->tfi != tfi || downlink->receiver.complete)
		*downlink = (struct ms_downlink){ .active = true, .tfi = tfi };
	downlink->tlli = tlli;
	downlink->deadline = clock_now() + TBF_SILENCE;
}

static void await_assignment(struct ms *ms, int state)
{
	struct ms_uplink *uplink = &ms->transfer->uplink;
	*uplink = (struct ms_uplink){ .state = state,
				      .tlli = ms_first_queued(ms, DOMAIN_PS)->tlli,
				      .deadline = clock_now() + ms->serving->info.t3168 };
}

static bool is_in_reach(uint32_t assigned_at, uint16_t starting_time)
{
	for (unsigned frames = 0; frames < REACTION_FRAMES; frames++)
		if (fn_short(fn_add(assigned_at, frames)) == starting_time)
			return false;
	return true;
}

void transfer_start(struct ms *ms, uint32_t fn, const struct ccch_message *assignment)
{
	ms->transfer = talloc_zero(ms, struct transfer);
	OSMO_ASSERT(ms->transfer);
	ms->mode = MS_PACKET;
	if (assignment->kind == CCCH_DOWNLINK) {
		start_receiving(&ms->transfer->downlink, assignment->tfi, assignment->tlli);
		return;
	}
	struct ms_uplink *uplink = &ms->transfer->uplink;
	await_assignment(ms, TWO_PHASE);
	if (assignment->kind == CCCH_UPLINK) {
		uplink->contending = true;
		start_sending(uplink, assignment->tfi, assignment->usf, assignment->coding_scheme);
	} else {
		uplink->reference = assignment->reference;
		uplink->has_single_block = is_in_reach(fn, assignment->starting_time);
		uplink->single_block = assignment->starting_time;
	}
}

void transfer_abort_uplink(struct ms *ms)
{
	if (ms->transfer->uplink.state != CLOSING)
		ms->transfer->uplink.state = NO_UPLINK;
}

/* What was not acknowledged stays queued for another access (7.1.4). */
static void fail_uplink(struct ms *ms)
{
	ms->transfer->uplink.state = NO_UPLINK;
	if (++ms->packet_failures == MAX_ACCESSES)
		ms_fail_queued(ms, DOMAIN_PS);
}

static void note_poll(struct transfer *transfer, uint32_t fn, const struct rlcmac_block *block, enum rlcmac_kind answer)
{
	if (!block->poll || transfer->poll_count == MAX_POLLS)
		return;
	transfer->polls[transfer->poll_count].fn = fn_of_poll_answer(fn, block->rrbp);
	transfer->polls[transfer->poll_count++].answer = answer;
}

static bool has_uplink_tfi(const struct ms_uplink *uplink, uint32_t tfi)
{
	return (uplink->state == SENDING || uplink->state == CLOSING) && uplink->tfi == tfi;
}

static bool is_addressed(const struct ms *ms, const struct rlcmac_address *address)
{
	const struct ms_uplink *uplink = &ms->transfer->uplink;
	const struct ms_downlink *downlink = &ms->transfer->downlink;
	if (uplink->state == SENDING && uplink->contending)
		return false;
	switch (address->by) {
	case BY_UPLINK_TFI:
		return has_uplink_tfi(uplink, address->value);
	case BY_DOWNLINK_TFI:
		return (downlink->active && downlink->tfi == address->value) ||
		       (uplink->state == ASKED_IN_ACK && uplink->asked_under_tfi == address->value);
	case BY_TLLI:
		return uplink->state != NO_UPLINK ? uplink->tlli == address->value
						  : ms_llc_answers_to(ms, address->value);
	case BY_REQUEST:
		return uplink->state == TWO_PHASE && uplink->reference.request == address->reference.request &&
		       uplink->reference.short_fn == address->reference.short_fn;
	default:
		return false;
	}
}

static void hear_uplink_assignment(struct ms_uplink *uplink, const struct rlcmac_block *block)
{
	if (uplink->state == NO_UPLINK || uplink->state == CLOSING)
		return;
	if (block->single_block && !uplink->has_single_block) {
		uplink->has_single_block = true;
		uplink->single_block = block->starting_time;
	} else if (!block->single_block && (uplink->state != SENDING || uplink->tfi == block->tfi)) {
		start_sending(uplink, block->tfi, block->assigned_usf, block->coding_scheme);
	}
}

/* False if it is for another mobile. */
static bool hear_uplink_ack(struct ms *ms, const struct rlcmac_block *block)
{
	struct ms_uplink *uplink = &ms->transfer->uplink;
	if (!has_uplink_tfi(uplink, block->tfi) || (uplink->contending && block->address.by != BY_TLLI))
		return false;
	if (uplink->state == CLOSING)
		return true;
	if (uplink->contending && block->address.value != uplink->tlli) {
		fail_uplink(ms);
		return false;
	}
	uplink->contending = false;
	uplink->coding_scheme = block->coding_scheme;
	uplink->deadline = clock_now() + TBF_SILENCE;
	for (size_t delivered = rlc_sender_acknowledge(&uplink->sender, &block->ack); delivered; delivered--) {
		ms_finish(ms, ms_first_queued(ms, DOMAIN_PS), true);
		ms->packet_failures = 0;
	}
	if (block->ack.final && rlc_sender_finished(&uplink->sender))
		uplink->state = CLOSING;
	return true;
}

/* A TFI stands for the TLLI of its TBF. */
static uint32_t addressed_tlli(const struct transfer *transfer, const struct rlcmac_address *address)
{
	if (address->by == BY_TLLI)
		return address->value;
	return address->by == BY_DOWNLINK_TFI ? transfer->downlink.tlli : transfer->uplink.tlli;
}

uint32_t transfer_downlink_tlli(const struct ms *ms)
{
	return ms->transfer->downlink.tlli;
}

static void hear_content(struct ms *ms, uint32_t fn, const struct rlcmac_block *block)
{
	struct transfer *transfer = ms->transfer;
	struct ms_downlink *downlink = &transfer->downlink;
	if (block->kind == RLCMAC_DATA && downlink->active && downlink->tfi == block->tfi) {
		rlc_receive(&downlink->receiver, &block->data, ms_llc_receive, ms);
		downlink->deadline = clock_now() + TBF_SILENCE;
		note_poll(transfer, fn, block, RLCMAC_DOWNLINK_ACK);
	} else if (block->kind == RLCMAC_PAGING_REQUEST) {
		notices_add(ms, (struct notice){
					.kind = NOTICE_PAGED, .domain = block->domain, .identity = block->identity });
	} else if (block->kind == RLCMAC_UPLINK_ACK ? hear_uplink_ack(ms, block) : is_addressed(ms, &block->address)) {
		if (block->kind == RLCMAC_UPLINK_ASSIGNMENT)
			hear_uplink_assignment(&transfer->uplink, block);
		else if (block->kind == RLCMAC_DOWNLINK_ASSIGNMENT)
			start_receiving(downlink, block->tfi, addressed_tlli(transfer, &block->address));
		note_poll(transfer, fn, block, RLCMAC_CONTROL_ACK);
	}
}

void transfer_hear(struct ms *ms, const struct um_block *block)
{
	struct transfer *transfer = ms->transfer;
	struct rlcmac_block decoded;
	transfer->granted = false;
	if (block->channel != UM_PDCH || is_lost(ms) ||
	    !rlcmac_decode(&decoded, DOWNLINK, (struct bytes){ block->data, block->length }, NULL))
		return;
	transfer->granted = transfer->uplink.state == SENDING && decoded.usf == transfer->uplink.usf;
	hear_content(ms, block->fn, &decoded);
}

static void write_downlink_ack(struct ms *ms, struct rlcmac_block *block)
{
	struct ms_uplink *uplink = &ms->transfer->uplink;
	struct ms_downlink *downlink = &ms->transfer->downlink;
	block->tfi = downlink->tfi;
	block->ack = rlc_receiver_ack(&downlink->receiver);
	if (block->ack.final)
		downlink->deadline = clock_now() + ms->serving->info.t3192;
	if ((uplink->state == NO_UPLINK || uplink->state == ASKED_IN_ACK) && ms_first_queued(ms, DOMAIN_PS)) {
		await_assignment(ms, ASKED_IN_ACK);
		uplink->asked_under_tfi = downlink->tfi;
		block->wants_uplink = true;
	}
}

/* Also forgets the polls whose block has gone by. */
static bool write_poll_answer(struct ms *ms, uint32_t fn, struct rlcmac_block *block)
{
	struct transfer *transfer = ms->transfer;
	size_t kept = 0;
	for (size_t i = 0; i < transfer->poll_count; i++) {
		int32_t ahead = fn_since(transfer->polls[i].fn, fn);
		if (!ahead)
			block->kind = transfer->polls[i].answer;
		else if (ahead > 0 && ahead <= 26)
			transfer->polls[kept++] = transfer->polls[i];
	}
	transfer->poll_count = kept;
	if (block->kind == RLCMAC_DOWNLINK_ACK)
		write_downlink_ack(ms, block);
	return block->kind != RLCMAC_DUMMY;
}

/* One TBF takes the frames that wait under one TLLI when it begins. */
static void load_frames(struct ms *ms, struct ms_uplink *uplink)
{
	const struct queued_message *message;
	llist_for_each_entry(message, &ms->queue, entry)
		if (message->domain == DOMAIN_PS &&
		    (message->tlli != uplink->tlli ||
		     !rlc_sender_add(&uplink->sender, (struct bytes){ message->data, message->length })))
			return;
}

static void write_data(struct ms *ms, struct rlcmac_block *block)
{
	struct ms_uplink *uplink = &ms->transfer->uplink;
	if (!uplink->sender.frame_count)
		load_frames(ms, uplink);
	const struct rlc_sent_block *sent = rlc_sender_next(
		&uplink->sender, &(struct rlc_format){ .coding_scheme = uplink->coding_scheme,
						       .has_tlli = uplink->contending,
						       .tlli = uplink->tlli,
						       .countdown_max = ms->serving->info.countdown_max });
	if (!sent)
		return;
	block->kind = RLCMAC_DATA;
	block->tfi = uplink->tfi;
	block->data = sent->data;
}

/* False if the block at `fn` is not this mobile's. */
static bool write_block(struct ms *ms, uint32_t fn, struct rlcmac_block *block)
{
	struct transfer *transfer = ms->transfer;
	struct ms_uplink *uplink = &transfer->uplink;
	block->address.by = BY_TLLI;
	block->address.value = uplink->state != NO_UPLINK ? uplink->tlli : ms_llc_tlli(ms);
	if (write_poll_answer(ms, fn, block))
		return true;
	if (uplink->state == TWO_PHASE && uplink->has_single_block && uplink->single_block == fn_short(fn)) {
		uplink->has_single_block = false;
		uplink->deadline = clock_now() + ms->serving->info.t3168;
		block->kind = RLCMAC_RESOURCE_REQUEST;
		return true;
	}
	if (!transfer->granted || uplink->state != SENDING)
		return false;
	write_data(ms, block);
	return true;
}

static bool owes_control_ack(const struct transfer *transfer)
{
	for (size_t i = 0; i < transfer->poll_count; i++)
		if (transfer->polls[i].answer == RLCMAC_CONTROL_ACK)
			return true;
	return false;
}

static void supervise(struct ms *ms)
{
	struct transfer *transfer = ms->transfer;
	struct ms_uplink *uplink = &transfer->uplink;
	if (uplink->state == CLOSING && !owes_control_ack(transfer))
		uplink->state = NO_UPLINK;
	if (uplink->state != NO_UPLINK && clock_now() >= uplink->deadline)
		fail_uplink(ms);
	if (clock_now() >= transfer->downlink.deadline)
		transfer->downlink.active = false;
	if (uplink->state == NO_UPLINK && !transfer->downlink.active && !transfer->poll_count) {
		ms->non_drx_until = clock_now() + ms->serving->info.non_drx;
		ms_go_idle(ms);
	}
}

void transfer_act(struct ms *ms, const struct um_block *block)
{
	ms_llc_add_manners(ms);
	if (block->channel == UM_PDCH) {
		struct um_block answer = { .fn = fn_blocks_later(block->fn, 1), .channel = UM_PDCH };
		struct rlcmac_block content = { .kind = RLCMAC_DUMMY };
		if (write_block(ms, answer.fn, &content) && !is_lost(ms)) {
			rlcmac_encode(&answer, UPLINK, &content);
			ms_transmit(ms, &answer);
		}
	}
	supervise(ms);
}
