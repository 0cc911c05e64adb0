/* Verdicts, their lines on standard output, and what they add up to. */
#pragma once

#include "console/cli/output.h"
#include "stack/core/event.h"

enum verdict { VERDICT_NONE, VERDICT_PASS, VERDICT_FAIL, VERDICT_INCONC, VERDICT_NOT_APPLICABLE, VERDICT_COUNT };

/* The word of VERDICT_NONE is "unfinished". */
const char *verdict_word(enum verdict verdict);
/* Of an EV_VERDICT; VERDICT_NONE for NULL. */
enum verdict verdict_of(const struct event *event);
/* Replaces an EV_VERDICT, a talloc chunk, by an INCONC with this reason. */
void verdict_withhold(struct event **verdict, const char *format, ...) PRINTF_LIKE(2);
/* A PASS does not stand without its evidence. `lost` says what went wrong. */
void verdict_lose_evidence(struct event **verdict, const char *lost);

struct tally {
	size_t verdicts[VERDICT_COUNT]; /* VERDICT_NONE counts the cases that were not run */
	size_t passed_earlier;
	bool trouble;	    /* has been complained of */
	int output_failure; /* an errno */
};

/* Counts an EV_VERDICT and prints its line. */
void tally_print(struct tally *tally, const struct event *verdict);
void tally_complain(struct tally *tally, const struct error *error);
/* Prints the summary. */
enum exit_status tally_finish(struct tally *tally);
