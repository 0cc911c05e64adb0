#include "stack/core/outcome.h"

const struct value_string step_state_names[] = {
	{ STEP_RUNNING, "running" },
	{ STEP_OK, "ok" },
	{ STEP_FAILED, "failed" },
	{ STEP_INCONCLUSIVE, "inconclusive" },
	{ STEP_SKIPPED, "skipped" },
	{ STEP_NOT_RUN, "not-run" },
	{ 0, NULL },
};

const struct value_string requirement_state_names[] = {
	{ REQUIREMENT_MET, "met" },
	{ REQUIREMENT_BROKEN, "broken" },
	{ REQUIREMENT_NOT_OBSERVED, "not observed" },
	{ 0, NULL },
};

const struct value_string verdict_names[] = {
	{ VERDICT_PASS, "PASS" },
	{ VERDICT_FAIL, "FAIL" },
	{ VERDICT_INCONC, "INCONC" },
	{ VERDICT_NOT_APPLICABLE, "N/A" },
	{ 0, NULL },
};
