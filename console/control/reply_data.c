#include "console/control/reply_data.h"

#include "console/evidence/event_json.h"
#include "console/evidence/journal.h"
#include "console/evidence/message_json.h"
#include "console/ladder/event_text.h"
#include "console/prompt/session.h"
#include "console/prompt/state.h"
#include "stack/codec/nas/names.h"
#include "stack/core/clock.h"
#include "stack/core/rat.h"
#include "stack/ss/ss.h"
#include "stack/ue/ue.h"

static json_t *text_or_null(const char *text)
{
	return text && *text ? json_from_text(text) : json_null();
}

static json_t *word_or_null(const struct value_string *words, unsigned value)
{
	return text_or_null(get_value_string_or_null(words, value));
}

static json_t *seconds(usec_t time)
{
	return json_real((double)time / SECONDS(1));
}

static json_t *about_case(const struct case_info *info)
{
	return json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "id", text_or_null(info->id), "title",
			 text_or_null(info->title), "spec", text_or_null(info->spec), "group",
			 text_or_null(info->group), "rat", word_or_null(rat_names, info->rat), "seconds",
			 seconds(info->duration), "limit", seconds(info->limit), "needs", text_or_null(info->needs));
}

static json_t *about_each(const struct case_list *cases, json_t *(*about)(const struct case_info *info))
{
	json_t *each = json_array();
	for (size_t i = 0; i < cases->count; i++)
		json_array_append_new(each, about(cases->items[i]));
	return json_pack("{s:o}", "cases", each);
}

static json_t *with_standing(const struct case_info *info)
{
	struct standing standing = standing_of(info);
	json_t *about = about_case(info);
	json_object_set_new(about, "verdict", text_or_null(standing.has_run ? verdict_word(standing.verdict) : NULL));
	json_object_set_new(about, "passed", json_boolean(standing.passed));
	return about;
}

json_t *data_of_cases(const struct case_list *cases)
{
	return about_each(cases, with_standing);
}

static json_t *with_steps(const struct case_info *info)
{
	json_t *about = about_case(info), *steps = json_array(), *requirements = json_array();
	for (const struct case_step *step = info->steps; step < info->steps + info->step_count; step++)
		json_array_append_new(steps, json_pack("{s:o, s:o, s:o}", "label", text_or_null(step->label),
						       "direction", word_or_null(direction_names, step->direction),
						       "text", text_or_null(step->text)));
	for (size_t i = 0; i < info->requirement_count; i++)
		json_array_append_new(requirements,
				      json_pack("{s:o, s:o}", "label", text_or_null(info->requirements[i].label),
						"text", text_or_null(info->requirements[i].text)));
	json_object_set_new(about, "source", text_or_null(info->source));
	json_object_set_new(about, "steps", steps);
	json_object_set_new(about, "requirements", requirements);
	return about;
}

json_t *data_of_steps(const struct case_list *cases)
{
	return about_each(cases, with_steps);
}

json_t *data_of_verdict(const struct event *verdict)
{
	json_t *requirements = json_array();
	for (const struct event_check *check = verdict->checks; check < verdict->checks + verdict->check_count; check++)
		json_array_append_new(requirements, json_pack("{s:o, s:o, s:o}", "label", text_or_null(check->field),
							      "text", text_or_null(check->expected), "state",
							      word_or_null(requirement_state_names, check->state)));
	return json_pack("{s:o, s:s, s:b, s:o, s:o, s:o}", "case", text_or_null(verdict->name), "verdict",
			 verdict_word(verdict->verdict), "clean", verdict->ok, "step", text_or_null(verdict->step),
			 "text", text_or_null(verdict->text), "requirements", requirements);
}

json_t *data_of_orders(void)
{
	json_t *orders = json_array();
	struct order order;
	for (size_t i = 0; runner_order_at(i, &order); i++)
		json_array_append_new(orders,
				      json_pack("{s:s, s:s, s:o?, s:o}", "verb", order.verb, "request", order.request,
						"left", order.left ? json_integer(order.left) : NULL, "text",
						text_or_null(order.text)));
	return json_pack("{s:b, s:o}", "auto", runner_is_auto(), "orders", orders);
}

json_t *data_of_cells(void)
{
	json_t *cells = json_object();
	char area[32];
	for (char name[] = "A"; *name < 'A' + CELL_COUNT; ++*name) {
		const struct cell *cell = ss_cell(*name);
		if (!cell->on)
			continue;
		area_text(area, sizeof(area), area_type(cell->rat), &cell->area);
		json_object_set_new(cells, name,
				    json_pack("{s:o, s:s, s:b, s:i, s:b, s:i, s:i}", "rat",
					      word_or_null(rat_names, cell->rat), "area", area, "gprs", cell->gprs,
					      "nmo", cell->nmo, "att", cell->att, "t3212", cell->t3212, "weaker",
					      cell->weaker));
	}
	return json_pack("{s:o}", "cells", cells);
}

json_t *data_of_faults(void)
{
	json_t *faults = json_array();
	const struct ue_fault *fault;
	for (size_t i = 0; (fault = ue_fault_at(i)); i++)
		json_array_append_new(faults, json_pack("{s:s, s:s}", "name", fault->name, "text", fault->behaviour));
	return json_pack("{s:o}", "faults", faults);
}

static json_t *about_device(void)
{
	struct device_state device = runner_device_state();
	return json_pack("{s:b, s:b, s:b, s:o, s:o, s:o, s:o}", "heard", device.heard, "attached", device.attached,
			 "connected", device.connected, "guti", text_or_null(device.guti), "ptmsi",
			 text_or_null(device.ptmsi), "tmsi", text_or_null(device.tmsi), "faults",
			 journal_faults_of(session_config()));
}

static json_t *about_running(const struct view *view)
{
	const struct view_run *run = view_running(view);
	if (!run)
		return json_null();
	struct progress progress = campaign_progress();
	return json_pack("{s:o, s:o, s:o, s:i, s:i}", "id", text_or_null(run->start->name), "step",
			 text_or_null(run->step_count ? run->steps[run->current].plan->step : NULL), "waits_for",
			 text_or_null(view->wait ? view->wait->text : NULL), "number", (int)progress.done + 1, "of",
			 (int)progress.total);
}

static json_t *about_troubles(const struct view *view)
{
	json_t *troubles = json_object();
	const struct event *each[] = { view->evidence_trouble, view->link_trouble, view->mmi_trouble };
	for (size_t i = 0; i < ARRAY_SIZE(each); i++)
		if (each[i])
			json_object_set_new(troubles, each[i]->name, text_or_null(each[i]->text));
	return troubles;
}

json_t *data_of_state(void)
{
	const struct view *view = session_view();
	json_t *action = view->prompt ? json_pack("{s:o, s:o}", "name", text_or_null(view->prompt->name), "text",
						  text_or_null(view->prompt->text))
				      : NULL;
	json_t *state =
		json_pack("{s:s, s:o, s:o?, s:o, s:o, s:f, s:o}", "state", state_word(), "case", about_running(view),
			  "action", action, "device", about_device(), "troubles", about_troubles(view), "speed",
			  clock_speed(), "folder", text_or_null(campaign_folder()));
	json_object_update_new(state, data_of_cells());
	json_object_update_new(state, data_of_orders());
	return state;
}

json_t *data_of_row(const struct row *row)
{
	enum nas_result result;
	json_t *message = row->kind == EV_MESSAGE ? message_to_json(row_message(row), row->direction, &result) : NULL;
	return json_pack("{s:I, s:s, s:o, s:o, s:o, s:o?}", "seq", (json_int_t)row->seq, "kind",
			 get_value_string(event_kind_names, row->kind), "direction",
			 word_or_null(direction_names, row->direction), "name", text_or_null(row->name), "text",
			 text_or_null(row_summary(row)), "message", message);
}
