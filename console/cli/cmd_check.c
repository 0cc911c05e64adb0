/* sscon check: tries each part of a bench in turn, and says what to do about the first that does not work. */
#include "console/cli/check_actions.h"
#include "console/cli/check_advice.h"
#include "console/cli/check_probes.h"
#include "console/cli/check_station.h"
#include "console/cli/signals.h"
#include "console/cli/subcommands.h"
#include "console/cli/watch.h"
#include "stack/codec/nas/names.h"
#include "stack/core/clock.h"
#include "stack/core/rat.h"
#include "stack/core/reply.h"
#include "stack/rat/bench.h"
#include "stack/ss/mmi/mmi.h"
#include "stack/ss/ss.h"

#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* On the device's clock. */
#define CELL_TIMEOUT SECONDS(30)
#define DEVICE_TIMEOUT SECONDS(120) /* a phone may search every band first */
#define DETACH_TIME SECONDS(5)	    /* a device that is switched off tries this long to detach (24.008 4.3.4.1) */
/* On the wall's, however fast the device's goes. */
#define LEAST_TIMEOUT SECONDS(3)
#define RETRY MILLISECONDS(500)

struct check {
	const struct options *options;
	const struct config *config;
	bool ss_is_open;
	struct error bad_driver; /* empty, or why the MMI driver did not open */
	const char *advice;
	struct watch *watch;
	struct check_station *station; /* if the cell is an eNB's or a femtocell's */
	struct reply of_station;
	struct osmo_fd keyboard;
};

static const struct {
	const char *link, *cell, *device;
} advice[] = {
	[LINK_BUILTIN] = { "Check the [pics] and [ue] keys.", "Check the [pics] keys.",
			   "Check the [pics] and [ue] keys, and leave out --fault." },
	[LINK_VIRTUAL_UM] = { "Check link.address, link.port and link.interface; multicast needs a route.",
			      "Check link.remote_address and link.interface; multicast needs a route.",
			      "Check that the device runs, has the same addresses and ports, and listens on "
			      "link.arfcn." },
	[LINK_TRX] = { "Check link.address and link.port, and that no BTS or other sscon has the ports.",
		       "Start the transceiver (osmo-trx), and check link.remote_address, link.remote_port and "
		       "link.arfcn.",
		       "Check the cable or box, link.attenuation, link.rx_gain, and that the device has the band of "
		       "link.arfcn." },
	[LINK_IUH] = { "Check link.address and link.port, and that nothing else listens there.",
		       "Start the femtocell, with link.address and link.port as its gateway.",
		       "Check that the device is in reach of the femtocell, and has its band and the test SIM." },
	[LINK_S1AP] = { "Check link.address and link.port, and that nothing else listens there.",
			"Start the eNB, with link.address and link.port as its MME, and PLMN 001-01.",
			"Check that the device is in reach of the eNB, and has its band and the test SIM." },
};

static const char *const mmi_advice[] = {
	[MMI_DRIVER_OPERATOR] = "Run sscon on a terminal, or set mmi.driver.",
	[MMI_DRIVER_AT] = ("Check mmi.port and mmi.baud, that nothing else (ModemManager) has the port, and that the "
			   "modem knows the command."),
	[MMI_DRIVER_COMMAND] = "Try the command in a shell: it must end with status 0, even if there is nothing to do.",
};

static usec_t timeout_of(const struct check *check, usec_t on_device)
{
	return OSMO_MAX((usec_t)((double)on_device * check->config->link.time_scale), LEAST_TIMEOUT);
}

static struct reply check_file(struct check *check)
{
	const struct options *options = check->options;
	const char *name = check->config->device.name;
	check->advice = "Mend it; sscon-device(5) has every key.";
	if (*options->mistake.text)
		return reply_failed("%s", options->mistake.text);
	return reply_ok("%s%s%s, IMSI %s", options->device ? options->device : "none", *name ? ": " : "", name,
			check->config->sim.imsi);
}

static struct reply check_link(struct check *check)
{
	const struct link_config *link = &check->config->link;
	/* The SS opens the MMI driver as well, and that has a line of its own. */
	static struct config without_driver;
	without_driver = *check->config;
	if (link->type != LINK_BUILTIN) {
		struct network *mmi = mmi_open(NULL, check->config, NULL, &check->bad_driver);
		if (!mmi)
			without_driver.mmi.driver = MMI_DRIVER_OPERATOR;
		talloc_free(mmi);
	}
	check->advice = advice[link->type].link;
	struct error error;
	check->ss_is_open = bench_open(&without_driver, &error);
	if (!check->ss_is_open)
		return reply_of(false, &error);
	return reply_ok("%s%s", get_value_string(link_type_names, link->type),
			link->type == LINK_BUILTIN ? ": the reference device, not one of yours" : " is open");
}

static struct reply command_failed(const struct check *check)
{
	return reply_failed("%s", watch_why_not(check->watch));
}

static enum rat choose_rat(const struct pics *pics)
{
	for_each_rat(rat)
		if (ss_has_rat(rat) && rat_of(rat)->is_supported(pics))
			return rat;
	return RAT_NONE;
}

static int read_keyboard(struct osmo_fd *keyboard, unsigned what)
{
	(void)what;
	char line[256];
	if (read(keyboard->fd, line, sizeof(line)) > 0)
		mmi_answer(NULL);
	else
		osmo_fd_read_disable(keyboard);
	return 0;
}

/* A base station connects in its own time, and so does an operator who has to switch it. */
static bool set_cell(struct check *check, struct cell cell)
{
	usec_t deadline =
		clock_now() + timeout_of(check, config_names_cells(check->config) ? DEVICE_TIMEOUT : CELL_TIMEOUT);
	do {
		watch_command(check->watch, &(struct command){ .kind = COMMAND_CELL, .rat = cell.rat, .cell = cell });
		watch_until(&check->watch->ended, NULL, deadline - clock_now());
		if (!watch_succeeded(check->watch))
			watch_until(NULL, NULL, RETRY);
	} while (!watch_succeeded(check->watch) && !config_names_cells(check->config) && clock_now() < deadline &&
		 !signals_stopped_by());
	return watch_succeeded(check->watch);
}

/* Each in turn as cell A, which takes the one before off the air. Returns the number of the first that fails, or 0. */
static int try_named_cells(struct check *check, struct cell cell)
{
	for (int i = 0; i < CONFIG_MAX_CELLS; i++)
		if (area_parse(&cell.area, area_type(cell.rat), check->config->cells[i].area, NULL) &&
		    !set_cell(check, config_broadcast(&check->config->cells[i], cell)))
			return i + 1;
	return 0;
}

static struct reply check_cell(struct check *check)
{
	struct cell cell = { .name = 'A', .on = true, .gprs = true, .nmo = 1 };
	cell.rat = choose_rat(&check->config->pics);
	cell.att = check->config->link.type != LINK_IUH; /* a femtocell is left as most cases need it */
	area_parse(&cell.area, area_type(cell.rat), "RAI-1", NULL);
	check->advice = "Check link.type, and gsm, gprs, umts and lte in [pics].";
	if (cell.rat == RAT_NONE)
		return reply_failed("the PICS has no radio access that this link offers");

	check->advice = advice[check->config->link.type].cell;
	bool has_operator =
		isatty(STDIN_FILENO) && config_names_cells(check->config) && !osmo_fd_register(&check->keyboard);
	mmi_set_operator_present(has_operator);
	int failed = try_named_cells(check, cell);
	bool is_on = !failed && set_cell(check, cell);
	if (has_operator)
		osmo_fd_unregister(&check->keyboard);
	if (failed)
		return reply_failed("cell %d: %s", failed, watch_why_not(check->watch));
	if (!is_on)
		return command_failed(check);

	const char *area = check->watch->outcome->value;
	struct error error;
	if (rat_of(cell.rat)->station_name &&
	    !(check->station = check_station_start(check->config, cell.rat, area, &error)))
		return reply_of(false, &error);
	return reply_ok("%s, area %s", get_value_string(rat_names, cell.rat), area ?: "not told");
}

static bool is_automatic(const struct check *check, enum mmi_action action)
{
	return check->config->link.type == LINK_BUILTIN || mmi_command(action);
}

static enum mmi_action way_off(const struct pics *pics)
{
	return pics->switch_off_button ? MMI_SWITCH_OFF : MMI_REMOVE_POWER;
}

/* A driver ends each action within mmi.timeout, unless it waits behind another. */
static bool act(struct check *check, enum mmi_action action, const bool *effect)
{
	watch_command(check->watch, &(struct command){ .kind = COMMAND_MMI, .action = action });
	watch_until(&check->watch->ended, effect, 2 * SECONDS(check->config->mmi.timeout) + LEAST_TIMEOUT);
	if (!check->watch->ended && effect && *effect)
		ss_execute(&(struct command){ .kind = COMMAND_WITHDRAW }, false);
	return watch_succeeded(check->watch);
}

/* A device that is off already may refuse. */
static bool switch_off(struct check *check)
{
	enum mmi_action action = way_off(&check->config->pics);
	if (!is_automatic(check, action) || act(check, action, NULL))
		return true;
	return check->watch->outcome && check->watch->outcome->value &&
	       !strcmp(check->watch->outcome->value, "refused");
}

static struct reply check_mmi(struct check *check)
{
	const struct config *config = check->config;
	check->advice = mmi_advice[config->mmi.driver];
	if (*check->bad_driver.text)
		return reply_failed("%s", check->bad_driver.text);

	/* A device that is already on and registered would send nothing, so it is switched off first. */
	if (!switch_off(check))
		return command_failed(check);
	if (is_automatic(check, way_off(&config->pics)))
		watch_until(NULL, NULL, (usec_t)(DETACH_TIME * config->link.time_scale));
	else if (is_automatic(check, MMI_SWITCH_ON))
		print_progress("Nothing here switches the device off: it has to be off already.");
	probe_modes(check->watch, config);
	watch_forget_device(check->watch);

	if (is_automatic(check, MMI_SWITCH_ON)) {
		if (!act(check, MMI_SWITCH_ON, &check->watch->seen))
			return command_failed(check);
		if (!config->pics.auto_attach && !check->watch->seen && is_automatic(check, MMI_ATTACH) &&
		    !act(check, MMI_ATTACH, &check->watch->seen))
			return command_failed(check);
	} else {
		/* The device's first message closes this prompt: there is no key to press. */
		mmi_set_operator_present(isatty(STDIN_FILENO));
		watch_command(check->watch,
			      &(struct command){
				      .kind = COMMAND_MMI,
				      .action = MMI_SWITCH_ON,
				      .text = "Switch the device on (first off, if it is on), and let it attach." });
		if (check->watch->ended)
			return command_failed(check);
	}
	return check_actions(config, choose_rat(&config->pics));
}

static struct reply explain_absence(struct check *check, usec_t waited)
{
	if (*check->watch->broken.text) {
		check->advice = advice[check->config->link.type].cell;
		return reply_failed("%s", check->watch->broken.text);
	}
	if (check->watch->foreign_ue.type == IDENTITY_IMSI) {
		check->advice = "Set sim.imsi to the SIM's, or find out whose device that is.";
		return reply_failed("a device came with IMSI %s, but sim.imsi is %s", check->watch->foreign_ue.digits,
				    check->config->sim.imsi);
	}
	check->advice = advice[check->config->link.type].device;
	return reply_failed("%s%s in %.0f s", check->watch->access,
			    *check->watch->access ? ", but no message that names the device" : "no access",
			    (double)waited / SECONDS(1));
}

static struct reply describe_arrival(const struct check *check)
{
	const struct watch *watch = check->watch;
	if (*watch->access)
		return reply_ok("%s, then %s", watch->access, watch->message);
	return reply_ok("%s; no access was seen before it", watch->message);
}

static struct reply check_device(struct check *check)
{
	const struct config *config = check->config;
	usec_t longest = timeout_of(check, DEVICE_TIMEOUT);
	if (!check->watch->seen && config->link.type != LINK_BUILTIN)
		print_progress("Waiting for the device, %.0f s at most.", (double)longest / SECONDS(1));
	watch_until(&check->watch->seen, NULL, longest);
	probe_tap(check->watch, config);
	struct reply found = check->watch->seen ? describe_arrival(check) : explain_absence(check, longest);

	if (!check->watch->ended)
		ss_execute(&(struct command){ .kind = COMMAND_WITHDRAW }, false);
	if (found.ok && check->station)
		check->of_station = check_station_try(check->station);
	if (!signals_stopped_by() && !switch_off(check) && found.ok) {
		check->advice = mmi_advice[config->mmi.driver];
		return reply_failed("%s; but switching it off failed: %s", found.text, watch_why_not(check->watch));
	}
	return found;
}

/* It was tried while the device was on. */
static struct reply tell_of_station(struct check *check)
{
	check->advice = "The warning below says more.";
	return check->of_station;
}

static const struct {
	const char *name;
	struct reply (*run)(struct check *check);
} stages[] = {
	{ "device file", check_file }, { "link", check_link },		{ "cell on air", check_cell },
	{ "MMI", check_mmi },	       { "device seen", check_device }, { "base station", tell_of_station },
};

static bool run_stages(struct check *check)
{
	struct reply found = REPLY_OK;
	for (size_t i = 0; i < ARRAY_SIZE(stages); i++) {
		if (stages[i].run == tell_of_station && !check->station)
			continue;
		if (!found.ok)
			print_safely("%-12s not tried", stages[i].name);
		else if ((found = stages[i].run(check)).ok)
			print_safely("%-12s ok      %s", stages[i].name, found.text);
		else if (signals_stopped_by())
			print_safely("%-12s not finished: %s", stages[i].name, signal_reason(signals_stopped_by()));
		else
			print_safely("%-12s FAILED  %s%s %s", stages[i].name, found.text,
				     found.text[strlen(found.text) - 1] == '?' ? "" : ".", check->advice);
		fflush(stdout);
	}
	return found.ok;
}

enum exit_status command_check(struct options *options)
{
	struct error error;
	clock_init(options->config.link.type == LINK_BUILTIN ? TIME_VIRTUAL : TIME_WALL);
	if (!signals_open(NULL, &error))
		return complain("%s", error.text);
	struct check check = { .options = options,
			       .config = &options->config,
			       .watch = watch_create(options->config.sim.imsi) };

	struct check_advice *warnings = check_advice_start();
	osmo_fd_setup(&check.keyboard, STDIN_FILENO, OSMO_FD_READ, read_keyboard, NULL, 0);

	bool ok = run_stages(&check);
	check_advice_print(warnings);

	talloc_free(warnings);
	talloc_free(check.station);
	talloc_free(check.watch);
	if (check.ss_is_open)
		bench_close();
	signals_close();
	return ok ? EXIT_PASS : EXIT_USAGE;
}
