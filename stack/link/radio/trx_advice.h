/* Mistakes in the set-up of a transceiver's link that its keys alone show. */
#pragma once

#include "stack/core/config.h"

/* Emits one piece of advice for each. */
void trx_advise(const struct link_config *link);
