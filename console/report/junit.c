/* junit.xml: a suite for each group of each set-up. FAIL is a failure, N/A is skipped, and all else that is no PASS is
 * an error. */
#include "console/report/markup.h"
#include "console/report/report.h"

#include <osmocom/core/talloc.h>

#define ALL_SETUPS SIZE_MAX

static const char *const elements[VERDICT_COUNT] = {
	[VERDICT_NONE] = "error",
	[VERDICT_FAIL] = "failure",
	[VERDICT_INCONC] = "error",
	[VERDICT_NOT_APPLICABLE] = "skipped",
};

/* Damaged journals go with the first set-up. */
static bool belongs(const struct run *run, size_t setup, const char *group)
{
	return run_counts_in(run, group) && (setup == ALL_SETUPS || run->setup == setup);
}

static double seconds_of(const struct run *run)
{
	return run->journal ? (double)run->journal->duration / SECONDS(1) : 0;
}

static void write_counts(FILE *out, const struct digest *digest, size_t setup, const char *group)
{
	size_t tests = 0, counts[VERDICT_COUNT] = { 0 };
	double time = 0;
	for (const struct run *run = digest->runs; run < digest->end; run++) {
		if (belongs(run, setup, group)) {
			tests++;
			counts[run_verdict(run)]++;
			time += seconds_of(run);
		}
	}
	markup(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\" time=\"%.3f\">\n", tests,
	       counts[VERDICT_FAIL], counts[VERDICT_INCONC] + counts[VERDICT_NONE], counts[VERDICT_NOT_APPLICABLE],
	       time);
}

static void write_property(FILE *out, const char *name, const char *value)
{
	if (*value)
		markup(out, "      <property name=\"%s\" value=\"%s\"/>\n", name, value);
}

static void write_properties(FILE *out, const struct journal *setup, const char *group)
{
	static const char *const keys[] = { "device.operator", "link.type", "link.time_scale" };
	char *faults = setup_faults(NULL, setup);
	markup(out, "    <properties>\n");
	write_property(out, "sscon", setup->version);
	write_property(out, "group", group);
	write_property(out, "device.name", setup_device_name(setup));
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		write_property(out, keys[i], journal_setting(setup, keys[i]));
	if (!setup_is_builtin(setup))
		write_property(out, "mmi.driver", journal_setting(setup, "mmi.driver"));
	write_property(out, "faults", faults);
	const char *key;
	json_t *reason;
	json_object_foreach(setup->settings, key, reason)
		if (waived_rule(key))
			write_property(out, key, json_string_value(reason));
	markup(out, "    </properties>\n");
	talloc_free(faults);
}

static void write_log(FILE *out, const struct run *run)
{
	markup(out, "      <system-out>%s\n", run->journal->title);
	if (run->journal->clauses && *run->journal->clauses)
		markup(out, "Clauses: %s\n", run->journal->clauses);
	for (size_t i = 0; i < run->plan.count; i++) {
		const struct event *result = run->results[i];
		if (result)
			markup(out, "step %s %s%s%s\n", result->step, get_value_string(step_state_names, result->state),
			       result->text && *result->text ? ": " : "", result->text);
	}
	const struct event *verdict = run->journal->verdict;
	for (size_t i = 0; verdict && i < verdict->check_count; i++)
		markup(out, "requirement %s %s: %s\n", verdict->checks[i].field,
		       get_value_string_or_null(requirement_state_names, verdict->checks[i].state),
		       verdict->checks[i].expected);
	for (size_t i = 0; i < run->deeds.count; i++) {
		char *deed = deed_text(NULL, run->deeds.items[i]);
		markup(out, "The operator %s\n", deed);
		talloc_free(deed);
	}
	const char *reason = run_reason(run);
	markup(out, "%s%s%s</system-out>\n", run_outcome(run), reason ? " " : "", reason);
}

static void write_case(FILE *out, const struct run *run)
{
	const char *element = elements[run_verdict(run)];
	markup(out, "    <testcase name=\"%s\" classname=\"%s\" time=\"%.3f\">\n", run_name(run),
	       run->journal && run->journal->spec ? run->journal->spec : "sscon", seconds_of(run));
	if (element)
		markup(out, "      <%s type=\"%s\" message=\"%s %s\"/>\n", element, run_outcome(run), run_outcome(run),
		       run_reason(run));
	if (run->journal)
		write_log(out, run);
	markup(out, "    </testcase>\n");
}

static void write_suite(FILE *out, const struct digest *digest, size_t setup, const char *group)
{
	const struct run *run = digest->runs;
	while (run < digest->end && !belongs(run, setup, group))
		run++;
	if (run == digest->end)
		return;
	const struct journal *journal = digest->setup_count ? digest->setups[setup] : NULL;
	markup(out, "  <testsuite name=\"%s: %s\"", journal ? setup_device_name(journal) : "sscon", group);
	write_counts(out, digest, setup, group);
	if (journal)
		write_properties(out, journal, group);
	for (; run < digest->end; run++)
		if (belongs(run, setup, group))
			write_case(out, run);
	markup(out, "  </testsuite>\n");
}

void junit_write(FILE *out, const struct digest *digest)
{
	markup(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"sscon\"");
	write_counts(out, digest, ALL_SETUPS, NULL);
	for (size_t setup = 0; setup < OSMO_MAX(digest->setup_count, 1); setup++)
		for (size_t i = 0; i < digest->group_count; i++)
			write_suite(out, digest, setup, digest->groups[i]);
	markup(out, "</testsuites>\n");
}
