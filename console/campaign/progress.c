#include "console/campaign/progress.h"

#include "console/ladder/time_text.h"
#include "stack/core/clock.h"

struct progress_text progress_text(const struct progress *progress)
{
	struct progress_text out;
	struct osmo_strbuf line = { .buf = out.text, .len = sizeof(out.text) };
	OSMO_STRBUF_PRINTF(line, "%zu of %zu done", progress->done, progress->total);
	const char *separator = ": ";
	for (enum verdict verdict = VERDICT_PASS; verdict < VERDICT_COUNT; verdict++) {
		if (!progress->verdicts[verdict])
			continue;
		OSMO_STRBUF_PRINTF(line, "%s%zu %s", separator, progress->verdicts[verdict], verdict_word(verdict));
		separator = ", ";
	}

	/* A virtual clock runs as fast as the machine can, which only the cases so far can tell. */
	double pace = clock_mode() == TIME_WALL ? 1 : 1 / clock_speed();
	if (progress->is_virtual && progress->behind)
		pace = (double)progress->wall_spent / (double)progress->behind;
	struct time_text left = span_text((usec_t)((double)progress->left * pace));
	if (!progress->is_virtual)
		OSMO_STRBUF_PRINTF(line, "; about %s left", left.text);
	else if (progress->behind)
		OSMO_STRBUF_PRINTF(line, "; about %s left (%s of air time)", left.text, span_text(progress->left).text);
	else
		OSMO_STRBUF_PRINTF(line, "; %s of air time left", span_text(progress->left).text);
	return out;
}
