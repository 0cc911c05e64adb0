/* Reads the command line by the tables of usage.c. */
#include "console/campaign/unpassed.h"
#include "console/cli/case_folders.h"
#include "console/cli/subcommands.h"
#include "console/cli/usage.h"
#include "console/evidence/folder.h"
#include "stack/core/spelling.h"
#include "stack/ue/ue.h"

#include <getopt.h>
#include <inttypes.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

#define FIRST_OPTION_CODE 256 /* for getopt_long(), clear of all characters */
#define NOT_AN_OPTION 1

struct given_option {
	enum option_id id;
	const char *value;
};

/* The command line, sorted but not yet understood. */
struct line {
	struct given_option *options;
	size_t option_count;
	const char *last_value[OPTION_COUNT]; /* NULL if not given; empty for a flag */
	char **words;
	size_t word_count;
};

static bool refuse_option(int code, const char *word, struct error *error)
{
	if (optopt >= FIRST_OPTION_CODE) {
		const struct option_usage *option = &option_usages[optopt - FIRST_OPTION_CODE];
		if (code == ':')
			return error_set(error, "--%s needs %s", option->name, option->value);
		return error_set(error, "--%s takes no value", option->name);
	}
	char typed[64];
	snprintf(typed, sizeof(typed), "%.*s", (int)strcspn(word, "="), word); /* a value may be a secret */
	struct nearest nearest = { .typed = typed + strspn(typed, "-") };
	for (enum option_id id = 0; id < OPTION_COUNT; id++)
		nearest_offer(&nearest, option_usages[id].name);
	return error_set(error, "unknown option '%s'; did you mean --%s?", typed, nearest.best);
}

static int argument_rule(const struct option_usage *option)
{
	return !option->value ? no_argument : *option->value == '[' ? optional_argument : required_argument;
}

static bool add_option(struct line *line, enum option_id id, const char *value, struct error *error)
{
	const struct option_usage *option = &option_usages[id];
	if (argument_rule(option) == required_argument && (!*value || osmo_str_startswith(value, "--")))
		return error_set(error, "--%s needs %s", option->name, option->value);
	if (!option->repeatable && line->last_value[id] && strcmp(line->last_value[id], value) != 0)
		return error_set(error, "--%s is given twice", option->name);
	line->last_value[id] = value;
	line->options[line->option_count++] = (struct given_option){ id, value };
	return true;
}

static bool sort_line(struct line *line, int argc, char **argv, struct error *error)
{
	struct option table[OPTION_COUNT + 1] = { 0 };
	for (int id = 0; id < OPTION_COUNT; id++)
		table[id] = (struct option){ .name = option_usages[id].name,
					     .has_arg = argument_rule(&option_usages[id]),
					     .val = FIRST_OPTION_CODE + id };
	/* "-" keeps the order whatever POSIXLY_CORRECT says; ":" leaves the complaining to us. */
	for (int code, at = optind; (code = getopt_long(argc, argv, "-:", table, NULL)) != -1; at = optind) {
		if (code == NOT_AN_OPTION) {
			line->words[line->word_count++] = optarg;
			continue;
		}
		if (!strcmp(argv[at], "-h"))
			code = FIRST_OPTION_CODE + OPTION_HELP;
		if (code < FIRST_OPTION_CODE)
			return refuse_option(code, argv[at], error);
		const char *value = optarg ? optarg : "";
		/* getopt takes an optional value only after a =, but no case is a folder. */
		if (code == FIRST_OPTION_CODE + OPTION_FAILED && !optarg && optind < argc && is_folder(argv[optind]))
			value = argv[optind++];
		if (!add_option(line, code - FIRST_OPTION_CODE, value, error))
			return false;
	}
	while (optind < argc)
		line->words[line->word_count++] = argv[optind++];
	return true;
}

static bool check_usage(const struct subcommand *subcommand, const struct line *line, struct error *error)
{
	const char *name = *subcommand->name ? subcommand->name : "the console";
	for (size_t i = 0; i < line->option_count; i++) {
		const struct given_option *given = &line->options[i];
		if (!subcommand_takes(subcommand, given->id))
			return error_set(error, "%s does not take --%s", name, option_usages[given->id].name);
		if (given->id == OPTION_SET && !strchr(given->value, '='))
			return error_set(error, "--set needs %s", option_usages[OPTION_SET].value);
	}
	if (line->word_count < subcommand->least)
		return error_set(error, "%s needs %s", name, subcommand->arguments);
	if (line->word_count > subcommand->most)
		return error_set(error, "%s takes %s%s", name, subcommand->most ? "one " : "no arguments",
				 subcommand->arguments);
	const char *const *given = line->last_value;
	bool narrowed = line->word_count || given[OPTION_RAT] || given[OPTION_GROUP] || given[OPTION_FAILED];
	if (subcommand_takes(subcommand, OPTION_ALL) && (given[OPTION_ALL] ? line->word_count : !narrowed))
		return error_set(error, "%s needs either cases or --all", name);
	if (line->last_value[OPTION_RESUME] && !line->last_value[OPTION_OUT])
		return error_set(error, "--resume needs --out DIR, the folder of the run to go on with");
	return true;
}

static bool apply_set(struct config *config, const char *assignment, struct error *error)
{
	char key[CONFIG_TEXT];
	int length = (int)strcspn(assignment, "=");
	while (length && assignment[length - 1] == ' ')
		length--;
	snprintf(key, sizeof(key), "%.*s", length, assignment);
	return config_set(config, key, strchr(assignment, '=') + 1, error) ||
	       error_set(error, "--set: %s", error->text);
}

static bool apply_fault(struct config *config, const char *name, struct error *error)
{
	if (!ue_fault_valid(name, error))
		return false;
	if (config->fault_count == CONFIG_MAX_FAULTS)
		return error_set(error, "more than %d faults", CONFIG_MAX_FAULTS);
	config->faults[config->fault_count++] = name;
	return true;
}

static bool apply_seed(struct config *config, const char *text, struct error *error)
{
	/* Limited to what a Lua or JSON integer holds. */
	int64_t seed;
	if (osmo_str_to_int64(&seed, text, 10, 0, INT64_MAX))
		return error_set(error, "bad value '%s' for --seed; it takes a whole number from 0 to %" PRId64, text,
				 INT64_MAX);
	config->seed = (uint64_t)seed;
	return true;
}

static bool apply_options(struct config *config, const struct line *line, struct error *error)
{
	for (size_t i = 0; i < line->option_count; i++) {
		const struct given_option *given = &line->options[i];
		if ((given->id == OPTION_SET && !apply_set(config, given->value, error)) ||
		    (given->id == OPTION_FAULT && !apply_fault(config, given->value, error)) ||
		    (given->id == OPTION_SEED && !apply_seed(config, given->value, error)) ||
		    (given->id == OPTION_CASES && !add_case_folder(given->value, error)))
			return false;
	}
	return true;
}

static bool read_choice(void *context, struct choice *choice, const struct line *line, struct error *error)
{
	*choice = (struct choice){ .names = (const char *const *)line->words,
				   .name_count = line->word_count,
				   .failed_in = line->last_value[OPTION_FAILED] };
	for (size_t i = 0; i < line->option_count; i++) {
		const struct given_option *given = &line->options[i];
		if ((given->id == OPTION_RAT && !choice_add_rats(choice, given->value, error)) ||
		    (given->id == OPTION_GROUP && !choice_add_group(choice, given->value, error)))
			return false;
	}
	if (!choice->failed_in || *choice->failed_in)
		return true;
	choice->failed_in = unpassed_default_folder(context, line->last_value[OPTION_OUT], error);
	return choice->failed_in;
}

static bool configure(struct options *options, const struct subcommand *subcommand, const struct line *line,
		      struct error *error)
{
	struct config *config = &options->config;
	config_defaults(config);
	if ((options->device && !config_read_file(config, options->device, error)) ||
	    !apply_options(config, line, error))
		return false;
	if (!config_validate(config, error))
		return options->device && error_set(error, "%s: %s", options->device, error->text);
	if (config->fault_count && config->link.type != LINK_BUILTIN && subcommand->run != command_ue)
		return error_set(error, "--fault is for the reference device, but link.type is %s: give it to sscon ue",
				 get_value_string(link_type_names, config->link.type));
	return true;
}

/* Removes the sub-command's name from the arguments. */
static const struct subcommand *find_subcommand(struct line *line, struct error *error)
{
	if (line->word_count && !strcmp(line->words[0], "help")) {
		line->last_value[OPTION_HELP] = "";
		line->words++;
		line->word_count--;
	}
	if (!line->word_count)
		return subcommand_at(0);
	line->word_count--;
	return subcommand_named(*line->words++, error);
}

const struct subcommand *options_parse(void *context, struct options *options, int argc, char **argv,
				       enum exit_status *status)
{
	struct line line = { .options = talloc_array(context, struct given_option, argc),
			     .words = talloc_zero_array(context, char *, argc + 1) };
	OSMO_ASSERT(line.options && line.words);
	struct error error;
	const struct subcommand *subcommand =
		sort_line(&line, argc, argv, &error) ? find_subcommand(&line, &error) : NULL;
	const char *const *given = line.last_value;
	*status = EXIT_PASS;
	if (subcommand && given[OPTION_HELP]) {
		usage_print(subcommand);
		return NULL;
	}
	if (subcommand && given[OPTION_VERSION]) {
		puts("sscon " SSCON_VERSION);
		return NULL;
	}
	if (!subcommand || !check_usage(subcommand, &line, &error)) {
		const char *name = subcommand ? subcommand->name : "";
		*status = complain("%s (see sscon %s%s--help)", error.text, name, *name ? " " : "");
		return NULL;
	}

	*options = (struct options){ .out = given[OPTION_OUT],
				     .device = given[OPTION_DEVICE],
				     .all = given[OPTION_ALL],
				     .resume = given[OPTION_RESUME],
				     .plain = given[OPTION_PLAIN],
				     .control = given[OPTION_CONTROL],
				     .downlink = given[OPTION_DOWNLINK],
				     .json = given[OPTION_JSON],
				     .quiet = given[OPTION_QUIET],
				     .on = given[OPTION_ON],
				     .tap = given[OPTION_TAP],
				     .arguments = line.words,
				     .argument_count = line.word_count };
	if (read_choice(context, &options->choice, &line, &error) && configure(options, subcommand, &line, &error))
		return subcommand;
	if (subcommand->run == command_check) {
		options->mistake = error;
		return subcommand;
	}
	*status = complain("%s", error.text);
	return NULL;
}
