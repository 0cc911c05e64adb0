/* The rows that the key ue.show_states adds to the ladder. They are remarks, which no case hears. */
#pragma once

#include "stack/core/config.h"

void ue_log(const struct config *config, const char *format, ...) PRINTF_LIKE(2);
/* Nothing, if the two are the same. */
void ue_log_transition(const struct config *config, const char *from, const char *to);
