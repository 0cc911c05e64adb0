/* The console on a terminal. */
#pragma once

#include "console/cli/options.h"

enum exit_status screen_run(struct options *options);
