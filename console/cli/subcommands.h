/* Each is in cmd_NAME.c, and has its row in the table of usage.c. */
#pragma once

#include "console/cli/options.h"

enum exit_status command_console(struct options *options);
enum exit_status command_list(struct options *options);
enum exit_status command_show(struct options *options);
enum exit_status command_run(struct options *options);
enum exit_status command_replay(struct options *options);
enum exit_status command_report(struct options *options);
enum exit_status command_decode(struct options *options);
enum exit_status command_inspect(struct options *options);
enum exit_status command_rules(struct options *options);
enum exit_status command_faults(struct options *options);
enum exit_status command_check(struct options *options);
enum exit_status command_ue(struct options *options);
