#include "console/cli/results.h"

#include "console/ladder/event_text.h"
#include "stack/core/printable.h"

#include <errno.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

static void print_line(struct results *results, const char *line)
{
	char printable[8192];
	status_line_set("");
	if (puts(text_printable(printable, sizeof(printable), line)) == EOF || fflush(stdout) == EOF)
		results->output_failure = errno;
}

void results_print(struct results *results, const struct event *verdict)
{
	const char *text = or_empty(verdict->text);
	char *line = talloc_asprintf(NULL, "%s %s%s%s", verdict->name, verdict_word(verdict->verdict), *text ? " " : "",
				     text);
	print_line(results, line);
	talloc_free(line);
}

void results_complain(struct results *results, const struct error *error)
{
	complain("%s", error->text);
	results->tally.error = true;
}

static void print_summary(struct results *results)
{
	const struct tally *tally = &results->tally;
	const struct {
		size_t count;
		const char *words;
	} parts[] = {
		{ tally->verdicts[VERDICT_PASS], "passed" },
		{ tally->verdicts[VERDICT_FAIL], "failed" },
		{ tally->verdicts[VERDICT_INCONC], "inconclusive" },
		{ tally->verdicts[VERDICT_NOT_APPLICABLE], "not applicable" },
		{ tally->verdicts[VERDICT_NONE], "not run" },
		{ tally->passed_earlier, "passed earlier" },
	};
	size_t total = 0;
	char *counts = talloc_strdup(NULL, "");
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		total += parts[i].count;
		if (parts[i].count)
			counts = talloc_asprintf_append(counts, ", %zu %s", parts[i].count, parts[i].words);
	}
	if (total)
		print_line(results, talloc_asprintf(counts, "%zu case%s:%s", total, total == 1 ? "" : "s", counts + 1));
	talloc_free(counts);
}

enum exit_status results_finish(struct results *results)
{
	print_summary(results);
	if (results->output_failure) {
		clearerr(stdout); /* or main() would say it again, without the cause */
		complain("cannot write to standard output: %s", strerror(results->output_failure));
		results->tally.error = true;
	}
	return tally_status(&results->tally);
}
