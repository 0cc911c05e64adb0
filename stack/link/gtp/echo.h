/* GTP-U echo, by which an eNB checks the path of its bearers. Some refuse every context once it has gone unanswered. */
#pragma once

#include "stack/core/types.h"

#define GTP_U_PORT 2152
#define GTP_ECHO_LENGTH 14 /* of the longer, the response */

/* The response to a datagram, in `out`; empty if that is no Echo Request. */
struct bytes gtp_echo_response(struct bytes datagram, uint8_t out[GTP_ECHO_LENGTH]);

/* Answers on UDP for as long as `context` lives, and drops user data. If the port cannot be had, it only advises. */
void gtp_echo_answer(void *context, const char *address, uint16_t port);

/* For the built-in eNB: sends one Echo Request, and calls `answered` when its response comes. `address` is IPv4, in
 * host order. A talloc chunk; NULL if there is no socket. */
void *gtp_echo_ask(void *context, uint32_t address, uint16_t port, void (*answered)(void *context));
