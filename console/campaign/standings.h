/* What the folder of evidence holds for each case of the catalogue. Reading a journal is too slow to do per frame. */
#pragma once

#include "stack/core/config.h"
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

/* These go by the place in the catalogue. */
const struct standing *standing_of(size_t index);

/* All the cases that apply, or those of them that have no PASS in the folder. */
enum selection { SELECT_ALL, SELECT_REST };
bool standing_selected(enum selection selection, size_t index);
