/* The common channels: BCCH, RACH, and what goes into each CCCH block. */
#include "stack/core/trace.h"
#include "stack/ss/bss/packet.h"

#include <stdio.h>
#include <string.h>

#define STALE_REQUEST_FRAMES 217 /* one second: by then the mobile has sent another CHANNEL REQUEST */

enum fill bcch_fill(struct bts *bts, struct um_block *block)
{
	enum sysinfo_type type = sysinfo_scheduled(block->fn, bts->cell.gprs);
	bool traced = bts->traced[type];
	memcpy(block->data, bts->sysinfo[type], GSM_MACBLOCK_LEN);
	bts->traced[type] = trace_is_open();
	return traced ? FILL_IDLE : FILL_TRACED;
}

static void drop_first_request(struct bts *bts)
{
	memmove(bts->requests, bts->requests + 1, --bts->request_count * sizeof(bts->requests[0]));
}

void rach_receive(struct bts *bts, const struct um_block *block)
{
	struct channel_request request = { .access = network_new_id(),
					   .reference = { block->data[0], fn_short(block->fn) },
					   .timing_advance = block->timing_advance,
					   .fn = block->fn };
	const char *cause = get_value_string(rach_cause_names, rach_cause_of(block->data[0]));
	usec_t air = bts_air_time(bts, block->fn);
	char text[80];
	snprintf(text, sizeof(text), "%s, timing advance %u", cause, request.timing_advance);
	tracing_block(bts, UPLINK, block);
	bts_report(bts, (struct event){ .kind = EV_ACCESS,
					.air = air,
					.direction = UPLINK,
					.access = request.access,
					.name = "CHANNEL REQUEST",
					.value = cause,
					.text = text,
					.wire = { block->data, 1 } });
	if (bts->request_count == MAX_WAITING_REQUESTS)
		drop_first_request(bts);
	bts->requests[bts->request_count++] = request;
}

static bool allocate(struct bts *bts, const struct channel_request *request, uint32_t fn,
		     struct ccch_message *assignment)
{
	switch (rach_cause_of(request->reference.request)) {
	case RACH_RESERVED:
		return false;
	case RACH_ONE_PHASE:
		return bts->pdch && uplink_assign_one_phase(bts->pdch, request, assignment);
	case RACH_SINGLE_BLOCK:
		return bts->pdch && pdch_assign_single_block(bts->pdch, request, fn, assignment);
	default:
		return sdcch_assign(bts, request, assignment);
	}
}

/* A request for which nothing is free gets no answer, and its mobile asks again. Returns the access, or 0. */
static uint32_t answer_request(struct bts *bts, uint32_t fn, struct ccch_message *assignment)
{
	while (bts->request_count) {
		struct channel_request request = bts->requests[0];
		drop_first_request(bts);
		if (fn_since(fn, request.fn) < STALE_REQUEST_FRAMES && allocate(bts, &request, fn, assignment)) {
			assignment->reference = request.reference;
			assignment->timing_advance = request.timing_advance;
			return request.access;
		}
	}
	return 0;
}

static enum fill assign(struct bts *bts, struct um_block *block, struct ccch_message *assignment, uint32_t access)
{
	static const char *const what[] = { [CCCH_SDCCH] = "SDCCH",
					    [CCCH_UPLINK] = "uplink TBF",
					    [CCCH_SINGLE_BLOCK] = "single uplink block",
					    [CCCH_DOWNLINK] = "downlink TBF" };
	assignment->arfcn = bts->arfcn;
	assignment->timeslot = assignment->kind == CCCH_SDCCH ? UM_CONTROL_TIMESLOT : UM_PACKET_TIMESLOT;
	assignment->training_sequence = bts_training_sequence(bts);
	ccch_encode(block->data, assignment);
	if (access)
		block->channel = UM_AGCH;
	bts_report(bts, (struct event){ .kind = EV_SIGNAL,
					.air = bts_air_time(bts, block->fn),
					.direction = DOWNLINK,
					.access = access,
					.ok = true,
					.name = "IMMEDIATE ASSIGNMENT",
					.text = what[assignment->kind],
					.wire = { block->data, block->length } });
	return FILL_TRACED;
}

enum fill ccch_fill(struct bts *bts, struct um_block *block)
{
	struct pdch *pdch = bts->pdch && !llist_empty(&bts->pdch->downlinks) ? bts->pdch : NULL;
	if (pdch || bts->request_count || !llist_empty(&bts->bss->pages)) {
		struct ccch_message assignment = { 0 };
		bool own_group = ccch_is_paging_block(&bts->broadcast.channels, bts->bss->config->sim.imsi, block->fn);
		if (own_group && paging_fill(bts, block))
			return FILL_TRACED;
		/* A mobile that waits for its assignment reads every CCCH block (44.018 3.3.1.1.2). */
		uint32_t access = answer_request(bts, block->fn, &assignment);
		if (access || (pdch && downlinks_assign_on_ccch(pdch, block->fn, own_group, &assignment)))
			return assign(bts, block, &assignment, access);
	}
	memcpy(block->data, bts->bss->empty_page, GSM_MACBLOCK_LEN);
	return FILL_IDLE;
}
