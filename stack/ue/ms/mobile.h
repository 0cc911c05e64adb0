/* Inside the mobile. Its timing comes from the downlink blocks of the serving cell: each is first heard, then the NAS
 * is told what that meant, and then the mobile decides what to send after it. */
#pragma once

#include "stack/codec/um/ccch.h"
#include "stack/codec/um/frame_number.h"
#include "stack/codec/um/sysinfo.h"
#include "stack/core/clock.h"
#include "stack/core/random.h"
#include "stack/ue/ms/ms.h"

#include <osmocom/core/linuxlist.h>

#define MAX_CARRIERS 8
#define REMEMBERED_REQUESTS 3 /* 44.018 3.3.1.1.3.1 */

struct carrier {
	bool present;
	uint16_t arfcn;
	usec_t last_heard;
	uint8_t si3[GSM_MACBLOCK_LEN], si13[GSM_MACBLOCK_LEN];
	bool has_si3, has_si13;
	bool known; /* `info` holds all of one reading */
	struct sysinfo info;
};

/* What waits to go up: a layer-3 message for CS, an LLC frame for PS. */
struct queued_message {
	struct llist_head entry;
	enum domain domain;
	enum ue_cause cause;
	bool from_nas;
	uint32_t tlli;
	size_t length;
	uint8_t data[];
};

struct random_access {
	enum domain domain;
	enum rach_cause cause;
	unsigned sent;
	uint32_t next_slot;
	usec_t deadline; /* after the last request */
	struct request_reference requests[REMEMBERED_REQUESTS];
};

struct ms {
	struct ue_access access;
	const struct config *config;
	struct um_radio *radio;
	struct random random, loss;
	enum ms_mode { MS_OFF, MS_IDLE, MS_ACCESSING, MS_DEDICATED, MS_PACKET } mode;
	struct ue_identities identities;

	struct carrier carriers[MAX_CARRIERS];
	struct carrier *serving;
	struct osmo_timer_list selection_timer;
	usec_t non_drx_until;
	uint8_t empty_page[GSM_MACBLOCK_LEN];

	struct llist_head queue;
	struct llist_head notices;
	struct osmo_timer_list notice_timer;

	struct random_access random_access;
	struct dedicated *dedicated; /* in MS_DEDICATED */
	struct transfer *transfer;   /* in MS_PACKET */
	unsigned packet_failures;
	struct ms_llc *llc;
};

/* ms.c */
struct queued_message *ms_enqueue(struct ms *ms, const struct queued_message *head, struct bytes octets);
struct queued_message *ms_first_queued(struct ms *ms, enum domain domain);
void ms_finish(struct ms *ms, struct queued_message *message, bool delivered);
void ms_fail_queued(struct ms *ms, enum domain domain);
/* Leaves whatever channel it is on, without signalling. */
void ms_go_idle(struct ms *ms);
void ms_transmit(struct ms *ms, struct um_block *block);

/* notices.c: calls up wait until the access stratum is in a state in which the NAS may call down. */
enum notice_kind { NOTICE_CAMPED, NOTICE_RECEIVED, NOTICE_PAGED, NOTICE_SENT, NOTICE_RELEASED };
struct notice {
	struct llist_head entry;
	enum notice_kind kind;
	enum domain domain;
	struct cell cell;
	struct identity identity;
	bool delivered;
	uint32_t tlli;
	struct bytes message;
};
void notices_init(struct ms *ms);
void notices_add(struct ms *ms, struct notice notice);
void notices_deliver(struct ms *ms);
/* The `sent` and `released` of one domain, or with DOMAIN_NONE everything. */
void notices_drop(struct ms *ms, enum domain domain);

/* selection.c */
void selection_start(struct ms *ms);
void selection_stop(struct ms *ms);
void selection_hear(struct ms *ms, const struct um_block *block);

/* idle.c: MS_IDLE and MS_ACCESSING */
void idle_hear(struct ms *ms, const struct um_block *block);
void idle_act(struct ms *ms, const struct um_block *block);

/* dedicated.c */
void dedicated_start(struct ms *ms, const struct ccch_message *assignment);
void dedicated_hear(struct ms *ms, const struct um_block *block);
void dedicated_act(struct ms *ms, const struct um_block *block);
void dedicated_abort(struct ms *ms);
/* Ends a connection, or the wish for one, and tells the NAS. */
void dedicated_end(struct ms *ms);

/* transfer.c */
void transfer_start(struct ms *ms, uint32_t fn, const struct ccch_message *assignment);
void transfer_hear(struct ms *ms, const struct um_block *block);
void transfer_act(struct ms *ms, const struct um_block *block);
void transfer_abort_uplink(struct ms *ms);
/* The TLLI for which the downlink TBF was assigned. */
uint32_t transfer_downlink_tlli(const struct ms *ms);

/* llc_entity.c */
struct ms_llc *ms_llc_create(struct ms *ms);
/* False if there is no room for it. */
bool ms_llc_send(struct ms *ms, enum ue_cause cause, struct bytes message);
/* For rlc_receive(), with the mobile as its context. */
void ms_llc_receive(void *context, struct bytes octets);
/* Before `identities` replaces the mobile's own. */
void ms_llc_assign(struct ms *ms, const struct ue_identities *identities);
uint32_t ms_llc_tlli(const struct ms *ms);
bool ms_llc_answers_to(const struct ms *ms, uint32_t tlli);
/* Queues the frames that the manners add to an attach. */
void ms_llc_add_manners(struct ms *ms);
