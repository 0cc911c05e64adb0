/* For readers of logs and captures. What came over the air is never to be cut. */
#pragma once

#include "stack/core/types.h"

/* How many octets at the end are the padding that Qualcomm's logs put behind an uplink EMM or ESM message: six zeros
 * behind a message that is complete and well-formed without them. Else 0. */
size_t nas_log_padding(struct bytes octets, enum direction direction);
