#pragma once

#include "stack/core/types.h"

/* Reads hex as logs and Wireshark print it: run together, or with spaces, colons, commas, 0x or \x, or as a dump with
 * offsets and a text column. Where it cannot be sure, it refuses. */
bool hex_parse(const char *text, uint8_t *out, size_t size, size_t *length, struct error *error);
