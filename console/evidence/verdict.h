/* Verdicts, and how one is withheld. */
#pragma once

#include "stack/core/event.h"

/* The word of VERDICT_NONE is "unfinished". */
const char *verdict_word(enum verdict verdict);
/* Of an EV_VERDICT; VERDICT_NONE for NULL. */
enum verdict verdict_of(const struct event *event);
/* Replaces an EV_VERDICT, a talloc chunk, by an INCONC with this reason. */
void verdict_withhold(struct event **verdict, const char *format, ...) PRINTF_LIKE(2);
/* A PASS does not stand without its evidence. `lost` says what went wrong. */
void verdict_lose_evidence(struct event **verdict, const char *lost);
