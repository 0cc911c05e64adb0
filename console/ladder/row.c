#include "console/ladder/row.h"

#include "console/evidence/verdict.h"
#include "console/ladder/event_text.h"
#include "stack/codec/nas/names.h"
#include "stack/codec/nas/titles.h"
#include "stack/core/rat.h"

#include <ctype.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SUMMARY_OCTETS 24 /* of a message that is known by name only */
#define MAX_OCTETS 4096

struct wording {
	char name[128], summary[1024];
	enum direction direction;
	enum tone tone;
	bool lower_layer;
};

#define WORD(member, ...) snprintf(words->member, sizeof(words->member), __VA_ARGS__)

static void word_texts(struct wording *words, const char *name, const char *summary)
{
	OSMO_STRLCPY_ARRAY(words->name, or_empty(name));
	OSMO_STRLCPY_ARRAY(words->summary, or_empty(summary));
}

static void replace_underscores(char *text)
{
	while ((text = strchr(text, '_')))
		*text = ' ';
}

enum tone step_tone(enum step_state state)
{
	static const enum tone tones[STEP_STATE_COUNT] = {
		[STEP_NONE] = TONE_WARNING, [STEP_RUNNING] = TONE_STRONG,	[STEP_OK] = TONE_GOOD,
		[STEP_FAILED] = TONE_BAD,   [STEP_INCONCLUSIVE] = TONE_WARNING, [STEP_SKIPPED] = TONE_WARNING,
		[STEP_NOT_RUN] = TONE_DIM,
	};
	return tones[state];
}

enum tone verdict_tone(enum verdict verdict, bool clean)
{
	static const enum tone tones[VERDICT_COUNT] = {
		[VERDICT_NONE] = TONE_WARNING,	 [VERDICT_PASS] = TONE_GOOD,	      [VERDICT_FAIL] = TONE_BAD,
		[VERDICT_INCONC] = TONE_WARNING, [VERDICT_NOT_APPLICABLE] = TONE_DIM,
	};
	return verdict == VERDICT_PASS && !clean ? TONE_WARNING : tones[verdict];
}

bool step_went_wrong(const struct event *step)
{
	return step->state == STEP_FAILED || step->state == STEP_INCONCLUSIVE;
}

static void word_arrow(struct wording *words, enum direction direction, const char *name, const char *summary)
{
	words->direction = direction;
	words->tone = direction == UPLINK ? TONE_UPLINK : TONE_DOWNLINK;
	word_texts(words, name, summary);
}

static void word_message(struct wording *words, const struct event *event)
{
	struct nas_message message;
	struct error error = { "" };
	enum nas_result result = nas_decode(&message, event_message(event), event->direction, &error);
	struct nas_title title = { .label = message.def ? message.def->label : NULL };
	if (result == NAS_UNKNOWN)
		title = nas_title(event_message(event), event->direction);
	word_arrow(words, event->direction, title.label ? title.label : "UNKNOWN MESSAGE", NULL);
	if (result != NAS_OK && !title.protocol) {
		words->tone = TONE_WARNING;
		WORD(summary, "%s%s", result == NAS_MALFORMED ? "malformed: " : "", error.text);
	} else if (event->integrity == INTEGRITY_FAILED) {
		words->tone = TONE_BAD;
		WORD(summary, "wrong MAC");
	} else if (title.protocol) {
		char hex[2 * SUMMARY_OCTETS + 1];
		osmo_hexdump_buf(hex, sizeof(hex), message.octets, OSMO_MIN(message.octet_count, SUMMARY_OCTETS), "",
				 true);
		WORD(summary, "%s %s%s", title.protocol, hex, message.octet_count > SUMMARY_OCTETS ? "..." : "");
	} else {
		nas_summary(words->summary, sizeof(words->summary), &message);
	}
}

static void word_lower_layer(struct wording *words, const struct event *event)
{
	bool unreadable = event->kind == EV_SIGNAL && !event->ok;
	word_arrow(words, event->kind == EV_SIGNAL ? event->direction : UPLINK, event->name,
		   event->kind == EV_ACCESS ? event->value : event->text);
	if (event->kind == EV_DATA_BLOCK)
		WORD(summary, "TLLI %s", or_empty(event->value));
	words->lower_layer = !unreadable;
	words->tone = unreadable ? TONE_WARNING : TONE_DIM;
}

static void word_remark(struct wording *words, enum tone tone, const char *name, const char *summary)
{
	words->tone = tone;
	word_texts(words, name, summary);
}

static bool word_outcome(struct wording *words, const struct event *event, const struct event *command)
{
	/* The runner tells of the commands that fail. */
	if (!command || !event->ok)
		return false;
	if (is(command->name, get_value_string(command_names, COMMAND_CELL))) {
		word_remark(words, TONE_PLAIN, NULL, command->value);
		WORD(name, "cell %c", command->cell ? command->cell : '?');
		/* An outside base station has an area of its own, and may not go off. */
		if (event->value && !strstr(or_empty(command->value), event->value))
			WORD(summary, "%s; in fact %s", or_empty(command->value), event->value);
		return true;
	}
	if (!is(command->name, get_value_string(command_names, COMMAND_MMI)))
		return false;
	word_remark(words, TONE_PLAIN, "MMI", NULL);
	char action[64];
	OSMO_STRLCPY_ARRAY(action, or_empty(command->value));
	replace_underscores(action);
	if (osmo_str_startswith(action, "mode "))
		action[strlen("mode ")] = (char)toupper((uint8_t)action[strlen("mode ")]);
	bool answered = event->value && *event->value, named = event->name && !is(event->name, "builtin");
	WORD(summary, "%s%s%s%s%s%s", action, answered ? ": " : "", or_empty(event->value), named ? " (" : "",
	     named ? event->name : "", named ? ")" : "");
	return true;
}

static bool word_step(struct wording *words, const struct event *event)
{
	/* A step that went well needs a row only where nothing else shows it, as with a silence. */
	bool preamble = is(event->step, "preamble"), timed = event->high && !event->ref;
	if (!(event->state == STEP_OK && (preamble || timed)) && !step_went_wrong(event) &&
	    event->state != STEP_SKIPPED)
		return false;
	word_remark(words, step_tone(event->state), NULL, event->text);
	WORD(name, "%s%s %s", preamble ? "" : "step ", or_empty(event->step),
	     get_value_string(step_state_names, event->state));
	return true;
}

static bool word_event(struct wording *words, const struct event *event, const struct event *command)
{
	switch (event->kind) {
	case EV_MESSAGE:
		word_message(words, event);
		return true;
	case EV_ACCESS:
	case EV_DATA_BLOCK:
	case EV_SIGNAL:
		word_lower_layer(words, event);
		return true;
	case EV_PAGE:
		word_arrow(words, DOWNLINK, event->name, NULL);
		WORD(summary, "%s, %s", event->domain == DOMAIN_CS ? "CS" : "PS", nas_name_of(or_empty(event->value)));
		return true;
	case EV_RELEASE:
		word_arrow(words, event->direction, event->name, event->text);
		words->tone = TONE_DIM;
		return true;
	case EV_OUTCOME:
		return word_outcome(words, event, command);
	case EV_STEP:
		return word_step(words, event);
	case EV_BENCH:
		word_remark(words, event->ok ? TONE_GOOD : TONE_BAD, event->name, event->text);
		return true;
	case EV_OPERATOR:
		word_remark(words, TONE_STRONG, is(event->name, "manual") ? "by hand" : event->name, event->text);
		return true;
	case EV_CASE:
		word_remark(words, TONE_STRONG, event->name, event->text);
		return true;
	case EV_VERDICT:
		word_remark(words, verdict_tone(event->verdict, event->ok), NULL, event->text);
		WORD(name, "%s %s", or_empty(event->name), verdict_word(event->verdict));
		return true;
	case EV_LOG:
		word_remark(words, event->ok ? TONE_DIM : TONE_WARNING, event->ok ? "" : "warning", event->text);
		return true;
	default:
		return false;
	}
}

struct row *row_create(const struct event *event, const struct event *command)
{
	struct wording words = { .direction = DIRECTION_NONE };
	if (!word_event(&words, event, command))
		return NULL;
	size_t name = strlen(words.name) + 1, summary = strlen(words.summary) + 1;
	size_t wire = OSMO_MIN(event->wire.length, MAX_OCTETS), plain = OSMO_MIN(event->plain.length, MAX_OCTETS);
	/* Not talloc: its header would double the size of a row. */
	struct row *row = malloc(sizeof(*row) + name + summary + wire + plain);
	OSMO_ASSERT(row);
	*row = (struct row){
		.seq = event->seq,
		.since = ROW_FIRST,
		.summary_at = name,
		.wire_at = name + summary,
		.wire_length = wire,
		.plain_length = plain,
		.kind = event->kind,
		.direction = words.direction,
		.tone = words.tone,
		.integrity = event->integrity,
		.rat = event->rat,
		.cell = event->cell,
		.lower_layer = words.lower_layer,
		.by_hand = command && command->by_hand,
	};
	memcpy(row->name, words.name, name);
	memcpy(row->name + row->summary_at, words.summary, summary);
	if (wire)
		memcpy(row->name + row->wire_at, event->wire.data, wire);
	if (plain)
		memcpy(row->name + row->wire_at + wire, event->plain.data, plain);
	return row;
}

void row_free(struct row *row)
{
	talloc_free(row->judgements);
	free(row);
}

void row_judge(struct row *row, const struct event *step)
{
	struct judgement **last = &row->judgements;
	while (*last)
		last = &(*last)->next;
	*last = talloc_zero(row->judgements, struct judgement);
	OSMO_ASSERT(*last);
	(*last)->step = event_copy(*last, step);
	row->failed |= step_went_wrong(step);
	row_bring_forward(row);
}

void row_bring_forward(struct row *row)
{
	if (row->lower_layer && row->direction)
		row->tone = row->direction == UPLINK ? TONE_UPLINK : TONE_DOWNLINK;
	row->lower_layer = false;
}

size_t row_size(const struct row *row)
{
	return sizeof(*row) + row->wire_at + row->wire_length + row->plain_length +
	       (row->judgements ? talloc_total_size(row->judgements) : 0);
}

const char *row_summary(const struct row *row)
{
	return row->name + row->summary_at;
}

const char *row_device(const struct row *row)
{
	return rat_of(row->rat)->device_name;
}

struct bytes row_wire(const struct row *row)
{
	return (struct bytes){ (const uint8_t *)row->name + row->wire_at, row->wire_length };
}

struct bytes row_plain(const struct row *row)
{
	return (struct bytes){ row_wire(row).data + row->wire_length, row->plain_length };
}

struct bytes row_message(const struct row *row)
{
	return row->plain_length ? row_plain(row) : row_wire(row);
}

struct time_text since_text(usec_t since)
{
	struct time_text out = { "" };
	int decimals = llabs(since / SECONDS(1)) < 10 ? 2 : llabs(since / SECONDS(1)) < 1000;
	if (since != ROW_FIRST)
		snprintf(out.text, sizeof(out.text), "%+.*f", decimals, (double)since / SECONDS(1));
	return out;
}
