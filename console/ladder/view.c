#include "console/ladder/view.h"

#include "console/ladder/event_text.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

#define MAX_STEPS 4096
#define PAGE_ANSWER SECONDS(10)

static void drop_oldest(struct view *view)
{
	struct row *row = view->rows[view->first++ % VIEW_ROWS];
	view->bytes -= row_size(row);
	row_free(row);
}

static int drop_all(struct view *view)
{
	while (view->first < view->end)
		drop_oldest(view);
	return 0;
}

struct view *view_create(void *context)
{
	struct view *view = talloc_zero(context, struct view);
	OSMO_ASSERT(view);
	view->rows = talloc_array(view, struct row *, VIEW_ROWS);
	OSMO_ASSERT(view->rows);
	view->last_message = NO_ROW;
	view->last_arrow = view->last_main_arrow = ROW_FIRST;
	talloc_set_destructor(view, drop_all);
	return view;
}

const struct row *view_row(const struct view *view, uint64_t number)
{
	return number >= view->first && number < view->end ? view->rows[number % VIEW_ROWS] : NULL;
}

const struct view_run *view_run(const struct view *view, uint32_t number)
{
	const struct view_run *run = view->runs[number % VIEW_RUNS];
	return run && run->number == number ? run : NULL;
}

const struct view_run *view_last_run(const struct view *view)
{
	return view_run(view, view->run_count);
}

static struct view_run *open_run(const struct view *view)
{
	struct view_run *run = view->runs[view->run_count % VIEW_RUNS];
	return run && !run->verdict ? run : NULL;
}

const struct view_run *view_running(const struct view *view)
{
	return open_run(view);
}

usec_t view_time_used(const struct view *view, const struct view_run *run, usec_t now)
{
	bool counting = run == open_run(view) && run->current && !view->prompt && !view->hold;
	return run->used + (counting ? now - view->last_at : 0);
}

/* Every text of the copy can be read, whatever a journal left out. NULL empties the slot. */
static void keep(void *context, struct event **slot, const struct event *event)
{
	TALLOC_FREE(*slot);
	if (!event)
		return;
	*slot = event_copy(context, event);
	const char **texts[] = { &(*slot)->name, &(*slot)->value, &(*slot)->text, &(*slot)->step };
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		if (!*texts[i])
			*texts[i] = "";
}

static void start_run(struct view *view, const struct event *event)
{
	struct view_run **slot = &view->runs[++view->run_count % VIEW_RUNS];
	talloc_free(*slot);
	*slot = talloc(view, struct view_run);
	OSMO_ASSERT(*slot);
	**slot = (struct view_run){ .number = view->run_count, .culprit = NO_ROW };
	keep(*slot, &(*slot)->start, event);
	TALLOC_FREE(view->evidence_trouble); /* each case has a recording of its own */
	view->by_hand = view->prompt_overtaken = false;
	view->last_message = NO_ROW;
	view->origin = event->at;
	view->last_arrow = view->last_main_arrow = ROW_FIRST;
}

static void plan_step(struct view_run *run, const struct event *event)
{
	if (run->step_count == MAX_STEPS)
		return;
	run->steps = talloc_realloc(run, run->steps, struct view_step, run->step_count + 1);
	OSMO_ASSERT(run->steps);
	struct view_step *step = &run->steps[run->step_count++];
	*step = (struct view_step){ .culprit = NO_ROW };
	keep(run, &step->plan, event);
}

/* Sequence numbers rise within a case, which is as far back as a step can look. */
static uint64_t row_of_event(const struct view *view, uint64_t seq)
{
	for (uint64_t number = view->end; seq && number-- > view->first;) {
		const struct row *row = view_row(view, number);
		if (row->seq == seq)
			return number;
		if (row->seq < seq || row->kind == EV_CASE)
			break;
	}
	return NO_ROW;
}

static void judge(struct view *view, uint64_t number, const struct event *step)
{
	struct row *row = view->rows[number % VIEW_ROWS];
	view->bytes -= row_size(row);
	row_judge(row, step);
	view->bytes += row_size(row);
}

static struct view_step *step_labelled(struct view_run *run, const char *label)
{
	for (size_t i = 0; i < run->step_count; i++)
		if (is(label, run->steps[i].plan->step))
			return &run->steps[i];
	return NULL;
}

static void change_step(struct view *view, struct view_run *run, const struct event *event, uint64_t own_row)
{
	struct view_step *step = step_labelled(run, event->step);
	if (!step)
		return;
	bool running = event->state == STEP_RUNNING, went_wrong = step_went_wrong(event);
	step->state = event->state;
	if (running || went_wrong)
		run->current = step - run->steps;
	else if (step == run->steps)
		view->last_message = NO_ROW; /* the preamble's is of no more interest */
	if (view->wait && !running && !strcmp(view->wait->step, event->step))
		TALLOC_FREE(view->wait);

	uint64_t judged = row_of_event(view, event->ref);
	if (judged == NO_ROW)
		judged = own_row;
	if (judged == NO_ROW || running)
		return;
	judge(view, judged, event);
	step->culprit = went_wrong ? judged : NO_ROW;
}

static uint64_t store(struct view *view, struct row *row)
{
	view->bytes += row_size(row);
	while (view->first < view->end && (view->end - view->first == VIEW_ROWS || view->bytes > VIEW_BYTES))
		drop_oldest(view);
	if (row->kind == EV_MESSAGE)
		view->last_message = view->end;
	view->rows[view->end % VIEW_ROWS] = row;
	return view->end++;
}

void view_add_row(struct view *view, const struct row *row)
{
	struct row *copy = malloc(row_size(row));
	OSMO_ASSERT(copy);
	store(view, memcpy(copy, row, row_size(row)));
	view->changes++;
}

static uint64_t append(struct view *view, struct row *row, const struct event *event)
{
	const struct view_run *run = open_run(view);
	row->run = run ? run->number : 0;
	row->in_preamble = run && run->step_count && !run->current;
	row->time = event->air - view->origin;
	/* On Um the answer to a page for packet service has no layer 3 in it. */
	if (row->kind == EV_DATA_BLOCK && event->air < view->answer_due)
		row_bring_forward(row);
	if (row->kind == EV_PAGE || row->kind == EV_DATA_BLOCK || row->kind == EV_MESSAGE)
		view->answer_due = row->kind == EV_PAGE ? event->air + PAGE_ANSWER : 0;
	if (row->direction) {
		usec_t before = row->lower_layer ? view->last_arrow : view->last_main_arrow;
		row->since = before == ROW_FIRST ? ROW_FIRST : event->air - before;
		view->last_arrow = event->air;
		if (!row->lower_layer)
			view->last_main_arrow = event->air;
	}
	return store(view, row);
}

static void follow_bench(struct view *view, const struct event *event)
{
	/* A stall is over by the time that it is reported. */
	const struct event *trouble = event->ok ? NULL : event;
	if (is(event->name, "link"))
		keep(view, &view->link_trouble, trouble);
	else if (is(event->name, "mmi"))
		keep(view, &view->mmi_trouble, trouble);
	else if (is(event->name, "evidence"))
		keep(view, &view->evidence_trouble, trouble);
}

static void follow_case(struct view *view, struct view_run *run, const struct event *event, uint64_t own_row)
{
	switch (event->kind) {
	case EV_PLAN:
		plan_step(run, event);
		break;
	case EV_STEP:
		change_step(view, run, event, own_row);
		break;
	case EV_WAIT:
		keep(view, &view->wait, event);
		break;
	case EV_HOLD:
		keep(view, &view->hold, event->ok ? NULL : event);
		break;
	case EV_VERDICT:
		keep(run, &run->verdict, event);
		if (step_labelled(run, event->step))
			run->culprit = step_labelled(run, event->step)->culprit;
		TALLOC_FREE(view->wait);
		TALLOC_FREE(view->hold);
		break;
	default:
		break;
	}
}

/* Each case switches off the cells that it does not use, which is no news if they were off. */
static bool is_news(struct view *view, const struct event *event, const struct event *command)
{
	if (event->kind != EV_OUTCOME || !command || command->cell < 'A' || command->cell >= 'A' + CELL_COUNT ||
	    strcmp(command->name, "cell") != 0)
		return true;
	bool *on = &view->cell_on[command->cell - 'A'], was_on = *on;
	*on = strcmp(command->value, "off") != 0;
	return *on || was_on;
}

const struct row *view_add(struct view *view, const struct event *event)
{
	if (open_run(view))
		open_run(view)->used = view_time_used(view, open_run(view), event->at);
	view->last_at = event->at;
	view->changes++;

	struct event **command = &view->commands[event->ticket % VIEW_COMMANDS];
	if (event->kind == EV_COMMAND) {
		keep(view, command, event);
		view->by_hand |= event->by_hand && !open_run(view);
	} else if (event->kind == EV_CASE) {
		start_run(view, event);
	} else if (event->kind == EV_PROMPT) {
		keep(view, &view->prompt, event);
	} else if (event->kind == EV_OUTCOME && view->prompt && view->prompt->ticket == event->ticket) {
		TALLOC_FREE(view->prompt);
		view->prompt_overtaken = event->name && !strcmp(event->name, "device");
	} else if (event->kind == EV_BENCH) {
		follow_bench(view, event);
	}

	const struct event *cause = *command && (*command)->ticket == event->ticket ? *command : NULL;
	struct row *row = is_news(view, event, cause) ? row_create(event, cause) : NULL;
	uint64_t number = row ? append(view, row, event) : NO_ROW;
	if (open_run(view))
		follow_case(view, open_run(view), event, number);
	return row;
}
