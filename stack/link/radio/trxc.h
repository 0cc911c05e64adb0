/* TRXC: the transceiver's commands and its clock indication (OsmoTRX user manual, "TRX Manager UDP socket
 * interface"). */
#pragma once

#include "stack/link/radio/udp.h"

#include <osmocom/core/timer.h>

#define TRXC_TEXT 64
#define TRXC_MAX_COMMANDS 24
#define TRXC_MAX_UNANSWERED 16

struct trxc_response {
	char name[TRXC_TEXT];
	int status;
	char arguments[TRXC_TEXT];
};

bool trxc_read_response(struct bytes datagram, struct trxc_response *response);
bool trxc_read_clock(struct bytes datagram, uint32_t *fn);

struct trxc_command {
	const struct trxc_verb *verb;
	char arguments[TRXC_TEXT / 2];
};

/* Takes the transceiver through a list of commands, one at a time. */
struct trxc {
	struct osmo_fd socket;
	uint8_t version; /* of TRXD, as agreed */
	/* The list is through (`failure` is NULL), or was given up. */
	void (*done)(struct trxc *trxc, const char *failure);

	struct trxc_command command[TRXC_MAX_COMMANDS];
	size_t count, current;
	bool sent; /* the current one */
	usec_t deadline;
	struct osmo_timer_list repeat;

	/* What has been sent and not answered, the oldest first, whether or not its list is still under way. */
	const struct trxc_verb *unanswered[TRXC_MAX_UNANSWERED];
	size_t unanswered_count;
};

/* The owner then opens and connects `socket`. */
void trxc_init(struct trxc *trxc, void (*done)(struct trxc *trxc, const char *failure));
/* Each of these replaces the list under way. `done` is never called from within them. */
void trxc_power_off(struct trxc *trxc);
void trxc_power_on(struct trxc *trxc, const struct link_config *link, uint16_t arfcn);
/* POWERON has been sent, so a clock indication is of this start and not of an earlier one. */
bool trxc_is_powering_on(const struct trxc *trxc);
void trxc_abandon(struct trxc *trxc);
/* Switches the transceiver off, waits for all its answers, and closes the socket. False if they did not come. */
bool trxc_close(struct trxc *trxc);
