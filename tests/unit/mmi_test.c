/* The built-in device, the operator, and the shell driver. */
#include "tests/support/mmi_harness.h"

#include <poll.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

/* A device that has no mode A. */
struct ue {
	unsigned done[MMI_ACTION_COUNT];
};

static bool act(void *device, enum mmi_action action, const struct osmo_plmn_id *plmn, struct error *error)
{
	(void)plmn;
	struct ue *ue = device;
	ue->done[action]++;
	return action != MMI_MODE_A || error_set(error, "no such mode");
}

static void the_builtin_device_acts_at_once(void **state)
{
	(void)state;
	struct ue ue = { 0 };
	const struct mmi_device device = { act, &ue };
	assert_true(mmi_harness_open(&device, NULL));
	mmi_harness_expect(mmi_harness_do(MMI_SWITCH_ON, true), true, "builtin",
			   NULL); /* guided, but nobody is there */
	mmi_set_operator_present(true);
	mmi_harness_expect(mmi_harness_do(MMI_SWITCH_ON, false), true, "builtin", NULL);
	assert_int_equal(ue.done[MMI_SWITCH_ON], 2);

	uint32_t refused = mmi_harness_do(MMI_MODE_A, false);
	mmi_harness_expect(refused, false, "builtin", "no such mode");
	assert_string_equal(mmi_harness_event(EV_OUTCOME, refused)->value, "refused");
	assert_int_equal(mmi_harness_count(EV_PROMPT, ""), 0);
}

static void a_guided_action_is_done_when_marked_and_not_when_withdrawn(void **state)
{
	(void)state;
	struct ue ue = { 0 };
	const struct mmi_device device = { act, &ue };
	assert_true(mmi_harness_open(&device, NULL));
	mmi_set_operator_present(true);
	uint32_t marked = mmi_harness_do(MMI_SWITCH_ON, true);
	assert_string_equal(mmi_harness_event(EV_PROMPT, marked)->text, "Do it.");
	assert_int_equal(ue.done[MMI_SWITCH_ON], 0);
	mmi_harness_expect(mmi_harness_do(MMI_MODE_B, false), true, "builtin", NULL); /* by hand, past the prompt */
	assert_true(mmi_answer(""));
	mmi_harness_expect(marked, true, "builtin", NULL);
	assert_int_equal(ue.done[MMI_SWITCH_ON], 1);

	uint32_t withdrawn = mmi_harness_do(MMI_ATTACH, true);
	mmi_harness_expect(mmi_harness_withdraw(), true, "", NULL);
	mmi_harness_expect(withdrawn, true, "device", NULL);
	assert_false(mmi_answer(""));
	assert_int_equal(ue.done[MMI_ATTACH], 0);
}

static void the_operator_gets_one_prompt_at_a_time(void **state)
{
	(void)state;
	assert_true(mmi_harness_open(NULL, NULL));
	mmi_set_operator_present(true);
	uint32_t question = mmi_harness_do(MMI_ASK, false), action = mmi_harness_do(MMI_DETACH, false);
	assert_null(mmi_harness_event(EV_PROMPT, action));
	assert_true(mmi_answer("registration"));
	mmi_harness_expect(question, true, "operator", NULL);
	assert_string_equal(mmi_harness_event(EV_OUTCOME, question)->value, "registration");
	assert_string_equal(mmi_harness_event(EV_PROMPT, action)->name, "detach");

	mmi_set_operator_present(false);
	mmi_harness_expect(action, false, "", "detach needs an operator, or mmi.driver (at or command) and mmi.detach");
	mmi_harness_expect(mmi_harness_do(MMI_ASK, false), false, "", "no operator is there to answer");
}

static void open_shell(const char *switch_on, double timeout)
{
	clock_init(TIME_WALL);
	mmi_harness_config.mmi.driver = MMI_DRIVER_COMMAND;
	mmi_harness_config.mmi.timeout = timeout;
	OSMO_STRLCPY_ARRAY(mmi_harness_config.mmi.command[MMI_SWITCH_ON], switch_on);
	OSMO_STRLCPY_ARRAY(mmi_harness_config.mmi.command[MMI_SWITCH_OFF], "true");
	assert_true(mmi_harness_open(NULL, NULL));
}

static uint32_t await(uint32_t ticket)
{
	while (!mmi_harness_event(EV_OUTCOME, ticket))
		loop_once();
	return ticket;
}

static void a_failed_command_shows_the_end_of_its_output(void **state)
{
	(void)state;
	open_shell("seq 100000; cat; echo no relay >&2; exit 3", 30);
	uint32_t ticket = await(mmi_harness_do(MMI_SWITCH_ON, false));
	mmi_harness_expect(ticket, false, "command", "mmi.switch_on ended with status 3: ");
	mmi_harness_expect(ticket, false, "command", "100000 no relay");
	assert_int_equal(mmi_harness_count(EV_SIGNAL, "echo no relay"), 1);
	mmi_harness_expect(await(mmi_harness_do(MMI_SWITCH_OFF, false)), true, "command", NULL);
}

static void an_action_with_no_command_falls_to_the_operator(void **state)
{
	(void)state;
	open_shell("operator", 30);
	mmi_harness_expect(mmi_harness_do(MMI_ATTACH, false), false, "", "a command in mmi.attach");
	mmi_set_operator_present(true);
	assert_non_null(mmi_harness_event(EV_PROMPT, mmi_harness_do(MMI_SWITCH_ON, false)));
}

/* The read end of a named pipe, $PIPE, which is at its end once all who write to it are gone. */
static FILE *start_writing_to_pipe(uint32_t *ticket)
{
	char folder[] = "/tmp/sscon-mmi-XXXXXX", pipe_path[64];
	assert_non_null(mkdtemp(folder));
	snprintf(pipe_path, sizeof(pipe_path), "%s/pipe", folder);
	assert_int_equal(mkfifo(pipe_path, 0600), 0);
	setenv("PIPE", pipe_path, true);
	*ticket = mmi_harness_do(MMI_SWITCH_ON, false);
	FILE *pipe = fopen(pipe_path, "re");
	unlink(pipe_path);
	rmdir(folder);
	return pipe;
}

static void a_command_that_hangs_is_ended_with_its_children(void **state)
{
	(void)state;
	open_shell("trap '' TERM; exec >$PIPE; sleep 500 & wait", 0.1);
	uint32_t ticket;
	FILE *pipe = start_writing_to_pipe(&ticket);
	mmi_harness_expect(await(ticket), false, "command", "did not end within mmi.timeout (0.1 s)");
	alarm(30);
	assert_int_equal(fgetc(pipe), EOF);
	alarm(0);
	fclose(pipe);
}

static void a_daemon_left_behind_neither_hangs_nor_dies(void **state)
{
	(void)state;
	open_shell("exec 3>$PIPE; sh -c 'sleep 0.2; seq 100000 && echo $$ >&3; exec sleep 500' &", 30);
	uint32_t ticket;
	FILE *pipe = start_writing_to_pipe(&ticket);
	mmi_harness_expect(await(ticket), true, "command", NULL);
	mmi_harness_expect(await(mmi_harness_do(MMI_SWITCH_OFF, false)), true, "command", NULL);
	while (!poll(&(struct pollfd){ .fd = fileno(pipe), .events = POLLIN }, 1, 0))
		loop_for(MILLISECONDS(10));
	char line[16] = "";
	assert_non_null(fgets(line, sizeof(line), pipe));
	mmi_harness_close();
	pid_t daemon = (pid_t)strtol(line, NULL, 10);
	assert_true(daemon > 1 && kill(daemon, SIGKILL) == 0);
	fclose(pipe);
}

static void a_withdrawn_command_runs_on_and_the_next_waits(void **state)
{
	(void)state;
	open_shell("sleep 0.1; exit 1", 30);
	uint32_t first = mmi_harness_do(MMI_SWITCH_ON, false);
	mmi_harness_withdraw();
	uint32_t second = mmi_harness_do(MMI_SWITCH_OFF, false);
	assert_int_equal(mmi_harness_count(EV_SIGNAL, "true"), 0);
	mmi_harness_expect(await(second), true, "command", NULL);
	mmi_harness_expect(first, true, "device", NULL);
	assert_int_equal(mmi_harness_count(EV_LOG, "after its effect was seen, switch_on failed"), 1);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, mmi_harness_setup, mmi_harness_teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(the_builtin_device_acts_at_once),
		TEST(a_guided_action_is_done_when_marked_and_not_when_withdrawn),
		TEST(the_operator_gets_one_prompt_at_a_time),
		TEST(a_failed_command_shows_the_end_of_its_output),
		TEST(an_action_with_no_command_falls_to_the_operator),
		TEST(a_command_that_hangs_is_ended_with_its_children),
		TEST(a_daemon_left_behind_neither_hangs_nor_dies),
		TEST(a_withdrawn_command_runs_on_and_the_next_waits),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
