/* Signals, delivered in the loop. Nothing is blocked or ignored, so the programs that sscon starts inherit nothing. */
#pragma once

#include "stack/core/types.h"

/* Those that end a program, and SIGWINCH and SIGCONT. */
bool signals_open(void (*handle)(int number), struct error *error);
void signals_close(void);
/* Waits, with the clock standing still, until `fd` can be read (true) or a signal has been handled (false). */
bool signals_wait_for(int fd);
/* "sscon got SIGTERM" */
const char *signal_reason(int number);
