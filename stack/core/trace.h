/* The pcapng trace. Each packet reaches the file before the call returns. With no trace open the calls do nothing; a
 * failed write is reported once, as an EV_BENCH named "evidence". */
#pragma once

#include "stack/core/types.h"

#include <osmocom/core/gsmtap.h>

bool trace_open(const char *path, struct error *error);
/* False if anything was lost. */
bool trace_close(struct error *error);
bool trace_is_open(void);

#define TRACE_MAX_HEADER 32
/* As a UDP datagram from and to `port`, with `header` before the payload. */
void trace_udp(usec_t air, enum direction direction, uint16_t port, struct bytes header, struct bytes payload);
/* As a UDP datagram to the GSMTAP port. `header` is in network byte order. */
void trace_gsmtap(usec_t air, const struct gsmtap_hdr *header, struct bytes payload);
/* As an SCTP DATA chunk, in fragments if it is long, to or from the SS's `port`. */
void trace_sctp(usec_t air, enum direction direction, uint16_t port, uint32_t ppid, struct bytes payload);
