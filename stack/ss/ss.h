/* The System Simulator: one way in for commands, whatever the radio access and whatever is on the other end. */
#pragma once

#include "stack/core/network.h"

/* Every command goes to `backend`: the bench, or a recording. It and `config` stay the caller's, and outlive the SS. */
void ss_open(const struct config *config, struct network *backend);
void ss_close(void);

const struct config *ss_config(void);
bool ss_has_rat(enum rat rat);
/* What the cell was last set to; `on` is false for one never used. */
const struct cell *ss_cell(char name);

/* Emits EV_COMMAND, carries it out, and returns the ticket of its EV_OUTCOME. The SS fills in the keys of
 * COMMAND_SECURE and protects LTE messages. */
uint32_t ss_execute(const struct command *asked, bool by_hand);
/* Forgets keys and security contexts, so that a case does not depend on the one before. */
void ss_forget(void);
