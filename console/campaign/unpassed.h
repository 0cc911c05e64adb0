/* What --failed repeats: the cases of a folder of evidence that ended in FAIL or INCONC, did not end, or were queued
 * and never ran. */
#pragma once

#include "console/campaign/choice.h"

/* The folder that --failed means if it names none: `own`, which may be NULL, if that has a run of a case, or else the
 * one that a case was last recorded in. */
const char *unpassed_default_folder(void *context, const char *own, struct error *error);

/* A talloc child of `context`. */
struct unpassed *unpassed_read(void *context, const char *folder, struct error *error);
bool unpassed_has(const struct unpassed *unpassed, const char *id);
/* Adds them in the order of the catalogue. Fails if one is no longer there. */
bool unpassed_cases(void *context, const struct unpassed *unpassed, struct case_list *list, struct error *error);
