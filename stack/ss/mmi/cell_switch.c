#include "stack/ss/mmi/cell_switch.h"

#include "stack/codec/nas/names.h"
#include "stack/core/rat.h"
#include "stack/core/spelling.h"
#include "stack/ss/mmi/driver.h"
#include "stack/ss/mmi/mmi.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>

#define MAX_QUEUED 32

/* A cell of the bench. */
struct carrier {
	const struct bench_cell *config; /* NULL for the one of a device file that names none */
	int number;
	bool takes_any_area;
	struct area area;
	enum { UNKNOWN, OFF, ON } state;
	char stands_for; /* the cell of the case, while that is on */
};

struct queued {
	struct llist_head entry;
	uint32_t ticket;
	struct cell cell;
};

struct cell_switch {
	struct network network;
	struct network *core;
	enum rat rat;
	struct driver *shell;
	struct carrier carriers[CONFIG_MAX_CELLS];
	size_t count;

	struct llist_head queue; /* the first is under way */
	struct carrier *target;	 /* for the first, if that switches a cell on */
	struct carrier *working;
	bool working_on;
};

#define for_each_carrier(carrier, self)                                                                                \
	for (struct carrier *carrier = (self)->carriers; (carrier) < (self)->carriers + (self)->count; (carrier)++)

static void begin(struct cell_switch *self);
static void go_on(struct cell_switch *self);

static struct queued *current(struct cell_switch *self)
{
	return llist_first_entry(&self->queue, struct queued, entry);
}

static void next_command(struct cell_switch *self)
{
	struct queued *queued = current(self);
	llist_del(&queued->entry);
	talloc_free(queued);
	if (!llist_empty(&self->queue))
		begin(self);
}

static void tell_core(struct cell_switch *self, uint32_t ticket, struct cell cell)
{
	self->core->execute(
		self->core,
		&(struct command){ .kind = COMMAND_CELL, .ticket = ticket, .rat = self->rat, .cell = cell });
}

/* How well it would stand for a cell; 0 if it stands for another. */
static int fit(const struct carrier *carrier, const struct cell *cell)
{
	if (carrier->stands_for && carrier->stands_for != cell->name)
		return 0;
	int rank = 1;
	if (area_equal(&carrier->area, &cell->area))
		rank = carrier->takes_any_area ? 4 : 5;
	else if (carrier->takes_any_area)
		rank = 3;
	else if (!osmo_plmn_cmp(&carrier->area.plmn, &cell->area.plmn))
		rank = 2;
	return 2 * rank + (carrier->state == ON);
}

static void on_worked(struct cell_switch *self, const char *why_not)
{
	struct carrier *carrier = self->working;
	carrier->state = why_not ? UNKNOWN : self->working_on ? ON : OFF;
	if (!why_not) {
		go_on(self);
		return;
	}
	if (self->target)
		self->target->stands_for = 0;
	network_fail(current(self)->ticket, "%s", why_not);
	next_command(self);
}

static void on_shell_finished(void *self, enum drive_result result, const char *why)
{
	on_worked(self, result == DRIVE_DONE ? NULL : why);
}

static void on_operator_finished(void *user, enum operator_result result)
{
	struct cell_switch *self = user;
	const struct carrier *carrier = self->working;
	struct error why;
	if (result == OPERATOR_ABSENT && !carrier->config) {
		network_report(&(struct event){
			.kind = EV_OUTCOME, .ticket = current(self)->ticket, .ok = true, .value = "still-on" });
		next_command(self);
		return;
	}
	if (result == OPERATOR_ABSENT)
		error_set(&why, "that needs an operator, or a command in cell%d.%s", carrier->number,
			  self->working_on ? "on" : "off");
	else
		error_set(&why, "the prompt was withdrawn");
	on_worked(self, result == OPERATOR_DONE ? NULL : why.text);
}

static void run_command(struct cell_switch *self, const char *command, const char *area)
{
	const struct carrier *carrier = self->working;
	const struct area *parts = &carrier->area;
	char key[32], line[2 * CONFIG_TEXT];
	snprintf(key, sizeof(key), "cell%d.%s", carrier->number, self->working_on ? "on" : "off");
	snprintf(line, sizeof(line), "export SSCON_AREA=%s SSCON_MCC=%s SSCON_MNC=%s SSCON_CODE=%u SSCON_RAC=%u; %s",
		 area, osmo_mcc_name(parts->plmn.mcc), osmo_mnc_name(parts->plmn.mnc, parts->plmn.mnc_3_digits),
		 parts->code, parts->rac, command);
	shell_driver_run(self->shell, key, self->working_on ? line : command);
}

static void ask_operator(struct cell_switch *self, const char *area)
{
	const struct carrier *carrier = self->working;
	const char *what = self->working_on ? "on the air" : "off the air";
	const char *verb = self->working_on ? "Put" : "Take";
	char text[160];
	if (!carrier->config)
		snprintf(text, sizeof(text), "%s the cell of the %s %s.", verb, rat_of(self->rat)->station_name, what);
	else if (carrier->takes_any_area && self->working_on)
		snprintf(text, sizeof(text), "Set cell %d to area %s, and put it on the air.", carrier->number, area);
	else
		snprintf(text, sizeof(text), "%s cell %d (%s) %s.", verb, carrier->number,
			 carrier->takes_any_area ? "any area" : area, what);
	mmi_ask_operator(current(self)->ticket, text, on_operator_finished, self);
}

static const char *command_of(const struct carrier *carrier, bool on)
{
	const char *command = !carrier->config ? "" : on ? carrier->config->on : carrier->config->off;
	return *command && !text_same_word(command, MMI_BY_OPERATOR) ? command : NULL;
}

static void work(struct cell_switch *self, struct carrier *carrier, bool on)
{
	char area[32];
	area_text(area, sizeof(area), area_type(self->rat), &carrier->area);
	self->working = carrier;
	self->working_on = on;
	if (command_of(carrier, on))
		run_command(self, command_of(carrier, on), area);
	else
		ask_operator(self, area);
}

/* Takes the next step: all that must be off goes off, and then the cell comes on. */
static void go_on(struct cell_switch *self)
{
	struct queued *queued = current(self);
	struct carrier *target = self->target;
	bool moves = target && target->takes_any_area && !area_equal(&target->area, &queued->cell.area);
	for_each_carrier(carrier, self)
	{
		if (carrier->state != OFF && (!carrier->stands_for || (carrier == target && moves))) {
			work(self, carrier, false);
			return;
		}
	}
	if (moves)
		target->area = queued->cell.area;
	if (target && target->state != ON) {
		work(self, target, true);
		return;
	}
	if (target && target->config)
		queued->cell.area = target->area;
	tell_core(self, queued->ticket, queued->cell);
	next_command(self);
}

static void begin(struct cell_switch *self)
{
	const struct queued *queued = current(self);
	const struct cell *cell = &queued->cell;
	struct carrier *target = NULL, *before = NULL;
	for_each_carrier(carrier, self)
	{
		if (carrier->stands_for == cell->name)
			before = carrier;
		if (cell->on && fit(carrier, cell) > (target ? fit(target, cell) : 0))
			target = carrier;
	}
	if (!cell->on && !before) {
		tell_core(self, queued->ticket, *cell);
		next_command(self);
		return;
	}
	if (cell->on && !target) {
		if (self->count == 1)
			network_fail(queued->ticket, "the bench has one cell, and that is on as cell %c",
				     self->carriers[0].stands_for);
		else
			network_fail(queued->ticket, "the bench has %zu cells, and all are on", self->count);
		next_command(self);
		return;
	}
	/* The core hears first, or the base station's leaving would break the link. */
	if (before && (before != target || (before->takes_any_area && !area_equal(&before->area, &cell->area))))
		tell_core(self, 0, (struct cell){ .name = cell->name, .rat = self->rat });
	if (before)
		before->stands_for = 0;
	if (target)
		target->stands_for = cell->name;
	self->target = target;
	go_on(self);
}

static void execute(struct network *network, const struct command *command)
{
	struct cell_switch *self = container_of(network, struct cell_switch, network);
	if (command->kind != COMMAND_CELL) {
		self->core->execute(self->core, command);
	} else if (llist_count(&self->queue) >= MAX_QUEUED) {
		network_fail(command->ticket, "%d changes of cells are waiting already", MAX_QUEUED);
	} else {
		struct queued *queued = talloc(self, struct queued);
		*queued = (struct queued){ .ticket = command->ticket, .cell = command->cell };
		llist_add_tail(&queued->entry, &self->queue);
		if (current(self) == queued)
			begin(self);
	}
}

static bool read_carriers(struct cell_switch *self, const struct config *config, struct error *error)
{
	for (int i = 0; i < CONFIG_MAX_CELLS; i++) {
		const struct bench_cell *cell = &config->cells[i];
		if (!*cell->area)
			continue;
		struct carrier *carrier = &self->carriers[self->count++];
		struct error why;
		*carrier = (struct carrier){ .config = cell, .number = i + 1 };
		carrier->takes_any_area = text_same_word(cell->area, CONFIG_ANY_AREA);
		if (!carrier->takes_any_area && !area_parse(&carrier->area, area_type(self->rat), cell->area, &why))
			return error_set(error, "cell%d.area: %s", i + 1, why.text);
	}
	/* A lone cell that nothing can switch on is taken to be on the air. */
	self->count = OSMO_MAX(self->count, 1);
	if (self->count == 1 && !self->carriers[0].takes_any_area && !command_of(&self->carriers[0], true))
		self->carriers[0].state = ON;
	return true;
}

struct network *cell_switch_open(struct network *core, enum rat rat, const struct config *config, struct error *error)
{
	struct cell_switch *self = talloc(core, struct cell_switch);
	*self = (struct cell_switch){ .network.execute = execute, .core = core, .rat = rat };
	INIT_LLIST_HEAD(&self->queue);
	if (!read_carriers(self, config, error) || !(self->shell = shell_driver_open(self, &config->mmi, error)))
		return NULL;
	self->shell->finished = on_shell_finished;
	self->shell->user = self;
	return &self->network;
}
