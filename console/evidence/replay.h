/* Runs a case against the device's side of a journal. */
#pragma once

#include "console/evidence/journal.h"

struct replay;

/* A talloc child of `context`. Fails for a journal that is damaged, or is not of a case. */
struct replay *replay_load(void *context, const char *path, struct error *error);
const struct journal *replay_journal(const struct replay *replay);
/* As it was when recording, but for the SIM's keys, which a replay does not use. */
const struct config *replay_config(const struct replay *replay);
/* Was it recorded with preambles that handed out no keys? */
bool replay_predates_keys(const struct replay *replay);
/* Runs the case once, in virtual time, and returns its EV_VERDICT, which is the replay's. The caller has started the
 * clock and opened the runner with replay_config(), and has no SS open. */
const struct event *replay_judge(struct replay *replay, const struct case_info *info, struct error *error);
