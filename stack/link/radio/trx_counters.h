/* Reads osmo-trx's counters from its control interface: Osmocom CTRL, in IPA frames over TCP. */
#pragma once

#include "stack/link/radio/udp.h"

enum trx_counter {
	TX_STALE_BURSTS,
	TX_UNAVAILABLE_BURSTS,
	TX_UNDERRUNS,
	TX_DROP_EVENTS,
	RX_OVERRUNS,
	RX_DROP_EVENTS,
	RX_CLIPPING,
	TRX_COUNTERS,
};
/* As osmo-trx shows them: "trx:tx_stale_bursts". */
extern const char *const trx_counter_names[TRX_COUNTERS];

enum ctrl_reply { CTRL_COUNTERS, CTRL_UNRELATED, CTRL_REFUSAL };
/* `text` is a CTRL message. A counter that it does not name is zero. */
enum ctrl_reply trx_counters_parse(struct bytes text, uint64_t values[TRX_COUNTERS]);

struct trx_counters {
	struct osmo_fd socket;
	struct msgb *partial;
	/* Ends a request. After a failure `values` is NULL and the socket is closed; it may also come unasked. */
	void (*done)(struct trx_counters *counters, const uint64_t *values, const char *failure);
};

void trx_counters_init(struct trx_counters *counters,
		       void (*done)(struct trx_counters *counters, const uint64_t *values, const char *failure));
/* Connects first, if it must. One request at a time; the caller bounds the wait. */
void trx_counters_request(struct trx_counters *counters, const struct sockaddr_in *address);
void trx_counters_close(struct trx_counters *counters);
