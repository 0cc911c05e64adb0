/* The longer answers of the prompt, which go to the front end as a titled text. */
#pragma once

#include "console/campaign/choice.h"

/* A command, a message, keys, messages or names; NULL gives the overview. */
bool help_topic(const char *topic, struct error *error);
void help_steps(const struct case_list *cases);
void help_cases(const struct case_list *cases, const char *listed_by);
void help_faults(void);
