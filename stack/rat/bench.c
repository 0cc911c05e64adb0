#include "stack/rat/bench.h"

#include "stack/ss/auc.h"
#include "stack/ss/mmi/mmi.h"
#include "stack/ue/ue.h"

#include <osmocom/core/talloc.h>

struct bench {
	struct network network;
	const struct config *config;
	struct network *radio[RAT_COUNT];
	struct network *mmi, *auc;
	struct ue *device;
	struct cell cells[CELL_COUNT];
};

enum rat link_rat(enum link_type type)
{
	static const enum rat rats[] = {
		[LINK_BUILTIN] = RAT_NONE, [LINK_VIRTUAL_UM] = RAT_GERAN, [LINK_TRX] = RAT_GERAN,
		[LINK_IUH] = RAT_UTRAN,	   [LINK_S1AP] = RAT_EUTRAN,
	};
	return rats[type];
}

const struct radio_access *radio_access_of(enum rat rat)
{
	static const struct radio_access *const accesses[RAT_COUNT] = {
		[RAT_GERAN] = &geran_access,
		[RAT_UTRAN] = &utran_access,
		[RAT_EUTRAN] = &eutran_access,
	};
	return accesses[rat];
}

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
	struct air *airs[RAT_COUNT] = { 0 };
	for (enum rat rat = RAT_GERAN; rat < RAT_COUNT; rat++)
		bench->radio[rat] = radio_access_of(rat)->open_builtin(bench, bench->config, &airs[rat]);
	bench->device = ue_create(bench, bench->config, airs, error);
	return bench->device;
}

static bool open_outside(struct bench *bench, struct error *error)
{
	if (bench->config->fault_count)
		return error_set(error, "--fault needs the built-in device; give it to `sscon ue` instead");
	enum rat rat = link_rat(bench->config->link.type);
	bench->radio[rat] = radio_access_of(rat)->open(bench, bench->config, error);
	return bench->radio[rat];
}

/* Each part goes before what it points into. */
static int close_bench(struct bench *bench)
{
	talloc_free(bench->mmi);
	talloc_free(bench->device);
	return 0;
}

struct network *bench_open(void *context, const struct config *config, struct error *error)
{
	struct bench *bench = talloc_zero(context, struct bench);
	OSMO_ASSERT(bench);
	talloc_set_destructor(bench, close_bench);
	bench->network.execute = execute;
	bench->config = config;
	bench->auc = auc_open(bench, config);
	if ((config->link.type == LINK_BUILTIN ? open_builtin : open_outside)(bench, error))
		bench->mmi = mmi_open(bench, config, bench->device, error);
	if (!bench->mmi) {
		talloc_free(bench);
		return NULL;
	}
	return &bench->network;
}

struct ue *bench_device(const struct network *bench)
{
	return ((const struct bench *)bench)->device;
}
