/* The console with no screen: commands line by line and events as lines, for scripts and screen readers. */
#pragma once

#include "console/cli/options.h"

enum exit_status plain_run(struct options *options);
