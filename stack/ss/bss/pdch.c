/* The PDCH: who gets each downlink block and each uplink block. */
#include "stack/ss/bss/packet.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define RRBP_COUNT 4
#define REACTION_BLOCKS 3 /* from an assignment on the PDCH to its first use (45.010 6.11) */
/* For a mobile to get from the CCCH to its single block. They count on the air, whatever the frame advance. */
#define FRAMES_TO_SINGLE_BLOCK 26
#define LAST_BURST 3
#define MAX_OFFERS 8
#define FRAMES_BETWEEN_OFFERS 8

struct pdch *pdch_open(struct bts *bts)
{
	struct pdch *pdch = talloc_zero(bts->bss, struct pdch);
	OSMO_ASSERT(pdch);
	pdch->bts = bts;
	INIT_LLIST_HEAD(&pdch->downlinks);
	struct um_block idle;
	rlcmac_encode(&idle, DOWNLINK, &(struct rlcmac_block){ .kind = RLCMAC_DUMMY, .usf = RLC_USF_FREE });
	memcpy(pdch->idle, idle.data, sizeof(pdch->idle));
	return pdch;
}

void pdch_close(struct pdch *pdch, const char *why)
{
	links_forget_cell(pdch->bts, why);
	talloc_free(pdch);
}

bool pdch_in_use(const struct pdch *pdch)
{
	return pdch->uplink_count || pdch->single_block_count || !llist_empty(&pdch->downlinks);
}

static struct reservation *reservation_at(struct pdch *pdch, uint32_t fn)
{
	return &pdch->reservations[(fn / 13 * 3 + fn % 13 / 4) % RESERVATIONS];
}

static bool is_reserved(struct pdch *pdch, uint32_t fn)
{
	return reservation_at(pdch, fn)->valid && reservation_at(pdch, fn)->fn == fn;
}

static bool is_free(struct pdch *pdch, uint32_t fn)
{
	return !is_reserved(pdch, fn) && (!pdch->bts->bss->sparse_uplink || fn % 13 == 0);
}

/* Reserves the first free one of the four uplink blocks from `first` on. Returns its index, or -1. */
static int reserve(struct pdch *pdch, uint32_t first, struct channel_request request)
{
	for (int later = 0; later < RRBP_COUNT; later++) {
		uint32_t fn = fn_blocks_later(first, later);
		if (is_free(pdch, fn)) {
			*reservation_at(pdch, fn) = (struct reservation){ true, fn, request };
			return later;
		}
	}
	return -1;
}

bool pdch_poll(struct pdch *pdch, struct poll *poll, uint32_t fn, struct rlcmac_block *block)
{
	int rrbp = reserve(pdch, fn_of_poll_answer(fn, 0), (struct channel_request){ 0 });
	if (rrbp < 0)
		return false;
	block->poll = true;
	block->rrbp = rrbp;
	uint32_t answer = fn_of_poll_answer(fn, rrbp);
	*poll = (struct poll){ .open = true, .fn = answer, .earlier_fn = poll->open ? poll->fn : answer };
	return true;
}

bool poll_missed(const struct pdch *pdch, const struct poll *poll, uint32_t fn)
{
	return poll->open && fn_since(fn, poll->fn) >= pdch->bts->bss->uplink_timeout;
}

bool poll_answered(struct poll *poll, uint32_t fn)
{
	if (!poll->open || (fn != poll->fn && fn != poll->earlier_fn))
		return false;
	poll->open = false;
	return true;
}

bool pdch_assign_single_block(struct pdch *pdch, const struct channel_request *request, uint32_t fn,
			      struct ccch_message *assignment)
{
	uint32_t first = fn_blocks_later(fn_add(fn, LAST_BURST + FRAMES_TO_SINGLE_BLOCK), 1);
	int later = reserve(pdch, first, *request);
	if (later < 0)
		return false;
	uint32_t start = fn_blocks_later(first, later);
	assignment->kind = CCCH_SINGLE_BLOCK;
	assignment->starting_time = fn_short(start);
	if (pdch->single_block_count < ARRAY_SIZE(pdch->single_blocks))
		pdch->single_blocks[pdch->single_block_count++] =
			(struct single_block){ *request, fn_add(start, pdch->bts->bss->uplink_timeout), 0 };
	return true;
}

static void forget_single_block(struct pdch *pdch, struct single_block *single)
{
	*single = pdch->single_blocks[--pdch->single_block_count];
}

/* A lost PACKET RESOURCE REQUEST costs T3168 and a new access, which would use up much of the tolerance of a timer
 * under test. So further single blocks are assigned to the same request reference; a mobile that does not listen for
 * them loses nothing. */
static bool offer_single_block(struct pdch *pdch, uint32_t fn, struct rlcmac_block *block)
{
	for (struct single_block *single = pdch->single_blocks; single < pdch->single_blocks + pdch->single_block_count;
	     single++) {
		if (fn_since(fn, single->next_offer) < 0)
			continue;
		uint32_t first = fn_blocks_later(fn, REACTION_BLOCKS);
		int later = reserve(pdch, first, single->request);
		if (later < 0)
			return false;
		block->kind = RLCMAC_UPLINK_ASSIGNMENT;
		block->address = (struct rlcmac_address){ .by = BY_REQUEST, .reference = single->request.reference };
		block->timing_advance = single->request.timing_advance;
		block->single_block = true;
		block->starting_time = fn_short(fn_blocks_later(first, later));
		single->next_offer = fn_add(fn, FRAMES_BETWEEN_OFFERS);
		if (++single->offers == MAX_OFFERS)
			forget_single_block(pdch, single);
		return true;
	}
	return false;
}

enum fill pdch_fill(struct bts *bts, struct um_block *block)
{
	struct pdch *pdch = bts->pdch;
	if (!pdch)
		return FILL_NOTHING;
	if (!pdch_in_use(pdch) && !pdch->page_due) {
		memcpy(block->data, pdch->idle, sizeof(pdch->idle));
		return FILL_IDLE;
	}
	struct rlcmac_block content = { .kind = RLCMAC_DUMMY,
					.coding_scheme = bts->bss->config->link.coding_scheme,
					.training_sequence = bts_training_sequence(bts),
					.arfcn = bts->arfcn };
	uint32_t fn = block->fn;
	if (pdch->page_due)
		content = pdch->page;
	else if (!uplinks_fill(pdch, fn, &content) && !offer_single_block(pdch, fn, &content))
		downlinks_fill(pdch, fn, &content);
	block->unacknowledged = pdch->page_due;
	pdch->page_due = false;
	uint32_t next = fn_blocks_later(fn, 1);
	content.usf = is_free(pdch, next) ? uplinks_grant(pdch) : uplinks_usf_of_poll(pdch, next);
	rlcmac_encode(block, DOWNLINK, &content);
	return content.kind == RLCMAC_DUMMY ? FILL_IDLE : FILL_TRACED;
}

static void receive_resource_request(struct pdch *pdch, uint32_t fn, struct rlcmac_address from)
{
	if (from.by == BY_UPLINK_TFI)
		uplink_reassign(pdch, from.value);
	if (from.by != BY_TLLI)
		return;
	struct channel_request request = { 0 };
	if (is_reserved(pdch, fn))
		request = reservation_at(pdch, fn)->request;
	for (unsigned i = 0; i < pdch->single_block_count; i++)
		if (pdch->single_blocks[i].request.access == request.access)
			forget_single_block(pdch, &pdch->single_blocks[i]);
	uplink_request(link_arrives(pdch->bts, from.value, request.timing_advance), from, request.access);
}

void pdch_receive(struct bts *bts, const struct um_block *block)
{
	struct pdch *pdch = bts->pdch;
	struct rlcmac_block decoded;
	struct error error;
	if (!pdch)
		return;
	bool readable = rlcmac_decode(&decoded, UPLINK, (struct bytes){ block->data, block->length }, &error);
	if (!readable || decoded.kind != RLCMAC_DUMMY)
		tracing_block(bts, UPLINK, block);
	if (!readable)
		bts_report_unreadable(bts, block, "RLC/MAC BLOCK", error.text);
	else if (decoded.kind == RLCMAC_DATA)
		uplinks_receive_data(pdch, block, &decoded);
	else if (decoded.kind == RLCMAC_DOWNLINK_ACK)
		downlinks_receive_ack(pdch, &decoded);
	else if (decoded.kind == RLCMAC_RESOURCE_REQUEST)
		receive_resource_request(pdch, block->fn, decoded.address);
	else if (decoded.kind == RLCMAC_CONTROL_ACK &&
		 !uplinks_receive_control_ack(pdch, block->fn, decoded.address.value))
		downlinks_receive_control_ack(pdch, block->fn, decoded.address.value);
}
