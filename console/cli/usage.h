/* The tables of sub-commands and options, which drive parsing, --help and completion. */
#pragma once

#include "console/cli/options.h"

enum option_id {
	OPTION_DEVICE,
	OPTION_SET,
	OPTION_FAULT,
	OPTION_SEED,
	OPTION_OUT,
	OPTION_CASES,
	OPTION_ALL,
	OPTION_RAT,
	OPTION_GROUP,
	OPTION_FAILED,
	OPTION_RESUME,
	OPTION_PLAIN,
	OPTION_QUIET,
	OPTION_DOWNLINK,
	OPTION_JSON,
	OPTION_CONTROL,
	OPTION_ON,
	OPTION_TAP,
	OPTION_HELP,
	OPTION_VERSION,
	OPTION_COUNT,
};

struct option_usage {
	const char *name;  /* without its hyphens */
	const char *value; /* what it takes, or NULL; in brackets if it may be left out */
	const char *help;
	bool repeatable;
};
extern const struct option_usage option_usages[OPTION_COUNT];

struct subcommand {
	const char *name;      /* empty for the console */
	const char *arguments; /* as --help shows them */
	const char *help;
	size_t least, most; /* arguments */
	uint32_t options;   /* a bit for each option_id */
	enum exit_status (*run)(struct options *options);
};

/* The console is the first. NULL past the last. */
const struct subcommand *subcommand_at(size_t index);
const struct subcommand *subcommand_named(const char *name, struct error *error);
bool subcommand_takes(const struct subcommand *subcommand, enum option_id option);
void usage_print(const struct subcommand *subcommand);

/* Reads the command line. Returns the sub-command to run, or NULL and the status to end with. `options->arguments` is
 * a talloc child of `context`. */
const struct subcommand *options_parse(void *context, struct options *options, int argc, char **argv,
				       enum exit_status *status);

/* For bash: prints the words that may follow `words`, the line so far without the program's name. */
#define COMPLETE_OPTION "--complete"
enum exit_status complete_line(char *const *words, size_t count);
