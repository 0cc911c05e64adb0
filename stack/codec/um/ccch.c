#include "stack/codec/um/ccch.h"

#include <osmocom/gsm/gsm0502.h>
#include <osmocom/gsm/gsm48.h>
#include <stdlib.h>
#include <string.h>

#define PSEUDO_LENGTH(octets) ((octets) << 2 | 1)
#define ASSIGNMENT_LENGTH 11

const struct value_string rach_cause_names[] = {
	{ RACH_LOCATION_UPDATING, "location-updating" },
	{ RACH_OTHER_PROCEDURE, "other-sdcch-procedure" },
	{ RACH_ANSWER_TO_PAGING, "answer-to-paging" },
	{ RACH_ORIGINATING_CALL, "originating-call" },
	{ RACH_EMERGENCY_CALL, "emergency-call" },
	{ RACH_REESTABLISHMENT, "call-re-establishment" },
	{ RACH_SINGLE_BLOCK, "single-block-packet-access" },
	{ RACH_ONE_PHASE, "one-phase-packet-access" },
	{ RACH_RESERVED, "reserved" },
	{ 0, NULL },
};

/* 44.018 tables 9.1.8.1 and 9.1.8.2. The first row that fits counts, in both directions. */
static const struct {
	uint8_t bits, mask;
	enum rach_cause cause;
} rach_codes[] = {
	{ 0x7f, 0xff, RACH_RESERVED },	       { 0x78, 0xf8, RACH_ONE_PHASE },
	{ 0x70, 0xf8, RACH_SINGLE_BLOCK },     { 0x00, 0xf0, RACH_LOCATION_UPDATING },
	{ 0x10, 0xf0, RACH_OTHER_PROCEDURE },  { 0x80, 0xe0, RACH_ANSWER_TO_PAGING },
	{ 0x20, 0xe0, RACH_ANSWER_TO_PAGING }, { 0xe0, 0xe0, RACH_ORIGINATING_CALL },
	{ 0x40, 0xe0, RACH_ORIGINATING_CALL }, { 0xa0, 0xe0, RACH_EMERGENCY_CALL },
	{ 0xc0, 0xe0, RACH_REESTABLISHMENT },  { 0x68, 0xf8, RACH_REESTABLISHMENT },
};

enum rach_cause rach_cause_of(uint8_t request)
{
	for (size_t i = 0; i < ARRAY_SIZE(rach_codes); i++)
		if ((request & rach_codes[i].mask) == rach_codes[i].bits)
			return rach_codes[i].cause;
	return RACH_RESERVED;
}

uint8_t rach_request(enum rach_cause cause, uint8_t random_bits)
{
	size_t row = 0;
	while (rach_codes[row].cause != cause)
		row++;
	uint8_t request = rach_codes[row].bits | (random_bits & ~rach_codes[row].mask);
	return rach_cause_of(request) == cause ? request : rach_codes[row].bits;
}

static unsigned encode_identity(uint8_t *out, size_t size, const struct identity *identity)
{
	struct osmo_mobile_identity mobile = { .type = GSM_MI_TYPE_TMSI, .tmsi = identity->tmsi };
	if (identity->type == IDENTITY_IMSI) {
		mobile.type = GSM_MI_TYPE_IMSI;
		OSMO_STRLCPY_ARRAY(mobile.imsi, identity->digits);
	}
	int length = identity->type == IDENTITY_NONE ? 0 : osmo_mobile_identity_encode_buf(out, size, &mobile, false);
	if (length > 0)
		return length;
	out[0] = 0xf0; /* no identity */
	return 1;
}

static struct identity decode_identity(const uint8_t *octets, unsigned length)
{
	struct identity identity = { 0 };
	struct osmo_mobile_identity mobile;
	if (length < 2 || osmo_mobile_identity_decode(&mobile, octets, length, false))
		return identity;
	if (mobile.type == GSM_MI_TYPE_TMSI) {
		identity.type = IDENTITY_TMSI;
		identity.tmsi = mobile.tmsi;
	} else if (mobile.type == GSM_MI_TYPE_IMSI) {
		identity.type = IDENTITY_IMSI;
		OSMO_STRLCPY_ARRAY(identity.digits, mobile.imsi);
	}
	return identity;
}

unsigned csn_identity(struct csn *csn, struct identity *identity, unsigned length_width)
{
	uint8_t octets[GSM48_MID_MAX_SIZE] = { 0 };
	unsigned length = csn->writing ? encode_identity(octets, sizeof(octets), identity) : 0;
	if (CSN_FIELD(csn, length, length_width) > sizeof(octets)) {
		csn->failed = true;
		return 0;
	}
	for (unsigned i = 0; i < length; i++)
		CSN_FIELD(csn, octets[i], 8);
	if (!csn->writing)
		*identity = decode_identity(octets, length);
	return length;
}

/* Returns the L2 pseudo length. */
static unsigned paging_request(struct csn *csn, struct ccch_message *message, unsigned length)
{
	csn_bits(csn, 0, 8); /* any channel; normal paging */
	unsigned first_end = 4 + csn_identity(csn, &message->identity, 8);
	for (unsigned second = first_end; second < length; second++)
		csn_bits(csn, 0, 8);
	/* P1 Rest Octets, 10.5.2.23: NLN, two priorities, group call, Packet Page Indication 1 */
	for (int option = 0; option < 3; option++)
		if (csn_high(csn, false))
			csn_bits(csn, 0, 3);
	csn->failed |= csn_high(csn, false);
	message->domain = csn_high(csn, message->domain == DOMAIN_PS) ? DOMAIN_PS : DOMAIN_CS;
	return first_end;
}

static void power_control(struct csn *csn)
{
	csn_unused_option(csn, 4); /* ALPHA */
	csn_bits(csn, 0, 5);	   /* GAMMA */
}

static void packet_uplink_assignment(struct csn *csn, struct ccch_message *message)
{
	if (!csn_bits(csn, message->kind == CCCH_UPLINK, 1)) {
		message->kind = CCCH_SINGLE_BLOCK;
		power_control(csn);
		csn_fixed(csn, 1, 2);
		CSN_FIELD(csn, message->starting_time, 16);
		return;
	}
	message->kind = CCCH_UPLINK;
	CSN_FIELD(csn, message->tfi, 5);
	csn_fixed(csn, 0, 2); /* no polling; dynamic allocation */
	CSN_FIELD(csn, message->usf, 3);
	csn_fixed(csn, 0, 1);	   /* one block per USF */
	csn_unused_option(csn, 5); /* P0, PR_MODE */
	message->coding_scheme = csn_bits(csn, message->coding_scheme - 1, 2) + 1;
	csn_fixed(csn, 1, 1); /* the same for blocks with a TLLI */
	power_control(csn);
	csn_unused_option(csn, 4);  /* timing advance index */
	csn_unused_option(csn, 16); /* starting time */
}

static void packet_downlink_assignment(struct csn *csn, struct ccch_message *message)
{
	message->kind = CCCH_DOWNLINK;
	CSN_FIELD(csn, message->tlli, 32);
	csn_fixed(csn, 1, 1);
	CSN_FIELD(csn, message->tfi, 5);
	csn_fixed(csn, 0, 1); /* acknowledged mode */
	power_control(csn);
	csn_bits(csn, 0, 1);	    /* no polling */
	csn_bits(csn, 1, 1);	    /* the timing advance is valid */
	csn_unused_option(csn, 4);  /* timing advance index */
	csn_unused_option(csn, 16); /* starting time */
	csn_unused_option(csn, 6);  /* P0, PR_MODE */
}

static void immediate_assignment(struct csn *csn, struct ccch_message *message)
{
	csn_fixed(csn, 0, 2); /* not one of two messages */
	bool downlink = csn_bits(csn, message->kind == CCCH_DOWNLINK, 1);
	bool packet = csn_bits(csn, message->kind != CCCH_SDCCH, 1);
	csn_bits(csn, 0, 4); /* normal paging */
	if (packet) {
		csn_bits(csn, 1, 5);
	} else {
		message->kind = CCCH_SDCCH;
		csn_fixed(csn, 1, 3); /* SDCCH/4 */
		CSN_FIELD(csn, message->subchannel, 2);
	}
	CSN_FIELD(csn, message->timeslot, 3);
	CSN_FIELD(csn, message->training_sequence, 3);
	csn_fixed(csn, 0, 3); /* no hopping */
	CSN_FIELD(csn, message->arfcn, 10);
	CSN_FIELD(csn, message->reference.request, 8);
	CSN_FIELD(csn, message->reference.short_fn, 16);
	CSN_FIELD(csn, message->timing_advance, 8);
	csn_fixed(csn, 0, 8); /* no mobile allocation */
	if (!packet)
		return;
	/* IA Rest Octets, 10.5.2.16: HH, then which assignment */
	for (int i = 0; i < 2; i++)
		csn->failed |= !csn_high(csn, true);
	csn_fixed(csn, downlink, 2);
	(downlink ? packet_downlink_assignment : packet_uplink_assignment)(csn, message);
}

void ccch_encode(uint8_t block[GSM_MACBLOCK_LEN], const struct ccch_message *message)
{
	struct ccch_message fields = *message;
	struct csn csn = csn_writer(block + 3, GSM_MACBLOCK_LEN - 3);
	block[1] = GSM48_PDISC_RR;
	if (message->kind == CCCH_PAGE) {
		block[0] = PSEUDO_LENGTH(paging_request(&csn, &fields, 0));
		block[2] = GSM48_MT_RR_PAG_REQ_1;
	} else {
		block[0] = PSEUDO_LENGTH(ASSIGNMENT_LENGTH);
		block[2] = GSM48_MT_RR_IMM_ASS;
		immediate_assignment(&csn, &fields);
	}
}

bool ccch_decode(struct ccch_message *message, const uint8_t block[GSM_MACBLOCK_LEN])
{
	struct csn csn = csn_reader(block + 3, GSM_MACBLOCK_LEN - 3);
	*message = (struct ccch_message){ .kind = CCCH_PAGE };
	if (block[1] != GSM48_PDISC_RR)
		return false;
	if (block[2] == GSM48_MT_RR_PAG_REQ_1)
		paging_request(&csn, message, block[0] >> 2);
	else if (block[2] == GSM48_MT_RR_IMM_ASS)
		immediate_assignment(&csn, message);
	else
		return false;
	return !csn.failed;
}

bool ccch_is_paging_block(const struct gsm48_control_channel_descr *channels, const char *imsi, uint32_t fn)
{
	static const uint8_t block_starts[] = { 6, 12, 16 };
	struct gsm48_control_channel_descr copy = *channels;
	if (copy.ccch_conf != RSL_BCCH_CCCH_CONF_1_C || copy.bs_ag_blks_res >= ARRAY_SIZE(block_starts))
		return false;
	unsigned blocks = gsm0502_get_n_pag_blocks(&copy);
	unsigned group = gsm0502_calc_paging_group(&copy, strtoull(imsi, NULL, 10));
	return fn / 51 % (copy.bs_pa_mfrms + 2) == group / blocks &&
	       fn % 51 == block_starts[copy.bs_ag_blks_res + group % blocks];
}
