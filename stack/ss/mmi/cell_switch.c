#include "stack/ss/mmi/cell_switch.h"

#include "stack/core/clock.h"
#include "stack/ss/mmi/cell_job.h"
#include "stack/ss/mmi/driver.h"
#include "stack/ss/mmi/mmi.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>

#define MAX_QUEUED 32
/* An association may outlast the command that ends it, and must not pass for that of the next cell in its area. */
#define LEAVING SECONDS(1)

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
	struct carriers_of_bench carriers;
	struct event_listener listener;
	bool in_case;
	bool levels_matter; /* a cell has had to be weaker in this case, so no level is taken on trust */

	struct llist_head queue; /* the first is under way */
	struct carrier *target;	 /* for the first, if that switches a cell on */
	struct carrier *working;
	enum cell_job job;
	struct osmo_timer_list rest;
};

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

static void note_result(struct carrier *carrier, enum cell_job job, bool done)
{
	if (job == JOB_LEVEL)
		carrier->weaker = done ? carrier->asked.weaker : LEVEL_UNKNOWN;
	else
		carrier->state = !done ? UNKNOWN : job == JOB_ON ? ON : OFF;
}

static void on_worked(struct cell_switch *self, const char *why_not)
{
	note_result(self->working, self->job, !why_not);
	if (!why_not) {
		go_on(self);
		return;
	}
	const struct queued *queued = current(self);
	if (self->target) {
		tell_core(self, 0, (struct cell){ .name = queued->cell.name, .rat = self->rat });
		self->target->stands_for = 0;
	}
	network_fail(queued->ticket, "%s", why_not);
	next_command(self);
}

static void on_shell_finished(void *user, enum drive_result result, const char *why)
{
	struct cell_switch *self = user;
	if (self->job == JOB_OFF) {
		self->working->gone_at = clock_now() + LEAVING;
		self->working->left_area = self->working->broadcast.area;
	}
	on_worked(self, result == DRIVE_DONE ? NULL : why);
}

static void on_operator_finished(void *user, enum operator_result result)
{
	struct cell_switch *self = user;
	const struct carrier *carrier = self->working;
	bool only_switches = self->job != JOB_LEVEL && !(self->target && carrier_freedom(carrier));
	struct error why;
	if (result == OPERATOR_ABSENT && !carrier->is_declared && only_switches) {
		network_report(&(struct event){
			.kind = EV_OUTCOME, .ticket = current(self)->ticket, .ok = true, .value = "still-on" });
		next_command(self);
		return;
	}
	if (result == OPERATOR_ABSENT)
		error_set(&why, "that needs an operator, or a command in cell%d.%s", carrier->number,
			  get_value_string(cell_job_keys, self->job));
	else
		error_set(&why, "the prompt was withdrawn");
	on_worked(self, result == OPERATOR_DONE ? NULL : why.text);
}

static void work(struct cell_switch *self, struct carrier *carrier, enum cell_job job)
{
	char key[32];
	snprintf(key, sizeof(key), "cell%d.%s", carrier->number, get_value_string(cell_job_keys, job));
	self->working = carrier;
	self->job = job;
	bool has_command = cell_job_command(carrier, job);
	char *text = (has_command ? cell_job_script : cell_job_prompt)(carrier, job, self->rat);
	if (has_command)
		shell_driver_run(self->shell, key, text);
	else
		mmi_ask_operator(current(self)->ticket, text, on_operator_finished, self);
	talloc_free(text);
}

/* An earlier run may have left it weaker. The operator is not troubled with that while all cells are to be equal. */
static bool needs_level(const struct cell_switch *self, const struct carrier *carrier)
{
	if (!carrier->stands_for || carrier->weaker == carrier->asked.weaker)
		return false;
	return carrier->weaker != LEVEL_UNKNOWN || self->levels_matter || cell_job_command(carrier, JOB_LEVEL);
}

static bool waits_for_area(struct cell_switch *self, const struct area *area)
{
	for_each_carrier(carrier, &self->carriers)
	{
		if (carrier->gone_at > clock_now() && area_equal(&carrier->left_area, area)) {
			clock_schedule_at(&self->rest, carrier->gone_at);
			return true;
		}
	}
	return false;
}

static void on_rested(void *self)
{
	go_on(self);
}

/* Takes the next step: all that must be off goes off, the levels are set, and then the cell comes on. */
static void go_on(struct cell_switch *self)
{
	struct queued *queued = current(self);
	struct carrier *target = self->target;
	bool changes = target && !carrier_is_set_for(target, &queued->cell);
	for_each_carrier(carrier, &self->carriers)
	{
		if (carrier->state != OFF && (!carrier->stands_for || (carrier == target && changes))) {
			work(self, carrier, JOB_OFF);
			return;
		}
	}
	if (changes)
		target->broadcast = carrier_broadcast_for(target, &queued->cell);
	for_each_carrier(carrier, &self->carriers)
	{
		if (target && needs_level(self, carrier)) {
			work(self, carrier, JOB_LEVEL);
			return;
		}
	}
	if (target && target->state != ON) {
		if (!waits_for_area(self, &target->broadcast.area))
			work(self, target, JOB_ON);
		return;
	}
	if (target && target->is_declared)
		queued->cell.area = target->broadcast.area;
	tell_core(self, queued->ticket, queued->cell);
	next_command(self);
}

static void begin(struct cell_switch *self)
{
	const struct queued *queued = current(self);
	const struct cell *cell = &queued->cell;
	struct carrier *target = NULL, *before = NULL;
	struct error why;
	for_each_carrier(carrier, &self->carriers)
	{
		if (carrier->stands_for == cell->name)
			before = carrier;
	}
	if (!cell->on && !before) {
		tell_core(self, queued->ticket, *cell);
		next_command(self);
		return;
	}
	if (cell->on && !(target = carriers_choose(&self->carriers, cell, self->in_case, &why))) {
		network_fail(queued->ticket, "%s", why.text);
		next_command(self);
		return;
	}
	/* The core hears first, or the base station's leaving would break the link. */
	if (before && (before != target || !carrier_is_set_for(before, cell)))
		tell_core(self, 0, (struct cell){ .name = cell->name, .rat = self->rat });
	if (before)
		before->stands_for = 0;
	if (target) {
		target->stands_for = cell->name;
		target->asked = *cell;
		self->levels_matter |= cell->weaker != 0;
	}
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

/* At the prompt a cell is whatever the bench has. A case gets what it asks for, or no cell. */
static void hear(void *context, const struct event *event)
{
	struct cell_switch *self = context;
	if (event->kind != EV_CASE && event->kind != EV_VERDICT)
		return;
	self->in_case = event->kind == EV_CASE;
	self->levels_matter = false;
	for_each_carrier(carrier, &self->carriers)
	{
		carrier->asked.name = 0;
	}
}

static int close_switch(struct cell_switch *self)
{
	osmo_timer_del(&self->rest);
	event_unlisten(&self->listener);
	return 0;
}

struct network *cell_switch_open(struct network *core, enum rat rat, const struct config *config, struct error *error)
{
	struct cell_switch *self = talloc(core, struct cell_switch);
	*self = (struct cell_switch){
		.network.execute = execute, .core = core, .rat = rat, .listener = { .hear = hear, .context = self }
	};
	INIT_LLIST_HEAD(&self->queue);
	if (!carriers_read(&self->carriers, rat, config, error) ||
	    !(self->shell = shell_driver_open(self, &config->mmi, error)))
		return NULL;
	/* A lone cell that nothing can switch on, and that has nothing to be set, is taken to be on the air. */
	struct carrier *first = &self->carriers.all[0];
	if (self->carriers.count == 1 && !first->takes_any_area && !carrier_freedom(first) &&
	    !cell_job_command(first, JOB_ON))
		first->state = ON;
	self->shell->finished = on_shell_finished;
	self->shell->user = self;
	osmo_timer_setup(&self->rest, on_rested, self);
	event_listen(&self->listener);
	talloc_set_destructor(self, close_switch);
	return &self->network;
}
