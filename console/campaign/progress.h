/* How far a queue of cases has come, in the words that every front end shows. */
#pragma once

#include "console/evidence/verdict.h"

struct progress {
	size_t total, done;
	size_t verdicts[VERDICT_COUNT];
	/* By the durations that the cases state, on sscon's clock. */
	usec_t behind, left;
	usec_t wall_spent; /* since they were queued */
	bool is_virtual;   /* the clock jumps all the way, and not just through preambles */
};

/* "2 of 40 done: 1 PASS, 1 FAIL; about 1 h 05 min left" */
struct progress_text {
	char text[160];
};
struct progress_text progress_text(const struct progress *progress);
