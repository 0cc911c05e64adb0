/* The bench behind a live SS: the networks, the MMI, the authentication centre and perhaps the built-in device. */
#pragma once

#include "stack/core/config.h"

/* Sets up the bench that `config` describes, and opens the SS on it. The caller has started the clock, and `config`
 * outlives the bench. */
bool bench_open(const struct config *config, struct error *error);
/* Closes the SS too. It does no harm if none is open. */
void bench_close(void);
/* Fails for an outside device. */
bool bench_set_fault(const char *name, bool on, struct error *error);
