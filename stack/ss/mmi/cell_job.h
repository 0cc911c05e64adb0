/* What is done to a cell of the bench, as a shell command and in words for the operator. */
#pragma once

#include "stack/ss/mmi/cell_choice.h"

enum cell_job { JOB_OFF, JOB_ON, JOB_LEVEL };
extern const struct value_string cell_job_keys[]; /* in the cell's section */

/* As the device file has it; NULL if the job is the operator's. */
const char *cell_job_command(const struct carrier *carrier, enum cell_job job);
/* These describe the carrier's `broadcast` and the level that it was `asked` for, and return a talloc chunk. The
 * first is that command with those in its environment. */
char *cell_job_script(const struct carrier *carrier, enum cell_job job, enum rat rat);
char *cell_job_prompt(const struct carrier *carrier, enum cell_job job, enum rat rat);
