/* Writing HTML and XML so that nothing from a device or a user is ever markup. */
#pragma once

#include "stack/core/types.h"

#include <stdio.h>

/* Only `format` is markup. It knows %%, %zu, %f and %g with a precision, and %s, which is escaped for element content
 * and quoted attributes and prints nothing for NULL. */
void markup(FILE *out, const char *format, ...) PRINTF_LIKE(2);
