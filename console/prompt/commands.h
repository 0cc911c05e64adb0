/* The prompt's commands. One table drives dispatch, help and completion. */
#pragma once

#include "console/prompt/words.h"
#include "stack/core/reply.h"

struct offers;

struct prompt_command {
	const char *name, *alias;
	const char *arguments; /* "ID|FILE ..." */
	const char *heading;   /* set on the first of a group */
	const char *summary;
	const char *details; /* lines for `help COMMAND` */
	size_t least, most;  /* how many arguments */
	bool takes_text;     /* the rest of the line is its one argument */
	bool takes_paths;    /* which may start with ~ */
	bool acts;	     /* on the device or the case: `wait MESSAGE` looks only at what comes after it */
	bool looks;	     /* it changes nothing */
	struct reply (*run)(const struct words *words);
	/* `before` are the words in front of the one to complete. */
	void (*complete)(const struct words *before, struct offers *offers);
};

/* NULL past the last. */
const struct prompt_command *command_at(size_t index);
const struct prompt_command *command_named(const char *name, struct error *error);
/* `named` gets the command, or NULL if there is none to run. The words are talloc children of `context`. */
struct reply prompt_parse(void *context, const char *line, struct words *words, const struct prompt_command **named);
struct reply prompt_run(const struct prompt_command *command, const struct words *words);
/* Both of those. */
struct reply prompt_execute(const char *line, const struct prompt_command **command);
/* The radio access by which message names are looked up: cell A's, or else the first that the link has. */
enum rat prompt_rat(void);
