/* While all its users are idle, the in-process radio carries the BCCH alone: the other blocks are fillers then, which
 * change nothing. For any other radio these calls do nothing. */
#pragma once

#include "stack/link/radio/radio.h"

/* `is_idle` gets the radio's user. The network side is idle if it has only fillers to send, and a mobile if it would
 * neither heed a filler nor send. A radio with a user that has not called this never dozes. */
void um_may_doze(struct um_radio *radio, bool (*is_idle)(const void *user));
/* To be called before the user ceases to be idle, unless a block is the reason. The fillers that would be on the air by
 * now are put there, so that all goes on as if the radio had not dozed. */
void um_wake(struct um_radio *radio);
