/* An inspection as programs read it. docs/inspect.md describes the objects. */
#pragma once

#include "console/inspect/inspection.h"

#include <jansson.h>
#include <stdio.h>

/* Each gives a talloc child of `context`. */

/* An object a line, in the order of the capture. */
struct inspection_sink *json_lines_create(void *context, FILE *out);
/* Puts the first devices, procedures, findings and doubts into the object `data`, and the totals. */
struct inspection_sink *json_digest_create(void *context, json_t *data);
