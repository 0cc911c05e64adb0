/* What the panes and the keys share. */
#pragma once

#include "console/prompt/session.h"
#include "console/ui/draw.h"

enum scene { SCENE_LADDER, SCENE_PICKER, SCENE_TEXT };
enum question { QUESTION_NONE, QUESTION_ABORT, QUESTION_QUIT };

struct ui {
	const struct config *config;
	enum scene scene, scene_below_text;
	struct view *recording; /* shown in place of the session, if not NULL */
	const char *recording_folder;
	bool browsing; /* the arrow keys belong to the ladder, not to the history */
	bool zoomed;   /* the selected row has the whole screen */
	bool hide_lower_layers;
	enum question question;
	struct reply reply; /* to the last command */
};
extern struct ui ui;

/* screen.c */
const struct view *ui_view(void);
void ui_execute(const char *line);
void ui_follow_session(void);

/* layout.c */
void layout_draw(void);

/* ladder.c. Moves are in rows that are shown. */
void ladder_draw(struct box box);
void ladder_move(int rows);
void ladder_turn(int pages);
void ladder_select(uint64_t number); /* NO_ROW follows the newest */
const struct row *ladder_selected(void);
/* With NULL, the last text again. */
struct reply ladder_search(const char *text);

/* steps.c */
void steps_draw(struct box box, const struct view_run *run, const struct row *selected);

/* detail.c */
void detail_draw(struct box box, const struct row *row);
void detail_turn(int pages);

/* picker_draw.c */
void picker_draw(struct box box);

/* picker.c */
struct picker_state {
	bool filtering; /* what is typed is a filter, and no command */
	bool narrowed;	/* by a filter that was kept, or by the words of `list` */
	bool on_group, on_folded, on_case;
};
void picker_open(void);
void picker_close(void);
struct picker_state picker_state(void);
/* With NULL, the whole catalogue. Drops the filter. */
void picker_show(const struct case_list *cases, const char *listed_by);
void picker_move(int entries);
void picker_turn(int pages);
void picker_fold(int folded);
void picker_point_at(const char *id); /* NULL is the rest of the campaign */
/* Frees the prompt's line, and goes on filtering by what was in it. */
void picker_keep_filter(void);
void picker_run(void);
void picker_show_steps(void);

/* pager.c */
void pager_open(const char *title, const char *text);
void pager_close(void);
void pager_draw(struct box box);
void pager_move(int lines);
void pager_turn(int pages);

/* status.c returns the lines used at the top of the screen. */
int status_draw(void);

/* action.c: what to do next. With a box of no height it only measures. */
int action_draw(struct box box);

/* input.c: the prompt's line. */
void input_open(void);
void input_close(void);
void input_type(const char *typed);
const char *input_line(void);
bool input_empty(void);
/* Is readline in the middle of a search or of a key sequence? */
bool input_busy(void);
void input_forget_offers(void);
/* What Tab offered goes above it. Leaves the cursor in place. */
void input_draw(int y);
