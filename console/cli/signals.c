#include "console/cli/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <osmocom/core/select.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const int handled[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH, SIGCONT, SIGPIPE, SIGXFSZ };

static struct osmo_fd reader;
static volatile sig_atomic_t writer = -1;
static void (*handler)(int number);
static int stopped_by;

static void catch_signal(int number)
{
	int saved = errno;
	uint8_t byte = number;
	/* These two come with a write that fails, which tells more. */
	if (number != SIGPIPE && number != SIGXFSZ && write(writer, &byte, 1) < 0)
		errno = saved;
}

static int deliver(struct osmo_fd *fd, unsigned what)
{
	(void)what;
	uint8_t number;
	while (read(fd->fd, &number, 1) == 1) {
		if (number != SIGWINCH && number != SIGCONT)
			stopped_by = number;
		if (handler)
			handler(number);
	}
	return 0;
}

int signals_stopped_by(void)
{
	return stopped_by;
}

bool signals_open(void (*handle)(int number), struct error *error)
{
	int ends[2];
	if (pipe2(ends, O_NONBLOCK | O_CLOEXEC))
		return error_set(error, "cannot make a pipe: %s", strerror(errno));
	handler = handle;
	writer = ends[1];
	osmo_fd_setup(&reader, ends[0], OSMO_FD_READ, deliver, NULL, 0);
	osmo_fd_register(&reader);
	for (size_t i = 0; i < ARRAY_SIZE(handled); i++) {
		struct sigaction action = { .sa_handler = catch_signal, .sa_flags = SA_RESTART }, before;
		sigaction(handled[i], NULL, &before);
		if (handled[i] != SIGHUP || before.sa_handler != SIG_IGN) /* nohup */
			sigaction(handled[i], &action, NULL);
	}
	return true;
}

/* The handlers stay, so that a second signal cannot cut the writing of the reports short. */
void signals_close(void)
{
	int end = writer;
	writer = -1;
	close(end);
	osmo_fd_close(&reader);
}

bool signals_wait_for(int fd, short events)
{
	struct pollfd fds[] = { { .fd = fd, .events = events }, { .fd = reader.fd, .events = POLLIN } };
	if (poll(fds, ARRAY_SIZE(fds), -1) > 0 && !fds[1].revents)
		return true;
	deliver(&reader, OSMO_FD_READ);
	return false;
}

const char *signal_reason(int number)
{
	static char reason[32];
	snprintf(reason, sizeof(reason), "sscon got SIG%s", sigabbrev_np(number));
	return reason;
}
