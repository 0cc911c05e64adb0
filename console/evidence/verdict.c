#include "console/evidence/verdict.h"

#include "console/ladder/event_text.h"
#include "stack/core/text.h"

#include <errno.h>
#include <osmocom/core/talloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const struct {
	const char *word, *counted;
} words[VERDICT_COUNT] = {
	[VERDICT_NONE] = { "unfinished", "not run" },
	[VERDICT_PASS] = { "PASS", "passed" },
	[VERDICT_FAIL] = { "FAIL", "failed" },
	[VERDICT_INCONC] = { "INCONC", "inconclusive" },
	[VERDICT_NOT_APPLICABLE] = { "N/A", "not applicable" },
};

const char *verdict_word(enum verdict verdict)
{
	return words[verdict].word;
}

enum verdict verdict_of(const struct event *event)
{
	for (enum verdict verdict = VERDICT_PASS; event && event->value && verdict < VERDICT_COUNT; verdict++)
		if (!strcmp(event->value, words[verdict].word))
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

static void print_line(struct tally *tally, const char *line)
{
	char printable[8192];
	if (puts(text_printable(printable, sizeof(printable), line)) == EOF || fflush(stdout) == EOF)
		tally->output_failure = errno;
}

void tally_print(struct tally *tally, const struct event *verdict)
{
	const char *text = or_empty(verdict->text);
	char *line = talloc_asprintf(NULL, "%s %s%s%s", verdict->name, verdict->value, *text ? " " : "", text);
	tally->verdicts[verdict_of(verdict)]++;
	print_line(tally, line);
	talloc_free(line);
}

void tally_complain(struct tally *tally, const struct error *error)
{
	complain("%s", error->text);
	tally->trouble = true;
}

static void print_summary(struct tally *tally)
{
	size_t total = tally->passed_earlier;
	char *counts = talloc_strdup(NULL, "");
	for (size_t i = 1; i <= VERDICT_COUNT; i++) {
		enum verdict verdict = i % VERDICT_COUNT; /* those not run come last */
		size_t count = tally->verdicts[verdict];
		total += count;
		if (count)
			counts = talloc_asprintf_append(counts, ", %zu %s", count, words[verdict].counted);
	}
	if (tally->passed_earlier)
		counts = talloc_asprintf_append(counts, ", %zu passed earlier", tally->passed_earlier);
	if (total)
		print_line(tally, talloc_asprintf(counts, "%zu case%s:%s", total, total == 1 ? "" : "s", counts + 1));
	talloc_free(counts);
}

enum exit_status tally_finish(struct tally *tally)
{
	print_summary(tally);
	if (tally->output_failure) {
		clearerr(stdout); /* said here, with its cause */
		return complain("cannot write to standard output: %s", strerror(tally->output_failure));
	}
	if (tally->trouble)
		return EXIT_USAGE;
	if (tally->verdicts[VERDICT_FAIL])
		return EXIT_FAIL;
	return tally->verdicts[VERDICT_INCONC] || tally->verdicts[VERDICT_NONE] ? EXIT_INCONC : EXIT_PASS;
}
