/* Inside the RLC/MAC codec. */
#pragma once

#include "stack/codec/um/rlcmac.h"

/* Reads or writes a control message, from its type on. */
void rlcmac_control(struct csn *csn, enum direction direction, struct rlcmac_block *block);
