/* How the loop moves the clock on. For loop.c and stall.c only. */
#pragma once

#include "stack/core/clock.h"

#define NEVER INT64_MAX

/* When it is due, or NEVER. */
usec_t clock_next_timer(void);
/* Where the wall says that the clock should be. */
usec_t clock_target(void);
usec_t clock_wall_time_until(usec_t due);

/* Fires the next timers, which are due then. */
void clock_jump_to(usec_t due);
/* Fires all that are due by `goal`. Stops short if one of them freezes the clock or changes its pace. */
void clock_advance_to(usec_t goal);

struct timeval timeval_of(usec_t time);
