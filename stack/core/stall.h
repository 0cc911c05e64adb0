/* Stalls: times in which this process did not run though a timer was due. For loop.c only. */
#pragma once

#include "stack/core/types.h"

/* When the loop is to wake, if the next timer is `due` then: sooner, where a stall must not go unnoticed. */
usec_t stall_watch_until(usec_t due);
/* Brings the clock up to the wall after a wait that should have ended at `due`. A stall is reported in TIME_WALL, and
 * cut short in TIME_PACED. */
void stall_catch_up(usec_t due);
