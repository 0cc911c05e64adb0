/* An access stratum with no radio: it keeps what the reference device sends, and reports it delivered a moment later.
 */
#pragma once

#include "stack/core/clock.h"
#include "stack/core/rat.h"
#include "stack/core/ue_access.h"

#define FAKE_QUEUE 64
#define FAKE_CELLS 8

struct fake_uplink {
	usec_t at;
	enum domain domain;
	enum ue_cause cause;
	struct ue_identities identities;
	uint8_t octets[256];
	size_t length;
};

struct fake_access {
	struct coverage coverage; /* one device may join it */
	struct ue_access access;
	bool on;
	bool deaf;	  /* the network hears nothing: deliveries fail */
	struct cell cell; /* the serving one */
	bool selects;	  /* among `offered`, while it has no connection */
	struct cell offered[FAKE_CELLS];
	bool connected[DOMAIN_PS + 1];
	struct ue_identities identities;
	unsigned aborts;
	struct fake_uplink queue[FAKE_QUEUE]; /* the oldest first; what does not fit is dropped */
	size_t count;
	unsigned unreported[DOMAIN_PS + 1];
	struct osmo_timer_list delivery, search;
};

void fake_access_init(struct fake_access *fake, enum rat rat);
void fake_access_close(struct fake_access *fake);
/* The device finds the cell at once if it is on, and else soon after it is switched on. */
void fake_access_broadcast(struct fake_access *fake, const struct cell *cell);
/* Sets one of several cells, among which it selects a moment later. */
void fake_access_offer(struct fake_access *fake, const struct cell *cell);
void fake_access_release(struct fake_access *fake, enum domain domain);
bool fake_access_take(struct fake_access *fake, struct fake_uplink *uplink);
