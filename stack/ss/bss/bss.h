/* The network side of Um. */
#pragma once

#include "stack/core/network.h"
#include "stack/link/radio/radio.h"

/* Takes over the radio, which is of this type. */
struct network *bss_create(void *context, const struct config *config, struct um_radio *radio, enum link_type type);
