/* Inside the network side: its cells, and their BCCH, CCCH and SDCCHs. All is driven by the radio's frames. */
#pragma once

#include "stack/codec/um/ccch.h"
#include "stack/codec/um/frame_number.h"
#include "stack/codec/um/sysinfo.h"
#include "stack/core/clock.h"
#include "stack/ss/bss/bss.h"

#define SDCCH_COUNT 4
#define MAX_WAITING_REQUESTS 8

/* A CHANNEL REQUEST that was heard. */
struct channel_request {
	uint32_t access;
	struct request_reference reference;
	uint8_t timing_advance;
	uint32_t fn;
};

/* One cell. */
struct bts {
	struct bss *bss;
	struct cell cell;
	int arfcn; /* or CONFIG_NO_ARFCN */
	uint8_t sysinfo[SI_COUNT][GSM_MACBLOCK_LEN];
	uint8_t change_mark;
	bool traced[SI_COUNT];
	struct sysinfo broadcast; /* as a mobile reads it */
	struct channel_request requests[MAX_WAITING_REQUESTS];
	size_t request_count;
	struct connection *connections[SDCCH_COUNT];
	struct pdch *pdch; /* while it is on with GPRS */
};

struct bss {
	struct network network;
	const struct config *config;
	struct um_radio *radio;
	bool on_air, link_broken;
	uint32_t fn;
	int32_t uplink_timeout; /* frames from the start of an uplink block until it counts as missed */
	usec_t t3192;
	/* virtphy does not confirm uplink blocks, so its mobile holds a released TBF until T3180 ends, deaf to the CCCH
	 * and unable to ask for another, unless it can ask in answer to the final ack (44.060 9.3.2.4.2). */
	bool late_release;
	/* trxcon asks its mobile for an uplink block too late, unless an idle frame comes before the block. */
	bool sparse_uplink;
	usec_t last_heard; /* when any uplink block last came, from any mobile */
	usec_t last_dedicated;
	uint8_t empty_page[GSM_MACBLOCK_LEN];
	struct bts cells[GSM_CELL_COUNT];
	struct llist_head cell_commands, pages, links;
	struct osmo_timer_list cell_timer;
	uint8_t next_subchannel;
	struct {
		uint8_t offset;
		bool ended_at_zero;
	} traced_links[SDCCH_COUNT];
	uint16_t llc_sequence;
	bool outside_devices; /* which may have been on before this process was */
	bool sim_is_reset;    /* the LLC of the device with the SIM's IMSI */
};

/* A layer-3 message or an LLC frame that waits to go down. */
struct outgoing {
	struct llist_head entry;
	uint32_t ticket; /* 0 if no command asked for it */
	bool reported;
	usec_t air; /* of its latest transmission */
	size_t length;
	uint8_t data[];
};

/* bss.c */
usec_t bts_air_time(const struct bts *bts, uint32_t fn);
uint8_t bts_training_sequence(const struct bts *bts);
/* Adds the radio access and the cell. */
void bts_report(const struct bts *bts, struct event event);
void bts_report_unreadable(const struct bts *bts, const struct um_block *block, const char *name, const char *why);

/* tracing.c */
void tracing_new_connection(struct bss *bss, uint8_t subchannel);
void tracing_block(const struct bts *bts, enum direction direction, const struct um_block *block);

/* outgoing.c. NULL, and the ticket has failed, if the queue is full. */
struct outgoing *outgoing_add(void *context, struct llist_head *queue, uint32_t ticket, struct bytes octets);
struct outgoing *outgoing_first(struct llist_head *queue);
void outgoing_delivered(struct outgoing *outgoing);
void outgoing_fail_all(struct llist_head *queue, const char *why);

/* Each *_fill() writes the downlink block whose frame, ARFCN and channel are set. */
enum fill { FILL_NOTHING, FILL_IDLE, FILL_TRACED };

/* common.c */
enum fill bcch_fill(struct bts *bts, struct um_block *block);
enum fill ccch_fill(struct bts *bts, struct um_block *block);
void rach_receive(struct bts *bts, const struct um_block *block);

/* paging.c */
void paging_start(struct bss *bss, const struct command *command);
/* For a block of the SIM's paging group. */
bool paging_fill(struct bts *bts, struct um_block *block);
/* The radio knows what became of the page that was sent. */
void paging_confirm(struct bss *bss, const char *doubt);
void paging_forget_cell(struct bts *bts, const char *why);

/* sdcch.c */
bool sdcch_assign(struct bts *bts, const struct channel_request *request, struct ccch_message *assignment);
enum fill sdcch_fill(struct bts *bts, struct um_block *block);
enum fill sacch_fill(struct bts *bts, struct um_block *block);
void sdcch_receive(struct bts *bts, const struct um_block *block);
void sacch_receive(struct bts *bts, const struct um_block *block);
/* COMMAND_SEND and COMMAND_RELEASE. False if the connection is not one of this cell's. */
bool sdcch_execute(struct bts *bts, const struct command *command);
bool sdcch_in_use(const struct bts *bts);
void sdcch_drop_all(struct bts *bts, const char *why);
