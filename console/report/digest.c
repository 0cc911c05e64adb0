#include "console/report/digest.h"

#include "console/ladder/event_text.h"
#include "lua/case_order.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

#define MAX_STEPS 2000
#define MAX_DEEDS 2000
#define MAX_WARNINGS 20

struct gatherer {
	struct digest *digest;
	struct run *run;
	struct recent prompts;
};

void recent_note(void *context, struct recent *recent, const struct event *event)
{
	struct event **slot = &recent->by_ticket[event->ticket % ARRAY_SIZE(recent->by_ticket)];
	talloc_free(*slot);
	*slot = event_copy(context, event);
}

const struct event *recent_find(const struct recent *recent, uint32_t ticket)
{
	const struct event *event = recent->by_ticket[ticket % ARRAY_SIZE(recent->by_ticket)];
	return ticket && event && event->ticket == ticket ? event : NULL;
}

static void add(void *context, struct event_list *list, size_t limit, const struct event *event)
{
	if (list->count == limit) {
		list->left_out++;
		return;
	}
	list->items = talloc_realloc(context, list->items, struct event *, list->count + 1);
	list->items[list->count++] = event_copy(context, event);
}

static void add_step(struct digest *digest, struct run *run, const struct event *event)
{
	add(digest, &run->plan, MAX_STEPS, event);
	run->results = talloc_realloc(digest, run->results, struct event *, run->plan.count);
	if (!run->plan.left_out)
		run->results[run->plan.count - 1] = NULL;
}

static void add_result(struct digest *digest, struct run *run, const struct event *event)
{
	for (size_t i = 0; i < run->plan.count; i++) {
		if (is(run->plan.items[i]->step, event->step)) {
			talloc_free(run->results[i]);
			run->results[i] = event_copy(digest, event);
			return;
		}
	}
}

static void gather(void *context, const struct event *event)
{
	struct gatherer *gatherer = context;
	struct digest *digest = gatherer->digest;
	struct run *run = gatherer->run;
	run->event_count++;
	if (event->kind == EV_CASE) {
		run->rat = event->rat;
	} else if (event->kind == EV_PLAN && event->step) {
		add_step(digest, run, event);
	} else if (event->kind == EV_STEP && event->step && event->state) {
		add_result(digest, run, event);
		if (event->state == STEP_SKIPPED)
			add(digest, &run->deeds, MAX_DEEDS, event);
	} else if (event->kind == EV_OPERATOR) {
		add(digest, &run->deeds, MAX_DEEDS, event);
	} else if (event->kind == EV_PROMPT) {
		recent_note(gatherer, &gatherer->prompts, event);
	} else if (event->kind == EV_OUTCOME && is(event->name, "operator")) {
		const struct event *prompt = recent_find(&gatherer->prompts, event->ticket);
		struct event vouched = *event;
		vouched.text = prompt ? prompt->text : NULL;
		add(digest, &run->deeds, MAX_DEEDS, &vouched);
	} else if ((event->kind == EV_LOG || event->kind == EV_BENCH) && !event->ok) {
		add(digest, &run->warnings, MAX_WARNINGS, event);
	}
}

static bool same_setup(const struct journal *one, const struct journal *other)
{
	return json_equal(one->settings, other->settings) && json_equal(one->faults, other->faults) &&
	       !strcmp(one->version, other->version);
}

static size_t find_setup(struct digest *digest, const struct journal *journal)
{
	size_t i = 0;
	while (i < digest->setup_count && !same_setup(digest->setups[i], journal))
		i++;
	if (i == digest->setup_count)
		digest->setups[digest->setup_count++] = journal;
	return i;
}

static void add_run(struct digest *digest, const struct recording *recording)
{
	struct run *run = digest->end;
	*run = (struct run){ .recording = recording, .number = run - digest->runs + 1 };
	struct gatherer *gatherer = talloc(NULL, struct gatherer);
	*gatherer = (struct gatherer){ .digest = digest, .run = run };
	struct error error;
	run->journal = journal_load(digest, recording->path, recording->earlier ? NULL : gather, gatherer, &error);
	talloc_free(gatherer);

	if (!run->journal)
		run->damage = talloc_strdup(digest, error.text);
	else if (recording->by_hand && !run->event_count)
		return;
	else if (!recording->earlier)
		run->setup = find_setup(digest, run->journal);
	digest->end++;
}

static const char *run_group(const struct run *run)
{
	return run->journal && run->journal->id ? run->journal->group : case_group(run_name(run), NULL);
}

bool run_counts_in(const struct run *run, const char *group)
{
	return recording_counts(run->recording) && (!group || !strcmp(run_group(run), group));
}

static int by_group(const void *one, const void *other)
{
	return group_compare(*(const char *const *)one, *(const char *const *)other);
}

static void find_groups(struct digest *digest)
{
	digest->groups = talloc_array(digest, const char *, digest->end - digest->runs);
	for (const struct run *run = digest->runs; run < digest->end; run++) {
		size_t i = 0;
		while (i < digest->group_count && !run_counts_in(run, digest->groups[i]))
			i++;
		if (i == digest->group_count && run_counts_in(run, NULL))
			digest->groups[digest->group_count++] = run_group(run);
	}
	qsort(digest->groups, digest->group_count, sizeof(*digest->groups), by_group);
}

struct digest *digest_folder(const char *folder, struct error *error)
{
	struct digest *digest = talloc_zero(NULL, struct digest);
	struct recordings list;
	if (!folder_list(digest, folder, &list, error)) {
		talloc_free(digest);
		return NULL;
	}
	digest->runs = digest->end = talloc_array(digest, struct run, list.count);
	digest->setups = talloc_array(digest, const struct journal *, list.count);
	for (size_t i = 0; i < list.count; i++)
		add_run(digest, &list.items[i]);
	find_groups(digest);
	return digest;
}

enum verdict run_verdict(const struct run *run)
{
	return verdict_of(run->journal ? run->journal->verdict : NULL);
}

const char *run_outcome(const struct run *run)
{
	return run->journal ? verdict_word(run_verdict(run)) : "damaged";
}

const char *run_reason(const struct run *run)
{
	if (!run->journal)
		return run->damage;
	if (!run->journal->verdict)
		return "the journal breaks off, so there is no verdict: sscon was stopped, is still running, or could "
		       "not write";
	return run->journal->verdict->text;
}

const char *run_name(const struct run *run)
{
	if (run->journal && run->journal->id)
		return run->journal->id;
	return *run->recording->place ? run->recording->place : JOURNAL_FILE;
}

char *deed_text(void *context, const struct event *deed)
{
	static const struct {
		const char *name, *words;
	} actions[] = {
		{ "pause", "paused the case" },
		{ "continue", "let the case go on" },
		{ "step", "ran one step" },
		{ "break", "set a break before step" },
		{ "skip", "asked to skip a step" },
		{ "abort", "aborted the case" },
		{ "note", "noted" },
		{ "manual", "did by hand" },
	};
	const char *text = or_empty(deed->text);
	if (deed->kind == EV_STEP)
		return talloc_asprintf(context, "skipped step %s, which was therefore not checked", deed->step);
	if (deed->kind == EV_OUTCOME && deed->value && *deed->value)
		return talloc_asprintf(context, "vouched for the answer \"%s\" to: %s", deed->value, text);
	if (deed->kind == EV_OUTCOME)
		return talloc_asprintf(context, "vouched for having done: %s", text);
	const char *words = deed->name;
	for (size_t i = 0; i < ARRAY_SIZE(actions); i++)
		if (is(deed->name, actions[i].name))
			words = actions[i].words;
	return talloc_asprintf(context, "%s%s%s", words, *text ? ": " : "", text);
}

const char *waived_rule(const char *key)
{
	return osmo_str_startswith(key, CONFIG_WAIVER_PREFIX) ? key + strlen(CONFIG_WAIVER_PREFIX) : NULL;
}

bool setup_is_builtin(const struct journal *setup)
{
	return is(journal_setting(setup, "link.type"), get_value_string(link_type_names, LINK_BUILTIN));
}

const char *setup_device_name(const struct journal *setup)
{
	const char *name = journal_setting(setup, "device.name");
	if (*name)
		return name;
	return setup_is_builtin(setup) ? "Built-in reference device" : "Unnamed device";
}

char *setup_faults(void *context, const struct journal *setup)
{
	char *text = talloc_strdup(context, "");
	size_t index;
	json_t *fault;
	json_array_foreach(setup->faults, index, fault)
		text = talloc_asprintf_append_buffer(text, "%s%s", index ? ", " : "", json_string_value(fault));
	return text;
}
