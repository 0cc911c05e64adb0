/* report.html: a case's steps, expected beside observed. */
#include "console/ladder/event_text.h"
#include "console/ladder/row.h"
#include "console/report/markup.h"
#include "console/report/report.h"
#include "stack/codec/nas/nas.h"

#include <string.h>

/* The timer's axis, in the picture's units. */
#define AXIS_LEFT 8.0
#define AXIS_WIDTH 284.0

static double seconds(usec_t time)
{
	return (double)time / SECONDS(1);
}

/* The window takes the middle of the axis, unless the measurement lies further out. */
static void write_timer(FILE *out, const struct event *result)
{
	double low = seconds(result->low), high = seconds(result->high), measured = seconds(result->measured);
	bool open_ended = high <= 0;
	if (open_ended)
		high = OSMO_MAX(measured, low) * 1.5;
	double margin = OSMO_MAX((high - low) / 2, 0.001);
	double from = OSMO_MAX(OSMO_MIN(low, measured) - margin, OSMO_MIN(measured, 0));
	double to = open_ended ? high + 0.001 : OSMO_MAX(high, measured) + margin;
	double scale = AXIS_WIDTH / OSMO_MAX(to - from, 0.001);
	double left = AXIS_LEFT + (low - from) * scale, right = AXIS_LEFT + (high - from) * scale;
	double mark = AXIS_LEFT + (measured - from) * scale;
	bool inside = measured >= low && measured <= high;

	markup(out,
	       "<svg class=\"timer %s\" viewBox=\"0 0 300 44\" role=\"img\" aria-label=\"%.2f s, %s the window\">"
	       "<line x1=\"%.1f\" x2=\"%.1f\" y1=\"24\" y2=\"24\"/>"
	       "<rect x=\"%.1f\" width=\"%.1f\" y=\"18\" height=\"12\"/><path d=\"M%.1f 30v-12l-4-5h8l-4 5\"/>",
	       inside ? "good" : "bad", measured, inside ? "within" : "outside", AXIS_LEFT, AXIS_LEFT + AXIS_WIDTH,
	       left, OSMO_MAX(right - left, 1), mark);
	markup(out, "<text class=\"measured\" x=\"%.1f\" y=\"10\">%.2f s</text>", OSMO_MIN(OSMO_MAX(mark, 28), 272),
	       measured);
	markup(out, "<text x=\"%.1f\" y=\"42\">", OSMO_MIN(OSMO_MAX((left + right) / 2, 60), 240));
	if (open_ended)
		markup(out, "at least %g s</text></svg>", low);
	else
		markup(out, "%g to %g s</text></svg>", low, high);
}

static const char *result_class(const struct event *result)
{
	static const char *const classes[] = { [TONE_GOOD] = "good",
					       [TONE_BAD] = "bad",
					       [TONE_DIM] = "idle",
					       [TONE_WARNING] = "doubt",
					       [TONE_STRONG] = "doubt" };
	return result ? classes[step_tone(result->state)] : "idle";
}

static const char *result_word(const struct event *result)
{
	if (!result || result->state == STEP_NOT_RUN)
		return "not run";
	return result->state == STEP_RUNNING ? "cut off" : get_value_string(step_state_names, result->state);
}

/* What the messages that the step names call the field. */
static const char *field_label(const struct run *run, const struct event *plan, const char *name)
{
	const struct nas_message_def *def;
	for (size_t i = 0; (def = nas_message_at(i)); i++) {
		bool named = strstr(or_empty(plan->text), def->label) &&
			     def == nas_message_named(def->name, UPLINK, run->rat, NULL);
		const struct nas_field *field = named ? nas_field_named(def, name, NULL) : NULL;
		if (field)
			return field->label;
	}
	return name;
}

static void write_checks(FILE *out, const struct run *run, const struct event *plan, const struct event *result)
{
	for (const struct event_check *check = result->checks; check < result->checks + result->check_count; check++) {
		markup(out,
		       "<tr class=\"check%s\"><td></td><td><div><span>%s</span> <span>%s</span></div></td><td>%s</td>"
		       "<td></td><td>%s</td></tr>\n",
		       check->ok ? "" : " differs", field_label(run, plan, or_empty(check->field)), check->expected,
		       check->observed, check->ok ? "" : "differs");
	}
}

/* A message's fields are left out where its checks list them, and where the case never came so far. */
static const char *expected_text(const struct event *plan, const struct event *result)
{
	const char *text = or_empty(plan->text), *name = or_empty(plan->name);
	bool lists_fields = osmo_str_startswith(text, name) && text[strlen(name)] == ':';
	return lists_fields && (!result || result->check_count) ? name : text;
}

static void write_step(FILE *out, const struct run *run, const struct event *plan, const struct event *result)
{
	static const char *const arrows[] = { "", "Device → SS", "SS → device" };
	bool ran = result && result->state != STEP_NOT_RUN;
	markup(out, "<tbody class=\"%s\"><tr><th>%s</th><td>", result_class(result), plan->step);
	if (plan->direction)
		markup(out, "<span class=\"tag\">%s</span> ", arrows[plan->direction]);
	const char *observed = result ? or_empty(result->text) : "";
	markup(out, "%s</td><td>%s", expected_text(plan, result),
	       is(plan->step, "preamble") && is(plan->text, observed) ? "carried out" : observed);
	if (ran && (result->low || result->high))
		write_timer(out, result);
	markup(out, "</td><td class=\"time\">");
	if (ran && result->ref)
		markup(out, "<a href=\"#run%zu-%zu\">%s</a>", run->number, (size_t)result->ref,
		       tenths_text(result->at).text);
	else if (ran)
		markup(out, "%s", tenths_text(result->at).text);
	markup(out, "</td><td class=\"state\">%s</td></tr>\n", result_word(result));
	if (result && result->check_count)
		write_checks(out, run, plan, result);
	markup(out, "</tbody>\n");
}

void html_write_requirements(FILE *out, const struct run *run)
{
	const struct event *verdict = run->journal->verdict;
	if (!verdict || !verdict->check_count)
		return;
	markup(out, "<h3>Requirements</h3>\n<table class=\"list requirements\"><tbody>\n");
	for (const struct event_check *each = verdict->checks; each < verdict->checks + verdict->check_count; each++)
		markup(out, "<tr class=\"%s\"><td>%s</td><td>%s</td><td class=\"state\">%s</td></tr>\n",
		       each->ok				   ? "good"
		       : each->state == REQUIREMENT_BROKEN ? "bad"
							   : "idle",
		       each->field, each->expected, get_value_string_or_null(requirement_state_names, each->state));
	markup(out, "</tbody></table>\n");
}

void html_write_steps(FILE *out, const struct run *run)
{
	if (!run->plan.count || run_verdict(run) == VERDICT_NOT_APPLICABLE)
		return;
	markup(out, "<h3>Steps</h3>\n<table class=\"steps\"><thead><tr><th>Step</th><th>Expected</th><th>Observed</th>"
		    "<th class=\"time\">Time</th><th>Result</th></tr></thead>\n");
	for (size_t i = 0; i < run->plan.count; i++)
		write_step(out, run, run->plan.items[i], run->results[i]);
	markup(out, "</table>\n");
	if (run->plan.left_out)
		markup(out, "<p class=\"gap\">Further steps are in the journal.</p>\n");
}
