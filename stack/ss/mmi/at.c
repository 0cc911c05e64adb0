/* mmi.driver = at: a modem on a serial port (27.007). */
#include "stack/core/clock.h"
#include "stack/core/network.h"
#include "stack/link/at/at_error.h"
#include "stack/link/at/at_line.h"
#include "stack/link/at/at_sim.h"
#include "stack/ss/mmi/at_actions.h"
#include "stack/ss/mmi/driver.h"
#include "stack/ss/mmi/mmi.h"

#include <errno.h>
#include <fcntl.h>
#include <osmocom/core/select.h>
#include <osmocom/core/serial.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Any result will do for a probe. This one also asks for the cause with each error (27.007 9.1). */
#define PROBE "AT+CMEE=1"
#define SIM_RESPONSE "+CRSM:"
#define RETRY_INTERVAL SECONDS(1)
#define MOST_RESTARTS 2 /* within one action */
#define PROBE_INTERVAL SECONDS(1)
#define REOPEN_INTERVAL MILLISECONDS(200)
#define QUIET MILLISECONDS(150) /* After this long with no result code, none is taken to be still on its way. */
/* A command whose result comes late (+CGATT, +COPS) counts as done if no error comes within this time. */
#define NOT_REFUSED SECONDS(1)
/* A port that vanishes this soon after a command is put down to a reset that the command caused. */
#define RESET_FOLLOWS SECONDS(5)
/* The most lines other than result codes that are recorded, so that a chatty modem cannot flood the journal. */
#define LINES_PER_WINDOW 100
#define WINDOW SECONDS(10)

enum at_state {
	AT_IDLE,
	AT_OPENING,  /* the port is not there */
	AT_PROBING,  /* until the modem answers anything */
	AT_SETTLING, /* until the results of earlier commands and probes are all in */
	AT_WAITING,  /* for the command's result */
	AT_RESTING,  /* until a busy modem is asked again */
};

/* What is written next. A bare ERROR is a refusal only when the stages after the command find no other reason. */
enum at_stage {
	STAGE_COMMAND,
	STAGE_CAUSES_ON, /* a restart may have turned them off */
	STAGE_COMMAND_AGAIN,
	STAGE_IS_KNOWN,
	STAGE_IS_SIM_READY,
	STAGE_RESTARTED, /* the command was a restart, and is done when the modem is back */
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): there is one, and its members go by subject. */
struct at_driver {
	struct driver driver;
	const struct mmi_config *config;
	const char *presets[MMI_ACTION_COUNT];
	struct osmo_fd port;
	struct osmo_timer_list reopen;
	struct error why_closed;
	bool bench_broken;
	struct at_line line;

	enum at_state state;
	struct osmo_timer_list begin, step, deadline;
	enum mmi_action action;
	char command[CONFIG_TEXT];
	enum at_stage stage;
	char written[CONFIG_TEXT + 2];
	struct error answer; /* the command's last error, in words */
	unsigned restarts;
	bool powered, sim_ready;
	enum { SIM_IN, SIM_OUT, SIM_RETURNING } sim; /* by the case's own doing */
	char sim_status[32];			     /* the +CRSM line that the command has brought */
	bool selects_by_hand;			     /* or is deregistered: either lasts until automatic selection */
	usec_t written_at, lost_at, give_up_at;
	bool advised[AT_ERROR_COUNT], advised_on_port;
	bool in_step;		   /* the next result will be that of the next command */
	char pending[CONFIG_TEXT]; /* a command that counted as done without its result */

	usec_t window_end;
	unsigned lines_in_window;
};

static const char *const advice[AT_ERROR_COUNT] = {
	[AT_ERROR_BUSY] = "the modem or its SIM stays busy: raise mmi.timeout",
	[AT_ERROR_NO_SIM] = "the modem cannot read its SIM: check that the test SIM is in",
	[AT_ERROR_LOCKED] = "the modem waits for a PIN: turn the PIN of the test SIM off, and any lock of the modem",
};

/* What modems print when they have started. */
static const char *const banners[] = { "RDY", "^SYSSTART" };

static void advance(struct at_driver *at);

static bool writes_command(const struct at_driver *at)
{
	return at->stage == STAGE_COMMAND || at->stage == STAGE_COMMAND_AGAIN;
}

static void advise(struct at_driver *at, enum at_error error)
{
	if (advice[error] && !at->advised[error])
		event_bench_advice("%s", advice[error]);
	at->advised[error] = true;
}

/* Makes the running case INCONC, though the port goes on working. */
static void spoil_case(const char *why)
{
	event_bench(false, "mmi", "%s", why);
	event_bench(true, "mmi", "the modem's port is still open");
}

static void finish(struct at_driver *at, enum drive_result result, const char *why)
{
	at->state = AT_IDLE;
	osmo_timer_del(&at->step);
	osmo_timer_del(&at->deadline);
	if (result == DRIVE_DONE && (at->action == MMI_SELECT_PLMN || at->action == MMI_DETACH_ALL))
		at->selects_by_hand = true;
	else if (result == DRIVE_DONE && at->action == MMI_AUTOMATIC_PLMN)
		at->selects_by_hand = false;
	at->driver.finished(at->driver.user, result, why);
}

static void lose_port(struct at_driver *at, const char *cause, bool written)
{
	osmo_fd_close(&at->port);
	error_set(&at->why_closed, "%s went away (%s)", at->config->port, cause);
	at->in_step = false;
	*at->pending = '\0';
	clock_schedule(&at->reopen, REOPEN_INTERVAL);

	bool switched_off = at->action == MMI_SWITCH_OFF || at->action == MMI_REMOVE_POWER;
	bool unprovoked = at_actions[at->action].answers_late || clock_now() - at->written_at > RESET_FOLLOWS;
	at->lost_at = clock_now();
	if (at->state == AT_IDLE && *at->command && !switched_off && unprovoked) {
		/* The modem may have crashed or been unplugged, and its silence must not then count for a verdict. */
		at->bench_broken = true;
		event_bench(false, "mmi", "%s", at->why_closed.text);
	} else {
		event_log(false, "%s", at->why_closed.text);
	}
	if (osmo_str_startswith(at->config->port, "/dev/tty") && !at->advised_on_port)
		event_bench_advice("%s may come back under another name: set mmi.port to its link in /dev/serial/by-id",
				   at->config->port);
	at->advised_on_port = true;

	struct error why;
	if (at->state == AT_WAITING && written && at->action == MMI_REMOVE_POWER) {
		finish(at, DRIVE_DONE, NULL);
	} else if (at->state == AT_WAITING && at->action != MMI_REMOVE_POWER && !at_actions[at->action].answers_late &&
		   at->restarts++ < MOST_RESTARTS) {
		/* Some modems leave the bus before they answer +CFUN. 27.007 8.2: its second parameter asks for that.
		 */
		bool asked_for = written && !strcasecmp(at->written, "AT+CFUN=1,1");
		at->stage = asked_for ? STAGE_RESTARTED : STAGE_COMMAND;
		advance(at);
	} else if (at->state == AT_WAITING) {
		error_set(&why, "no answer to %s: %s", at->command, at->why_closed.text);
		finish(at, DRIVE_FAILED, why.text);
	} else if (at->state != AT_IDLE) {
		advance(at);
	}
}

static void write_line(struct at_driver *at, const char *command)
{
	char line[sizeof(at->written) + 1];
	OSMO_STRLCPY_ARRAY(at->written, command);
	int length = snprintf(line, sizeof(line), "%s\r", command);
	driver_report(DOWNLINK, "AT COMMAND", command);
	at->written_at = clock_now();
	/* A port that cannot take one line has stopped reading. */
	ssize_t written = write(at->port.fd, line, (size_t)length);
	if (written != length)
		lose_port(at, strerror(written < 0 ? errno : EAGAIN), false);
}

static void write_stage(struct at_driver *at)
{
	char test[sizeof(at->written)];
	at_harmless_form(test, sizeof(test), at->command);
	const char *const lines[] = {
		[STAGE_COMMAND] = at->command, [STAGE_CAUSES_ON] = PROBE,	  [STAGE_COMMAND_AGAIN] = at->command,
		[STAGE_IS_KNOWN] = test,       [STAGE_IS_SIM_READY] = "AT+CPIN?",
	};
	at->sim_ready = false;
	*at->sim_status = '\0';
	write_line(at, lines[at->stage]);
}

/* Waits for the port, probes the modem or writes the command, whichever is next. */
static void advance(struct at_driver *at)
{
	osmo_timer_del(&at->step);
	if (!osmo_timer_pending(&at->deadline))
		clock_schedule(&at->deadline, OSMO_MAX(at->give_up_at - clock_now(), PROBE_INTERVAL));
	if (at->port.fd < 0) {
		at->state = AT_OPENING;
	} else if (!at->in_step) {
		/* Any character also aborts a command that is still running (V.250 5.6.1). */
		at->state = AT_PROBING;
		clock_schedule(&at->step, PROBE_INTERVAL);
		write_line(at, PROBE);
	} else if (at->stage == STAGE_RESTARTED) {
		finish(at, DRIVE_DONE, NULL);
	} else {
		at->state = AT_WAITING;
		at->in_step = false;
		if (at_actions[at->action].answers_late && writes_command(at)) {
			osmo_timer_del(&at->deadline);
			clock_schedule(&at->step, NOT_REFUSED);
		}
		write_stage(at);
	}
}

static void on_step(void *context)
{
	struct at_driver *at = context;
	if (at->state == AT_WAITING) {
		OSMO_STRLCPY_ARRAY(at->pending, at->command);
		finish(at, DRIVE_DONE, NULL);
		return;
	}
	if (at->state != AT_RESTING)
		at->in_step = at->state == AT_SETTLING;
	advance(at);
}

static void on_deadline(void *context)
{
	struct at_driver *at = context;
	struct error why;
	if (at->state == AT_OPENING)
		why = at->why_closed;
	else if (at->state == AT_WAITING)
		error_set(&why, "no answer to %s on %s", at->written, at->config->port);
	else if (at->state == AT_RESTING)
		why = at->answer;
	else if (at->state == AT_SETTLING)
		error_set(&why, "%s keeps sending results that nobody asked for", at->config->port);
	else if (*at->pending)
		error_set(&why, "the modem on %s is still busy with %s", at->config->port, at->pending);
	else
		error_set(&why, "no answer to " PROBE " on %s", at->config->port);
	if (*at->pending)
		event_bench_advice("the modem takes no command until %s has ended: raise mmi.timeout", at->pending);
	error_set(&why, "%s; waited for mmi.timeout (%g s)", why.text, at->config->timeout);
	finish(at, DRIVE_FAILED, why.text);
}

static void report_unasked(struct at_driver *at, const char *line)
{
	if (clock_now() >= at->window_end) {
		at->window_end = clock_now() + WINDOW;
		at->lines_in_window = 0;
	}
	if (at->lines_in_window < LINES_PER_WINDOW)
		driver_report(UPLINK, "AT REPLY", line);
	else if (at->lines_in_window == LINES_PER_WINDOW)
		event_log(false, "the modem sends too many lines; only its results are recorded for a while");
	at->lines_in_window++;
}

/* The device is not at fault for what its AT port cannot do. */
static void leave_to_operator(struct at_driver *at)
{
	const char *action = get_value_string(mmi_action_names, at->action);
	if (at_actions[at->action].sets_mode)
		event_bench_advice(
			"the modem does not take %s: say in [pics] that it has only the mode that it is in, or "
			"set mmi.%s to its maker's command or to " MMI_BY_OPERATOR,
			at->command, action);
	else
		event_bench_advice("the modem does not %s %s: set mmi.%s to its maker's command or to " MMI_BY_OPERATOR,
				   at->action == MMI_CLEAR_FORBIDDEN ? "carry out" : "know", at->command, action);
	finish(at, DRIVE_UNABLE, at->answer.text);
}

static void go_to(struct at_driver *at, enum at_stage stage)
{
	at->stage = stage;
	at->state = AT_RESTING; /* so that lines which were read already are not taken for its result */
	clock_schedule(&at->step, 0);
}

static void on_error(struct at_driver *at, enum at_error error)
{
	/* A SIM that is still starting is also called missing. */
	bool may_pass = error == AT_ERROR_BUSY || error == AT_ERROR_NO_SIM;
	if (may_pass && clock_now() + RETRY_INTERVAL < at->give_up_at) {
		go_to(at, STAGE_COMMAND);
		clock_schedule(&at->step, RETRY_INTERVAL);
	} else if (error == AT_ERROR_UNSUPPORTED || (at_actions[at->action].sets_mode && error != AT_ERROR_LOCKED) ||
		   (error == AT_ERROR_REFUSAL && at->action == MMI_CLEAR_FORBIDDEN)) {
		leave_to_operator(at);
	} else if (error == AT_ERROR_REFUSAL) {
		finish(at, DRIVE_REFUSED, at->answer.text);
	} else {
		advise(at, error);
		if (may_pass)
			error_set(&at->answer, "%s; tried for mmi.timeout (%g s)", at->answer.text,
				  at->config->timeout);
		finish(at, DRIVE_FAILED, at->answer.text);
	}
}

/* The modem knows the command. */
static void suspect_sim(struct at_driver *at)
{
	if (at_actions[at->action].needs_sim)
		go_to(at, STAGE_IS_SIM_READY);
	else
		on_error(at, AT_ERROR_REFUSAL);
}

/* +CRSM ends with OK whatever the SIM has said (27.007 8.18). */
static void on_ok(struct at_driver *at)
{
	long status = *at->sim_status ? strtol(at->sim_status + strlen(SIM_RESPONSE), NULL, 10) : 0;
	if (!strcasestr(at->command, "+CRSM=") || status == SIM_STATUS_DONE || status == SIM_STATUS_DONE_WITH_TOOLKIT) {
		finish(at, DRIVE_DONE, NULL);
		return;
	}
	error_set(&at->answer, "the SIM answered %s with %s", at->command,
		  *at->sim_status ? at->sim_status : "no status");
	on_error(at, status == SIM_STATUS_TOOLKIT_BUSY ? AT_ERROR_BUSY : AT_ERROR_REFUSAL);
}

static void on_result(struct at_driver *at, bool ok, const char *line)
{
	enum at_error error = at_error_of(line);
	at->in_step = true;
	if (!ok && writes_command(at))
		error_set(&at->answer, "the modem answered %s with %s", at->command, line);

	if (at->stage == STAGE_CAUSES_ON) {
		go_to(at, STAGE_COMMAND_AGAIN);
	} else if (at->stage == STAGE_IS_SIM_READY) {
		if (!at->sim_ready)
			error_set(&at->answer, "%s, and does not say that its SIM is ready", at->answer.text);
		on_error(at, at->sim_ready ? AT_ERROR_REFUSAL : error == AT_ERROR_LOCKED ? error : AT_ERROR_BUSY);
	} else if (at->stage == STAGE_IS_KNOWN && !ok) {
		on_error(at, error == AT_ERROR_UNEXPLAINED || error == AT_ERROR_REFUSAL ? AT_ERROR_UNSUPPORTED : error);
	} else if (writes_command(at) && ok) {
		on_ok(at);
	} else if (writes_command(at) && error != AT_ERROR_UNEXPLAINED) {
		on_error(at, error);
	} else if (at->stage == STAGE_COMMAND) {
		go_to(at, STAGE_CAUSES_ON);
	} else if (at->stage == STAGE_COMMAND_AGAIN && strchr(at->command, '=')) {
		go_to(at, STAGE_IS_KNOWN);
	} else {
		suspect_sim(at);
	}
}

/* The case has gone on as if the device had been told. */
static void on_late_result(struct at_driver *at, bool ok, const char *line)
{
	struct error text;
	enum at_error error = at_error_of(line);
	error_set(&text, "%s ended with %s", at->pending, line);
	at->in_step = true;
	if (ok || error == AT_ERROR_REFUSAL || error == AT_ERROR_UNEXPLAINED) {
		event_log(ok, "%s", text.text);
		return;
	}
	if (error != AT_ERROR_BUSY)
		advise(at, error);
	spoil_case(text.text);
}

static bool is_banner(const char *line)
{
	for (size_t i = 0; i < ARRAY_SIZE(banners); i++)
		if (!strcmp(line, banners[i]))
			return true;
	return false;
}

static void on_information(struct at_driver *at, const char *line)
{
	struct error why;
	enum at_error error;
	bool is_ready = osmo_str_startswith(line, "+CPIN:") && strstr(line, "READY") && !strstr(line, "NOT");
	at->sim_ready |= is_ready;
	if (is_ready && at->sim == SIM_RETURNING)
		at->sim = SIM_IN;
	if (osmo_str_startswith(line, SIM_RESPONSE))
		OSMO_STRLCPY_ARRAY(at->sim_status, line);
	if (at->powered && at_sim_is_unusable(line, &error) && (at->sim == SIM_IN || error != AT_ERROR_NO_SIM)) {
		advise(at, error);
		error_set(&why, "the modem says %s", line);
		at->powered = false;
		spoil_case(why.text);
	} else if (is_banner(line) && at->state == AT_IDLE) {
		at->in_step = false;
		*at->pending = '\0';
		if (!at->powered || (!at_actions[at->action].answers_late && clock_now() <= at->give_up_at))
			return;
		error_set(&why, "the modem has restarted by itself: it says %s", line);
		at->powered = false;
		spoil_case(why.text);
	}
}

static void on_line(struct at_driver *at, const char *line)
{
	enum at_result result = at_result_of(line);
	if (!strcmp(line, PROBE) || !strcmp(line, at->written))
		return; /* echo */
	if (result == AT_NOT_FINAL || (at->state != AT_WAITING && at->state != AT_PROBING && !*at->pending))
		report_unasked(at, line);
	else
		driver_report(UPLINK, "AT REPLY", line);
	if (result == AT_NOT_FINAL) {
		on_information(at, line);
		return;
	}

	if (*at->pending && at->state == AT_IDLE)
		on_late_result(at, result == AT_OK, line);
	*at->pending = '\0';
	if (at->state == AT_PROBING || at->state == AT_SETTLING) {
		at->state = AT_SETTLING;
		clock_schedule(&at->step, QUIET);
	} else if (at->state == AT_WAITING) {
		on_result(at, result == AT_OK, line);
	}
}

static int on_readable(struct osmo_fd *port, unsigned what)
{
	(void)what;
	struct at_driver *at = port->data;
	uint8_t octets[4096];
	ssize_t count = read(port->fd, octets, sizeof(octets));
	if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
		lose_port(at, count ? strerror(errno) : "hung up", true);
	for (ssize_t i = 0; i < count && port->fd >= 0; i++)
		if (at_line_add(&at->line, octets[i]))
			on_line(at, at->line.text);
	return 0;
}

static bool make_raw(int fd, int baud)
{
	struct termios mode;
	speed_t speed;
	if (tcgetattr(fd, &mode) < 0)
		return false;
	cfmakeraw(&mode);
	mode.c_cflag |= CLOCAL | CREAD;
	/* Dropping DTR at the end of a run would reset some modems. */
	mode.c_cflag &= ~(tcflag_t)(HUPCL | CRTSCTS | CSTOPB);
	errno = EINVAL;
	return !osmo_serial_speed_t((unsigned)baud, &speed) && !cfsetspeed(&mode, speed) &&
	       !tcsetattr(fd, TCSANOW, &mode) && !tcflush(fd, TCIFLUSH);
}

/* Returns an errno. */
static int open_port(struct at_driver *at)
{
	int fd = open(at->config->port, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0 || !make_raw(fd, at->config->baud)) {
		int failure = errno;
		error_set(&at->why_closed, "cannot open mmi.port %s: %s", at->config->port,
			  failure == ENOTTY ? "not a serial port" : strerror(failure));
		if (fd >= 0)
			close(fd);
		clock_schedule(&at->reopen, REOPEN_INTERVAL);
		return failure;
	}
	at->line = (struct at_line){ 0 };
	osmo_fd_setup(&at->port, fd, OSMO_FD_READ, on_readable, at, 0);
	osmo_fd_register(&at->port);
	return 0;
}

static void on_reopen(void *context)
{
	struct at_driver *at = context;
	if (open_port(at)) {
		bool overdue = at->lost_at && clock_now() - at->lost_at > SECONDS(at->config->timeout);
		if (overdue && at->powered && at->state == AT_IDLE && !at->bench_broken) {
			at->bench_broken = true;
			event_bench(false, "mmi", "%s has not come back within mmi.timeout", at->config->port);
		}
		return;
	}
	if (at->bench_broken)
		event_bench(true, "mmi", "%s is back", at->config->port);
	else
		event_log(true, "%s is open", at->config->port);
	at->bench_broken = false;
	if (at->state == AT_OPENING)
		advance(at);
}

static void on_begin(void *context)
{
	advance(context);
}

/* A SIM that the case has had taken out is no fault of the bench. */
static void notice(struct driver *driver, enum mmi_action action)
{
	struct at_driver *at = container_of(driver, struct at_driver, driver);
	if (action == MMI_REMOVE_SIM || action == MMI_INSERT_SIM)
		at->sim = action == MMI_REMOVE_SIM ? SIM_OUT : SIM_RETURNING;
	else if (at->sim == SIM_RETURNING)
		at->sim = SIM_IN;
}

static void start(struct driver *driver, enum mmi_action action, const char *command, const struct osmo_plmn_id *plmn)
{
	struct at_driver *at = container_of(driver, struct at_driver, driver);
	at->action = action;
	at_fill_in(at->command, action, command, plmn);
	notice(driver, action);
	at->stage = STAGE_COMMAND;
	at->restarts = 0;
	if (action == MMI_SWITCH_ON || action == MMI_SWITCH_OFF || action == MMI_REMOVE_POWER)
		at->powered = action == MMI_SWITCH_ON;
	at->give_up_at = clock_now() + SECONDS(at->config->timeout);
	clock_schedule(&at->deadline, SECONDS(at->config->timeout));
	/* Started from a timer, so that lines which were read earlier are not taken for this command's result. */
	clock_schedule(&at->begin, 0);
}

/* The next run would not know why the modem stays away from its cell. Nobody is left to read the result. */
static void restore_selection(const struct at_driver *at)
{
	const char *own = at->config->command[MMI_AUTOMATIC_PLMN];
	if (at->selects_by_hand && at->port.fd >= 0 && (!*own || !strncasecmp(own, "AT", 2)))
		dprintf(at->port.fd, "%s\r", *own ? own : at->presets[MMI_AUTOMATIC_PLMN]);
}

static int close_at(struct at_driver *at)
{
	restore_selection(at);
	osmo_timer_del(&at->begin);
	osmo_timer_del(&at->step);
	osmo_timer_del(&at->deadline);
	osmo_timer_del(&at->reopen);
	osmo_fd_close(&at->port);
	return 0;
}

struct driver *at_driver_open(void *context, const struct config *config, struct error *error)
{
	if (!at_check_config(&config->mmi, error))
		return NULL;
	struct at_driver *at = talloc_zero(context, struct at_driver);
	OSMO_ASSERT(at);
	at_presets(at->presets, config);
	at->driver.presets = at->presets;
	at->driver.notice = notice;
	at->driver.start = start;
	at->config = &config->mmi;
	at->port.fd = -1;
	osmo_timer_setup(&at->begin, on_begin, at);
	osmo_timer_setup(&at->step, on_step, at);
	osmo_timer_setup(&at->deadline, on_deadline, at);
	osmo_timer_setup(&at->reopen, on_reopen, at);
	talloc_set_destructor(at, close_at);

	/* A USB modem has no port until it has started, so only what waiting cannot mend is an error here. */
	int failure = open_port(at);
	if (failure == EACCES || failure == ENOTTY || failure == EISDIR) {
		error_set(error, "%s%s", at->why_closed.text,
			  failure == EACCES ? "; on Debian, serial ports belong to the group dialout" : "");
		talloc_free(at);
		return NULL;
	}
	return &at->driver;
}
