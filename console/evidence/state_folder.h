/* $XDG_STATE_HOME/sscon, where the console keeps its history and, with no --out, its evidence. What is returned is a
 * talloc child of `context`. */
#pragma once

#include "stack/core/types.h"

/* Makes the folders above it if need be. */
char *state_path(void *context, const char *name, struct error *error);
/* Makes a folder named by the date and time, which no other console has. */
char *state_new_folder(void *context, struct error *error);

/* The folder of evidence that a case was last recorded in, or NULL. Where it cannot be noted, that is no error. */
char *state_last_evidence(void *context);
void state_note_evidence(const char *folder);
