/* Iuh does not carry the RRC establishment cause, so the SS hears the RRC CONNECTION REQUEST in GSMTAP, as tools that
 * read a phone's diagnostic port write it. */
#pragma once

#include "stack/core/config.h"
#include "stack/core/ue_access.h"

/* Takes one datagram, and reports what it holds for `cell`. */
void tap_receive(char cell, struct bytes datagram);

/* On UDP, for as long as `context` lives. What it hears is for the cell that `*cell` names at the time. */
bool tap_listen(void *context, const char *cell, const struct config *config, struct error *error);

/* Overhears reference devices asking for an RRC connection. */
struct rrc_tap {
	void (*request)(void *context, char cell, const struct ue_identities *identities, const char *cause);
	void *context;
};

/* The built-in Node B feeds the tap: directly, or over UDP from a process of its own. */
struct rrc_tap tap_feed(void);
bool tap_feed_over_udp(void *context, const struct config *config, struct rrc_tap *tap, struct error *error);
