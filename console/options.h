/* The command line, as every sub-command gets it. */
#pragma once

#include "stack/core/config.h"

enum exit_status { EXIT_PASS, EXIT_FAIL, EXIT_USAGE, EXIT_INCONC };

struct options {
	struct config config; /* after --device, --set, --fault and --seed */
	const char *out;      /* or NULL */
	bool all, resume, plain, downlink, json, quiet, on;
	const char *device;   /* the path of the device file, or NULL */
	struct error mistake; /* for `check`, which is run even with a bad device file: empty, or what is wrong */
	char *const *arguments;
	size_t argument_count;
};

/* Prints "sscon: ..." on standard error, made printable, and returns EXIT_USAGE. */
enum exit_status complain(const char *format, ...) PRINTF_LIKE(1);
/* Print a line, made printable: on standard output, and on standard error. */
void print_safely(const char *format, ...) PRINTF_LIKE(1);
void print_progress(const char *format, ...) PRINTF_LIKE(1);
/* For open_cases(): a folder given with --cases. */
bool add_case_folder(const char *path, struct error *error);
/* Opens the runner with the cases that come with sscon and the user's own. */
bool open_cases(const struct config *config, struct error *error);

enum exit_status command_console(struct options *options);
enum exit_status command_list(struct options *options);
enum exit_status command_show(struct options *options);
enum exit_status command_run(struct options *options);
enum exit_status command_replay(struct options *options);
enum exit_status command_report(struct options *options);
enum exit_status command_decode(struct options *options);
enum exit_status command_faults(struct options *options);
enum exit_status command_check(struct options *options);
enum exit_status command_ue(struct options *options);
