#include "console/prompt/commands.h"

#include "console/cli/case_folders.h"
#include "console/prompt/choosing.h"
#include "console/prompt/complete.h"
#include "console/prompt/help.h"
#include "console/prompt/pace.h"
#include "console/prompt/session.h"
#include "console/prompt/state.h"
#include "stack/core/clock.h"
#include "stack/core/rat.h"
#include "stack/core/spelling.h"
#include "stack/ss/ss.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

#include <readline/tilde.h>

#define ANY SIZE_MAX

static const char *argument(const struct words *words)
{
	return words->count > 1 ? words->word[1] : NULL;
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
	if (argument(words) && !word_to_number(argument(words), 0.01, 1000, &speed, &error))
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
	struct error error;
	return reply_of(!argument(words) || pace_wait(words, &error), &error);
}

static struct reply set_auto(const struct words *words)
{
	if (words->count > 2 || (argument(words) && !text_same_word(argument(words), "list")))
		return by_hand(words);
	state_show_orders();
	return REPLY_OK;
}

static struct reply show_state(const struct words *words)
{
	(void)words;
	state_show();
	return REPLY_OK;
}

static struct reply show_verdict(const struct words *words)
{
	struct error error;
	const struct event *verdict = state_verdict(argument(words), &error);
	if (!verdict)
		return reply_of(false, &error);
	return reply_ok("%s %s%s%s", verdict->name, verdict_word(verdict->verdict), *verdict->text ? " " : "",
			verdict->text);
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
	{ "run", .heading = "Cases", .arguments = "ID|PATTERN|FILE ... | all | rest | failed", .least = 1, .most = ANY,
	  .acts = true, .takes_paths = true, .summary = "run cases, one after another",
	  .details = "ID  with no @gsm or @umts, it is all the variants\n"
		     "PATTERN  such as 9.2.3.* or *reject*\n"
		     "all  every case that applies to the device\n"
		     "rest  those of them that have no PASS in the folder of evidence yet\n"
		     "failed  FAIL, INCONC and what never ran: here, or else in the last folder of evidence\n"
		     "--failed DIR  the same, in that folder\n"
		     "--rat RAT  only those for gsm, umts or lte\n"
		     "--group NAME  only those of that group\n\n"
		     "run 9.2.3.*\nrun rest --rat lte --group detach\n",
	  .run = run_cases, .complete = complete_run },
	{ "cases", .alias = "list", .arguments = "[WORDS OF RUN]", .most = ANY, .takes_paths = true, .looks = true,
	  .summary = "the cases and their last verdicts",
	  .details =
		  "On the screen, typing filters the list: by id, title, group, clause or radio access. A filter that "
		  "starts like a command needs a / in front.\n\nlist --group attach --rat umts\n",
	  .run = list_cases, .complete = complete_run },
	{ "show", .arguments = "[ID|FILE]", .most = 1, .takes_paths = true, .looks = true,
	  .summary = "the steps of a case", .run = show_cases, .complete = complete_case },
	{ "verdict", .arguments = "[ID]", .most = 1, .looks = true, .summary = "how the last case ended, or that one",
	  .run = show_verdict, .complete = complete_case },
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

	{ "mmi", .heading = "By hand, with or without a case", .arguments = "ACTION", .least = 1, .most = 2,
	  .acts = true, .summary = "work the device: on, off, attach, detach, mode, sim and more",
	  .details = "on, off  switch it on or off\nunplug  remove its power\n"
		     "attach, detach  for packet service\ndetach cs|all  an IMSI detach; a detach from all services\n"
		     "mode A|B|C|CG  set its operation mode; CG is mode C for GPRS\n"
		     "sim out|in  take the SIM out, or put it back\ndata  make it send packet data\n"
		     "plmn MCC-MNC  select that PLMN by hand\nplmn auto  let it select its PLMN\n",
	  .run = by_hand, .complete = complete_mmi },
	{ "auto", .arguments = "on|off|list|clear | accept|reject|ignore REQUEST [FIELD=VALUE ...]", .most = ANY,
	  .acts = true, .summary = "let the SS answer by itself between cases",
	  .details = "on, off  accept registrations, or leave them to you\n"
		     "reject  a standing order to reject REQUEST, with cause= and any other field of the reject\n"
		     "ignore  one to leave it unanswered\n"
		     "accept  one to accept it with these fields\n"
		     "list  the orders that stand\n"
		     "clear  end them all, or those for a REQUEST\n\n"
		     "An order stands until it is cleared, or with times=N for N requests; the next order then takes "
		     "over.\n"
		     "On UMTS and LTE a reject follows the start of security, unless you say protection=none.\n\n"
		     "auto reject ATTACH_REQUEST cause=17 times=2\nauto accept ATTACH_REQUEST periodic_timer=1min\n",
	  .run = set_auto, .complete = complete_auto },
	{ "send", .arguments = "MESSAGE [FIELD=VALUE ...]", .least = 1, .most = ANY, .acts = true,
	  .summary = "send a message; send hex HEX sends any octets",
	  .details = "A field that is left out has a default; help MESSAGE lists the fields.\n\n"
		     "protection  on LTE: none, integrity (not ciphered), wrong-mac or replayed\n"
		     "flaw  in an AUTN: mac, sqn, or on LTE amf; in SECURITY_MODE_COMMAND: capability or eia\n\n"
		     "send ATTACH_ACCEPT ptmsi=P-TMSI-1 rai=RAI-1\nsend DETACH_REQUEST detach_type=reattach\n"
		     "send hex 08 15 01\n",
	  .run = by_hand, .complete = complete_send },
	{ "page", .arguments = "cs|ps [IDENTITY]", .least = 1, .most = 2, .acts = true, .summary = "page the device",
	  .details = "page ps P-TMSI-1\npage cs IMSI\n", .run = by_hand, .complete = complete_page },
	{ "release", .acts = true, .summary = "release the connection", .run = by_hand },
	{ "secure", .acts = true, .summary = "start security on a UMTS or LTE connection", .run = by_hand },
	{ "cell", .arguments = "A..M [on|off] [KEY=VALUE ...]", .least = 1, .most = ANY, .acts = true,
	  .summary = "switch a cell or change what it broadcasts",
	  .details = "There are cells A to M; on GSM, A to D.\n\nrat  geran, utran or eutran\narea  a name such as "
		     "RAI-2, or MCC-MNC-LAC-RAC\n"
		     "nmo  network operation mode, 1 to 3\natt  IMSI attach and detach apply: yes or no\n"
		     "gprs  packet service: yes or no\nt3212  periodic updating, in tenths of an hour; 0 is none\n"
		     "weaker  its level, in dB below a serving cell: 0 to 60\n",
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
	{ "wait", .arguments = "[SECONDS | MESSAGE [SECONDS]]", .most = 2, .looks = true,
	  .summary = "hold a script or a program until then",
	  .details = "A message that has come since the last command counts. If none comes in time (60 s unless "
		     "given), the line counts as refused.\n"
		     "Alone, it waits until what was begun has run its course, or needs the operator.\n",
	  .run = wait_for, .complete = complete_uplink },

	{ "state", .heading = "Looking", .looks = true, .summary = "the case, the device, the cells and the orders",
	  .run = show_state },
	{ "search", .alias = "/", .looks = true, .arguments = "[TEXT]", .most = 1, .takes_text = true,
	  .summary = "find rows of the ladder; /TEXT for short",
	  .details = "The screen goes back through the matches one by one; plain mode prints them all.\n",
	  .run = search },
	{ "open", .arguments = "[DIR|CAPTURE|--tap]", .looks = true, .most = 1, .takes_paths = true,
	  .summary = "browse a recorded run or a capture",
	  .details =
		  "DIR is a folder of evidence or one case's folder in it; without it, this session's.\n"
		  "CAPTURE is a pcap or pcapng file, which is shown and judged as by sscon inspect; --tap shows in the "
		  "same way the GSMTAP that comes to the tap.\n",
	  .run = open_recording, .complete = complete_file },
	{ "help", .alias = "?", .looks = true, .arguments = "[COMMAND|MESSAGE|TOPIC]", .most = 1, .takes_text = true,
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
	if (need_case(word, &(struct error){ 0 }) && runner_knows(word))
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

struct reply prompt_parse(void *context, const char *line, struct words *words, const struct prompt_command **named)
{
	struct error error;
	*named = NULL;
	words_split_first(context, words, line);
	if (!words->count)
		return REPLY_OK;
	const struct prompt_command *command = command_named(words->word[0], &error);
	if (!command)
		return no_such_command(words->word[0], &error);
	if (!command->takes_text && !words_split(context, words, line, &error))
		return reply_of(false, &error);
	if (command->takes_paths)
		expand_homes(context, words);
	if (words->count - 1 < command->least || words->count - 1 > command->most)
		return reply_failed("usage: %s%s%s", command->name, command->arguments ? " " : "",
				    command->arguments ? command->arguments : "");
	words->word[0] = command->name;
	*named = command;
	return REPLY_OK;
}

struct reply prompt_run(const struct prompt_command *command, const struct words *words)
{
	if (command->acts)
		pace_mark();
	return command->run(words);
}

struct reply prompt_execute(const char *line, const struct prompt_command **command)
{
	void *memory = talloc_new(NULL);
	struct words words;
	struct reply reply = prompt_parse(memory, line, &words, command);
	if (*command)
		reply = prompt_run(*command, &words);
	talloc_free(memory);
	return reply;
}
