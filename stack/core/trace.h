/* The pcapng trace. Each packet reaches the file before the call returns. With no trace open the calls do nothing; a
 * failed write is reported once, as an EV_BENCH named "evidence". */
#pragma once

#include "stack/core/types.h"

#include <osmocom/core/gsmtap.h>

#define TRACE_SS_ADDRESS 0x7f000001
#define TRACE_DEVICE_ADDRESS 0x7f000002
#define TRACE_NS_PORT 2157 /* where Wireshark looks for Gb */
#define TRACE_NOTE_AUTHOR "sscon"

/* The note that each trace begins with from now on. */
void trace_set_heading(const char *text);
bool trace_open(const char *path, struct error *error);
/* False if anything was lost. */
bool trace_close(struct error *error);
bool trace_is_open(void);

#define TRACE_MAX_HEADER 32
/* As a UDP datagram from and to `port`, with `header` before the payload. */
void trace_udp(usec_t air, enum direction direction, uint16_t port, struct bytes header, struct bytes payload);
/* As a UDP datagram to the GSMTAP port. `header` is in network byte order. */
void trace_gsmtap(usec_t air, const struct gsmtap_hdr *header, struct bytes payload);
/* As a line of log in GSMTAP. */
void trace_note(usec_t air, const char *text);
/* As an SCTP DATA chunk, in fragments if it is long, to or from the SS's `port`. */
void trace_sctp(usec_t air, enum direction direction, uint16_t port, uint32_t ppid, struct bytes payload);
