/* The console on a terminal. */
#pragma once

#include "console/options.h"

bool screen_possible(void);
enum exit_status screen_run(struct options *options);
