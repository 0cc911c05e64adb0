/* The authentication centre: the only part of the SS that sees the SIM's keys, so that a replay needs none. */
#pragma once

#include "stack/core/network.h"

/* Carries out COMMAND_VECTOR. */
struct network *auc_open(void *context, const struct config *config);
