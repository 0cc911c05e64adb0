/* The one queue of cases, with its bench, its evidence and its tally. A front end fills the queue, and calls
 * campaign_advance() between turns of the loop. */
#pragma once

#include "console/campaign/progress.h"
#include "console/campaign/tally.h"
#include "lua/runner.h"

struct campaign_setup {
	const struct config *config;
	const char *folder; /* of the evidence; with NULL none is kept, unless `at_prompt` */
	/* What is done between cases is recorded too, by default in a new state folder, and the reports follow each
	 * case. */
	bool at_prompt;
	bool guided; /* see runner_start() */
	bool quiet;
	bool is_virtual; /* see struct progress */
	usec_t gap;	 /* between a verdict and the next case */

	/* Every event but EV_VERDICT. This is inside a listener. */
	void (*heard)(const struct event *event);
	/* The verdict as it stands once its evidence is closed. `lost` says what went wrong with that, or is NULL. */
	void (*ended)(const struct event *verdict, const char *lost);
	/* These two may be NULL. A case that has passed earlier is left out. */
	bool (*passed_earlier)(const struct case_info *info);
	void (*starting)(void);
};

/* Opens the evidence and the bench. The caller has started the clock and opened the runner, which the campaign takes
 * over, even if this fails. `tally` and what `setup` points to outlive the campaign. */
bool campaign_open(const struct campaign_setup *setup, struct tally *tally, struct error *error);
/* Closes it all; a case that is still running counts as INCONC. False if the reports cannot be written. */
bool campaign_close(struct error *error);
/* Valid until campaign_close(). */
const char *campaign_folder(void);
/* The clock's reading that is time zero in the present journal. */
usec_t campaign_time_zero(void);

/* Copies the list. The campaign must not be busy. */
void campaign_queue(const struct case_info *const *cases, size_t count);
/* For the cases that start from now on, in place of the setup's `guided`. */
void campaign_guide(bool guided);
/* Ends the case that has its verdict, and starts the next when it is due. False if that cannot start: it and the rest
 * are then dropped. Not for listeners. */
bool campaign_advance(struct error *error);
/* Aborts the running case, and drops those after it. */
bool campaign_abort(const char *reason, struct error *error);
/* The campaign is about to be closed: no further case, recording or report is begun. */
void campaign_wind_down(void);

/* Is a case running, or about to? */
bool campaign_busy(void);
/* Has a case ended that campaign_advance() has yet to deal with? */
bool campaign_verdict_waits(void);
/* The one that runs or ran last, or NULL. */
const struct case_info *campaign_last_case(void);
/* Of the cases that were queued last. */
struct progress campaign_progress(void);
