/* UTF-8, whatever the locale. */
#pragma once

#include "stack/core/types.h"

/* The length of the character at the start of a string, or 0 if there is none (RFC 3629 clause 4). */
size_t utf8_character(const char *text, uint32_t *code);
