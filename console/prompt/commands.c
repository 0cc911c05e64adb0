#include "console/prompt/commands.h"

#include "console/prompt/complete.h"
#include "console/prompt/help.h"
#include "console/prompt/pace.h"
#include "console/prompt/session.h"
#include "stack/core/clock.h"
#include "stack/core/rat.h"
#include "stack/core/spelling.h"
#include "stack/ss/ss.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

#include <readline/tilde.h>

#define ANY SIZE_MAX
#define DEFAULT_TIMEOUT 60
#define LONGEST_WAIT 86400

static const char *argument(const struct words *words)
{
	return words->count > 1 ? words->word[1] : NULL;
}

static bool read_number(const char *text, double least, double most, double *number, struct error *error)
{
	char *end;
	*number = strtod(text, &end);
	if (end == text || *end || !(*number >= least && *number <= most))
		return error_set(error, "'%s' is not a number from %g to %g", text, least, most);
	return true;
}

enum rat prompt_rat(void)
{
	if (ss_cell('A')->rat)
		return ss_cell('A')->rat;
	for_each_rat(rat)
		if (ss_has_rat(rat))
			return rat;
	return RAT_NONE;
}

static struct reply run_cases(const struct words *words)
{
	if (words->count == 2 && text_same_word(words->word[1], "all"))
		return session_run_selection(SELECT_ALL);
	if (words->count == 2 && text_same_word(words->word[1], "rest"))
		return session_run_selection(SELECT_REST);
	struct error error;
	return reply_of(session_run(words->word + 1, words->count - 1, &error), &error);
}

static struct reply list_cases(const struct words *words)
{
	(void)words;
	session_frontend()->show_cases();
	return REPLY_OK;
}

static struct reply show_case(const struct words *words)
{
	const struct view_run *run = view_last_run(session_view());
	if (!argument(words) && !run)
		return reply_failed("usage: show ID|FILE");
	struct error error;
	const struct case_info *info = runner_find(argument(words) ? argument(words) : run->start->name, &error);
	if (info)
		help_case(info);
	return reply_of(info, &error);
}

static struct reply answer_prompt(const struct words *words)
{
	struct error error;
	return reply_of(session_answer(argument(words), &error), &error);
}

static struct reply operate(const struct words *words)
{
	struct error error;
	return reply_of(runner_operate(words->word[0], argument(words), &error), &error);
}

static struct reply abort_case(const struct words *words)
{
	struct error error;
	return reply_of(campaign_abort(argument(words), &error), &error);
}

static struct reply by_hand(const struct words *words)
{
	return runner_command(words->word, words->count);
}

static struct reply set_speed(const struct words *words)
{
	struct error error;
	double speed = clock_speed();
	if (clock_mode() == TIME_WALL)
		return reply_failed("an outside device keeps its own time");
	if (argument(words) && !read_number(argument(words), 0.01, 1000, &speed, &error))
		return reply_of(false, &error);
	clock_set_speed(speed);
	return reply_ok("the clock runs at %g times the wall's pace", speed);
}

static struct reply jump(const struct words *words)
{
	(void)words;
	struct error error;
	return reply_of(pace_jump(&error), &error);
}

static struct reply set_fault(const struct words *words)
{
	const char *state = words->count > 2 ? words->word[2] : "on";
	bool on = text_same_word(state, "on");
	if (!on && !text_same_word(state, "off"))
		return reply_failed("a fault is on or off, not '%s'", state);
	if (!argument(words)) {
		help_faults();
		return REPLY_OK;
	}
	struct error error;
	return reply_of(session_set_fault(argument(words), on, &error), &error);
}

static struct reply wait_for(const struct words *words)
{
	const char *first = argument(words), *time = words->count > 2 ? words->word[2] : NULL;
	const struct nas_message_def *message = NULL;
	struct error error;
	if (strspn(first, "0123456789.-")) {
		if (time)
			return reply_failed("usage: wait SECONDS, or wait MESSAGE [SECONDS]");
		time = first;
	} else {
		message = nas_message_named(first, UPLINK, prompt_rat(), &error);
		if (!message)
			message = nas_message_named(first, DOWNLINK, prompt_rat(), NULL);
		if (!message)
			return reply_of(false, &error);
	}
	double seconds = DEFAULT_TIMEOUT;
	if (time && !read_number(time, 0, LONGEST_WAIT, &seconds, &error))
		return reply_of(false, &error);
	return reply_of(pace_wait(message, SECONDS(seconds), &error), &error);
}

static struct reply open_recording(const struct words *words)
{
	return session_frontend()->open_recording(argument(words) ? argument(words) : campaign_folder());
}

static struct reply search(const struct words *words)
{
	return session_frontend()->search(argument(words));
}

static struct reply help(const struct words *words)
{
	struct error error;
	return reply_of(help_topic(argument(words), &error), &error);
}

static struct reply quit(const struct words *words)
{
	(void)words;
	session_quit("the operator quit");
	return REPLY_OK;
}

static const struct prompt_command commands[] = {
	{ "run", .heading = "Cases", .arguments = "ID|FILE ... | all | rest", .least = 1, .most = ANY, .acts = true,
	  .takes_paths = true, .summary = "run cases, one after another",
	  .details = "all  every case that applies to the device\n"
		     "rest  those of them that have no PASS in the folder of evidence yet\n",
	  .run = run_cases, .complete = complete_run },
	{ "cases", .alias = "list", .summary = "the cases and their last verdicts", .run = list_cases },
	{ "show", .arguments = "[ID|FILE]", .most = 1, .takes_paths = true, .summary = "the steps of a case",
	  .run = show_case, .complete = complete_case },
	{ "done", .arguments = "[ANSWER]", .most = 1, .takes_text = true, .acts = true,
	  .summary = "the action that was asked for is done",
	  .details = "Enter on an empty line does the same. The built-in device then carries the action out.\n",
	  .run = answer_prompt },
	{ "pause", .summary = "hold the case",
	  .details = "The built-in device's clock stands still, but to answer what is typed. An outside device runs on "
		     "and the cell stays on the "
		     "air, so a pause that spoils a timed check gives INCONC.\n",
	  .run = operate },
	{ "continue", .acts = true, .summary = "go on after a pause", .run = operate },
	{ "step", .acts = true, .summary = "run one step and hold again", .run = operate },
	{ "break", .arguments = "STEP", .least = 1, .most = 1, .summary = "hold the case before that step",
	  .run = operate, .complete = complete_step },
	{ "skip", .acts = true, .summary = "leave the current step out",
	  .details = "This is recorded and shown with the verdict, which cannot be a clean PASS any more.\n",
	  .run = operate },
	{ "abort", .arguments = "[REASON]", .most = 1, .takes_text = true,
	  .summary = "end the case as INCONC, and drop those after it", .run = abort_case },
	{ "note", .arguments = "TEXT", .least = 1, .most = 1, .takes_text = true,
	  .summary = "put a remark in the ladder and the evidence", .run = operate },

	{ "mmi", .heading = "By hand, with or without a case", .arguments = "on|off|unplug|attach|detach|mode A|B|C",
	  .least = 1, .most = 2, .acts = true, .summary = "work the device",
	  .details = "on, off  switch it on or off\nunplug  remove its power\n"
		     "attach, detach  for packet service\nmode A|B|C  set its operation mode\n",
	  .run = by_hand, .complete = complete_mmi },
	{ "auto", .arguments = "on|off", .least = 0, .most = 40, .acts = true,
	  .summary = "let the SS accept registrations by itself", .run = by_hand, .complete = complete_on_off },
	{ "send", .arguments = "MESSAGE [FIELD=VALUE ...]", .least = 1, .most = ANY, .acts = true,
	  .summary = "send a message; send hex HEX sends any octets",
	  .details = "A field that is left out has a default; help MESSAGE lists the fields.\n\n"
		     "send ATTACH_ACCEPT ptmsi=P-TMSI-1 rai=RAI-1\nsend DETACH_REQUEST detach_type=reattach\n"
		     "send hex 08 15 01\n",
	  .run = by_hand, .complete = complete_send },
	{ "page", .arguments = "cs|ps [IDENTITY]", .least = 1, .most = 2, .acts = true, .summary = "page the device",
	  .details = "page ps P-TMSI-1\npage cs IMSI\n", .run = by_hand, .complete = complete_page },
	{ "release", .acts = true, .summary = "release the connection", .run = by_hand },
	{ "secure", .acts = true, .summary = "start security on a UMTS or LTE connection", .run = by_hand },
	{ "cell", .arguments = "A|B|C [on|off] [KEY=VALUE ...]", .least = 1, .most = ANY, .acts = true,
	  .summary = "switch a cell or change what it broadcasts",
	  .details = "rat  geran, utran or eutran\narea  a name such as RAI-2, or MCC-MNC-LAC-RAC\n"
		     "nmo  network operation mode, 1 to 3\natt  IMSI attach and detach apply: yes or no\n"
		     "gprs  packet service: yes or no\nt3212  periodic updating, in tenths of an hour; 0 is none\n",
	  .run = by_hand, .complete = complete_cell },
	{ "fault", .arguments = "[NAME [off]]", .most = 2, .acts = true,
	  .summary = "make the built-in device misbehave, or list how", .run = set_fault, .complete = complete_fault },
	{ "lua", .arguments = "CODE", .least = 1, .most = 1, .takes_text = true, .acts = true,
	  .summary = "evaluate Lua, with the words of sscon-case(7)", .run = by_hand },
	{ "save", .arguments = "FILE.lua", .least = 1, .most = 1, .takes_paths = true,
	  .summary = "turn what was done by hand into a case", .run = by_hand, .complete = complete_file },

	{ "speed", .heading = "Time", .arguments = "[FACTOR]", .most = 1,
	  .summary = "the pace of the built-in device's clock", .details = "From 0.01 to 1000; 1 is the wall's pace.\n",
	  .run = set_speed },
	{ "jump", .summary = "run the built-in device's clock to the end of the wait", .run = jump },
	{ "wait", .arguments = "SECONDS | MESSAGE [SECONDS]", .least = 1, .most = 2,
	  .summary = "hold a script until then",
	  .details = "A message that has come since the last command counts. If none comes in time (60 s unless "
		     "given), the line counts as refused.\n",
	  .run = wait_for, .complete = complete_uplink },

	{ "search", .heading = "Looking", .alias = "/", .arguments = "[TEXT]", .most = 1, .takes_text = true,
	  .summary = "find rows of the ladder; /TEXT for short",
	  .details = "The screen goes back through the matches one by one; plain mode prints them all.\n",
	  .run = search },
	{ "open", .arguments = "[DIR]", .most = 1, .takes_paths = true, .summary = "browse a recorded run",
	  .details = "DIR is a folder of evidence or one case's folder in it; without it, this session's.\n",
	  .run = open_recording, .complete = complete_file },
	{ "help", .alias = "?", .arguments = "[COMMAND|MESSAGE|TOPIC]", .most = 1, .takes_text = true,
	  .summary = "topics: keys, messages, names", .run = help, .complete = complete_help },
	{ "quit", .alias = "exit", .summary = "leave; a running case is aborted", .run = quit },
};

const struct prompt_command *command_at(size_t index)
{
	return index < ARRAY_SIZE(commands) ? &commands[index] : NULL;
}

const struct prompt_command *command_named(const char *name, struct error *error)
{
	struct nearest nearest = { .typed = name };
	for (const struct prompt_command *command = commands; command < commands + ARRAY_SIZE(commands); command++) {
		if (text_same_word(name, command->name) || (command->alias && text_same_word(name, command->alias)))
			return command;
		nearest_offer(&nearest, command->name);
		if (command->alias && command->alias[1])
			nearest_offer(&nearest, command->alias);
	}
	error_set(error, "no command '%.60s'; did you mean '%s'?", name, nearest.best);
	return NULL;
}

/* A case or a message that was typed without its command gets a better hint than the `nearest` command. */
static struct reply no_such_command(const char *word, const struct error *nearest)
{
	for (size_t i = 0; runner_case_at(i); i++)
		if (!strcmp(word, runner_case_at(i)->id))
			return reply_failed("that is a case: type run %s", word);
	if (nas_message_named(word, DOWNLINK, prompt_rat(), NULL))
		return reply_failed("that is a message: type send %s", word);
	return reply_of(false, nearest);
}

static void expand_homes(void *memory, struct words *words)
{
	for (size_t i = 1; i < words->count; i++) {
		char *path = tilde_expand_word(words->word[i]);
		words->word[i] = talloc_strdup(memory, path);
		free(path);
	}
}

static struct reply execute(void *memory, const char *line, const struct prompt_command **named)
{
	struct words words;
	struct error error;
	words_split_first(memory, &words, line);
	if (!words.count)
		return REPLY_OK;
	const struct prompt_command *command = *named = command_named(words.word[0], &error);
	if (!command)
		return no_such_command(words.word[0], &error);
	if (!command->takes_text && !words_split(memory, &words, line, &error))
		return reply_of(false, &error);
	if (command->takes_paths)
		expand_homes(memory, &words);
	if (words.count - 1 < command->least || words.count - 1 > command->most)
		return reply_failed("usage: %s%s%s", command->name, command->arguments ? " " : "",
				    command->arguments ? command->arguments : "");
	words.word[0] = command->name;
	if (command->acts)
		pace_mark();
	return command->run(&words);
}

struct reply prompt_execute(const char *line, const struct prompt_command **command)
{
	void *memory = talloc_new(NULL);
	*command = NULL;
	struct reply reply = execute(memory, line, command);
	talloc_free(memory);
	return reply;
}
