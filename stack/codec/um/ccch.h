/* CHANNEL REQUEST, IMMEDIATE ASSIGNMENT and PAGING REQUEST TYPE 1 (44.018 9.1.8, 9.1.18, 9.1.22). */
#pragma once

#include "stack/codec/um/csn.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>

enum rach_cause {
	RACH_LOCATION_UPDATING,
	RACH_OTHER_PROCEDURE,
	RACH_ANSWER_TO_PAGING,
	RACH_ORIGINATING_CALL,
	RACH_EMERGENCY_CALL,
	RACH_REESTABLISHMENT,
	RACH_SINGLE_BLOCK,
	RACH_ONE_PHASE,
	RACH_RESERVED,
};
extern const struct value_string rach_cause_names[];

/* In a cell that sets NECI. */
enum rach_cause rach_cause_of(uint8_t request);
uint8_t rach_request(enum rach_cause cause, uint8_t random_bits);

/* Names one CHANNEL REQUEST. */
struct request_reference {
	uint8_t request;
	uint16_t short_fn;
};

enum ccch_kind { CCCH_PAGE, CCCH_SDCCH, CCCH_UPLINK, CCCH_SINGLE_BLOCK, CCCH_DOWNLINK };

struct ccch_message {
	enum ccch_kind kind;
	/* A page; with no identity it fills the channel. */
	struct identity identity;
	enum domain domain;
	/* An assignment. */
	struct request_reference reference;
	uint16_t arfcn;
	uint8_t timeslot, training_sequence, timing_advance;
	uint8_t subchannel;
	uint8_t tfi, usf, coding_scheme;
	uint16_t starting_time; /* as fn_short() */
	uint32_t tlli;
};

void ccch_encode(uint8_t block[GSM_MACBLOCK_LEN], const struct ccch_message *message);
/* False for any other message. Of a page with two identities it gives the first. */
bool ccch_decode(struct ccch_message *message, const uint8_t block[GSM_MACBLOCK_LEN]);

/* A Mobile Identity's value, after its length in `length_width` bits. Returns that length. */
unsigned csn_identity(struct csn *csn, struct identity *identity, unsigned length_width);

/* Whether the CCCH block at `fn` is the paging block of this IMSI (45.002 6.5.2, 6.5.3). SI 13 offers no split paging
 * cycle, so this holds for GPRS too (6.5.6). Only for a CCCH that is combined with SDCCH/4. */
bool ccch_is_paging_block(const struct gsm48_control_channel_descr *channels, const char *imsi, uint32_t fn);
