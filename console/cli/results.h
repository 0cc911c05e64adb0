/* The verdict lines and the summary that `run` and `replay` print on standard output. */
#pragma once

#include "console/campaign/tally.h"

struct results {
	struct tally tally;
	int output_failure; /* an errno */
};

/* The line of an EV_VERDICT. */
void results_print(struct results *results, const struct event *verdict);
/* Says so on standard error, and counts it as an error. */
void results_complain(struct results *results, const struct error *error);
/* Prints the summary. */
enum exit_status results_finish(struct results *results);
