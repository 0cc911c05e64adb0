/* What the folder of evidence holds for each case of the catalogue. Reading a journal is too slow to do per frame. */
#pragma once

#include "stack/core/config.h"

/* What is read is a talloc child of `context`; `folder` and `config` outlive it. */
void standings_open(void *context, const char *folder, const struct config *config);
/* Reads one case again, or with NULL all. */
void standings_refresh(const char *id);

/* These go by the place in the catalogue. NULL if the case has not run. */
const char *standing_verdict(size_t index);

/* All the cases that apply, or those of them that have no PASS in the folder. */
enum selection { SELECT_ALL, SELECT_REST };
bool standing_selected(enum selection selection, size_t index);
