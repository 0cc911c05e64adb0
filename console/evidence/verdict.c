#include "console/evidence/verdict.h"

#include <osmocom/core/talloc.h>
#include <stdarg.h>
#include <stdio.h>

const char *verdict_word(enum verdict verdict)
{
	return verdict ? get_value_string(verdict_names, verdict) : "unfinished";
}

enum verdict verdict_of(const struct event *event)
{
	return event ? event->verdict : VERDICT_NONE;
}

void verdict_withhold(struct event **verdict, const char *format, ...)
{
	char why[1024];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(why, sizeof(why), format, arguments);
	va_end(arguments);

	struct event *old = *verdict, changed = *old;
	changed.verdict = VERDICT_INCONC;
	changed.text = why;
	*verdict = event_copy(talloc_parent(old), &changed);
	talloc_free(old);
}

void verdict_lose_evidence(struct event **verdict, const char *lost)
{
	if (verdict_of(*verdict) == VERDICT_PASS)
		verdict_withhold(verdict, "evidence was lost: %s", lost);
}
