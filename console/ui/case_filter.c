#include "console/ui/case_filter.h"

#include "console/campaign/choice.h"
#include "console/prompt/commands.h"

#include <stdio.h>
#include <string.h>

#define MAX_WORD 128
/* One letter fits nearly every case, and is more likely a slip of the finger. */
#define LEAST_LETTERS 2

static bool word_fits(const char *word, const struct case_info *info)
{
	if (rat_named(word))
		return info->rat == rat_named(word);
	if (is_case_pattern(word))
		return case_matches_pattern(info, word);
	const char *const texts[] = { info->id, info->title, info->group, info->clauses };
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		if (texts[i] && strcasestr(texts[i], word))
			return true;
	return false;
}

/* Returns the rest. */
static const char *take_word(char word[MAX_WORD], const char *text)
{
	text += strspn(text, " ");
	size_t length = strcspn(text, " ");
	snprintf(word, MAX_WORD, "%.*s", (int)OSMO_MIN(length, MAX_WORD), text);
	return text + length;
}

bool case_filter_passes(const char *filter, const struct case_info *info)
{
	char word[MAX_WORD];
	for (filter = take_word(word, filter); *word; filter = take_word(word, filter))
		if (!word_fits(word, info))
			return false;
	return true;
}

static bool begins(const char *name, const char *word)
{
	return name && !strncasecmp(name, word, strlen(word));
}

const char *case_filter_in(const char *line)
{
	char word[MAX_WORD];
	line += strspn(line, " ");
	if (*line == '/')
		return line + 1;
	bool is_whole = *take_word(word, line);
	if (strlen(line) < LEAST_LETTERS || strchr("?#", *line) || command_named(word, NULL))
		return NULL;
	const struct prompt_command *command;
	for (size_t i = 0; !is_whole && (command = command_at(i)); i++)
		if (begins(command->name, word) || begins(command->alias, word))
			return NULL;
	return line;
}
