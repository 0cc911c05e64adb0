#include "console/prompt/help.h"

#include "console/campaign/case_facts.h"
#include "console/campaign/standings.h"
#include "console/prompt/commands.h"
#include "console/prompt/complete.h"
#include "console/prompt/page.h"
#include "console/prompt/session.h"
#include "stack/codec/nas/names.h"
#include "stack/codec/nas/table.h"
#include "stack/core/spelling.h"
#include "stack/ue/ue.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What ui/keys.c binds; sscon(1) lists the same. */
static const struct {
	const char *keys, *meaning;
} key_help[] = {
	{ "Enter", "run the line; on an empty one, mark the action as done, or run the chosen case or group" },
	{ "Tab", "complete a command, case, message, field or value; keep a filter of the cases" },
	{ "Up, Down", "earlier commands; in the list of cases and while browsing, the selection" },
	{ "Left, Right", "in the list of cases, fold or unfold a group" },
	{ "PgUp, PgDn", "browse the ladder, or scroll" },
	{ "Shift-Up, Shift-Down", "browse the ladder row by row" },
	{ "Home, End", "the first row; the newest, live again" },
	{ "Esc", "clear the line or the filter, or go back" },
	{ "F1", "help" },
	{ "F2", "the cases; typing filters them" },
	{ "F3", "search further back" },
	{ "F4", "hide or show the lower layers" },
	{ "F5", "pause or continue" },
	{ "F6", "run one step" },
	{ "F7", "jump over the wait" },
	{ "F8", "all the fields of the selected message, or the steps of the chosen case" },
	{ "F10, Ctrl-D", "quit; asks first during a case" },
	{ "Ctrl-C", "clear the line; on an empty one, abort the case after asking, or else quit" },
	{ "Ctrl-R", "search the earlier commands" },
	{ "Ctrl-L", "draw the screen afresh" },
	{ "Ctrl-Z", "suspend; an outside device loses its cell meanwhile" },
};

static void write_keys(FILE *out)
{
	fputs("Keys\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(key_help); i++)
		fprintf(out, "  %-22s  %s\n", key_help[i].keys, key_help[i].meaning);
}

static void write_overview(FILE *out)
{
	fputs("To start\n"
	      "  Run a case with run ID (on the screen: F2, a word to filter by, Enter), and do what each ACTION "
	      "line says.\n"
	      "  Or play: auto on, mmi on, then page ps or send DETACH_REQUEST. Tab completes every word.\n",
	      out);
	fprintf(out, "  The evidence of this session is in %s\n", campaign_folder());
	const struct prompt_command *command;
	for (size_t i = 0; (command = command_at(i)); i++) {
		char usage[96];
		snprintf(usage, sizeof(usage), "%s %s", command->name, command->arguments ? command->arguments : "");
		if (command->heading)
			fprintf(out, "\n%s\n", command->heading);
		if (strlen(usage) > 22)
			fprintf(out, "  %s\n  %-22s  %s\n", usage, "", command->summary);
		else
			fprintf(out, "  %-22s  %s\n", usage, command->summary);
	}
	if (!session_asker()->scripted) {
		fputc('\n', out);
		write_keys(out);
	}
}

static void write_command(FILE *out, const struct prompt_command *command)
{
	fprintf(out, "%s%s%s\n  %s\n", command->name, command->arguments ? " " : "",
		command->arguments ? command->arguments : "", command->summary);
	if (command->alias)
		fprintf(out, "  also: %s\n", command->alias);
	if (command->details)
		fputc('\n', out);
	for (const char *line = command->details; line && *line; line = strchr(line, '\n') + 1) {
		const char *end = strchr(line, '\n'), *gap = strstr(line, "  ");
		if (gap && gap < end)
			fprintf(out, "  %-14.*s%.*s\n", (int)(gap - line), line, (int)(end - gap), gap);
		else
			fprintf(out, "%s%.*s\n", end > line ? "  " : "", (int)(end - line), line);
	}
}

static const char *form_of(const struct nas_field *field)
{
	static const char *const by_coding[] = {
		[CODING_TAI] = "a name such as TAI-1, MCC-MNC-TAC",
		[CODING_TAI_LIST] = "TAI-1,TAI-2 or 001-01-4..7; a semicolon starts a partial list",
		[CODING_APN] = "a name such as internet, or hex",
		[CODING_PLMN_LIST] = "001-02,002-01, or hex",
		[CODING_NETWORK_NAME] = "\"Test network\", text:Cafe for one that looks like hex, or hex",
		[CODING_TIME_ZONE] = "+01:00, or hex",
		[CODING_TIME] = "\"2026-12-31 23:59:00 +01:00\" (universal time, then the zone), or hex",
	};
	static const char *const forms[] = {
		[NAS_NUMBER] = "a number",
		[NAS_FLAG] = "yes, no",
		[NAS_TIMER] = "seconds, 12min, off",
		[NAS_IDENTITY] = "a name such as P-TMSI-1, imsi:DIGITS, tmsi:HEX",
		[NAS_LAI] = "a name such as RAI-1, MCC-MNC-CODE",
		[NAS_RAI] = "a name such as RAI-1, MCC-MNC-LAC-RAC",
		[NAS_BYTES] = "hex",
	};
	enum nas_coding coding = row_of(field)->coding;
	return coding < ARRAY_SIZE(by_coding) && by_coding[coding] ? by_coding[coding] : forms[field->type];
}

static void write_sending_keys(FILE *out, const struct nas_message_def *def)
{
	for (const char *const *key = sending_keys; *key; key++) {
		const char *const *words = sending_words(def, *key);
		if (!words)
			continue;
		fprintf(out, "  %-22s  No field, but how it is sent: %s", *key, *words);
		while (*++words)
			fprintf(out, ", %s", *words);
		fputc('\n', out);
	}
}

static void write_message(FILE *out, const struct nas_message_def *def)
{
	char name[96];
	fprintf(out, "%s (%s, %s the device)\n", message_name(name, sizeof(name), def),
		get_value_string(nas_protocol_names, def->protocol), def->direction == UPLINK ? "from" : "to");
	const struct nas_field *field;
	for (size_t i = 0; (field = nas_field_at(def, i)); i++) {
		fprintf(out, "  %-22s  %s%s: ", field->name, field->label, field->optional ? " (optional)" : "");
		for (const struct nas_word *word = field->words; word && word->word; word++)
			fprintf(out, "%s, ", word->word);
		fprintf(out, "%s%s\n", field->words ? "or " : "", form_of(field));
	}
	if (!nas_field_at(def, 0))
		fputs("  It has no fields.\n", out);
	write_sending_keys(out, def);
}

static void write_messages(FILE *out)
{
	for (enum direction direction = DOWNLINK; direction >= UPLINK; direction--) {
		fputs(direction == DOWNLINK ? "To the device, for send\n" : "\nFrom the device, for wait\n", out);
		const struct nas_message_def *def;
		char name[96];
		for (size_t i = 0; (def = nas_message_at(i)); i++)
			if (def->direction == direction)
				fprintf(out, "  %-4s %s\n", get_value_string(nas_protocol_names, def->protocol),
					message_name(name, sizeof(name), def));
	}
}

static void write_names(FILE *out)
{
	const struct nas_name *name;
	fputs("Names that stand for values\n", out);
	for (size_t i = 0; (name = nas_name_at(i)); i++)
		fprintf(out, "  %-10s  %s\n", name->name, name->text);
}

static const struct {
	const char *name;
	void (*write)(FILE *out);
} topics[] = { { "keys", write_keys }, { "messages", write_messages }, { "names", write_names } };

static bool no_such_topic(const char *topic, struct error *error)
{
	struct nearest nearest = { .typed = topic };
	for (size_t i = 0; command_at(i); i++)
		nearest_offer(&nearest, command_at(i)->name);
	for (size_t i = 0; i < ARRAY_SIZE(topics); i++)
		nearest_offer(&nearest, topics[i].name);
	for (size_t i = 0; nas_message_at(i); i++)
		nearest_offer(&nearest, nas_message_at(i)->name);
	return error_set(error, "no help on '%.60s'; did you mean '%s'?", topic, nearest.best);
}

static void write_topic(FILE *out, const char *topic)
{
	const struct prompt_command *command = command_named(topic, NULL);
	if (command)
		write_command(out, command);
	for (size_t i = 0; i < ARRAY_SIZE(topics); i++)
		if (text_same_word(topic, topics[i].name))
			topics[i].write(out);
	for (enum direction direction = DOWNLINK; direction >= UPLINK; direction--) {
		const struct nas_message_def *def = nas_message_named(topic, direction, prompt_rat(), NULL);
		if (def && ftell(out))
			fputc('\n', out);
		if (def)
			write_message(out, def);
	}
}

bool help_topic(const char *topic, struct error *error)
{
	struct page page;
	FILE *out = page_start(&page);
	if (topic)
		write_topic(out, topic);
	else
		write_overview(out);
	if (ftell(out)) {
		page_show(&page, "Help");
		return true;
	}
	fclose(out);
	free(page.text);
	return no_such_topic(topic, error);
}

static void write_steps(FILE *out, const struct case_info *info)
{
	static const char *const arrows[] = { [DIRECTION_NONE] = "", [UPLINK] = "-> SS", [DOWNLINK] = "<- SS" };
	fprintf(out, "%s%s%s %s\n", info->spec ? info->spec : "", info->spec ? " " : "", info->id, info->title);
	struct case_fact *facts = case_facts(info);
	for (const struct case_fact *fact = facts; fact->label; fact++)
		fprintf(out, "  %-*s  %s\n", FACT_LABEL_WIDTH, fact->label, fact->text);
	talloc_free(facts);
	fputc('\n', out);
	for (const struct case_step *step = info->steps; step < info->steps + info->step_count; step++)
		fprintf(out, "  %5s  %-5s  %s\n", step->label, arrows[step->direction], step->text);
}

void help_steps(const struct case_list *cases)
{
	struct page page;
	FILE *out = page_start(&page);
	for (size_t i = 0; i < cases->count; i++) {
		if (i)
			fputc('\n', out);
		write_steps(out, cases->items[i]);
	}
	page_show(&page, "Steps");
}

void help_cases(const struct case_list *cases, const char *listed_by)
{
	(void)listed_by;
	struct page page;
	FILE *out = page_start(&page);
	for (size_t i = 0; i < cases->count; i++) {
		const struct case_info *info = cases->items[i];
		if (!session_asker()->scripted && (!i || strcmp(info->group, cases->items[i - 1]->group) != 0))
			fprintf(out, "%s%s\n", i ? "\n" : "", info->group);
		struct standing standing = standing_of(info);
		const char *verdict = standing.has_run ? verdict_word(standing.verdict) : NULL;
		fprintf(out, "%-26s %s (about %s%s%s%s%s)\n", info->id, info->title, minutes_text(info->duration).text,
			info->needs ? "; " : "", info->needs ? info->needs : "", verdict ? "; last verdict " : "",
			verdict ? verdict : "");
	}
	page_show(&page, "Cases");
}

void help_faults(void)
{
	struct page page;
	FILE *out = page_start(&page);
	const struct ue_fault *fault;
	fputs("With fault NAME, the built-in device ...\n", out);
	for (size_t i = 0; (fault = ue_fault_at(i)); i++)
		fprintf(out, "  %-28s  %s\n", fault->name, fault->behaviour);
	page_show(&page, "Faults");
}
