/* The network side of Um on the loop radio, with mobiles under a NAS that only takes notes. */
#pragma once

#include "stack/codec/um/ccch.h"
#include "stack/core/clock.h"
#include "stack/core/network.h"
#include "stack/core/ue_access.h"
#include "stack/link/radio/radio.h"

#define UM_ARFCN 871
#define UM_PHONES 2
#define UM_NOTES 64
#define UM_RANDOM_TLLI 0x7a123456

struct um_phone {
	struct ue_access *access;
	struct um_radio *radio;
	struct ue_identities identities;
	uint16_t forbidden_lac;
	struct cell cell;
	unsigned campings, releases, delivered, undelivered, pages;
	enum domain page_domain;
	struct identity page_identity;
	struct bytes received[UM_NOTES];
	size_t received_count;
	usec_t received_at;
	struct bytes answer; /* is sent, once, on the next message */
	bool off_when_sent;
};

struct um_harness {
	struct config config;
	struct network *network;
	struct um_radio *radio; /* the network's */
	struct um_phone phones[UM_PHONES];
	struct event_listener listener;
	struct event **events;
	size_t event_count;
	uint32_t last_ticket;
};

/* Starts the clock, with no cell on and the phones off. `settings` is KEY=VALUE, ending with NULL. A talloc chunk. */
struct um_harness *um_harness_open(uint64_t seed, const char *const *settings);
/* The same with cell A on, in 001-01-1-1, and the first phone camped. */
struct um_harness *um_harness_camped(uint64_t seed, const char *const *settings);
struct cell um_cell(char name, uint16_t lac, uint8_t rac);
/* The octets live as long as the bench. */
struct bytes um_hex(struct um_harness *harness, const char *hex);

uint32_t um_start(struct um_harness *harness, struct command command);
/* Runs until the outcome, or gives NULL after a minute. */
const struct event *um_outcome(struct um_harness *harness, uint32_t ticket);
const struct event *um_execute(struct um_harness *harness, struct command command);
const struct event *um_send_down(struct um_harness *harness, uint32_t conn, struct bytes message);

void um_set_tlli(struct um_phone *phone, uint32_t tlli);
void um_send_up(struct um_phone *phone, enum domain domain, enum ue_cause cause, struct bytes message);

/* Sends a message from the first phone, and waits for it to arrive; else NULL. */
const struct event *um_exchange_up(struct um_harness *harness, enum domain domain, enum ue_cause cause,
				   const char *hex);

/* As if heard just now in cell A, without a mobile. */
void um_inject(struct um_harness *harness, enum um_channel channel, uint8_t subchannel, struct bytes octets);
/* A CHANNEL REQUEST; waits for its assignment. False if none comes. */
bool um_inject_request(struct um_harness *harness, enum rach_cause cause, struct ccch_message *assignment);
/* A one-phase access with one LLC frame, from a mobile that then falls silent. */
bool um_inject_frame(struct um_harness *harness, uint32_t tlli, struct bytes frame);
/* The octets live as long as the bench. */
struct bytes um_ui_frame(struct um_harness *harness, uint16_t sequence, const char *hex);

/* The first such event from `*from` on, which then points behind it. Runs for up to `patience`; else NULL. */
const struct event *um_await(struct um_harness *harness, size_t *from, enum event_kind kind, enum direction direction,
			     usec_t patience);
/* `name` may be NULL, and `direction` DIRECTION_NONE. */
size_t um_count(const struct um_harness *harness, enum event_kind kind, enum direction direction, const char *name);

/* Messages of our own making, in hex. */
#define UM_ATTACH_REQUEST_WITH(identity)                                                                               \
	"080102e5e0710000" identity "00f110000101"                                                                     \
	"0c1453422a804002b0b0000000"
#define UM_ATTACH_REQUEST UM_ATTACH_REQUEST_WITH("080910101032547698")
#define UM_ATTACH_ACCEPT                                                                                               \
	"080201490400f110000101"                                                                                       \
	"1805f4c0000001" /* gives P-TMSI c0000001 */
#define UM_ATTACH_COMPLETE "0803"
#define UM_ATTACH_REJECT "080411"
#define UM_DETACH_REQUEST "080509" /* power off */
#define UM_IDENTITY_REQUEST "081501"
#define UM_IDENTITY_RESPONSE "0816080910101032547698"
#define UM_LOCATION_UPDATING_REQUEST "05087000f110000133080910101032547698"
#define UM_LOCATION_UPDATING_ACCEPT "050200f1100001"
#define UM_PAGING_RESPONSE "0627070333598005f400000001"
#define UM_CLASSMARK_CHANGE "061603335980"
#define UM_SUSPENSION_REQUEST "0634c000000100f11000010100"
