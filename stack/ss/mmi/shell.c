/* mmi.driver = command: a shell command per action. */
#include "stack/core/clock.h"
#include "stack/core/network.h"
#include "stack/ss/mmi/driver.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Polled, because SIGCHLD is the whole process's and not every kernel has pidfds. */
#define POLL MILLISECONDS(10)
#define TERM_TO_KILL SECONDS(1)
#define GRACE_AT_CLOSE SECONDS(3)
#define MAX_OUTPUTS 32
#define PIPE_CAPACITY 65536

/* A command's standard output and error. It is read to its end, so that a daemon left behind can go on writing. */
struct output {
	struct llist_head entry;
	struct osmo_fd pipe;
	char tail[300];
};

struct shell_driver {
	struct driver driver;
	const struct mmi_config *config;
	struct llist_head outputs; /* oldest first; the last is the running command's */
	char key[32];		   /* that has the command */
	pid_t child;		   /* also its process group; 0 if none is running */
	usec_t deadline;
	bool overdue;
	struct osmo_timer_list poll;
};

static int read_output(struct osmo_fd *pipe, unsigned what)
{
	(void)what;
	struct output *output = pipe->data;
	static char text[sizeof(output->tail) + PIPE_CAPACITY];
	size_t length = strlen(output->tail);
	ssize_t count = read(pipe->fd, mempcpy(text, output->tail, length), PIPE_CAPACITY);
	if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
		osmo_fd_close(pipe);
	if (count <= 0)
		return 0;
	length += (size_t)count;
	size_t kept = OSMO_MIN(length, sizeof(output->tail) - 1);
	for (size_t i = 0; i < kept; i++) {
		char c = text[length - kept + i];
		output->tail[i] = !c || isspace((uint8_t)c) ? ' ' : c;
	}
	output->tail[kept] = '\0';
	return 0;
}

static int close_output(struct output *output)
{
	llist_del(&output->entry);
	osmo_fd_close(&output->pipe);
	return 0;
}

static void add_output(struct shell_driver *shell, int fd)
{
	struct output *output, *next;
	llist_for_each_entry_safe(output, next, &shell->outputs, entry)
		if (output->pipe.fd < 0 || llist_count(&shell->outputs) >= MAX_OUTPUTS)
			talloc_free(output);
	output = talloc_zero(shell, struct output);
	OSMO_ASSERT(output);
	osmo_fd_setup(&output->pipe, fd, OSMO_FD_READ, read_output, output, 0);
	osmo_fd_register(&output->pipe);
	llist_add_tail(&output->entry, &shell->outputs);
	talloc_set_destructor(output, close_output);
}

static const char *last_output(struct shell_driver *shell)
{
	struct output *output = llist_last_entry(&shell->outputs, struct output, entry);
	if (output->pipe.fd >= 0)
		read_output(&output->pipe, OSMO_FD_READ);
	for (size_t length = strlen(output->tail); length && output->tail[length - 1] == ' '; length--)
		output->tail[length - 1] = '\0';
	return output->tail;
}

static void finish(struct shell_driver *shell, int status)
{
	struct error result, why;
	if (shell->overdue)
		error_set(&result, "did not end within mmi.timeout (%g s)", shell->config->timeout);
	else if (WIFSIGNALED(status))
		error_set(&result, "was ended by signal %d", WTERMSIG(status));
	else
		error_set(&result, "ended with status %d", WEXITSTATUS(status));
	const char *output = last_output(shell);
	bool done = !shell->overdue && status == 0;
	bool shown = !done && *output;
	error_set(&why, "%s %s%s%s", shell->key, result.text, shown ? ": " : "", shown ? output : "");
	driver_report(UPLINK, "MMI RESULT", why.text);
	shell->child = 0;
	shell->driver.finished(shell->driver.user, done ? DRIVE_DONE : DRIVE_FAILED, done ? NULL : why.text);
}

/* Leaves it a zombie, which keeps the number of its process group from being used again. */
static bool has_ended(pid_t child)
{
	siginfo_t info = { 0 };
	return waitid(P_PID, (id_t)child, &info, WEXITED | WNOHANG | WNOWAIT) < 0 || info.si_pid;
}

static void on_poll(void *context)
{
	struct shell_driver *shell = context;
	bool ended = has_ended(shell->child);
	usec_t over = clock_now() - shell->deadline;
	if (shell->overdue && (ended || over >= TERM_TO_KILL)) {
		kill(-shell->child, SIGKILL);
	} else if (!shell->overdue && !ended && over >= 0) {
		kill(-shell->child, SIGTERM);
		shell->overdue = true;
	}
	if (!ended && over < 2 * TERM_TO_KILL) {
		clock_schedule(&shell->poll, POLL);
		return;
	}
	/* stands if there is none to collect, as when even SIGKILL does not end the process */
	int status = W_EXITCODE(255, 0);
	waitpid(shell->child, &status, WNOHANG);
	finish(shell, status);
}

/* In a session of its own, so that it can reach neither the terminal nor our sockets. Returns an errno. */
static int spawn(pid_t *child, const char *command, int output)
{
	posix_spawn_file_actions_t files;
	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&files, output, STDERR_FILENO);
	posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);

	sigset_t all, none;
	sigfillset(&all);
	sigemptyset(&none);
	posix_spawnattr_t attributes;
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigdefault(&attributes, &all);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);

	char *const arguments[] = { "sh", "-c", (char *)command, NULL };
	int failure = posix_spawn(child, "/bin/sh", &files, &attributes, arguments, environ);
	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&files);
	return failure;
}

void shell_driver_run(struct driver *driver, const char *key, const char *command)
{
	struct shell_driver *shell = container_of(driver, struct shell_driver, driver);
	driver_report(DOWNLINK, "MMI COMMAND", command);
	int ends[2];
	int failure = pipe2(ends, O_CLOEXEC) < 0 ? errno : 0;
	if (!failure) {
		add_output(shell, ends[0]);
		failure = spawn(&shell->child, command, ends[1]);
		close(ends[1]);
	}
	if (failure) {
		struct error why;
		error_set(&why, "cannot run %s: %s", key, strerror(failure));
		shell->child = 0;
		driver->finished(driver->user, DRIVE_FAILED, why.text);
		return;
	}
	OSMO_STRLCPY_ARRAY(shell->key, key);
	shell->overdue = false;
	shell->deadline = clock_now() + clock_lag() + SECONDS(shell->config->timeout);
	clock_schedule(&shell->poll, POLL);
}

static void start(struct driver *driver, enum mmi_action action, const char *command, const struct osmo_plmn_id *plmn)
{
	char key[32], line[2 * CONFIG_TEXT];
	if (action == MMI_SELECT_PLMN) {
		const char *mcc = osmo_mcc_name(plmn->mcc), *mnc = osmo_mnc_name(plmn->mnc, plmn->mnc_3_digits);
		snprintf(line, sizeof(line), "export SSCON_PLMN=%s-%s SSCON_MCC=%s SSCON_MNC=%s; %s", mcc, mnc, mcc,
			 mnc, command);
		command = line;
	}
	snprintf(key, sizeof(key), "mmi.%s", get_value_string(mmi_action_names, action));
	shell_driver_run(driver, key, command);
}

/* The last action of a run, whose effect has been seen, is often still at work: it gets a moment to finish. */
static int close_shell(struct shell_driver *shell)
{
	osmo_timer_del(&shell->poll);
	if (!shell->child)
		return 0;
	for (usec_t waited = 0; !has_ended(shell->child) && waited < GRACE_AT_CLOSE + TERM_TO_KILL; waited += POLL) {
		if (waited == GRACE_AT_CLOSE) {
			kill(-shell->child, SIGTERM);
			shell->overdue = true;
		}
		last_output(shell);
		usleep(POLL);
	}
	if (shell->overdue)
		kill(-shell->child, SIGKILL);
	waitpid(shell->child, NULL, WNOHANG);
	return 0;
}

/* The commands that the example device files name are installed beside the program, wherever that is. */
static void add_helpers_to_path(void)
{
	char program[PATH_MAX];
	const char *path = getenv("PATH") ?: "/usr/bin:/bin";
	if (!realpath("/proc/self/exe", program))
		return;
	char *helpers = talloc_asprintf(NULL, "%s/libexec/sscon", dirname(dirname(program)));
	if (!access(helpers, X_OK) && !strstr(path, helpers))
		setenv("PATH", talloc_asprintf(helpers, "%s:%s", path, helpers), 1);
	talloc_free(helpers);
}

struct driver *shell_driver_open(void *context, const struct mmi_config *config, struct error *error)
{
	if (access("/bin/sh", X_OK) < 0) {
		error_set(error, "the commands of the device file need /bin/sh: %s", strerror(errno));
		return NULL;
	}
	signal(SIGCHLD, SIG_DFL); /* if it were inherited as ignored, waitpid() would give no exit status */
	struct shell_driver *shell = talloc_zero(context, struct shell_driver);
	OSMO_ASSERT(shell);
	shell->driver.start = start;
	add_helpers_to_path();
	shell->config = config;
	INIT_LLIST_HEAD(&shell->outputs);
	osmo_timer_setup(&shell->poll, on_poll, shell);
	talloc_set_destructor(shell, close_shell);
	return &shell->driver;
}
