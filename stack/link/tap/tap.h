/* Iuh does not carry the RRC establishment cause, so the SS hears the RRC CONNECTION REQUEST in GSMTAP, as tools that
 * read a phone's diagnostic port write it. */
#pragma once

#include "stack/link/backhaul.h"

/* Takes one datagram, and reports what it holds for `cell`. */
void tap_receive(char cell, struct bytes datagram);

/* On UDP, for as long as `network` lives. */
bool tap_listen(struct network *network, const struct config *config, struct error *error);
/* The built-in Node B feeds the tap: directly, or over UDP from a process of its own. */
void tap_feed(struct air *air);
bool tap_feed_over_udp(struct air *air, const struct config *config, struct error *error);
