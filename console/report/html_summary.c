/* report.html: the summary by group, and the clauses that were covered. */
#include "console/ladder/time_text.h"
#include "console/report/markup.h"
#include "console/report/report.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

const char *const html_verdict_classes[VERDICT_COUNT] = {
	[VERDICT_NONE] = "doubt",   [VERDICT_PASS] = "good",	       [VERDICT_FAIL] = "bad",
	[VERDICT_INCONC] = "doubt", [VERDICT_NOT_APPLICABLE] = "idle",
};

struct counts {
	size_t cases, verdicts[VERDICT_COUNT];
	usec_t air_time;
};

/* With NULL, of all groups. */
static struct counts count_runs(const struct digest *digest, const char *group)
{
	struct counts counts = { 0 };
	for (const struct run *run = digest->runs; run < digest->end; run++) {
		if (!run_counts_in(run, group))
			continue;
		counts.cases++;
		counts.verdicts[run_verdict(run)]++;
		counts.air_time += run->journal ? run->journal->duration : 0;
	}
	return counts;
}

static void write_totals(FILE *out, const struct counts *all)
{
	markup(out, "<p class=\"totals\">");
	for (enum verdict verdict = VERDICT_PASS; verdict < VERDICT_COUNT; verdict++)
		markup(out, "<span class=\"%s\"><b>%zu</b> %s</span>",
		       all->verdicts[verdict] ? html_verdict_classes[verdict] : "idle", all->verdicts[verdict],
		       verdict_word(verdict));
	if (all->verdicts[VERDICT_NONE])
		markup(out, "<span class=\"doubt\"><b>%zu</b> without a verdict</span>", all->verdicts[VERDICT_NONE]);
	markup(out, "</p>\n");
}

static void write_count(FILE *out, const struct counts *counts, enum verdict verdict)
{
	size_t count = counts->verdicts[verdict];
	markup(out, "<td class=\"count %s\">%zu</td>", count ? html_verdict_classes[verdict] : "none", count);
}

static void write_counts(FILE *out, const struct counts *counts, bool with_unfinished)
{
	markup(out, "<td class=\"count\">%zu</td>", counts->cases);
	for (enum verdict verdict = VERDICT_PASS; verdict < VERDICT_COUNT; verdict++)
		write_count(out, counts, verdict);
	if (with_unfinished)
		write_count(out, counts, VERDICT_NONE);
	markup(out, "<td class=\"time\">%s</td></tr>\n", minutes_text(counts->air_time).text);
}

void html_write_summary(FILE *out, const struct digest *digest)
{
	struct counts all = count_runs(digest, NULL);
	bool with_unfinished = all.verdicts[VERDICT_NONE];
	markup(out, "<h2>Summary</h2>\n");
	write_totals(out, &all);
	if (!all.cases)
		return;
	markup(out, "<table class=\"list groups\"><thead><tr><th>Group</th><th class=\"count\">Cases</th>");
	for (enum verdict verdict = VERDICT_PASS; verdict < VERDICT_COUNT; verdict++)
		markup(out, "<th class=\"count\">%s</th>", verdict_word(verdict));
	if (with_unfinished)
		markup(out, "<th class=\"count\">No verdict</th>");
	markup(out, "<th class=\"time\">Air time</th></tr></thead><tbody>\n");
	for (size_t i = 0; i < digest->group_count; i++) {
		struct counts counts = count_runs(digest, digest->groups[i]);
		markup(out, "<tr><td><a href=\"#group%zu\">%s</a></td>", i + 1, digest->groups[i]);
		write_counts(out, &counts, with_unfinished);
	}
	markup(out, "</tbody><tfoot><tr><td>All</td>");
	write_counts(out, &all, with_unfinished);
	markup(out, "</tfoot></table>\n<p><a href=\"#clauses\">The clauses covered</a> follow the verdicts.</p>\n");
}

/* One run that names one clause. */
struct citation {
	const char *clause; /* "24.008 4.7.3.1.4" */
	const struct run *run;
};

struct citations {
	struct citation *items;
	size_t count;
	size_t silent_runs; /* whose journals name no clause */
};

static int by_clause(const void *left, const void *right)
{
	const struct citation *one = left, *other = right;
	return strverscmp(one->clause, other->clause) ?: (one->run > other->run) - (one->run < other->run);
}

static void cite(struct citations *list, const char *clause, const struct run *run)
{
	for (size_t i = list->count; i > 0 && list->items[i - 1].run == run; i--)
		if (!strcmp(list->items[i - 1].clause, clause))
			return;
	list->items = talloc_realloc(list, list->items, struct citation, list->count + 1);
	OSMO_ASSERT(list->items);
	list->items[list->count++] = (struct citation){ clause, run };
}

static struct citations *gather_citations(const struct digest *digest)
{
	struct citations *list = talloc_zero(NULL, struct citations);
	for (const struct run *run = digest->runs; run < digest->end; run++) {
		if (!run_counts_in(run, NULL))
			continue;
		size_t before = list->count;
		char *rest = talloc_strdup(list, run->journal ? run->journal->clauses : NULL);
		for (const char *clause; (clause = strsep(&rest, ";"));)
			if (clause[strspn(clause, " ")])
				cite(list, clause + strspn(clause, " "), run);
		list->silent_runs += list->count == before;
	}
	if (list->count)
		qsort(list->items, list->count, sizeof(*list->items), by_clause);
	return list;
}

/* The citations of one clause. Only a run that decided has put it to the test. */
struct coverage_of_clause {
	const struct citation *first, *end;
	enum verdict verdict; /* FAIL if any failed, else PASS if any passed, else none */
};

static struct coverage_of_clause coverage_from(const struct citation *first, const struct citation *end)
{
	struct coverage_of_clause coverage = { first, first, VERDICT_NONE };
	for (; coverage.end < end && !strcmp(coverage.end->clause, first->clause); coverage.end++) {
		enum verdict verdict = run_verdict(coverage.end->run);
		if (verdict == VERDICT_FAIL || (verdict == VERDICT_PASS && !coverage.verdict))
			coverage.verdict = verdict;
	}
	return coverage;
}

static void write_clause(FILE *out, const struct coverage_of_clause *coverage)
{
	static const enum verdict gravest_first[] = { VERDICT_FAIL, VERDICT_INCONC, VERDICT_NONE,
						      VERDICT_NOT_APPLICABLE, VERDICT_PASS };
	markup(out, "<tr><td>%s</td><td>", coverage->first->clause);
	for (size_t i = 0; i < ARRAY_SIZE(gravest_first); i++) {
		enum verdict verdict = gravest_first[i];
		size_t count = 0;
		for (const struct citation *each = coverage->first; each < coverage->end; each++) {
			if (run_verdict(each->run) != verdict)
				continue;
			if (!count++)
				markup(out, "<div class=\"%s\"><b>%s</b> ", html_verdict_classes[verdict],
				       verdict_word(verdict));
			markup(out, "%s<a href=\"#run%zu\">%s</a>", count > 1 ? ", " : "", each->run->number,
			       run_name(each->run));
		}
		if (count)
			markup(out, "</div>");
	}
	markup(out, "</td><td><span class=\"badge %s\">%s</span></td></tr>\n",
	       coverage->verdict ? html_verdict_classes[coverage->verdict] : "idle",
	       !coverage->verdict		   ? "not covered"
	       : coverage->verdict == VERDICT_FAIL ? "covered, with FAIL"
						   : "covered");
}

void html_write_clauses(FILE *out, const struct digest *digest)
{
	if (!digest->group_count)
		return;
	struct citations *list = gather_citations(digest);
	const struct citation *end = list->count ? list->items + list->count : list->items;
	size_t named = 0, covered = 0;
	for (const struct citation *at = list->items; at != end; at = coverage_from(at, end).end) {
		named++;
		covered += coverage_from(at, end).verdict != VERDICT_NONE;
	}
	markup(out, "<h2 id=\"clauses\">Clauses covered</h2>\n<p class=\"coverage\">");
	if (named)
		markup(out,
		       "Covered: %zu of the %zu that these cases name. A clause is covered only by a case that passed "
		       "or "
		       "failed, and only as far as that case goes. A FAIL may be about another of the case's clauses. ",
		       covered, named);
	if (list->silent_runs)
		markup(out, "Runs whose journal names no clause: %zu.", list->silent_runs);
	markup(out, "</p>\n");
	if (named)
		markup(out, "<table class=\"list clauses\"><thead><tr><th>Clause</th><th>Cases, by verdict</th>"
			    "<th>Coverage</th></tr></thead><tbody>\n");
	for (const struct citation *at = list->items; at != end;) {
		struct coverage_of_clause coverage = coverage_from(at, end);
		write_clause(out, &coverage);
		at = coverage.end;
	}
	if (named)
		markup(out, "</tbody></table>\n");
	talloc_free(list);
}
