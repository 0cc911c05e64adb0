/* Writes the reports in a child process. With long journals that takes seconds, in which the cell must stay on the air
 * and the prompt alive. A failure comes as an EV_BENCH named "evidence". */
#pragma once

#include <stdbool.h>

/* Does it here and now if `in_background` is false, or if no child can be made. */
void report_job_start(const char *folder, bool in_background);
bool report_job_running(void);
void report_job_wait(void);
