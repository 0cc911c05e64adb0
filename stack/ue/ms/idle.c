/* On the CCCH: paging, and random access (44.018 3.3.1.1, 3.3.2, 3.5). */
#include "stack/ue/ms/mobile.h"

#include <string.h>

#define T3126 SECONDS(1)
/* In frames from the start of the block just received: the earliest slot that it can still send in, and the latest that
 * it must schedule before the next block. */
#define EARLIEST_SLOT 5
#define LATEST_SLOT 10

/* 10.5.2.29 and table 3.3.1.1.2.1, for a combined CCCH. */
static const uint8_t max_repeats[] = { 1, 2, 4, 7 };
static const struct {
	uint8_t spread, pause; /* T and S */
} slots[] = {
	{ 3, 41 },  { 4, 52 },	 { 5, 58 },  { 6, 86 },	 { 7, 115 }, { 8, 41 },	 { 9, 52 },   { 10, 58 },
	{ 11, 86 }, { 12, 115 }, { 14, 41 }, { 16, 52 }, { 20, 58 }, { 25, 86 }, { 32, 115 }, { 50, 41 },
};

static const enum rach_cause cs_causes[] = {
	[UE_CAUSE_REGISTRATION] = RACH_LOCATION_UPDATING,	[UE_CAUSE_DETACH] = RACH_OTHER_PROCEDURE,
	[UE_CAUSE_SIGNALLING] = RACH_OTHER_PROCEDURE,		[UE_CAUSE_PAGING_RESPONSE] = RACH_ANSWER_TO_PAGING,
	[UE_CAUSE_TERMINATING_UNKNOWN] = RACH_ANSWER_TO_PAGING,
};

/* The RACH slot that has `skipped` others between `fn` and itself. */
static uint32_t rach_slot(uint32_t fn, unsigned skipped)
{
	for (;; fn = fn_add(fn, 1)) {
		enum um_channel channel;
		uint8_t subchannel;
		if (um_block_starts(UPLINK, UM_CONTROL_TIMESLOT, fn, &channel, &subchannel) && channel == UM_RACH &&
		    !skipped--)
			return fn;
	}
}

static void start_access(struct ms *ms, const struct queued_message *message, uint32_t fn)
{
	struct random_access *access = &ms->random_access;
	unsigned skipped = 0;
	*access = (struct random_access){ .domain = message->domain };
	if (message->domain == DOMAIN_PS) {
		access->cause = ms->config->ue.two_phase_access ? RACH_SINGLE_BLOCK : RACH_ONE_PHASE;
	} else {
		access->cause = cs_causes[message->cause];
		skipped = random_below(&ms->random, OSMO_MAX(slots[ms->serving->info.rach.tx_integer].spread, 8));
	}
	access->next_slot = rach_slot(fn_add(fn, EARLIEST_SLOT), skipped);
	ms->mode = MS_ACCESSING;
}

static void send_request(struct ms *ms)
{
	struct random_access *access = &ms->random_access;
	const struct gsm48_rach_control *control = &ms->serving->info.rach;
	struct um_block burst = { .fn = access->next_slot, .channel = UM_RACH, .length = 1 };
	burst.data[0] = rach_request(access->cause, ms->identities.fixed_reference ? 0 : random_next(&ms->random));
	ms_transmit(ms, &burst);
	access->requests[access->sent++ % REMEMBERED_REQUESTS] =
		(struct request_reference){ burst.data[0], fn_short(burst.fn) };
	if (access->sent > max_repeats[control->max_trans])
		access->deadline = clock_now() + T3126;
	unsigned spread = random_below(&ms->random, slots[control->tx_integer].spread);
	access->next_slot = rach_slot(fn_add(burst.fn, 1), slots[control->tx_integer].pause + spread);
}

void idle_act(struct ms *ms, const struct um_block *block)
{
	struct random_access *access = &ms->random_access;
	if (ms->mode == MS_IDLE) {
		if (llist_empty(&ms->queue))
			return;
		start_access(ms, llist_first_entry(&ms->queue, struct queued_message, entry), block->fn);
	}
	if (access->deadline) {
		if (clock_now() < access->deadline)
			return;
		if (access->domain == DOMAIN_CS)
			dedicated_end(ms);
		else
			ms_fail_queued(ms, DOMAIN_PS);
		ms_go_idle(ms);
		return;
	}
	int32_t ahead = fn_since(access->next_slot, block->fn);
	if (ahead < EARLIEST_SLOT || ahead > 10 * 51) /* missed, or the cell's frame number has jumped */
		access->next_slot = rach_slot(fn_add(block->fn, EARLIEST_SLOT), 0);
	if (fn_since(access->next_slot, block->fn) <= LATEST_SLOT)
		send_request(ms);
}

static bool answers_request(const struct random_access *access, const struct ccch_message *message)
{
	bool for_packets = message->kind == CCCH_UPLINK || message->kind == CCCH_SINGLE_BLOCK;
	if (access->domain == DOMAIN_PS ? !for_packets : message->kind != CCCH_SDCCH)
		return false;
	for (unsigned i = 0; i < access->sent && i < REMEMBERED_REQUESTS; i++)
		if (access->requests[i].request == message->reference.request &&
		    access->requests[i].short_fn == message->reference.short_fn)
			return true;
	return false;
}

void idle_hear(struct ms *ms, const struct um_block *block)
{
	struct ccch_message message;
	if ((block->channel != UM_PCH && block->channel != UM_AGCH) ||
	    !memcmp(block->data, ms->empty_page, GSM_MACBLOCK_LEN) || !ccch_decode(&message, block->data))
		return;
	if (ms->mode == MS_ACCESSING) {
		if (!answers_request(&ms->random_access, &message))
			return;
		if (message.kind == CCCH_SDCCH)
			dedicated_start(ms, &message);
		else
			transfer_start(ms, block->fn, &message);
		return;
	}
	bool own_group = ccch_is_paging_block(&ms->serving->info.channels, ms->identities.imsi, block->fn);
	if (message.kind == CCCH_PAGE && own_group && message.identity.type != IDENTITY_NONE)
		notices_add(ms, (struct notice){
					.kind = NOTICE_PAGED, .domain = message.domain, .identity = message.identity });
	else if (message.kind == CCCH_DOWNLINK && (own_group || clock_now() < ms->non_drx_until) &&
		 ms->serving->info.cell.gprs && ms_llc_answers_to(ms, message.tlli))
		transfer_start(ms, block->fn, &message);
}
