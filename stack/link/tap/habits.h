/* What a real tap does to the requests on their way from the phone's diagnostic port. */
#pragma once

#include "stack/link/tap/tap.h"

/* Passes requests on to `tap` as ue.tap_lag, ue.tap_burst and ue.tap_loss say, while `context` lives. */
struct rrc_tap tap_with_habits(void *context, const struct config *config, struct rrc_tap tap);
