#include "stack/ue/modem/modem.h"

#include "stack/core/clock.h"
#include "stack/core/event.h"
#include "stack/core/rat.h"
#include "stack/link/at/at_line.h"
#include "stack/link/at/at_sim.h"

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
#define ACTIVATE_CONTEXT "AT+CGACT=1,1"

struct modem {
	const struct config *config;
	modem_device_fn *act;
	void *device;
	struct osmo_fd master;
	int slave; /* held open, or the master would hang up between two users */
	char path[64];
	struct at_line line;
	bool echo, on;
	char error_form; /* the digit of +CMEE */
	usec_t sim_ready_at;
	const char *class; /* what +CGCLASS was last set to */
	char eps_mode;	   /* the digit of +CEMODE */
	bool sim_out;
	enum { AUTOMATIC, MANUAL, DEREGISTERED } selection; /* the <mode> of +COPS */
	struct osmo_plmn_id chosen;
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
	{ "AT+CGCLASS=\"CG\"", MMI_MODE_CG },
	{ "AT+CEMODE=0", MMI_MODE_EPS },
	{ "AT+CEMODE=1", MMI_MODE_COMBINED },
	{ "AT+CEMODE=2", MMI_MODE_COMBINED },
	{ "AT+CEMODE=3", MMI_MODE_EPS },
	{ "AT+COPS=0", MMI_AUTOMATIC_PLMN },
	{ "AT+COPS=2", MMI_DETACH_ALL },
	{ ACTIVATE_CONTEXT, MMI_SEND_DATA },
	{ AT_CLEAR_FORBIDDEN, MMI_CLEAR_FORBIDDEN },
	/* 27.007 has no commands for these. */
	{ MODEM_REMOVE_POWER, MMI_REMOVE_POWER },
	{ "AT+XSIM=0", MMI_REMOVE_SIM },
	{ "AT+XSIM=1", MMI_INSERT_SIM },
	{ "AT+XCSATT=0", MMI_DETACH_CS },
	{ "AT+XCSATT=1", MMI_ATTACH_CS },
	{ "AT+XDATA", MMI_SEND_DATA },
};

static const struct {
	const char *command, *response;
} fixed_responses[] = {
	{ "AT", NULL },
	{ "ATI", "sscon reference device " SSCON_VERSION },
	{ "AT+CFUN=?", "+CFUN: (0,1,4)" },
	{ "AT+CGATT=?", "+CGATT: (0,1)" },
	{ "AT+CGCLASS=?", "+CGCLASS: (\"A\",\"B\",\"CG\",\"CC\")" },
	{ "AT+CEMODE=?", "+CEMODE: (0-3)" },
	{ "AT+CGACT=?", "+CGACT: (1)" },
	{ "AT+CRSM=?", NULL },
};

static const char *const classes[MMI_ACTION_COUNT] = {
	[MMI_MODE_A] = "A", [MMI_MODE_B] = "B", [MMI_MODE_C] = "CC", [MMI_MODE_CG] = "CG"
};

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
	if (modem->on && modem->sim_out)
		return "NOT INSERTED";
	return !modem->on ? "NOT READY" : modem->config->ue.sim_locked ? "SIM PIN" : "READY";
}

static bool is_sim_busy(const struct modem *modem)
{
	return modem->on && clock_now() < modem->sim_ready_at;
}

/* What the device itself would take, and a modem does not. */
static bool is_allowed(const struct modem *modem, enum mmi_action action, struct error *error)
{
	const struct pics *pics = &modem->config->pics;
	if ((action == MMI_MODE_EPS && !pics->eps_attach) || (action == MMI_MODE_COMBINED && !pics->combined_attach))
		return error_set(error, "the device has no such mode");
	if (action == MMI_SELECT_PLMN && !pics->manual_selection)
		return error_set(error, "the device has no manual selection");
	if (action != MMI_SELECT_PLMN && action != MMI_AUTOMATIC_PLMN && action != MMI_CLEAR_FORBIDDEN)
		return true;
	return (modem->on && !modem->sim_out) || error_set(error, "the SIM is off or out");
}

/* 27.007 7.3: after mode 2 it stays off the network until mode 0 or 1 is chosen. */
static void follow_selection(struct modem *modem, enum mmi_action action)
{
	bool selects = action == MMI_SELECT_PLMN || action == MMI_AUTOMATIC_PLMN;
	if (modem->selection == DEREGISTERED && (selects || action == MMI_SWITCH_ON))
		modem->act(modem->device, selects ? MMI_ATTACH : MMI_DETACH_ALL, NULL, NULL);
	if (selects)
		modem->selection = action == MMI_SELECT_PLMN ? MANUAL : AUTOMATIC;
	else if (action == MMI_DETACH_ALL)
		modem->selection = DEREGISTERED;
}

bool modem_act(struct modem *modem, enum mmi_action action, struct error *error)
{
	bool stays_off_air = action == MMI_SWITCH_ON && modem->config->ue.sim_locked;
	if (!is_allowed(modem, action, error) ||
	    (!stays_off_air && !modem->act(modem->device, action, &modem->chosen, error)))
		return false;
	follow_selection(modem, action);
	bool moves_sim = action == MMI_REMOVE_SIM || action == MMI_INSERT_SIM;
	if (moves_sim)
		modem->sim_out = action == MMI_REMOVE_SIM;
	bool was_on = modem->on;
	if (classes[action])
		modem->class = classes[action];
	if (action == MMI_SWITCH_ON || action == MMI_SWITCH_OFF || action == MMI_REMOVE_POWER)
		modem->on = action == MMI_SWITCH_ON;
	if (modem->on && !was_on)
		modem->sim_ready_at = clock_now() + SECONDS(modem->config->ue.sim_busy);
	if ((modem->on != was_on || (moves_sim && modem->on)) && !is_sim_busy(modem))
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
	else if (!strcmp(command, "AT+CEMODE?"))
		put_line(modem, "+CEMODE: %c", modem->eps_mode);
	else if (!strcmp(command, "AT+COPS?"))
		put_line(modem, "+COPS: %d", modem->selection);
	else
		return false;
	return true;
}

/* AT+COPS=1,2,"MCCMNC" (27.007 7.3) */
static bool read_selection(const char *command, struct osmo_plmn_id *plmn)
{
	char mcc[4], mnc[4];
	int end = 0;
	return sscanf(command, "AT+COPS=1,2,\"%3[0-9]%3[0-9]\"%n", mcc, mnc, &end) == 2 && end && !command[end] &&
	       strlen(mnc) >= 2 && !osmo_mcc_from_str(mcc, &plmn->mcc) &&
	       !osmo_mnc_from_str(mnc, &plmn->mnc, &plmn->mnc_3_digits);
}

static bool find_action(struct modem *modem, const char *command, enum mmi_action *action)
{
	*action = MMI_SELECT_PLMN;
	for (size_t i = 0; i < ARRAY_SIZE(actions); i++) {
		if (!strcmp(command, actions[i].command)) {
			*action = actions[i].action;
			return true;
		}
	}
	return read_selection(command, &modem->chosen);
}

static bool needs_sim(const char *command)
{
	static const char *const prefixes[] = { "AT+CG", "AT+CIMI", "AT+CPIN?", "AT+COPS", "AT+CRSM" };
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++)
		if (osmo_str_startswith(command, prefixes[i]))
			return true;
	return false;
}

static void carry_out(struct modem *modem, const char *command, enum mmi_action action)
{
	struct error why;
	enum link_type link = modem->config->link.type;
	/* 27.007 10.1.10: nothing is done for a context that is active, as the first is on LTE. */
	bool is_active = !strcmp(command, ACTIVATE_CONTEXT) && link != LINK_BUILTIN && rat_of(link_rat(link))->has_emm;
	if (!is_active && !modem_act(modem, action, &why)) {
		event_log(false, "%s: %s", command, why.text);
		put_error(modem, 3, "operation not allowed");
		return;
	}
	if (action == MMI_MODE_EPS || action == MMI_MODE_COMBINED)
		modem->eps_mode = command[strlen(command) - 1];
	if (action == MMI_CLEAR_FORBIDDEN)
		put_line(modem, "+CRSM: %d,0", SIM_STATUS_DONE);
	event_log(true, "%s: OK", command);
	put_line(modem, "OK");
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
	if (needs_sim(command) && is_sim_busy(modem)) {
		event_log(false, "%s: the SIM is busy", command);
		put_error(modem, 14, "SIM busy");
		return;
	}

	enum mmi_action action;
	if (!line->cut && find_action(modem, command, &action))
		carry_out(modem, command, action);
	else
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

struct modem *modem_open(void *context, const struct config *config, modem_device_fn *act, void *device,
			 struct error *error)
{
	struct modem *modem = talloc(context, struct modem);
	OSMO_ASSERT(modem);
	*modem = (struct modem){
		.config = config, .act = act, .device = device, .slave = -1, .echo = true, .error_form = '2'
	};
	modem->eps_mode = config->ue.combined_eps || !config->pics.eps_attach ? '2' : '0';
	talloc_set_destructor(modem, close_modem);
	if (!open_terminal(modem, error) || (*config->mmi.port && !make_link(modem, config->mmi.port, error)))
		TALLOC_FREE(modem);
	return modem;
}

const char *modem_path(const struct modem *modem)
{
	return modem->path;
}
