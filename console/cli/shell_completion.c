/* The words that bash offers; packaging/completion.bash is the other half. */
#include "console/cli/case_folders.h"
#include "console/cli/usage.h"
#include "stack/core/clock.h"
#include "stack/core/config_key.h"
#include "stack/core/rat.h"
#include "stack/ue/ue.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FILES "<files>"
#define FOLDERS "<folders>"

/* `typed` is the whole word so far, and its first `settled` characters are not being completed. */
struct word {
	const char *typed;
	int settled;
};

static void offer(struct word word, const char *prefix, const char *name, const char *suffix)
{
	char candidate[2 * CONFIG_TEXT];
	snprintf(candidate, sizeof(candidate), "%.*s%s%s%s", word.settled, word.typed, prefix, name, suffix);
	if (osmo_str_startswith(candidate, word.typed))
		print_safely("%s", candidate);
}

static void offer_settings(struct word word)
{
	const char *start = word.typed + word.settled, *equals = strchr(start, '=');
	const struct config_key *key;
	for (size_t i = 0; (key = config_key_at(i)); i++) {
		if (!equals) {
			offer(word, "", key->name, "=");
			continue;
		}
		const struct value_string *words = config_key_words(key);
		for (const struct value_string *value = words; value && value->str; value++)
			if (config_word_is_usual(words, value))
				offer(word, key->name, "=", value->str);
	}
}

static bool open_catalogue(void)
{
	static struct config config;
	struct error error;
	config_defaults(&config);
	clock_init(TIME_VIRTUAL);
	return open_cases(&config, &error);
}

static void offer_groups(struct word word)
{
	if (!open_catalogue())
		return;
	const struct case_info *info;
	for (size_t i = 0; (info = runner_case_at(i)); i++)
		if (!i || strcmp(info->group, runner_case_at(i - 1)->group) != 0)
			offer(word, "", group_word(info->group).text, "");
	runner_close();
}

static void offer_values(struct word word, enum option_id option)
{
	const struct ue_fault *fault;
	if (option == OPTION_SET)
		offer_settings(word);
	for (size_t i = 0; option == OPTION_FAULT && (fault = ue_fault_at(i)); i++)
		offer(word, "", fault->name, "");
	if (option == OPTION_RAT)
		for_each_rat(rat)
			offer(word, "", osmo_str_tolower(rat_of(rat)->label), "");
	if (option == OPTION_GROUP)
		offer_groups(word);
	if (option == OPTION_DEVICE || option == OPTION_CONTROL)
		puts(FILES);
	if (option == OPTION_OUT || option == OPTION_CASES || option == OPTION_FAILED)
		puts(FOLDERS);
}

/* A pattern is completed to the ids that it matches. */
static void offer_cases(struct word word, const struct choice *choice)
{
	if (!is_case_pattern(word.typed))
		puts(FILES);
	struct case_list list;
	struct error error;
	void *memory = talloc_new(NULL);
	bool chosen = open_catalogue() && choose_cases(memory, choice, &list, &error);
	for (size_t i = 0; chosen && i < list.count; i++) {
		if (is_case_pattern(word.typed) && case_matches_pattern(list.items[i], word.typed))
			print_safely("%s", list.items[i]->id);
		else
			offer(word, "", list.items[i]->id, "");
	}
	runner_close();
	talloc_free(memory);
}

/* What the line says so far narrows the cases that are offered. */
static void note_value(struct choice *choice, enum option_id option, const char *value)
{
	if (option == OPTION_CASES)
		add_case_folder(value, NULL);
	if (option == OPTION_RAT)
		choice_add_rats(choice, value, NULL);
	if (option == OPTION_GROUP)
		choice_add_group(choice, value, NULL);
}

/* The option that a word such as --set or --set=x names, if it takes a value; else OPTION_COUNT. */
static enum option_id option_with_value(const char *word)
{
	for (enum option_id id = 0; id < OPTION_COUNT && osmo_str_startswith(word, "--"); id++) {
		const struct option_usage *option = &option_usages[id];
		size_t length = strlen(option->name);
		if (option->value && strcspn(word + 2, "=") == length && !strncmp(word + 2, option->name, length))
			return id;
	}
	return OPTION_COUNT;
}

enum exit_status complete_line(char *const *words, size_t count)
{
	const struct subcommand *subcommand = NULL;
	enum option_id awaited = OPTION_COUNT;
	struct choice choice = { 0 };
	for (size_t i = 0; i + 1 < count; i++) {
		const char *value = strchr(words[i], '=');
		if (awaited == OPTION_FAILED && words[i][0] == '-')
			awaited = OPTION_COUNT; /* its folder is left out */
		if (awaited != OPTION_COUNT) {
			note_value(&choice, awaited, words[i]);
			awaited = OPTION_COUNT;
		} else if (words[i][0] == '-' && value) {
			note_value(&choice, option_with_value(words[i]), value + 1);
		} else if (words[i][0] == '-') {
			awaited = option_with_value(words[i]);
		} else if (!subcommand) {
			subcommand = subcommand_named(words[i], NULL);
		}
	}

	struct word word = { .typed = count ? words[count - 1] : "" };
	const char *equals = strchr(word.typed, '=');
	if (awaited == OPTION_FAILED && word.typed[0] == '-')
		awaited = OPTION_COUNT;
	if (awaited == OPTION_COUNT && equals) {
		awaited = option_with_value(word.typed);
		word.settled = (int)(equals + 1 - word.typed);
	}
	if (awaited != OPTION_COUNT) {
		offer_values(word, awaited);
	} else if (word.typed[0] == '-') {
		for (enum option_id id = 0; id < OPTION_COUNT; id++)
			if (subcommand_takes(subcommand ? subcommand : subcommand_at(0), id))
				offer(word, "--", option_usages[id].name, "");
	} else if (!subcommand) {
		for (size_t i = 1; (subcommand = subcommand_at(i)); i++)
			offer(word, "", subcommand->name, "");
	} else if (osmo_str_startswith(subcommand->arguments + (*subcommand->arguments == '['), "CASE")) {
		offer_cases(word, &choice);
	} else if (osmo_str_startswith(subcommand->arguments, "DIR")) {
		puts(FOLDERS);
	} else if (osmo_str_startswith(subcommand->arguments, "CAPTURE")) {
		puts(FILES);
	}
	return EXIT_PASS;
}
