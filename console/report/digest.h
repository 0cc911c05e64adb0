/* What the reports say of a folder, but for its ladders. Bounded for each run, however long its journal. */
#pragma once

#include "console/evidence/folder.h"
#include "console/evidence/journal.h"
#include "console/evidence/verdict.h"

/* Holds the first so many, and counts the rest. */
struct event_list {
	struct event **items;
	size_t count, left_out;
};

/* The EV_COMMAND, or the EV_PROMPT, of recent tickets. */
struct recent {
	struct event *by_ticket[256];
};
void recent_note(void *context, struct recent *recent, const struct event *event);
const struct event *recent_find(const struct recent *recent, uint32_t ticket);

struct run {
	const struct recording *recording;
	size_t number;		 /* from 1 */
	struct journal *journal; /* NULL if it is damaged */
	const char *damage;
	size_t event_count;
	enum rat rat;
	struct event_list plan;
	struct event **results; /* for each step of the plan its last EV_STEP, or NULL */
	/* EV_OPERATOR; skipped steps; and EV_OUTCOME by the operator, with the prompt as its text. */
	struct event_list deeds;
	struct event_list warnings; /* EV_LOG and EV_BENCH */
	size_t setup;		    /* its place in digest.setups */
};

struct digest {
	struct run *runs, *end;	       /* in the order they started */
	const struct journal **setups; /* of one run for each combination of settings, faults and version */
	size_t setup_count;
	const char **groups; /* of the runs that count, in the order of the catalogue */
	size_t group_count;
};

/* A talloc chunk. Fails if the folder cannot be read or has no journal. */
struct digest *digest_folder(const char *folder, struct error *error);

/* Does it count towards the result of that group, or with NULL of the folder? */
bool run_counts_in(const struct run *run, const char *group);
enum verdict run_verdict(const struct run *run);
/* The verdict's word, "unfinished" or "damaged", and the reason for it (or NULL). */
const char *run_outcome(const struct run *run);
const char *run_reason(const struct run *run);
const char *run_name(const struct run *run);
/* Completes "the operator", for one of `deeds`. A talloc child of `context`. */
char *deed_text(void *context, const struct event *deed);

/* NULL unless this key of the settings is a waiver. */
const char *waived_rule(const char *key);
bool setup_is_builtin(const struct journal *setup);
const char *setup_device_name(const struct journal *setup);
/* Separated by commas; a talloc child of `context`. */
char *setup_faults(void *context, const struct journal *setup);
