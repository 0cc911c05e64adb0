#include "console/ui/terminal.h"

#include "console/prompt/line.h"
#include "console/ui/draw.h"
#include "stack/core/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <term.h>

/* How long the rest of a key's sequence may take, before an escape is the Esc key itself. */
#define SEQUENCE_TIMEOUT MILLISECONDS(40)

/* Sequences, and readline's Alt keys for words. Anything else is a key of its own, typed quickly after Esc. */
#define AFTER_ESCAPE "[Obfd.\b\177"

static const int crashes[] = { SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV };

static struct {
	const struct terminal_ops *ops;
	SCREEN *screen;
	FILE *output;
	struct termios modes;
	int real_error;
	struct osmo_fd input, stray, sequence_timer;
	char typed[32];
	size_t typed_length;
	struct sigaction before_crash[ARRAY_SIZE(crashes)];
} tty;

bool terminal_capable(void)
{
	int status;
	if (setupterm(NULL, STDOUT_FILENO, &status) != OK)
		return false;
	bool capable = cursor_address;
	del_curterm(cur_term);
	return capable;
}

/* getch() would block the loop to tell Esc from the start of a sequence, so the sequences are cut out here. */
static bool is_whole(const uint8_t *typed, size_t length)
{
	if (typed[0] != KEY_ESCAPE)
		return (int)length > octets_to_follow(typed[0]);
	if (length < 2 || (typed[1] != '[' && typed[1] != 'O'))
		return length == 2;
	if (length == 3 && typed[2] == '[')
		return false; /* the Linux console's F1 to F5 */
	return length > 2 && typed[length - 1] >= '@';
}

static void pass_on(void)
{
	size_t length = tty.typed_length;
	tty.typed[length] = '\0';
	tty.typed_length = 0;
	if (length == 1)
		tty.ops->key((uint8_t)tty.typed[0] < 0x80 ? tty.typed[0] : 0, tty.typed);
	else if (length)
		tty.ops->key(OSMO_MAX(key_defined(tty.typed), 0), tty.typed);
}

static void take(uint8_t byte)
{
	bool in_character = tty.typed_length && tty.typed[0] != KEY_ESCAPE;
	bool after_escape = tty.typed_length == 1 && tty.typed[0] == KEY_ESCAPE;
	if (byte == KEY_ESCAPE || (in_character && (byte & 0xc0) != 0x80) ||
	    (after_escape && !strchr(AFTER_ESCAPE, byte)))
		pass_on();
	if (!byte)
		return;
	tty.typed[tty.typed_length++] = byte;
	if (is_whole((const uint8_t *)tty.typed, tty.typed_length) || tty.typed_length == sizeof(tty.typed) - 1)
		pass_on();
}

static int read_keys(struct osmo_fd *input, unsigned what)
{
	(void)what;
	uint8_t bytes[1024];
	ssize_t length = read(input->fd, bytes, sizeof(bytes));
	if (!length || (length < 0 && errno != EINTR && errno != EAGAIN)) {
		osmo_fd_read_disable(input);
		tty.ops->lost();
		return 0;
	}
	for (ssize_t i = 0; i < length; i++)
		take(bytes[i]);
	wall_timer_set(&tty.sequence_timer, tty.typed_length ? SEQUENCE_TIMEOUT : 0);
	tty.ops->keys_done();
	return 0;
}

static int sequence_timed_out(struct osmo_fd *timer, unsigned what)
{
	(void)what;
	wall_timer_set(timer, 0);
	pass_on();
	tty.ops->keys_done();
	return 0;
}

static int read_stray(struct osmo_fd *stray, unsigned what)
{
	(void)what;
	char text[1024], *rest = text, *line;
	ssize_t length = read(stray->fd, text, sizeof(text) - 1);
	text[OSMO_MAX(length, 0)] = '\0';
	while ((line = strsep(&rest, "\r\n")))
		if (*line)
			event_log(false, "%s", line);
	return 0;
}

/* What was printed last, such as a failed assertion, goes to the real standard error. */
static void give_back(void)
{
	endwin();
	tcsetattr(STDIN_FILENO, TCSANOW, &tty.modes);
	dup2(fileno(tty.output), STDOUT_FILENO);
	dup2(tty.real_error, STDERR_FILENO);
	char text[1024];
	ssize_t length;
	while ((length = read(tty.stray.fd, text, sizeof(text))) > 0 && write(STDERR_FILENO, text, length) > 0)
		;
	for (size_t i = 0; i < ARRAY_SIZE(crashes); i++)
		sigaction(crashes[i], &tty.before_crash[i], NULL);
}

static void crash(int number)
{
	give_back();
	raise(number);
}

bool terminal_open(const struct terminal_ops *ops, struct error *error)
{
	int ends[2];
	tty.ops = ops;
	if (tcgetattr(STDIN_FILENO, &tty.modes) || pipe2(ends, O_NONBLOCK | O_CLOEXEC))
		return error_set(error, "cannot set the terminal up: %s", strerror(errno));
	tty.output = fdopen(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), "w");
	tty.screen = tty.output ? newterm(NULL, tty.output, stdin) : NULL;
	if (!tty.screen) {
		close(ends[0]);
		close(ends[1]);
		return error_set(error, "cannot set the terminal up; --plain needs no screen");
	}
	/* Until its first endwin, ncurses flushes at every move of the cursor, and a frame would come in pieces. */
	endwin();
	doupdate();
	/* Raw: Ctrl-C must reach neither the make that started sscon nor a driver's program, and Ctrl-S would stop
	 * the output and with it the cell. */
	raw();
	noecho();
	nonl();
	keypad(stdscr, true);
	typeahead(-1);
	draw_init();
	terminal_resize();

	tty.real_error = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
	dup2(ends[1], STDOUT_FILENO);
	if (isatty(STDERR_FILENO))
		dup2(ends[1], STDERR_FILENO);
	close(ends[1]);
	osmo_fd_setup(&tty.stray, ends[0], OSMO_FD_READ, read_stray, NULL, 0);
	osmo_fd_register(&tty.stray);
	stream_watch(&tty.input, STDIN_FILENO, OSMO_FD_READ, read_keys);
	wall_timer_open(&tty.sequence_timer, sequence_timed_out);
	for (size_t i = 0; i < ARRAY_SIZE(crashes); i++)
		sigaction(crashes[i], &(struct sigaction){ .sa_handler = crash }, &tty.before_crash[i]);
	return true;
}

void terminal_close(void)
{
	fflush(stdout);
	give_back();
	osmo_fd_unregister(&tty.input);
	osmo_fd_close(&tty.sequence_timer);
	osmo_fd_close(&tty.stray);
	delscreen(tty.screen);
	fclose(tty.output);
	close(tty.real_error);
}

void terminal_resize(void)
{
	struct winsize size;
	if (!ioctl(STDIN_FILENO, TIOCGWINSZ, &size) && size.ws_row && size.ws_col)
		resize_term(size.ws_row, size.ws_col);
	clearok(curscr, true);
}

void terminal_suspend(void)
{
	kill(0, SIGTSTP);     /* ncurses catches it, gives the terminal back, and takes it again afterwards */
	keypad(stdscr, true); /* which it would leave to getch */
	terminal_resize();
}

void wall_timer_open(struct osmo_fd *timer, int (*expired)(struct osmo_fd *timer, unsigned what))
{
	timer->fd = -1;
	OSMO_ASSERT(!osmo_timerfd_setup(timer, expired, NULL));
}

/* Setting a timer also forgets that it has expired. */
void wall_timer_set(struct osmo_fd *timer, usec_t delay)
{
	struct timespec first = { delay / SECONDS(1), delay % SECONDS(1) * 1000 }, never = { 0 };
	osmo_timerfd_schedule(timer, &first, &never);
}
