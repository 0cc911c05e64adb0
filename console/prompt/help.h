/* The longer answers of the prompt, which go to the front end as a titled text. */
#pragma once

#include "lua/runner.h"

/* A command, a message, keys, messages or names; NULL gives the overview. */
bool help_topic(const char *topic, struct error *error);
void help_case(const struct case_info *info);
void help_cases(void);
void help_faults(void);
