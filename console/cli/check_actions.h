/* The MMI actions that the cases will ask for, and that the driver lacks. */
#pragma once

#include "stack/core/config.h"
#include "stack/core/reply.h"

/* Names the driver and the common actions that it lacks. Those that only some cases need go into a piece of advice. */
struct reply check_actions(const struct config *config, enum rat rat);
/* Whether each case on LTE begins by setting the mode. */
bool check_sets_eps_mode(const struct pics *pics);
