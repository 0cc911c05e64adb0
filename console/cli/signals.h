/* Signals, delivered in the loop. Nothing is blocked or ignored, so the programs that sscon starts inherit nothing. */
#pragma once

#include "stack/core/types.h"

/* Those that end a program, and SIGWINCH and SIGCONT. `handle` may be NULL. */
bool signals_open(void (*handle)(int number), struct error *error);
void signals_close(void);
/* The last one delivered of those that end a program, or 0. */
int signals_stopped_by(void);
/* Waits, with the clock standing still, until poll() has one of `events` for `fd` (true) or a signal has been
 * handled (false). */
bool signals_wait_for(int fd, short events);
/* "sscon got SIGTERM" */
const char *signal_reason(int number);
