#include "console/cli/usage.h"

#include "console/cli/subcommands.h"
#include "stack/core/spelling.h"

#include <stdio.h>
#include <string.h>

#define TAKES(option) (1U << OPTION_##option)
#define DEVICE (TAKES(DEVICE) | TAKES(SET))
#define BENCH (DEVICE | TAKES(FAULT) | TAKES(SEED))
#define CAMPAIGN (BENCH | TAKES(OUT) | TAKES(RESUME) | TAKES(CASES))
#define CHOICE (TAKES(RAT) | TAKES(GROUP) | TAKES(FAILED))
#define ANY SIZE_MAX

const struct option_usage option_usages[OPTION_COUNT] = {
	[OPTION_DEVICE] = { "device", "FILE", "the device file; with none, the built-in device", false },
	[OPTION_SET] = { "set", "SECTION.KEY=VALUE", "change one key of the device file", true },
	[OPTION_FAULT] = { "fault", "NAME[@N]", "give the reference device a fault", true },
	[OPTION_SEED] = { "seed", "N", "the same seed gives the same run (default 1)", false },
	[OPTION_OUT] = { "out", "DIR", "keep journals, traces and reports in this folder", false },
	[OPTION_CASES] = { "cases", "DIR", "look for cases in this folder too", true },
	[OPTION_ALL] = { "all", NULL, "run every case", true },
	[OPTION_RAT] = { "rat", "gsm|umts|lte", "only the cases for this radio access", true },
	[OPTION_GROUP] = { "group", "NAME", "only the cases of this group", true },
	[OPTION_FAILED] = { "failed", "[DIR]", "only what did not pass in DIR, --out or last time", false },
	[OPTION_RESUME] = { "resume", NULL, "leave out the cases that have a PASS in --out", true },
	[OPTION_PLAIN] = { "plain", NULL, "work line by line, with no screen", true },
	[OPTION_QUIET] = { "quiet", NULL, "print no progress", true },
	[OPTION_DOWNLINK] = { "downlink", NULL, "the message is from the network", true },
	[OPTION_JSON] = { "json", NULL, "print JSON; the console also reads it", true },
	[OPTION_CONTROL] = { "control", "SOCKET", "let programs give commands on this Unix socket", false },
	[OPTION_ON] = { "on", NULL, "start switched on", true },
	[OPTION_TAP] = { "tap", NULL, "listen for GSMTAP, in place of a capture", true },
	[OPTION_HELP] = { "help", NULL, "print this help", true },
	[OPTION_VERSION] = { "version", NULL, "print the version", true },
};

static const struct subcommand subcommands[] = {
	{ "", "", "open the console", 0, 0, CAMPAIGN | TAKES(PLAIN) | TAKES(JSON) | TAKES(CONTROL), command_console },
	{ "list", "[CASE...]", "list the cases, and whether they apply", 0, ANY, DEVICE | TAKES(CASES) | CHOICE,
	  command_list },
	{ "show", "CASE", "print the steps of a case", 1, 1, DEVICE | TAKES(SEED) | TAKES(CASES), command_show },
	{ "run", "CASE... | --all", "run cases (ids, patterns or files) with no screen", 0, ANY,
	  CAMPAIGN | CHOICE | TAKES(ALL) | TAKES(QUIET), command_run },
	{ "replay", "DIR [CASE]", "judge a recorded run again, with no device", 1, 2, TAKES(CASES) | TAKES(QUIET),
	  command_replay },
	{ "report", "DIR", "make the reports again from the journals", 1, 1, 0, command_report },
	{ "decode", "HEX", "print one layer-3 message field by field", 0, ANY, TAKES(DOWNLINK) | TAKES(JSON),
	  command_decode },
	{ "inspect", "CAPTURE", "print a capture as ladders, and judge it by the rules", 0, 1,
	  DEVICE | TAKES(JSON) | TAKES(TAP), command_inspect },
	{ "rules", "", "list the general rules, which hold in every case", 0, 0, 0, command_rules },
	{ "faults", "", "list the faults of the reference device", 0, 0, 0, command_faults },
	{ "check", "", "find what is wrong with a bench", 0, 0, BENCH, command_check },
	{ "ue", "", "run the reference device as its own process", 0, 0, BENCH | TAKES(ON) | TAKES(QUIET), command_ue },
};

const struct subcommand *subcommand_at(size_t index)
{
	return index < ARRAY_SIZE(subcommands) ? &subcommands[index] : NULL;
}

const struct subcommand *subcommand_named(const char *name, struct error *error)
{
	struct nearest nearest = { .typed = name };
	for (size_t i = 1; i < ARRAY_SIZE(subcommands); i++) {
		if (!strcmp(name, subcommands[i].name))
			return &subcommands[i];
		nearest_offer(&nearest, subcommands[i].name);
	}
	if (!strcmp(name, option_usages[OPTION_VERSION].name))
		nearest.best = "--version";
	if (strpbrk(name, "./"))
		error_set(error, "unknown sub-command '%s'; a case goes after run, a device file after --device", name);
	else
		error_set(error, "unknown sub-command '%s'; did you mean %s?", name, nearest.best);
	return NULL;
}

bool subcommand_takes(const struct subcommand *subcommand, enum option_id option)
{
	return (subcommand->options | TAKES(HELP) | TAKES(VERSION)) >> option & 1;
}

static void print_row(const char *prefix, const char *name, const char *rest, const char *help)
{
	int width = printf("  %s%s %s", prefix, name, rest);
	printf("%*s%s\n", OSMO_MAX(29 - width, 1), "", help);
}

void usage_print(const struct subcommand *subcommand)
{
	if (*subcommand->name) {
		printf("Usage: sscon %s [OPTIONS]%s%s\n", subcommand->name, *subcommand->arguments ? " " : "",
		       subcommand->arguments);
		printf("%c%s.\n", *subcommand->help - 'a' + 'A', subcommand->help + 1);
	} else {
		puts("Usage: sscon [SUB-COMMAND] [OPTIONS]\n"
		     "Plays the network towards a phone or modem, and judges it by 3GPP test cases.\n");
		for (size_t i = 0; i < ARRAY_SIZE(subcommands); i++)
			print_row("sscon ", subcommands[i].name, subcommands[i].arguments, subcommands[i].help);
	}
	puts(*subcommand->name ? "\nOptions:" : "\nOptions of the console (for the others: sscon SUB-COMMAND --help):");
	for (enum option_id id = 0; id < OPTION_COUNT; id++) {
		const struct option_usage *option = &option_usages[id];
		if (subcommand_takes(subcommand, id))
			print_row("--", option->name, option->value ? option->value : "", option->help);
	}
	if (subcommand->run == command_run || subcommand->run == command_replay || !*subcommand->name)
		puts("\nExit status: 0 nothing but PASS and N/A, 1 a FAIL, 2 a usage or set-up error,\n"
		     "3 an INCONC and no FAIL.");
	if (subcommand->run == command_inspect)
		puts("\nExit status: 0 no finding, 1 a finding, 2 not all of it could be read.");
	puts("\nSee sscon(1), sscon-device(5) and sscon-case(7).");
}
