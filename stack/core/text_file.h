/* Text files, as editors save them. */
#pragma once

#include "stack/core/types.h"

/* Turns the content of a file that a person saved (byte-order mark, UTF-16, CRLF) into UTF-8 with LF, under the talloc
 * context. NULL, with the cause and the path, if it cannot be read or is not text. The bytes of a legacy code page
 * stay as they are, since they do no harm in a comment: the reader passes all else to text_check_utf8(). */
char *text_read_file(void *context, const char *path, struct error *error);
/* The same for content that is in memory; `path` is for the error only. */
char *text_decode(void *context, struct bytes file, const char *path, struct error *error);
/* Of the first `length` octets of a string. The error names neither the file nor the line. */
bool text_check_utf8(const char *text, size_t length, struct error *error);
