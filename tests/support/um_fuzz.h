/* For fuzz targets that put blocks on the loop radio's air while both sides of Um are at work. */
#pragma once

#include "tests/support/um_harness.h"

/* The input is records of a control octet and one block. Of the control octet, bit 0 chooses the receiver (the network
 * or the first phone), bit 1 one of the two channels, bits 2 and 3 the coding scheme or the subchannel, and the rest
 * how long the clock then runs. Frees the bench. */
void um_fuzz_blocks(struct um_harness *harness, struct bytes input, const enum um_channel channels[2]);
