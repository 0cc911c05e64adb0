#include "console/prompt/complete.h"

#include "console/prompt/commands.h"
#include "console/prompt/session.h"
#include "stack/codec/nas/names.h"
#include "stack/core/rat.h"
#include "stack/core/spelling.h"
#include "stack/ue/ue.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

#define OFFER(offers, ...) offer_each(offers, (const char *[]){ __VA_ARGS__, NULL })

static void offer(struct offers *offers, const char *word)
{
	if (strncasecmp(word, offers->prefix, strlen(offers->prefix)) != 0)
		return;
	offers->word = talloc_realloc(NULL, offers->word, const char *, offers->count + 1);
	offers->word[offers->count++] = talloc_strdup(offers->word, word);
}

static void offer_each(struct offers *offers, const char *const *words)
{
	while (*words)
		offer(offers, *words++);
}

static void offer_commands(struct offers *offers)
{
	const struct prompt_command *command;
	for (size_t i = 0; (command = command_at(i)); i++) {
		offer(offers, command->name);
		if (command->alias && command->alias[1] && *offers->prefix)
			offer(offers, command->alias);
	}
}

static void offer_names(struct offers *offers, enum nas_type type)
{
	const struct nas_name *name;
	for (size_t i = 0; (name = nas_name_at(i)); i++)
		if (name->type == type || (type == NAS_LAI && name->type == NAS_RAI))
			offer(offers, name->name);
}

const char *message_name(char *out, size_t size, const struct nas_message_def *def)
{
	if (nas_message_named(def->name, def->direction, prompt_rat(), NULL) == def)
		return def->name;
	snprintf(out, size, "%s_%s", get_value_string(nas_protocol_names, def->protocol), def->name);
	return out;
}

static bool is_offered(const struct nas_message_def *def, enum direction direction)
{
	bool of_eps = def->protocol == NAS_EMM || def->protocol == NAS_ESM;
	return def->direction == direction && of_eps == rat_of(prompt_rat())->has_emm;
}

static void offer_messages(struct offers *offers, enum direction direction)
{
	const struct nas_message_def *def;
	char name[96];
	for (size_t i = 0; (def = nas_message_at(i)); i++)
		if (is_offered(def, direction))
			offer(offers, message_name(name, sizeof(name), def));
}

/* Offers "KEY=" unless the line has it already. */
static void offer_key(struct offers *offers, const struct words *before, const char *key)
{
	char word[96];
	int length = snprintf(word, sizeof(word), "%s=", key);
	for (size_t i = 0; i < before->count; i++)
		if (!strncasecmp(before->word[i], word, length))
			return;
	offer(offers, word);
}

static void offer_values(struct offers *offers, const struct nas_field *field)
{
	for (const struct nas_word *word = field->words; word && word->word; word++)
		offer(offers, word->word);
	if (field->type == NAS_FLAG)
		OFFER(offers, "yes", "no");
	else if (field->type == NAS_TIMER)
		OFFER(offers, "off");
	else if (field->type != NAS_BYTES || strstr(field->name, "signature"))
		offer_names(offers, field->type);
}

/* What lua/lib/dsl/circumstances.lua allows. */
const char *const *sending_words(const struct nas_message_def *def, const char *key)
{
	static const char *const protections[] = { "none", "integrity", "wrong-mac", "replayed", NULL };
	static const char *const eps_flaws[] = { "amf", "mac", "sqn", NULL };
	static const char *const replay_flaws[] = { "capability", "eia", NULL };
	bool of_eps = def->protocol == NAS_EMM || def->protocol == NAS_ESM;
	bool starts_security = !strcmp(def->name, "SECURITY_MODE_COMMAND");
	if (def->direction != DOWNLINK)
		return NULL;
	if (text_same_word(key, "protection"))
		return of_eps && !starts_security ? protections : NULL;
	if (starts_security)
		return replay_flaws;
	return nas_field_named(def, "autn", NULL) ? eps_flaws + !of_eps : NULL;
}

const char *const sending_keys[] = { "protection", "flaw", NULL };

static void offer_fields(struct offers *offers, const struct words *before, const char *message)
{
	const struct nas_message_def *def = nas_message_named(message, DOWNLINK, prompt_rat(), NULL);
	const struct nas_field *field;
	for (size_t i = 0; def && (field = nas_field_at(def, i)); i++) {
		if (!offers->field)
			offer_key(offers, before, field->name);
		else if (text_same_word(offers->field, field->name))
			offer_values(offers, field);
	}
	for (const char *const *key = sending_keys; def && *key; key++) {
		const char *const *words = sending_words(def, *key);
		if (words && !offers->field)
			offer_key(offers, before, *key);
		else if (words && text_same_word(offers->field, *key))
			offer_each(offers, words);
	}
}

void complete_send(const struct words *before, struct offers *offers)
{
	if (before->count == 1) {
		offer_messages(offers, DOWNLINK);
		offer(offers, "hex");
	} else {
		offer_fields(offers, before, before->word[1]);
	}
}

static void offer_requests(struct offers *offers, const char *verb)
{
	const struct nas_message_def *def;
	char name[96];
	for (size_t i = 0; (def = nas_message_at(i)); i++)
		if (is_offered(def, UPLINK) && runner_order_answer(verb, def))
			offer(offers, message_name(name, sizeof(name), def));
}

void complete_auto(const struct words *before, struct offers *offers)
{
	if (before->count == 1) {
		OFFER(offers, "on", "off", "accept", "reject", "ignore", "list", "clear");
		return;
	}
	bool clears = text_same_word(before->word[1], "clear");
	if (before->count == 2) {
		offer_requests(offers, clears ? "ignore" : before->word[1]);
		return;
	}
	const struct nas_message_def *request = nas_message_named(before->word[2], UPLINK, prompt_rat(), NULL);
	const char *answer = request ? runner_order_answer(before->word[1], request) : NULL;
	if (!answer)
		return;
	if (*answer)
		offer_fields(offers, before, answer);
	if (!offers->field)
		offer_key(offers, before, "times");
	if (!text_same_word(before->word[1], "reject") || rat_of(prompt_rat())->gb_mode)
		return;
	if (!offers->field)
		offer_key(offers, before, "protection");
	else if (text_same_word(offers->field, "protection"))
		offer(offers, "none");
}

void complete_cell(const struct words *before, struct offers *offers)
{
	static const char *const keys[] = { "rat", "area", "nmo", "att", "gprs", "t3212", "weaker" };
	if (before->count == 1) {
		int count = rat_of(prompt_rat())->gb_mode ? GSM_CELL_COUNT : CELL_COUNT;
		for (int i = 0; i < count; i++)
			offer(offers, (char[]){ (char)('A' + i), '\0' });
	} else if (!offers->field) {
		if (before->count == 2)
			OFFER(offers, "on", "off");
		for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
			offer_key(offers, before, keys[i]);
	} else if (text_same_word(offers->field, "rat")) {
		for_each_rat(rat)
			offer(offers, get_value_string(rat_names, rat));
	} else if (text_same_word(offers->field, "area")) {
		offer_names(offers, NAS_LAI);
	} else if (text_same_word(offers->field, "nmo")) {
		OFFER(offers, "1", "2", "3");
	} else if (text_same_word(offers->field, "att") || text_same_word(offers->field, "gprs")) {
		OFFER(offers, "yes", "no");
	}
}

void complete_file(const struct words *before, struct offers *offers)
{
	offers->files = before->count == 1;
}

void complete_case(const struct words *before, struct offers *offers)
{
	(void)before;
	const struct case_info *info;
	for (size_t i = 0; (info = runner_case_at(i)); i++)
		offer(offers, info->id);
	offers->files = true;
}

void complete_run(const struct words *before, struct offers *offers)
{
	const char *last = before->word[before->count - 1];
	const struct case_info *info;
	if (!strcmp(last, "--rat") || !strcmp(last, "--rat=")) {
		for_each_rat(rat)
			offer(offers, osmo_str_tolower(rat_of(rat)->label));
	} else if (!strcmp(last, "--group") || !strcmp(last, "--group=")) {
		for (size_t i = 0; (info = runner_case_at(i)); i++)
			if (!i || strcmp(info->group, runner_case_at(i - 1)->group) != 0)
				offer(offers, group_word(info->group).text);
	} else if (offers->prefix[0] == '-') {
		OFFER(offers, "--rat", "--group", "--failed");
	} else if (osmo_str_startswith(last, "--failed")) {
		offers->files = true;
	} else {
		if (before->count == 1)
			OFFER(offers, "all", "rest", "failed");
		complete_case(before, offers);
	}
}

void complete_step(const struct words *before, struct offers *offers)
{
	const struct view_run *run = view_running(session_view());
	for (size_t i = 0; run && before->count == 1 && i < run->step_count; i++)
		if (i > run->current)
			offer(offers, run->steps[i].plan->step);
}

void complete_fault(const struct words *before, struct offers *offers)
{
	const struct ue_fault *fault;
	for (size_t i = 0; before->count == 1 && (fault = ue_fault_at(i)); i++)
		offer(offers, fault->name);
	if (before->count == 2)
		OFFER(offers, "off");
}

void complete_help(const struct words *before, struct offers *offers)
{
	if (before->count > 1)
		return;
	offer_commands(offers);
	OFFER(offers, "keys", "messages", "names");
	if (*offers->prefix) {
		offer_messages(offers, DOWNLINK);
		offer_messages(offers, UPLINK);
	}
}

void complete_mmi(const struct words *before, struct offers *offers)
{
	static const char *const second_words[][6] = {
		{ "mode", "A", "B", "C", "CG" },
		{ "detach", "cs", "all" },
		{ "sim", "in", "out" },
		{ "plmn", "auto" },
	};
	if (before->count == 1)
		OFFER(offers, "on", "off", "unplug", "attach", "detach", "data", "mode", "sim", "plmn");
	for (size_t i = 0; before->count == 2 && i < ARRAY_SIZE(second_words); i++)
		if (text_same_word(before->word[1], second_words[i][0]))
			offer_each(offers, second_words[i] + 1);
}

void complete_page(const struct words *before, struct offers *offers)
{
	if (before->count == 1)
		OFFER(offers, "cs", "ps");
	else if (before->count == 2)
		offer_names(offers, NAS_IDENTITY);
}

void complete_uplink(const struct words *before, struct offers *offers)
{
	if (before->count == 1)
		offer_messages(offers, UPLINK);
}

struct offers offers_for(void *context, const char *before, const char *prefix)
{
	struct offers offers = { .prefix = prefix, .word = talloc_array(context, const char *, 1) };
	struct words words;
	if (!words_split(context, &words, before, NULL))
		return offers;
	if (!words.count) {
		offer_commands(&offers);
		return offers;
	}
	const char *last = words.word[words.count - 1];
	if (words.count > 2 && before[strlen(before) - 1] == '=')
		offers.field = talloc_strndup(context, last, strcspn(last, "="));
	const struct prompt_command *command = command_named(words.word[0], NULL);
	if (command && command->complete)
		command->complete(&words, &offers);
	return offers;
}
