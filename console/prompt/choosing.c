#include "console/prompt/choosing.h"

#include "console/campaign/unpassed.h"
#include "console/evidence/folder.h"
#include "console/prompt/session.h"
#include "stack/core/clock.h"
#include "stack/core/spelling.h"

#include <osmocom/core/talloc.h>
#include <string.h>

struct request {
	struct choice choice;
	bool has_selection; /* all or rest */
	enum selection selection;
	struct case_list cases;
};

static bool is_option(const char *word, const char *name)
{
	return strcspn(word, "=") == strlen(name) && osmo_str_startswith(word, name);
}

/* Reads the option at `*at`, and leaves that at its last word. */
static bool read_option(struct choice *choice, const struct words *words, size_t *at, struct error *error)
{
	const char *word = words->word[*at], *equals = strchr(word, '='), *value = equals ? equals + 1 : NULL;
	const char *next = *at + 1 < words->count ? words->word[*at + 1] : NULL;
	bool failed = is_option(word, "--failed"), rat = is_option(word, "--rat");
	if (!failed && !rat && !is_option(word, "--group"))
		return error_set(error, "unknown option '%.60s'; there are --rat, --group and --failed", word);
	if (!value && next && (!failed || is_folder(next)))
		value = words->word[++*at];
	if (failed) {
		choice->failed_in = value ?: "";
		return true;
	}
	if (!value || !*value)
		return error_set(error, "%s", rat ? "--rat needs gsm, umts or lte" : "--group needs a name");
	return (rat ? choice_add_rats : choice_add_group)(choice, value, error);
}

static bool read_words(struct request *request, const struct words *words, struct error *error)
{
	struct choice *choice = &request->choice;
	const char **names = talloc_array(request, const char *, words->count);
	choice->names = names;
	for (size_t i = 1; i < words->count; i++) {
		const char *word = words->word[i];
		bool rest = i == 1 && text_same_word(word, "rest");
		if (rest || (i == 1 && text_same_word(word, "all")) || !strcmp(word, "--all")) {
			request->has_selection = true;
			request->selection = rest ? SELECT_REST : SELECT_ALL;
		} else if (i == 1 && text_same_word(word, "failed")) {
			choice->failed_in = "";
		} else if (!osmo_str_startswith(word, "--")) {
			names[choice->name_count++] = word;
		} else if (!read_option(choice, words, &i, error)) {
			return false;
		}
	}
	return true;
}

static bool choose(struct request *request, const struct words *words, struct error *error)
{
	struct choice *choice = &request->choice;
	if (!read_words(request, words, error))
		return false;
	if (choice->failed_in && runner_busy() && clock_mode() == TIME_WALL)
		return error_set(error, "reading the journals would take the cell off the air; let the case end first");
	if (choice->failed_in && !*choice->failed_in) {
		choice->failed_in = unpassed_default_folder(request, campaign_folder(), error);
		if (!choice->failed_in)
			return false;
	}
	return choose_cases(request, choice, &request->cases, error);
}

/* Calls `act` with what the words come to. */
static struct reply with_choice(const struct words *words,
				struct reply (*act)(struct request *request, const struct words *words))
{
	struct request *request = talloc_zero(NULL, struct request);
	struct error error;
	struct reply reply;
	if (!choose(request, words, &error))
		reply = reply_of(false, &error);
	else if (!request->cases.count && request->choice.failed_in)
		reply = reply_ok("there is nothing to repeat in %s", request->choice.failed_in);
	else
		reply = act(request, words);
	talloc_free(request);
	return reply;
}

/* A case that was named gets its N/A; one that only belongs to a group is left out. */
static struct reply run_chosen(struct request *request, const struct words *words)
{
	(void)words;
	const struct choice *choice = &request->choice;
	if (request->has_selection || !(choice->name_count || choice->failed_in))
		return session_run_selection(request->selection, &request->cases);
	struct error error;
	return reply_of(session_run(&request->cases, &error), &error);
}

struct reply run_cases(const struct words *words)
{
	return with_choice(words, run_chosen);
}

static struct reply list_chosen(struct request *request, const struct words *words)
{
	struct case_list *cases = &request->cases;
	size_t kept = 0;
	for (size_t i = 0; i < cases->count; i++)
		if (!request->has_selection || standing_selected(request->selection, cases->items[i]))
			cases->items[kept++] = cases->items[i];
	cases->count = kept;
	char *typed = talloc_strdup(request, "");
	for (size_t i = 1; i < words->count; i++)
		typed = talloc_asprintf_append(typed, "%s%s", i > 1 ? " " : "", words->word[i]);
	session_asker()->show_cases(cases, typed);
	return REPLY_OK;
}

struct reply list_cases(const struct words *words)
{
	return with_choice(words, list_chosen);
}

struct reply show_cases(const struct words *words)
{
	const struct case_info *last = campaign_last_case();
	if (words->count == 1 && !last)
		return reply_failed("usage: show ID|FILE");
	void *memory = talloc_new(NULL);
	struct case_list cases = { 0 };
	struct error error;
	bool found = words->count == 1 || choose_named(memory, words->word[1], &cases, &error);
	if (words->count == 1)
		case_list_add(memory, &cases, last);
	if (found)
		session_asker()->show_steps(&cases);
	talloc_free(memory);
	return reply_of(found, &error);
}
