/* Control messages (44.060 11.2). Each is read as far as its last field that matters here. */
#include "stack/codec/um/rlcmac_control.h"

#define TIMESLOTS 8
#define LAST_UPLINK_TYPE 0x14 /* 11.2.0.2 */

static void page_mode(struct csn *csn)
{
	csn_bits(csn, 0, 2); /* normal paging */
}

static void page_mode_and_persistence(struct csn *csn)
{
	page_mode(csn);
	csn_unused_option(csn, 16);
}

static void tlli(struct csn *csn, struct rlcmac_address *address)
{
	address->by = BY_TLLI;
	CSN_FIELD(csn, address->value, 32);
}

static void global_tfi(struct csn *csn, struct rlcmac_address *address)
{
	address->by = csn_bits(csn, address->by == BY_DOWNLINK_TFI, 1) ? BY_DOWNLINK_TFI : BY_UPLINK_TFI;
	CSN_FIELD(csn, address->value, 5);
}

static void addressee(struct csn *csn, struct rlcmac_address *address)
{
	if (!csn_bits(csn, address->by == BY_TLLI || address->by == BY_REQUEST, 1)) {
		global_tfi(csn, address);
	} else if (!csn_bits(csn, address->by == BY_REQUEST, 1)) {
		tlli(csn, address);
	} else {
		csn_fixed(csn, 1, 1); /* not a TQI */
		address->by = BY_REQUEST;
		CSN_FIELD(csn, address->reference.request, 11);
		CSN_FIELD(csn, address->reference.short_fn, 16);
	}
}

static void coding_scheme(struct csn *csn, struct rlcmac_block *block)
{
	block->coding_scheme = csn_bits(csn, block->coding_scheme - 1, 2) + 1;
}

/* 12.12 */
static void timing_advance(struct csn *csn, struct rlcmac_block *block)
{
	if (csn_bits(csn, 1, 1))
		CSN_FIELD(csn, block->timing_advance, 6);
	csn_unused_option(csn, 7); /* continuous updating */
}

/* 12.8 */
static void frequency(struct csn *csn, struct rlcmac_block *block)
{
	if (!csn_bits(csn, 1, 1))
		return;
	CSN_FIELD(csn, block->training_sequence, 3);
	csn_fixed(csn, 0, 2); /* no hopping */
	CSN_FIELD(csn, block->arfcn, 10);
}

/* 12.3 */
static void ack_description(struct csn *csn, struct rlc_ack *ack)
{
	CSN_FIELD(csn, ack->final, 1);
	CSN_FIELD(csn, ack->next_bsn, 7);
	uint64_t older = csn_bits(csn, ack->received >> 32, 32);
	ack->received = older << 32 | csn_bits(csn, (uint32_t)ack->received, 32);
}

/* 12.7: signalling at the highest priority, in acknowledged mode, of a length that is not told. */
static void channel_request(struct csn *csn)
{
	csn_bits(csn, 0, 7);
	csn_bits(csn, 1, 1); /* not an LLC acknowledgement */
	csn_bits(csn, 0, 16);
}

static void no_interference_levels(struct csn *csn)
{
	csn_bits(csn, 0, TIMESLOTS);
}

static void dynamic_allocation(struct csn *csn, struct rlcmac_block *block)
{
	csn_fixed(csn, 0, 1);	   /* not extended */
	csn_unused_option(csn, 5); /* P0, PR_MODE */
	csn_fixed(csn, 0, 1);	   /* one block per USF */
	csn_fixed(csn, 1, 1);
	CSN_FIELD(csn, block->tfi, 5);
	csn_fixed(csn, 0, 2); /* open-ended, from now on */
	bool power_control = csn_bits(csn, 0, 1);
	if (power_control)
		csn_bits(csn, 0, 4);
	for (int timeslot = 0; timeslot < TIMESLOTS; timeslot++) {
		if (!csn_bits(csn, timeslot == UM_PACKET_TIMESLOT, 1))
			continue;
		CSN_FIELD(csn, block->assigned_usf, 3);
		if (power_control)
			csn_bits(csn, 0, 5);
	}
}

static void single_block_allocation(struct csn *csn, struct rlcmac_block *block)
{
	csn_fixed(csn, UM_PACKET_TIMESLOT, 3);
	csn_unused_option(csn, 9); /* ALPHA, GAMMA */
	csn_unused_option(csn, 6); /* P0, PR_MODE */
	csn_fixed(csn, 0, 1);	   /* an absolute frame number */
	CSN_FIELD(csn, block->starting_time, 16);
}

/* 11.2.29 */
static void uplink_assignment(struct csn *csn, struct rlcmac_block *block)
{
	page_mode_and_persistence(csn);
	addressee(csn, &block->address);
	csn_fixed(csn, 0, 1); /* not EGPRS */
	coding_scheme(csn, block);
	csn_bits(csn, 1, 1); /* the same for blocks with a TLLI */
	timing_advance(csn, block);
	frequency(csn, block);
	CSN_FIELD(csn, block->single_block, 1);
	csn_fixed(csn, !block->single_block, 1);
	(block->single_block ? single_block_allocation : dynamic_allocation)(csn, block);
}

/* 11.2.7 */
static void downlink_assignment(struct csn *csn, struct rlcmac_block *block)
{
	page_mode_and_persistence(csn);
	addressee(csn, &block->address);
	csn_fixed(csn, 0, 4); /* no escape; dynamic allocation; acknowledged mode */
	CSN_FIELD(csn, block->replaces_released, 1);
	csn_fixed(csn, 0x80 >> UM_PACKET_TIMESLOT, TIMESLOTS);
	timing_advance(csn, block);
	csn_unused_option(csn, 6); /* P0, PR_MODE */
	frequency(csn, block);
	csn_fixed(csn, 1, 1);
	CSN_FIELD(csn, block->tfi, 5);
	csn_bits(csn, 0, 3); /* no power control, starting time or measurement mapping */
}

/* 11.2.28 */
static void uplink_ack(struct csn *csn, struct rlcmac_block *block)
{
	page_mode(csn);
	csn_fixed(csn, 0, 2);
	CSN_FIELD(csn, block->tfi, 5);
	csn_fixed(csn, 0, 1); /* not EGPRS */
	coding_scheme(csn, block);
	ack_description(csn, &block->ack);
	if (csn_bits(csn, block->address.by == BY_TLLI, 1))
		tlli(csn, &block->address);
	csn_bits(csn, 0, 4); /* no timing advance, power control, extension or fixed allocation */
	if (!csn->writing || !block->may_request)
		return;
	/* The additions of Release 99. libosmo-gprs reads them one bit late, and so finds TBF_EST in the low bit of the
	 * extended timing advance, which means nothing outside GSM 400. */
	csn_bits(csn, 3, 2);
	csn_bits(csn, 1, 2);
	csn_bits(csn, 1, 1); /* TBF_EST */
	csn_bits(csn, 0, 1); /* nothing of Release 5 */
}

/* 11.2.10, with one page. */
static void paging_request(struct csn *csn, struct rlcmac_block *block)
{
	page_mode_and_persistence(csn);
	csn_unused_option(csn, 2); /* NLN */
	csn_fixed(csn, 1, 1);
	block->domain = csn_bits(csn, block->domain == DOMAIN_CS, 1) ? DOMAIN_CS : DOMAIN_PS;
	if (csn_bits(csn, block->identity.type != IDENTITY_TMSI, 1)) {
		csn_identity(csn, &block->identity, 4);
	} else {
		block->identity.type = IDENTITY_TMSI;
		CSN_FIELD(csn, block->identity.tmsi, 32);
	}
	if (block->domain == DOMAIN_CS) {
		csn_bits(csn, 0, 2);	   /* any channel */
		csn_unused_option(csn, 3); /* eMLPP */
	}
	csn_bits(csn, 0, 1); /* no further page */
}

/* 11.2.8 */
static void downlink_dummy(struct csn *csn, struct rlcmac_block *block)
{
	(void)block;
	page_mode_and_persistence(csn);
}

/* 11.2.8b */
static void uplink_dummy(struct csn *csn, struct rlcmac_block *block)
{
	tlli(csn, &block->address);
}

/* 11.2.2 */
static void control_ack(struct csn *csn, struct rlcmac_block *block)
{
	tlli(csn, &block->address);
	csn_bits(csn, 3, 2); /* the whole message came */
}

/* 11.2.6 */
static void downlink_ack(struct csn *csn, struct rlcmac_block *block)
{
	CSN_FIELD(csn, block->tfi, 5);
	ack_description(csn, &block->ack);
	if (CSN_FIELD(csn, block->wants_uplink, 1))
		channel_request(csn);
	csn_bits(csn, 63, 6); /* C_VALUE */
	csn_bits(csn, 0, 9);  /* RXQUAL, SIGN_VAR */
	no_interference_levels(csn);
}

/* 11.2.16 */
static void resource_request(struct csn *csn, struct rlcmac_block *block)
{
	if (csn_bits(csn, 1, 1))
		csn_bits(csn, 0, 2); /* two-phase access */
	if (csn_bits(csn, block->address.by == BY_TLLI, 1))
		tlli(csn, &block->address);
	else
		global_tfi(csn, &block->address);
	if (csn_bits(csn, 0, 1))
		return; /* a radio access capability, of no fixed length */
	channel_request(csn);
	csn_unused_option(csn, 2); /* CHANGE_MARK */
	csn_bits(csn, 63, 6);	   /* C_VALUE */
	csn_unused_option(csn, 6); /* SIGN_VAR */
	no_interference_levels(csn);
}

static const struct control_message {
	enum direction direction;
	uint8_t type;
	enum rlcmac_kind kind;
	void (*content)(struct csn *csn, struct rlcmac_block *block);
} messages[] = {
	{ DOWNLINK, 0x25, RLCMAC_DUMMY, downlink_dummy },
	{ DOWNLINK, 0x02, RLCMAC_DOWNLINK_ASSIGNMENT, downlink_assignment },
	{ DOWNLINK, 0x09, RLCMAC_UPLINK_ACK, uplink_ack },
	{ DOWNLINK, 0x0a, RLCMAC_UPLINK_ASSIGNMENT, uplink_assignment },
	{ DOWNLINK, 0x22, RLCMAC_PAGING_REQUEST, paging_request },
	{ UPLINK, 0x01, RLCMAC_CONTROL_ACK, control_ack },
	{ UPLINK, 0x02, RLCMAC_DOWNLINK_ACK, downlink_ack },
	{ UPLINK, 0x03, RLCMAC_DUMMY, uplink_dummy },
	{ UPLINK, 0x05, RLCMAC_RESOURCE_REQUEST, resource_request },
};

void rlcmac_control(struct csn *csn, enum direction direction, struct rlcmac_block *block)
{
	uint8_t type = csn->writing ? 0 : csn_bits(csn, 0, 6);
	for (const struct control_message *message = messages; message < messages + ARRAY_SIZE(messages); message++) {
		if (message->direction != direction ||
		    (csn->writing ? message->kind != block->kind : message->type != type))
			continue;
		if (csn->writing)
			csn_bits(csn, message->type, 6);
		block->kind = message->kind;
		message->content(csn, block);
		return;
	}
	block->kind = RLCMAC_OTHER;
	csn->failed |= direction == UPLINK && type > LAST_UPLINK_TYPE;
}
