/* Inside the network side: the PDCH, its TBFs, and the logical links above them. */
#pragma once

#include "stack/link/um/llc.h"
#include "stack/link/um/rlc.h"
#include "stack/ss/bss/bts.h"

#define USF_COUNT RLC_USF_FREE
#define RESERVATIONS 64 /* uplink blocks around the present one; divides the number in a hyperframe */

/* An uplink block that is not handed out by USF. */
struct reservation {
	bool valid;
	uint32_t fn;
	struct channel_request request; /* for a single block, the request that it answers */
};

/* The first phase of a two-phase access, until the PACKET RESOURCE REQUEST comes. */
struct single_block {
	struct channel_request request;
	uint32_t next_offer;
	unsigned offers;
};

struct pdch {
	struct bts *bts;
	struct uplink *uplinks[USF_COUNT];
	unsigned uplink_count;
	uint8_t next_usf, last_granted, next_uplink_tfi, next_downlink_tfi;
	struct llist_head downlinks;
	struct reservation reservations[RESERVATIONS];
	struct single_block single_blocks[MAX_WAITING_REQUESTS];
	unsigned single_block_count;
	bool page_due;
	struct rlcmac_block page;
	uint8_t idle[GSM_MACBLOCK_LEN];
};

struct poll {
	bool open;
	uint32_t fn, earlier_fn; /* where the answer is due, and where that to the previous poll was; either counts */
};

/* How far a link is with the reset that comes before its first message. */
struct link_reset {
	enum {
		RESET_DUE,
		RESET_SENT,    /* messages are held */
		RESET_OVERDUE, /* they go out, though the response has not come */
		RESET_DONE,
	} state;
	bool delivered, answered;
	struct llist_head held;
	struct osmo_timer_list timer;
};

/* One device, under all its TLLIs. */
struct logical_link {
	struct llist_head entry; /* the most recently heard is first */
	struct bts *bts;	 /* where it was last heard */
	uint32_t conn;
	uint32_t tlli; /* the last heard */
	uint8_t timing_advance;
	uint32_t tllis[4]; /* its valid TLLIs, the newest first; a foreign one in its local form */
	size_t tlli_count;
	bool has_sim; /* it has named the SIM's IMSI */
	struct llc_history history;
	struct link_reset reset;
	struct llist_head queue;
	struct uplink *uplink;
	struct downlink *downlink;
};

/* pdch.c */
struct pdch *pdch_open(struct bts *bts);
void pdch_close(struct pdch *pdch, const char *why);
enum fill pdch_fill(struct bts *bts, struct um_block *block);
void pdch_receive(struct bts *bts, const struct um_block *block);
bool pdch_assign_single_block(struct pdch *pdch, const struct channel_request *request, uint32_t fn,
			      struct ccch_message *assignment);
bool pdch_in_use(const struct pdch *pdch);
/* Makes the block at `fn` a poll. False if no uplink block is free for the answer. */
bool pdch_poll(struct pdch *pdch, struct poll *poll, uint32_t fn, struct rlcmac_block *block);
bool poll_missed(const struct pdch *pdch, const struct poll *poll, uint32_t fn);
/* Closes the poll, if `fn` is the block of its answer. */
bool poll_answered(struct poll *poll, uint32_t fn);

/* uplink.c */
bool uplink_assign_one_phase(struct pdch *pdch, const struct channel_request *request, struct ccch_message *assignment);
/* Asked for on the PDCH; the assignment goes to `address`. `access` is 0 if no CHANNEL REQUEST came before. */
void uplink_request(struct logical_link *link, struct rlcmac_address address, uint32_t access);
void uplink_reassign(struct pdch *pdch, uint8_t tfi);
void uplink_free(struct uplink *uplink);
bool uplinks_fill(struct pdch *pdch, uint32_t fn, struct rlcmac_block *block);
/* The USF that may send in the next block. */
uint8_t uplinks_grant(struct pdch *pdch);
/* The USF for an uplink block that is reserved: USF FREE, or with `late_release` that of the polled mobile. */
uint8_t uplinks_usf_of_poll(const struct pdch *pdch, uint32_t fn);
void uplinks_receive_data(struct pdch *pdch, const struct um_block *block, const struct rlcmac_block *decoded);
bool uplinks_receive_control_ack(struct pdch *pdch, uint32_t fn, uint32_t tlli);
/* Whether its mobile can be reached on the PACCH of this TBF, and if so under which TFI. */
enum pacch { PACCH_OPEN, PACCH_CHANGING, PACCH_GONE };
enum pacch uplink_pacch(const struct uplink *uplink, uint8_t *tfi);

/* downlink.c */
/* The link's queue has grown. */
void downlink_wake(struct logical_link *link);
/* The mobile has come by the RACH, so it has no downlink TBF any more. */
void downlink_restart(struct logical_link *link);
/* Fails the link's queue. */
void downlink_abandon(struct logical_link *link, const char *why);
bool downlink_needs_assignment(const struct logical_link *link);
bool downlinks_fill(struct pdch *pdch, uint32_t fn, struct rlcmac_block *block);
/* Attempts alternate between any CCCH block and the paging group, as the mobile may be in DRX or not. */
bool downlinks_assign_on_ccch(struct pdch *pdch, uint32_t fn, bool in_paging_group, struct ccch_message *assignment);
void downlinks_receive_ack(struct pdch *pdch, const struct rlcmac_block *decoded);
void downlinks_receive_control_ack(struct pdch *pdch, uint32_t fn, uint32_t tlli);

/* tracing.c */
void tracing_llc_frame(const struct logical_link *link, usec_t air, enum direction direction, struct bytes frame);

/* reset.c */
void reset_init(struct logical_link *link);
/* A message is about to be queued. Begins the reset if it is due, and gives the queue that the message belongs in. */
struct llist_head *reset_before_message(struct logical_link *link);
/* The link's queue has been acknowledged to its end. */
void reset_delivered(struct logical_link *link);
/* For each frame from the device. True if it is the response. */
bool reset_hear(struct logical_link *link, const struct llc_frame *frame);
bool reset_awaits_response(const struct logical_link *link);
/* Fails the messages that are held. */
void reset_abandon(struct logical_link *link, const char *why);

/* links.c */
/* Queues a frame that no command asked for. */
void link_send_frame(struct logical_link *link, const struct llc_frame *frame);
/* Takes `count` values of N(U), and gives the first. */
uint16_t links_take_sequence(struct bss *bss, unsigned count);
/* The link of a mobile that has just come by the RACH; a new one if the TLLI is unknown. */
struct logical_link *link_arrives(struct bts *bts, uint32_t tlli, uint8_t timing_advance);
void link_heard_as(struct logical_link *link, uint32_t tlli);
void link_receive(struct logical_link *link, struct bytes octets, uint32_t access, usec_t air);
/* The last block of a frame is on the air for the first time. */
void link_report_sent(const struct logical_link *link, const struct outgoing *outgoing);
/* COMMAND_SEND and COMMAND_RELEASE. False if there is no such link. */
bool links_execute(struct bss *bss, const struct command *command);
void links_forget_cell(struct bts *bts, const char *why);
