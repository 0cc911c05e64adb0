/* Messages for the tests of the layer-3 codec: made up by seed, or from the vectors. */
#pragma once

#include "stack/codec/nas/nas.h"
#include "stack/core/random.h"

#include <stdio.h>

/* Sets every mandatory field, and so many per cent of the optional ones, to a valid value. */
void nas_sample(struct nas_message *message, const struct nas_message_def *def, struct random *random,
		uint32_t percent);

/* The octets of a hex string, good until eight more calls. */
struct bytes from_hex(const char *hex);
/* The reverse, good until the next call. */
const char *to_hex(const uint8_t *octets, size_t length);

/* Opens a file of $SSCON_VECTORS past its heading. NULL, after saying so, if it is not there. */
FILE *open_vectors(const char *name);

/* For the fuzzers: decodes in both directions and makes every text form. Aborts unless a message that decodes reads
 * the same after it is encoded again, and each value's text form is taken back as it is. */
void nas_exercise(struct bytes octets);
