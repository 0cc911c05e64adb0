/* What a campaign came to, and the exit status that follows from it. */
#pragma once

#include "console/cli/output.h"
#include "console/evidence/verdict.h"

struct tally {
	size_t verdicts[VERDICT_COUNT]; /* VERDICT_NONE counts the cases that were not run */
	size_t passed_earlier;
	bool error;	    /* sscon could not do what its command line asked */
	bool evidence_lost; /* some of what should be in the folder is not */
	bool refused;	    /* a line of a script was not carried out */
	bool interrupted;   /* by a signal */
};

enum exit_status tally_status(const struct tally *tally);
