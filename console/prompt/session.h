/* One sitting at the console, with or without a screen: a campaign with a view and an operator. */
#pragma once

#include "console/campaign/campaign.h"
#include "console/campaign/choice.h"
#include "console/campaign/standings.h"
#include "console/cli/options.h"
#include "console/ladder/view.h"

/* The screen, or plain lines. */
struct frontend {
	bool scripted; /* nobody is watching */
	/* An event has reached the view, as `row` unless that is NULL. This is inside a listener. */
	void (*heard)(const struct event *event, const struct row *row);
	/* A command that was accepted has come to nothing. */
	void (*refused)(const char *why);
	void (*show_text)(const char *title, const char *text);
	/* `listed_by` are the words that chose them, empty for all. */
	void (*show_cases)(const struct case_list *cases, const char *listed_by);
	void (*show_steps)(const struct case_list *cases);
	struct reply (*open_recording)(const char *folder);
	struct reply (*search)(const char *text);
};

/* Programs that take part in the session. */
struct guests {
	bool beside_operator; /* they come and go, so the clock never hurries by itself */
	void (*heard)(const struct event *event);
	void (*turn)(void); /* after each turn of the loop */
};
/* Before session_open(). `guests` outlives the session. */
void session_admit(const struct guests *guests);
/* Are there guests beside the operator? */
bool session_is_shared(void);

/* `options` and `frontend` outlive the session. */
bool session_open(struct options *options, const struct frontend *frontend, struct error *error);
/* Aborts a running case and closes the campaign. */
enum exit_status session_close(void);
/* One turn of the loop, and then what listeners could not do themselves. */
void session_turn(void);
/* `reason` is recorded if this aborts a case. */
void session_quit(const char *reason);
bool session_over(void);
/* Something that was asked for was not done, so the exit status cannot be 0. */
void session_note_refusal(void);

const struct frontend *session_frontend(void);
/* Who has given the command that is being carried out: the front end, unless another is set. Of that, only `scripted`
 * and what shows something are used. */
const struct frontend *session_asker(void);
void session_set_asker(const struct frontend *asker);
const struct config *session_config(void);
const struct view *session_view(void);

/* Also changes the options' list of faults, which the journals record. */
bool session_set_fault(const char *name, bool on, struct error *error);

/* One after another. */
bool session_run(const struct case_list *cases, struct error *error);
/* Those of them that are in the selection. The reply has a text only if nothing has started. */
struct reply session_run_selection(enum selection selection, const struct case_list *cases);

/* The open action is done. `answer` may be NULL. */
bool session_answer(const char *answer, struct error *error);
/* Enter on an empty line. It is refused where it was probably meant for the action before. */
bool session_confirm(struct error *error);

/* May a script go on to its next line? */
bool session_settled(void);
