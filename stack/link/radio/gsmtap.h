/* Radio blocks as GSMTAP, for the trace and for virtual Um. */
#pragma once

#include "stack/link/radio/radio.h"

#include <osmocom/core/gsmtap.h>

void gsmtap_header_of(struct gsmtap_hdr *header, enum direction direction, const struct um_block *block);
/* False unless the datagram is a whole block of one of our channels, sent in this direction. */
bool gsmtap_read_block(struct bytes datagram, enum direction direction, struct um_block *block);
