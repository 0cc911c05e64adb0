/* The RLC/MAC blocks of GPRS (44.060 clauses 10 and 11). */
#pragma once

#include "stack/codec/um/block.h"
#include "stack/codec/um/ccch.h"

#define RLC_MAX_PAYLOAD 50 /* CS-4 */
#define RLC_TFI_COUNT 32
#define RLC_USF_FREE 7

/* What a data block carries. */
struct rlc_data {
	uint8_t bsn;
	bool final;	   /* FBI, or a countdown of 0 */
	uint8_t countdown; /* uplink */
	bool stalled;	   /* uplink */
	bool has_tlli;	   /* uplink */
	uint32_t tlli;
	uint8_t coding_scheme; /* 1 to 4 */
	uint8_t length;
	uint8_t payload[RLC_MAX_PAYLOAD];
	uint8_t end_count;
	uint8_t ends[RLC_MAX_PAYLOAD / 2 + 1]; /* the offsets in the payload at which LLC frames end */
};

/* Ack/Nack Description: bit n of `received` is the block `next_bsn` - 1 - n. */
struct rlc_ack {
	bool final;
	uint8_t next_bsn;
	uint64_t received;
};

enum rlcmac_kind {
	RLCMAC_DUMMY,
	RLCMAC_DATA,
	RLCMAC_OTHER, /* a control message that needs no answer here */
	/* Downlink. */
	RLCMAC_UPLINK_ASSIGNMENT,
	RLCMAC_DOWNLINK_ASSIGNMENT,
	RLCMAC_UPLINK_ACK,
	RLCMAC_PAGING_REQUEST,
	/* Uplink. */
	RLCMAC_CONTROL_ACK,
	RLCMAC_DOWNLINK_ACK,
	RLCMAC_RESOURCE_REQUEST,
};

/* Whom a control message is for, or from. */
struct rlcmac_address {
	enum { BY_NOTHING, BY_UPLINK_TFI, BY_DOWNLINK_TFI, BY_TLLI, BY_REQUEST } by;
	uint32_t value;
	struct request_reference reference;
};

struct rlcmac_block {
	enum rlcmac_kind kind;
	/* The downlink's MAC header. */
	uint8_t usf;
	bool poll;
	uint8_t rrbp;

	struct rlcmac_address address; /* in an uplink ack, the winner of contention */
	uint8_t tfi;		       /* of data, of an ack, or the one that is assigned */
	struct rlc_data data;
	struct rlc_ack ack;
	bool may_request;  /* TBF_EST: the poll of a final uplink ack may be answered with a request for a new TBF */
	bool wants_uplink; /* a downlink ack with a Channel Request Description */

	/* Assignments. */
	uint8_t assigned_usf, coding_scheme, timing_advance, training_sequence;
	uint16_t arfcn;
	bool replaces_released; /* CONTROL_ACK: it is for a mobile whose T3192 runs */
	bool single_block;
	uint16_t starting_time; /* as fn_short() */

	/* A page. */
	struct identity identity;
	enum domain domain;
};

/* The octets of a data block that its payload and length indicators share. */
size_t rlcmac_room(uint8_t coding_scheme, bool has_tlli);
/* Sets the block's data and length. */
void rlcmac_encode(struct um_block *out, enum direction direction, const struct rlcmac_block *block);
bool rlcmac_decode(struct rlcmac_block *block, enum direction direction, struct bytes octets, struct error *error);
