/* Runs cases, and what the operator does by hand. All that happens comes back as events. */
#pragma once

#include "stack/codec/nas/nas.h"
#include "stack/core/config.h"
#include "stack/core/event.h"
#include "stack/core/reply.h"

struct case_step {
	const char *label; /* "2a" */
	enum direction direction;
	const char *name; /* "ATTACH REQUEST" */
	const char *text; /* the whole row */
};

struct case_requirement {
	const char *label, *text; /* the text ends with the steps that check it */
};

struct case_info {
	const char *id, *title;
	const char *spec;    /* "51.010-1"; NULL for a case that is no specification's */
	const char *group;   /* "Attach"; never NULL */
	const char *source;  /* what it was written from, with the edition; or NULL */
	const char *clauses; /* those that it covers, as "24.008 4.7.3.1.4; 24.008 4.4.1"; or NULL */
	const char *path;
	const char *hash; /* SHA-256 of the file's text, in hex */
	enum rat rat;
	usec_t limit;	   /* the longest that it may take */
	usec_t duration;   /* about how long it does take */
	const char *needs; /* NULL if it applies, else what the PICS or the bench lacks: "needs pics.mode_c_then_b" */
	const struct case_step *steps;
	size_t step_count;
	const struct case_requirement *requirements;
	size_t requirement_count;
};

/* A general rule. */
struct rule_info {
	const char *name, *clause, *demands;
	const char *lawful; /* what it lets through, or NULL */
	const char *fault;  /* of the reference device, which trips it */
};

/* What a replay shows the step library of the commands that were recorded. */
struct recorded_commands {
	/* One of the next commands that the case has not issued yet, from 0; NULL past the last that is due soon. */
	const struct event *(*upcoming)(struct recorded_commands *commands, size_t index);
	/* From a release whose preambles handed out no keys, and that gave a device no time to find a cell. */
	bool before_pixit;
};

/* `config` outlives the runner. Looking at cases needs no SS; running them does. Fails on a waiver of no rule. */
bool runner_open(const struct config *config, struct error *error);
void runner_close(void);

/* Adds the cases in a folder and below it to the catalogue. An id that is there already is an error. */
bool runner_add_folder(const char *path, struct error *error);
/* Adds only the files of a folder that look as if they had this id, by their name or else by their text, until the
 * catalogue has it or a variant of it. Finding none is no error. */
bool runner_add_likely(const char *folder, const char *id, struct error *error);
/* The catalogue, in the order of case_order.h. NULL past the last. A case is valid until runner_close(). */
const struct case_info *runner_case_at(size_t index);
/* The case of the catalogue that has just this id, or NULL. */
const struct case_info *runner_listed(const char *id);
/* Has the catalogue this id, or a variant of it? */
bool runner_knows(const char *id);
/* An id; or the path of a Lua file, which is read afresh and gives its first case. */
const struct case_info *runner_find(const char *id_or_path, struct error *error);
/* The next case of the same file, or NULL. */
const struct case_info *runner_sibling(const struct case_info *info);
/* By its name alone. */
bool is_case_file(const char *path);

/* False past the last. The texts are valid until runner_close(). */
bool runner_rule_at(size_t index, struct rule_info *rule);

/* Makes the next case a replay, which takes its preamble and the fields that it does not name from a recording. */
void runner_replay(struct recorded_commands *commands);
/* Has the SS do what the recorded preamble did: an EV_COMMAND, or the EV_STEP that ended it. */
void runner_repeat(const struct event *recorded);

/* Starts a case; the loop runs it, to its EV_VERDICT, which may come before this returns. If `guided`, the MMI steps
 * of the built-in device wait for mmi_answer(). */
bool runner_start(const struct case_info *info, bool guided, struct error *error);
bool runner_busy(void);
/* Reads the device's side of things from the event stream only, so that a replay can emit the EV_OPERATOR events that
 * it has recorded. `action` is pause, continue, step, break (a step's label), skip, abort (a reason, or NULL) or note
 * (its text). Pausing freezes the clock unless it is the wall's. */
bool runner_operate(const char *action, const char *argument, struct error *error);

/* One of these prompt commands, split into words:
 *   page cs|ps [IDENTITY]            send MESSAGE [FIELD=VALUE ...]     send hex HEX...
 *   cell A..M [on|off] [KEY=VALUE]   (keys rat, area, nmo, att, gprs, t3212, weaker)
 *   mmi on|off|unplug|attach|data    mmi detach [cs|all]    mmi mode A|B|C|CG    mmi sim in|out    mmi plmn PLMN|auto
 *   release     secure     save FILE     lua CODE
 *   auto on|off     auto accept|reject|ignore REQUEST [FIELD=VALUE ...]     auto clear [REQUEST]
 * What goes wrong later comes as a warning in an EV_LOG. */
struct reply runner_command(const char *const *words, size_t count);
/* Is something that was typed still under way, or the device still being answered? A script waits for this. */
bool runner_settling(void);
/* What the SS knows of the device, for the status line: "attached  P-TMSI-1  TMSI-1  idle". */
const char *runner_device_summary(void);

/* The texts in what follows are valid until the next call of the runner. */

struct device_state {
	bool heard, attached, connected;
	const char *guti, *ptmsi, *tmsi; /* what the SS has given it, or NULL */
};
struct device_state runner_device_state(void);

struct order {
	const char *verb, *request;
	const char *text; /* the words after `auto` that would give it */
	unsigned left;	  /* 0 if it stands until it is cleared */
};
/* The standing orders, in the order in which they were given. False past the last. */
bool runner_order_at(size_t index, struct order *order);
/* The message whose fields such an order can set, or ""; NULL if there can be no such order. */
const char *runner_order_answer(const char *verb, const struct nas_message_def *request);
bool runner_is_auto(void);
