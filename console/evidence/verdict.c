#include "console/evidence/verdict.h"

#include <osmocom/core/talloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char *const words[VERDICT_COUNT] = {
	[VERDICT_NONE] = "unfinished", [VERDICT_PASS] = "PASS",		 [VERDICT_FAIL] = "FAIL",
	[VERDICT_INCONC] = "INCONC",   [VERDICT_NOT_APPLICABLE] = "N/A",
};

const char *verdict_word(enum verdict verdict)
{
	return words[verdict];
}

enum verdict verdict_of(const struct event *event)
{
	for (enum verdict verdict = VERDICT_PASS; event && event->value && verdict < VERDICT_COUNT; verdict++)
		if (!strcmp(event->value, words[verdict]))
			return verdict;
	return VERDICT_NONE;
}

void verdict_withhold(struct event **verdict, const char *format, ...)
{
	char why[1024];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(why, sizeof(why), format, arguments);
	va_end(arguments);

	struct event *old = *verdict, changed = *old;
	changed.value = verdict_word(VERDICT_INCONC);
	changed.text = why;
	*verdict = event_copy(talloc_parent(old), &changed);
	talloc_free(old);
}

void verdict_lose_evidence(struct event **verdict, const char *lost)
{
	if (verdict_of(*verdict) == VERDICT_PASS)
		verdict_withhold(verdict, "evidence was lost: %s", lost);
}
