/* The text of a case file. */
#pragma once

#include "stack/core/types.h"

/* UTF-8, under the talloc context: in a comment, any other byte becomes U+FFFD. NULL, with the path and the cause, if
 * the file cannot be read or has such a byte elsewhere. */
char *case_text_read(void *context, const char *path, struct error *error);
