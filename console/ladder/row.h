/* One line of the ladder: an event, put into words and packed small, since a console keeps very many. */
#pragma once

#include "console/ladder/time_text.h"
#include "stack/core/event.h"

enum tone { TONE_PLAIN, TONE_DIM, TONE_STRONG, TONE_UPLINK, TONE_DOWNLINK, TONE_GOOD, TONE_BAD, TONE_WARNING };

/* What a step made of a row. */
struct judgement {
	struct judgement *next;
	struct event *step;
};

struct row {
	uint64_t seq;
	usec_t time;  /* since its case started */
	usec_t since; /* the arrow before it, or ROW_FIRST */
	struct judgement *judgements;
	uint32_t run; /* the number of its case in the view; 0 between cases */
	uint16_t summary_at, wire_at, wire_length, plain_length;
	enum event_kind kind : 8;
	enum direction direction : 8; /* a row with a direction is drawn as an arrow */
	enum tone tone : 8;
	enum integrity integrity : 8;
	enum rat rat : 8;
	char cell;
	bool lower_layer, by_hand, failed, in_preamble;
	char name[]; /* then the summary, the wire and the plain octets */
};
#define ROW_FIRST INT64_MIN

/* `command` is the EV_COMMAND that the event answers, if known. NULL for an event that the ladder does not show. */
struct row *row_create(const struct event *event, const struct event *command);
void row_free(struct row *row);
void row_judge(struct row *row, const struct event *step);
/* Makes a row of a lower layer as plain to see as a message. */
void row_bring_forward(struct row *row);
size_t row_size(const struct row *row);

const char *row_summary(const struct row *row);
/* MS or UE, as the specifications of its radio access say. */
const char *row_device(const struct row *row);
struct bytes row_wire(const struct row *row);
struct bytes row_plain(const struct row *row);
/* As event_message(). */
struct bytes row_message(const struct row *row);

enum tone step_tone(enum step_state state);
/* A PASS is not `clean` if the operator skipped or sent anything. */
enum tone verdict_tone(enum verdict verdict, bool clean);
bool step_went_wrong(const struct event *step);
/* Of row.since: +0.38, or nothing for ROW_FIRST. */
struct time_text since_text(usec_t since);
