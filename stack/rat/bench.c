#include "stack/rat/bench.h"

#include "stack/rat/buttons.h"
#include "stack/ss/auc.h"
#include "stack/ss/mmi/cell_switch.h"
#include "stack/ss/mmi/mmi.h"
#include "stack/ss/ss.h"
#include "stack/ue/ue.h"

#include <osmocom/core/talloc.h>

struct bench {
	struct network network;
	const struct config *config;
	struct network *radio[RAT_COUNT];
	struct network *mmi, *auc;
	struct ue *device;
	struct mmi_device buttons;
	struct cell cells[CELL_COUNT];
};

static struct bench *open_bench;

static void to_radio(struct bench *bench, enum rat rat, const struct command *command)
{
	if (bench->radio[rat])
		bench->radio[rat]->execute(bench->radio[rat], command);
	else
		network_fail(command->ticket, "link.type %s does not carry %s",
			     get_value_string(link_type_names, bench->config->link.type),
			     get_value_string(rat_names, rat));
}

/* A cell keeps its name when it moves to another radio access, so the network that had it must let go of it. */
static void set_cell(struct bench *bench, const struct command *command)
{
	struct cell *cell = &bench->cells[command->cell.name - 'A'];
	struct command off = { .kind = COMMAND_CELL, .rat = cell->rat, .cell = *cell };
	off.cell.on = false;
	bool was_on = cell->on && bench->radio[cell->rat];
	*cell = command->cell;

	if (!cell->on) {
		off.ticket = command->ticket;
		if (was_on)
			to_radio(bench, off.rat, &off);
		else
			network_succeed(command->ticket);
		return;
	}
	if (was_on && off.rat != cell->rat)
		to_radio(bench, off.rat, &off);
	to_radio(bench, cell->rat, command);
}

static void execute(struct network *network, const struct command *command)
{
	struct bench *bench = (struct bench *)network;
	switch (command->kind) {
	case COMMAND_CELL:
		set_cell(bench, command);
		break;
	case COMMAND_VECTOR:
		bench->auc->execute(bench->auc, command);
		break;
	case COMMAND_MMI:
	case COMMAND_WITHDRAW:
		bench->mmi->execute(bench->mmi, command);
		break;
	default:
		to_radio(bench, command->rat, command);
	}
}

static bool open_builtin(struct bench *bench, struct error *error)
{
	struct coverage *coverages[RAT_COUNT] = { 0 };
	for_each_rat(rat)
		bench->radio[rat] = rat_of(rat)->open_builtin(bench, bench->config, &coverages[rat]);
	bench->device = ue_create(bench, bench->config, coverages, error);
	bench->buttons = (struct mmi_device){ buttons_press, bench->device };
	return bench->device;
}

static bool open_outside(struct bench *bench, struct error *error)
{
	if (bench->config->fault_count)
		return error_set(error, "--fault needs the built-in device; give it to `sscon ue` instead");
	enum rat rat = link_rat(bench->config->link.type);
	bench->radio[rat] = rat_of(rat)->open(bench, bench->config, error);
	if (bench->radio[rat] && rat_of(rat)->station_name)
		bench->radio[rat] = cell_switch_open(bench->radio[rat], rat, bench->config, error);
	return bench->radio[rat];
}

/* Each part goes before what it points into. */
static int close_bench(struct bench *bench)
{
	talloc_free(bench->mmi);
	talloc_free(bench->device);
	return 0;
}

bool bench_open(const struct config *config, struct error *error)
{
	struct bench *bench = open_bench = talloc_zero(NULL, struct bench);
	OSMO_ASSERT(bench);
	talloc_set_destructor(bench, close_bench);
	bench->network.execute = execute;
	bench->config = config;
	ss_open(config, &bench->network);
	bench->auc = auc_open(bench, config);
	if ((config->link.type == LINK_BUILTIN ? open_builtin : open_outside)(bench, error))
		bench->mmi = mmi_open(bench, config, bench->device ? &bench->buttons : NULL, error);
	if (!bench->mmi)
		TALLOC_FREE(open_bench);
	return open_bench;
}

void bench_close(void)
{
	TALLOC_FREE(open_bench);
	ss_close();
}

bool bench_set_fault(const char *name, bool on, struct error *error)
{
	if (!open_bench || !open_bench->device)
		return error_set(error, "only the built-in device has faults");
	return ue_set_fault(open_bench->device, name, on, error);
}
