#include "console/prompt/state.h"

#include "console/prompt/page.h"
#include "console/prompt/session.h"
#include "stack/codec/nas/names.h"
#include "stack/core/rat.h"
#include "stack/ss/ss.h"

#include <string.h>

const char *state_word(void)
{
	const struct view *view = session_view();
	return view->prompt ? "action" : view->hold ? "paused" : campaign_busy() ? "running" : "idle";
}

const struct event *state_verdict(const char *id, struct error *error)
{
	const struct view *view = session_view();
	if (campaign_busy()) {
		error_set(error, "a case is still running");
		return NULL;
	}
	const struct view_run *run;
	for (uint32_t number = view->run_count; (run = view_run(view, number)); number--)
		if (!id || !strcmp(run->start->name, id))
			break;
	if (run && run->verdict)
		return run->verdict;
	if (id)
		error_set(error, "%s is not among the last %d cases of this session", id, VIEW_RUNS);
	else
		error_set(error, "no case has run yet");
	return NULL;
}

static void write_orders(FILE *out)
{
	struct order order;
	size_t count = 0;
	for (; runner_order_at(count, &order); count++)
		fprintf(out, "%s  %s\n", count ? "" : "Standing orders\n", order.text);
	if (runner_is_auto())
		fprintf(out, "auto is on: the SS accepts %sregistrations\n", count ? "other " : "");
	else
		fprintf(out, "auto is off: the SS answers %s\n",
			count ? "nothing else by itself" : "only when you send");
}

static void write_case(FILE *out)
{
	const struct view *view = session_view();
	const struct view_run *run = view_running(view);
	if (!run || !run->step_count)
		fputs("No case is running\n", out);
	else
		fprintf(out, "%s is %s at step %s\n", run->start->name, view->hold ? "paused" : "running",
			run->steps[run->current].plan->step);
	if (view->prompt)
		fprintf(out, "  action  %s\n", view->prompt->text);
	else if (view->wait)
		fprintf(out, "  waits for  %s\n", view->wait->text);
}

static void write_cells(FILE *out)
{
	char area[32];
	for (int name = 'A'; name < 'A' + CELL_COUNT; name++) {
		const struct cell *cell = ss_cell((char)name);
		if (!cell->on)
			continue;
		area_text(area, sizeof(area), area_type(cell->rat), &cell->area);
		fprintf(out, "Cell %c: %s %s\n", name, rat_of(cell->rat)->label, area);
	}
}

void state_show(void)
{
	struct page page;
	FILE *out = page_start(&page);
	write_case(out);
	fprintf(out, "Device: %s\n", runner_device_summary());
	write_cells(out);
	write_orders(out);
	page_show(&page, "State");
}

void state_show_orders(void)
{
	struct page page;
	write_orders(page_start(&page));
	page_show(&page, "Standing orders");
}
