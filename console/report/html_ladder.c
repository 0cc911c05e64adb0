/* report.html: the ladder, in the console's words. Its rows open with <details>, which needs no script. */
#include "console/ladder/event_text.h"
#include "console/ladder/row.h"
#include "console/report/markup.h"
#include "console/report/report.h"
#include "stack/codec/nas/nas.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

/* Of a longer journal only so many events at each end are drawn, and those that a step judged. */
#define FIRST_EVENTS 3000
#define LAST_EVENTS 1000

struct ladder {
	FILE *out;
	const struct run *run;
	const struct event **judged; /* the results that have a `ref`, sorted by it */
	size_t judged_count;
	struct recent commands;
	size_t seen, left_out, rows;
	usec_t last_arrow;
	const char *part; /* a heading that waits for its first row */
};

static int by_ref(const void *left, const void *right)
{
	const struct event *const *one = left, *const *other = right;
	if ((*one)->ref != (*other)->ref)
		return (*one)->ref < (*other)->ref ? -1 : 1;
	return step_went_wrong(*other) - step_went_wrong(*one);
}

static int find_ref(const void *seq, const void *item)
{
	uint64_t wanted = *(const uint64_t *)seq, ref = (*(const struct event *const *)item)->ref;
	return (wanted > ref) - (wanted < ref);
}

/* The result of a step that judged this event; of several, one that went wrong. */
static const struct event *judgement_of(const struct ladder *ladder, uint64_t seq)
{
	const struct event **found = bsearch(&seq, ladder->judged, ladder->judged_count, sizeof(void *), find_ref);
	while (found && found > ladder->judged && found[-1]->ref == seq)
		found--;
	return found ? *found : NULL;
}

static const struct event_check *check_of(const struct event *step, const char *field)
{
	for (size_t i = 0; step && i < step->check_count; i++)
		if (step->checks[i].field && !strcmp(step->checks[i].field, field))
			return &step->checks[i];
	return NULL;
}

static void write_field(FILE *out, const char *label, const char *value, const struct event_check *check)
{
	markup(out, "<tr class=\"%s\"><th>%s</th><td>%s", check && !check->ok ? "differs" : "", label, value);
	if (check && !check->ok)
		markup(out, " <b>expected: %s</b>", check->expected);
	markup(out, "</td></tr>");
}

static void write_fields(FILE *out, struct bytes octets, enum direction direction, const struct event *step, bool outer)
{
	struct nas_message message;
	struct error error;
	enum nas_result result = (outer ? nas_decode : nas_decode_esm)(&message, octets, direction, &error);
	size_t count = result == NAS_UNKNOWN ? 0 : message.value_count;
	if (!outer && result == NAS_OK)
		write_field(out, "Which holds", message.def->label, NULL);
	for (const struct nas_value *value = message.values; value < message.values + count; value++) {
		char text[NAS_TEXT], label[128];
		write_field(out, nas_label(label, sizeof(label), &message, value),
			    nas_display(text, sizeof(text), &message, value),
			    value->field ? check_of(step, value->field->name) : NULL);
	}
	if (result != NAS_OK) {
		write_field(out, "Cannot be read", error.text, NULL);
		return;
	}
	const struct nas_field *field;
	for (size_t i = 0; (field = nas_field_at(message.def, i)); i++)
		if (!nas_get(&message, field->name) && check_of(step, field->name))
			write_field(out, field->label, "absent", check_of(step, field->name));
	if (outer && nas_field_named(message.def, "esm", NULL) && nas_get(&message, "esm"))
		write_fields(out, nas_get_bytes(&message, "esm"), direction, NULL, false);
}

static void write_octets(FILE *out, const char *label, struct bytes octets)
{
	if (!octets.length)
		return;
	markup(out, "<tr><th>%s</th><td><code>", label);
	for (size_t i = 0; i < octets.length; i++)
		fprintf(out, i ? " %02x" : "%02x", octets.data[i]);
	markup(out, "</code></td></tr>");
}

static void write_detail(FILE *out, const struct event *event, const struct row *row, const struct event *step)
{
	markup(out, "<table class=\"facts\">");
	if (event->kind == EV_MESSAGE)
		write_fields(out, event_message(event), event->direction, step, true);
	else if (event->text && *event->text)
		write_field(out, "Content", event->text, NULL);
	if (event->integrity)
		write_field(out, "Integrity", get_value_string(integrity_names, event->integrity), NULL);
	write_octets(out, "Octets", row_wire(row));
	write_octets(out, "Without protection", row_plain(row));
	markup(out, "</table>");
}

static void write_line(const struct ladder *ladder, const struct event *event, const struct row *row,
		       const struct event *step)
{
	FILE *out = ladder->out;
	bool follows = row->direction && ladder->last_arrow != ROW_FIRST;
	markup(out, "<span class=\"time\">%s</span><span class=\"time\">%s</span>", tenths_text(event->air).text,
	       follows ? since_text(event->air - ladder->last_arrow).text : "");
	markup(out, "<span class=\"cell\">%s</span><span class=\"lane\"><span>%s</span></span><span>",
	       (char[]){ row->cell, '\0' }, row->name);
	if (step)
		markup(out, "<span class=\"tag\">step %s</span> ", step->step);
	if (row->by_hand)
		markup(out, "<span class=\"tag doubt\">by hand</span> ");
	markup(out, "%s</span>", row_summary(row));
}

static const char *row_class(const struct row *row, const struct event *step)
{
	if ((step && step_went_wrong(step)) || row->tone == TONE_BAD)
		return "bad";
	if (row->tone == TONE_WARNING)
		return "doubt";
	if (row->tone == TONE_GOOD)
		return "good";
	return row->tone == TONE_DIM && !step ? "minor" : "major";
}

static void write_gap(struct ladder *ladder)
{
	if (ladder->left_out)
		markup(ladder->out, "<p class=\"gap\">%zu events are left out here; the journal has them.</p>\n",
		       ladder->left_out);
	ladder->left_out = 0;
}

static void write_row(struct ladder *ladder, const struct event *event, const struct row *row, const struct event *step)
{
	FILE *out = ladder->out;
	if (!ladder->rows++)
		markup(out, "<h3>Messages</h3>\n<div class=\"ladder\"><div class=\"row head\"><span "
			    "class=\"time\">Time</span>"
			    "<span class=\"time\">Gap, s</span><span class=\"cell\">Cell</span><span class=\"ends\">"
			    "<span>Device</span><span>SS</span></span><span class=\"hint\">Click a message for its "
			    "fields</span></div>\n");
	write_gap(ladder);
	if (ladder->part)
		markup(out, "<div class=\"part\">%s</div>\n", ladder->part);
	ladder->part = NULL;
	const char *direction = row->direction ? get_value_string(direction_names, row->direction) : "remark";
	bool opens = event->wire.length > 0;
	markup(out, "<%s", opens ? "details" : "div");
	if (step)
		markup(out, " id=\"run%zu-%zu\"%s", ladder->run->number, (size_t)event->seq,
		       opens && step_went_wrong(step) ? " open" : "");
	markup(out, "><%s class=\"row %s %s\">", opens ? "summary" : "div", direction, row_class(row, step));
	write_line(ladder, event, row, step);
	if (opens) {
		markup(out, "</summary>");
		write_detail(out, event, row, step);
	}
	fputs(opens ? "</details>\n" : "</div></div>\n", out);
	if (row->direction)
		ladder->last_arrow = event->air;
}

static void draw_event(void *context, const struct event *event)
{
	struct ladder *ladder = context;
	size_t index = ladder->seen++, total = ladder->run->event_count;
	/* The journal may have grown since it was digested. The verdict is shown as it stands, above. */
	if (index >= total || event->kind == EV_CASE || event->kind == EV_VERDICT)
		return;
	if (event->kind == EV_STEP && is(event->step, "preamble") && !step_went_wrong(event)) {
		ladder->part = event->state == STEP_RUNNING ? "Preamble" : "Test sequence";
		return;
	}
	if (event->kind == EV_COMMAND)
		recent_note(ladder, &ladder->commands, event);
	const struct event *step = judgement_of(ladder, event->seq);
	if (index >= FIRST_EVENTS && index + LAST_EVENTS < total && !step) {
		ladder->left_out++;
		return;
	}
	struct row *row = row_create(event, recent_find(&ladder->commands, event->ticket));
	if (row) {
		write_row(ladder, event, row, step);
		row_free(row);
	}
}

void html_write_ladder(FILE *out, const struct run *run)
{
	struct ladder *ladder = talloc(NULL, struct ladder);
	*ladder = (struct ladder){ .out = out, .run = run, .last_arrow = ROW_FIRST };
	ladder->judged = talloc_array(ladder, const struct event *, run->plan.count + 1);
	for (size_t i = 0; i < run->plan.count; i++)
		if (run->results[i] && run->results[i]->ref)
			ladder->judged[ladder->judged_count++] = run->results[i];
	qsort(ladder->judged, ladder->judged_count, sizeof(void *), by_ref);

	struct error error;
	if (!journal_load(ladder, run->recording->path, draw_event, ladder, &error))
		markup(out, "<p class=\"notice\">%s</p>\n", error.text);
	write_gap(ladder);
	if (ladder->rows)
		markup(out, "</div>\n");
	talloc_free(ladder);
}
