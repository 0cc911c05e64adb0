/* An inspection as people read it: a ladder and the procedures of each device, then the findings and the totals. */
#pragma once

#include "console/inspect/inspection.h"

struct ladders_reader {
	void (*show)(void *context, const struct row *row);
	void *context;
	bool is_live; /* it gets each row as it comes, under a heading wherever the device changes */
};

/* A talloc child of `context`. */
struct inspection_sink *ladders_create(void *context, struct ladders_reader reader);

/* A row as a line, which is not yet safe to print. Returns `out`. */
const char *ladders_line(char *out, size_t size, const struct row *row);
