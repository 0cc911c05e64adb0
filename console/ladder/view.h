/* All that the console shows of a session, built from events alone: a recording fills one just as a live run does. */
#pragma once

#include "console/ladder/row.h"

/* The oldest rows and cases go when these are reached; the journal keeps them. */
#define VIEW_ROWS 262144
#define VIEW_BYTES (24 << 20)
#define VIEW_RUNS 128

#define VIEW_COMMANDS 32
#define NO_ROW UINT64_MAX

struct view_step {
	struct event *plan;
	enum step_state state;
	uint64_t culprit; /* the row where it went wrong, or NO_ROW */
};

struct view_run {
	uint32_t number;
	struct event *start, *verdict;
	struct view_step *steps;
	size_t step_count, current;
	usec_t used;	  /* of its time limit, up to the view's last event */
	uint64_t culprit; /* that of the step which the verdict names */
};

struct view {
	struct row **rows;
	uint64_t first, end; /* rows are numbered from 0 and keep their numbers */
	size_t bytes;
	uint64_t changes;
	uint64_t last_message; /* a row, or NO_ROW */

	struct view_run *runs[VIEW_RUNS];
	uint32_t run_count;
	bool is_capture; /* the `seq` of a row is then its packet */
	bool by_hand;	 /* something was done by hand since the last case ended */

	/* Each is the event that began the state, or NULL. */
	struct event *wait, *prompt, *hold, *link_trouble, *mmi_trouble, *evidence_trouble;
	bool prompt_overtaken; /* the last prompt was closed by the device's message, not by the operator */

	struct event *commands[VIEW_COMMANDS]; /* by ticket */
	bool cell_on[CELL_COUNT];
	usec_t answer_due; /* to the last page; 0 once something has come */
	usec_t origin, last_at, last_arrow, last_main_arrow;
};

struct view *view_create(void *context);
/* Returns the row that the event became, or NULL. */
const struct row *view_add(struct view *view, const struct event *event);
/* A copy of a row that has its times already, and no judgement. */
void view_add_row(struct view *view, const struct row *row);

/* NULL if there is none, or it is gone. */
const struct row *view_row(const struct view *view, uint64_t number);
const struct view_run *view_run(const struct view *view, uint32_t number);
const struct view_run *view_last_run(const struct view *view);
/* The last case, if it has no verdict yet. */
const struct view_run *view_running(const struct view *view);
/* How much of its time limit a case has used by `now`. The preamble, pauses and the operator's time do not count. */
usec_t view_time_used(const struct view *view, const struct view_run *run, usec_t now);
