/* How a step, a requirement and a case come out. Their words are part of journal format 1. */
#pragma once

#include <osmocom/core/utils.h>

enum step_state {
	STEP_NONE,
	STEP_RUNNING,
	STEP_OK,
	STEP_FAILED,
	STEP_INCONCLUSIVE,
	STEP_SKIPPED,
	STEP_NOT_RUN,
	STEP_STATE_COUNT
};
enum requirement_state { REQUIREMENT_NONE, REQUIREMENT_MET, REQUIREMENT_BROKEN, REQUIREMENT_NOT_OBSERVED };
enum verdict { VERDICT_NONE, VERDICT_PASS, VERDICT_FAIL, VERDICT_INCONC, VERDICT_NOT_APPLICABLE, VERDICT_COUNT };

/* The NONE of each has no word. */
extern const struct value_string step_state_names[];
extern const struct value_string requirement_state_names[];
extern const struct value_string verdict_names[];
