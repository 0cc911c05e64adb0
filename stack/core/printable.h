/* Text that nobody vouches for. */
#pragma once

#include "stack/core/types.h"

/* Copies `text` so that it is one line that no terminal obeys: control characters (C0, DEL, C1, bidirectional
 * overrides) and bytes that are not UTF-8 become \xNN. Cuts between characters. Returns `out`. */
const char *text_printable(char *out, size_t size, const char *text);
