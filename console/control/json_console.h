/* sscon --json: the console with a program on standard input and output as its operator. */
#pragma once

#include "console/cli/options.h"

enum exit_status json_console_run(struct options *options);
