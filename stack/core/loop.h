/* The one loop. It serves libosmocore's timers and file descriptors itself, because osmo_select_main() cannot wait on a
 * scaled or frozen clock. */
#pragma once

#include "stack/core/types.h"

/* Waits for a timer, a file descriptor or a signal, and serves what is ready. */
void loop_once(void);
/* Runs the loop until the clock has moved on by `duration`. */
void loop_for(usec_t duration);
