/* The reference device's access stratum on Um. */
#pragma once

#include "stack/core/ue_access.h"
#include "stack/link/radio/radio.h"

/* Takes over the radio. `number` gives each mobile on that radio its own random numbers. */
struct ue_access *ms_create(void *context, const struct config *config, struct um_radio *radio, unsigned number);
