#include "stack/ue/modem/modem.h"

#include "stack/core/clock.h"
#include "stack/core/event.h"
#include "stack/link/at/at_line.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#define PSEUDO_TERMINALS "/dev/pts/"

struct modem {
	const struct config *config;
	bool (*act)(void *device, enum mmi_action action, struct error *error);
	void *device;
	struct osmo_fd master;
	int slave; /* held open, or the master would hang up between two users */
	char path[64];
	struct at_line line;
	bool echo, on;
	char error_form; /* the digit of +CMEE */
	usec_t sim_ready_at;
	const char *class; /* what +CGCLASS was last set to */
};

static const struct {
	const char *command;
	enum mmi_action action;
} actions[] = {
	{ "AT+CFUN=1", MMI_SWITCH_ON },
	{ "AT+CFUN=0", MMI_SWITCH_OFF },
	{ "AT+CFUN=4", MMI_SWITCH_OFF },
	{ "AT+CGATT=1", MMI_ATTACH },
	{ "AT+CGATT=0", MMI_DETACH },
	{ "AT+CGCLASS=\"A\"", MMI_MODE_A },
	{ "AT+CGCLASS=\"B\"", MMI_MODE_B },
	{ "AT+CGCLASS=\"CC\"", MMI_MODE_C },
	{ MODEM_REMOVE_POWER, MMI_REMOVE_POWER },
};

static const struct {
	const char *command, *response;
} fixed_responses[] = {
	{ "AT", NULL },
	{ "ATI", "sscon reference device " SSCON_VERSION },
	{ "AT+CFUN=?", "+CFUN: (0,1,4)" },
	{ "AT+CGATT=?", "+CGATT: (0,1)" },
	{ "AT+CGCLASS=?", "+CGCLASS: (\"A\",\"B\",\"CC\")" },
};

static const char *const classes[MMI_ACTION_COUNT] = { [MMI_MODE_A] = "A", [MMI_MODE_B] = "B", [MMI_MODE_C] = "CC" };

/* As on a serial line, what nobody reads is lost. */
static bool put(struct modem *modem, const void *octets, size_t length)
{
	return write(modem->master.fd, octets, length) == (ssize_t)length;
}

static void PRINTF_LIKE(2) put_line(struct modem *modem, const char *format, ...)
{
	struct error text;
	char line[sizeof(text.text) + 4];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(text.text, sizeof(text.text), format, arguments);
	va_end(arguments);
	put(modem, line, (size_t)snprintf(line, sizeof(line), "\r\n%s\r\n", text.text));
}

/* 27.007 9.1, 9.2.1 */
static void put_error(struct modem *modem, int number, const char *text)
{
	if (modem->error_form == '0')
		put_line(modem, "ERROR");
	else if (modem->error_form == '1')
		put_line(modem, "+CME ERROR: %d", number);
	else
		put_line(modem, "+CME ERROR: %s", text);
}

static const char *sim_state(const struct modem *modem)
{
	return !modem->on ? "NOT READY" : modem->config->ue.sim_locked ? "SIM PIN" : "READY";
}

static bool is_sim_busy(const struct modem *modem)
{
	return modem->on && clock_now() < modem->sim_ready_at;
}

bool modem_act(struct modem *modem, enum mmi_action action, struct error *error)
{
	bool stays_off_air = action == MMI_SWITCH_ON && modem->config->ue.sim_locked;
	if (!stays_off_air && !modem->act(modem->device, action, error))
		return false;
	bool was_on = modem->on;
	if (classes[action])
		modem->class = classes[action];
	if (action == MMI_SWITCH_ON || action == MMI_SWITCH_OFF || action == MMI_REMOVE_POWER)
		modem->on = action == MMI_SWITCH_ON;
	if (modem->on && !was_on)
		modem->sim_ready_at = clock_now() + SECONDS(modem->config->ue.sim_busy);
	if (modem->on != was_on && !is_sim_busy(modem))
		put_line(modem, "+CPIN: %s", sim_state(modem)); /* unsolicited, as many modems do */
	return true;
}

/* False for a command that it does not know. */
static bool respond(struct modem *modem, const char *command)
{
	for (size_t i = 0; i < ARRAY_SIZE(fixed_responses); i++) {
		if (strcmp(command, fixed_responses[i].command) != 0)
			continue;
		if (fixed_responses[i].response)
			put_line(modem, "%s", fixed_responses[i].response);
		return true;
	}
	if (!strcmp(command, "ATE") || !strcmp(command, "ATE0") || !strcmp(command, "ATE1"))
		modem->echo = command[3] == '1';
	else if (!strcmp(command, "AT+CMEE=0") || !strcmp(command, "AT+CMEE=1") || !strcmp(command, "AT+CMEE=2"))
		modem->error_form = command[strlen(command) - 1];
	else if (!strcmp(command, "AT+CPIN?"))
		put_line(modem, "+CPIN: %s", sim_state(modem));
	else if (!strcmp(command, "AT+CIMI"))
		put_line(modem, "%s", modem->config->sim.imsi);
	else if (!strcmp(command, "AT+CFUN?"))
		put_line(modem, "+CFUN: %d", modem->on);
	else if (!strcmp(command, "AT+CGCLASS?") && modem->class)
		put_line(modem, "+CGCLASS: \"%s\"", modem->class);
	else
		return false;
	return true;
}

static void obey(struct modem *modem, const struct at_line *line)
{
	/* Spaces and letter case do not count (V.250 5.2.1, 5.4.1), and a line with no AT is no command line. */
	char command[AT_LINE] = "";
	size_t length = 0;
	for (const char *c = line->text; *c; c++)
		if (*c != ' ')
			command[length++] = (char)toupper((uint8_t)*c);
	if (!osmo_str_startswith(command, "AT"))
		return;
	if (modem->config->ue.no_cgclass && osmo_str_startswith(command, "AT+CGCLASS")) {
		put_line(modem, "ERROR");
		return;
	}
	bool needs_sim =
		osmo_str_startswith(command, "AT+CG") || !strcmp(command, "AT+CIMI") || !strcmp(command, "AT+CPIN?");
	if (needs_sim && is_sim_busy(modem)) {
		event_log(false, "%s: the SIM is busy", command);
		put_error(modem, 14, "SIM busy");
		return;
	}

	for (size_t i = 0; i < ARRAY_SIZE(actions) && !line->cut; i++) {
		if (strcmp(command, actions[i].command) != 0)
			continue;
		struct error why;
		if (modem_act(modem, actions[i].action, &why)) {
			event_log(true, "%s: OK", command);
			put_line(modem, "OK");
		} else {
			event_log(false, "%s: %s", command, why.text);
			put_error(modem, 3, "operation not allowed");
		}
		return;
	}
	put_line(modem, !line->cut && respond(modem, command) ? "OK" : "ERROR");
}

static int on_readable(struct osmo_fd *master, unsigned what)
{
	(void)what;
	struct modem *modem = master->data;
	uint8_t octets[AT_LINE];
	ssize_t count = read(master->fd, octets, sizeof(octets));
	for (ssize_t i = 0; i < count; i++) {
		if (modem->echo)
			put(modem, &octets[i], 1);
		if (at_line_add(&modem->line, octets[i]))
			obey(modem, &modem->line);
	}
	return 0;
}

static bool open_terminal(struct modem *modem, struct error *error)
{
	struct termios mode;
	int fd = modem->master.fd = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (fd >= 0 && !grantpt(fd) && !unlockpt(fd) && !ptsname_r(fd, modem->path, sizeof(modem->path)))
		modem->slave = open(modem->path, O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (modem->slave < 0 || tcgetattr(modem->slave, &mode) < 0)
		return error_set(error, "cannot make a pseudo-terminal: %s", strerror(errno));
	cfmakeraw(&mode);
	tcsetattr(modem->slave, TCSANOW, &mode);
	osmo_fd_setup(&modem->master, fd, OSMO_FD_READ, on_readable, modem, 0);
	osmo_fd_register(&modem->master);
	return true;
}

/* Empty if `path` is no symbolic link. */
static const char *link_target(char out[PATH_MAX], const char *path)
{
	ssize_t length = readlink(path, out, PATH_MAX - 1);
	out[OSMO_MAX(length, 0)] = '\0';
	return out;
}

/* Replaces a link that an earlier run left, but no file, nor udev's link to a real modem. */
static bool make_link(const struct modem *modem, const char *path, struct error *error)
{
	char target[PATH_MAX];
	if (*link_target(target, path) && (osmo_str_startswith(target, PSEUDO_TERMINALS) || access(path, F_OK) < 0))
		unlink(path);
	if (!symlink(modem->path, path))
		return true;
	if (errno == EEXIST)
		return error_set(error, "mmi.port %s exists and is not a link to a pseudo-terminal; name another path",
				 path);
	return error_set(error, "cannot make mmi.port %s a link to the AT port: %s", path, strerror(errno));
}

static int close_modem(struct modem *modem)
{
	char target[PATH_MAX];
	const char *link = modem->config->mmi.port;
	if (*modem->path && !strcmp(link_target(target, link), modem->path))
		unlink(link);
	if (modem->slave >= 0)
		close(modem->slave);
	osmo_fd_close(&modem->master);
	return 0;
}

struct modem *modem_open(void *context, const struct config *config,
			 bool (*act)(void *device, enum mmi_action action, struct error *error), void *device,
			 struct error *error)
{
	struct modem *modem = talloc(context, struct modem);
	OSMO_ASSERT(modem);
	*modem = (struct modem){
		.config = config, .act = act, .device = device, .slave = -1, .echo = true, .error_form = '2'
	};
	talloc_set_destructor(modem, close_modem);
	if (!open_terminal(modem, error) || (*config->mmi.port && !make_link(modem, config->mmi.port, error)))
		TALLOC_FREE(modem);
	return modem;
}

const char *modem_path(const struct modem *modem)
{
	return modem->path;
}
