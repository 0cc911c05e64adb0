/* What the folder of evidence holds for each case of the catalogue. Reading a journal is too slow to do per frame. */
#pragma once

#include "lua/runner.h"
#include "stack/core/outcome.h"

struct standing {
	bool has_run;
	enum verdict verdict; /* of its newest run */
	bool passed;	      /* as evidence_has_passed() means it */
};

/* What is read is a talloc child of `context`; `folder` and `config` outlive it. */
void standings_open(void *context, const char *folder, const struct config *config);
/* Reads one case again, or with NULL all. */
void standings_refresh(const char *id);

struct standing standing_of(const struct case_info *info);

/* The cases that apply: all, those that have no PASS in the folder, or those that have run there and not passed. */
enum selection { SELECT_ALL, SELECT_REST, SELECT_FAILED, SELECTION_COUNT };
bool standing_selected(enum selection selection, const struct case_info *info);
