#include "console/campaign/choice.h"

#include "console/campaign/unpassed.h"
#include "console/cli/case_folders.h"
#include "lua/case_order.h"
#include "stack/core/rat.h"
#include "stack/core/spelling.h"

#include <fnmatch.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void case_list_add(void *context, struct case_list *list, const struct case_info *info)
{
	list->items = talloc_realloc(context, list->items, const struct case_info *, list->count + 1);
	OSMO_ASSERT(list->items);
	list->items[list->count++] = info;
}

bool case_list_has(const struct case_list *list, const struct case_info *info)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i] == info)
			return true;
	return false;
}

static int in_catalogue_order(const void *one, const void *other)
{
	return case_compare(*(const struct case_info *const *)one, *(const struct case_info *const *)other);
}

void case_list_sort(struct case_list *list)
{
	if (list->count)
		qsort(list->items, list->count, sizeof(const struct case_info *), in_catalogue_order);
}

struct case_list case_list_group(const struct case_list *list, size_t start)
{
	size_t end = start;
	while (end < list->count && !strcmp(list->items[end]->group, list->items[start]->group))
		end++;
	return (struct case_list){ list->items + start, end - start };
}

usec_t case_list_duration(const struct case_list *list)
{
	usec_t duration = 0;
	for (size_t i = 0; i < list->count; i++)
		duration += list->items[i]->needs ? 0 : list->items[i]->duration;
	return duration;
}

enum rat rat_named(const char *word)
{
	for_each_rat(rat)
		if (!strcasecmp(word, rat_of(rat)->label) || !strcasecmp(word, get_value_string(rat_names, rat)))
			return rat;
	return RAT_NONE;
}

static bool no_such_rat(const char *word, struct error *error)
{
	char known[128];
	struct osmo_strbuf list = { .buf = known, .len = sizeof(known) };
	for_each_rat(rat)
		OSMO_STRBUF_PRINTF(list, "%s%s (%s)", list.chars_needed ? ", " : "",
				   osmo_str_tolower(rat_of(rat)->label), get_value_string(rat_names, rat));
	return error_set(error, "bad value '%s' for --rat; it takes %s", word, known);
}

bool choice_add_rats(struct choice *choice, const char *words, struct error *error)
{
	do {
		char word[64];
		size_t length = strcspn(words, ",");
		snprintf(word, sizeof(word), "%.*s", (int)OSMO_MIN(length, sizeof(word)), words);
		if (!rat_named(word))
			return no_such_rat(word, error);
		choice->rats |= 1U << rat_named(word);
		words += length;
	} while (*words++);
	return true;
}

bool choice_add_group(struct choice *choice, const char *group, struct error *error)
{
	if (choice->group_count == CHOICE_MAX_GROUPS)
		return error_set(error, "more than %d groups", CHOICE_MAX_GROUPS);
	choice->groups[choice->group_count++] = group;
	return true;
}

struct group_word group_word(const char *group)
{
	struct group_word word;
	osmo_str_tolower_buf(word.text, sizeof(word.text), group);
	for (char *space = word.text; (space = strchr(space, ' '));)
		*space = '-';
	return word;
}

bool choice_narrows(const struct choice *choice)
{
	return choice->name_count || choice->rats || choice->group_count || choice->failed_in;
}

bool is_case_pattern(const char *name)
{
	return strpbrk(name, "*?[");
}

bool case_matches_pattern(const struct case_info *info, const char *pattern)
{
	char stem[256];
	snprintf(stem, sizeof(stem), "%.*s", (int)case_stem_length(info->id), info->id);
	return !fnmatch(pattern, info->id, FNM_CASEFOLD) || !fnmatch(pattern, stem, FNM_CASEFOLD);
}

/* Patterns may overlap, so they add no case a second time. */
static bool choose_matching(void *context, const char *pattern, struct case_list *list, struct error *error)
{
	bool matched = false;
	const struct case_info *info;
	for (size_t i = 0; (info = runner_case_at(i)); i++) {
		if (!case_matches_pattern(info, pattern))
			continue;
		matched = true;
		if (!case_list_has(list, info))
			case_list_add(context, list, info);
	}
	return matched || error_set(error, "no case has an id that matches '%s'", pattern);
}

bool choose_named(void *context, const char *name, struct case_list *list, struct error *error)
{
	if (!need_case(name, error))
		return false;
	const struct case_info *info = runner_listed(name);
	if (info) {
		case_list_add(context, list, info);
		return true;
	}
	size_t before = list->count;
	for (size_t i = 0; (info = runner_case_at(i)); i++)
		if (case_is_variant_of(info->id, name))
			case_list_add(context, list, info);
	if (list->count > before)
		return true;
	if (is_case_pattern(name) && !is_case_file(name) && access(name, F_OK) != 0)
		return choose_matching(context, name, list, error);
	for (info = runner_find(name, error); info; info = runner_sibling(info))
		case_list_add(context, list, info);
	return list->count > before;
}

static bool is_in_group(const struct case_info *info, const char *group)
{
	return text_same_word(info->group, group) || !fnmatch(group, info->group, FNM_CASEFOLD);
}

/* A mistyped group beside a good one must not silently shorten a campaign. */
static bool check_group(const char *group, const struct case_list *list, struct error *error)
{
	for (size_t i = 0; i < list->count; i++)
		if (is_in_group(list->items[i], group))
			return true;
	if (!need_all_cases(error))
		return false;
	struct nearest nearest = { .typed = group };
	const struct case_info *info;
	for (size_t i = 0; (info = runner_case_at(i)); i++) {
		if (is_in_group(info, group))
			return true;
		nearest_offer(&nearest, info->group);
	}
	if (!nearest.best)
		return error_set(error, "there is no group '%s'", group);
	return error_set(error, "there is no group '%s'; did you mean '%s'?", group, nearest.best);
}

static bool fits(const struct choice *choice, const struct case_info *info)
{
	bool in_group = !choice->group_count;
	for (size_t i = 0; i < choice->group_count; i++)
		in_group |= is_in_group(info, choice->groups[i]);
	return in_group && (!choice->rats || choice->rats >> info->rat & 1);
}

static bool gather(void *context, const struct choice *choice, const struct unpassed *unpassed, struct case_list *list,
		   struct error *error)
{
	for (size_t i = 0; i < choice->name_count; i++)
		if (!choose_named(context, choice->names[i], list, error))
			return false;
	if (choice->name_count)
		return true;
	if (unpassed)
		return unpassed_cases(context, unpassed, list, error);
	if (!need_all_cases(error))
		return false;
	for (size_t i = 0; runner_case_at(i); i++)
		case_list_add(context, list, runner_case_at(i));
	return true;
}

bool choose_cases(void *context, const struct choice *choice, struct case_list *list, struct error *error)
{
	*list = (struct case_list){ 0 };
	const struct unpassed *unpassed = choice->failed_in ? unpassed_read(context, choice->failed_in, error) : NULL;
	if ((choice->failed_in && !unpassed) || !gather(context, choice, unpassed, list, error))
		return false;
	for (size_t i = 0; i < choice->group_count; i++)
		if (!check_group(choice->groups[i], list, error))
			return false;
	size_t kept = 0;
	for (size_t i = 0; i < list->count; i++)
		if (fits(choice, list->items[i]) && (!unpassed || unpassed_has(unpassed, list->items[i]->id)))
			list->items[kept++] = list->items[i];
	list->count = kept;
	if (kept || unpassed || !choice_narrows(choice))
		return true;
	return error_set(error, "%s %s%s%s", choice->name_count ? "none of those cases is" : "no case is",
			 choice->group_count ? "in that group" : "", choice->group_count && choice->rats ? " and " : "",
			 choice->rats ? "for that radio access" : "");
}
