#include "stack/ss/mmi/cell_choice.h"

#include "stack/codec/nas/names.h"
#include "stack/core/rat.h"
#include "stack/core/spelling.h"

#define MOST_FREEDOM 15

enum area_fit { AREA_OTHER, AREA_IN_PLMN, AREA_ANY, AREA_FIXED };

bool carriers_read(struct carriers_of_bench *bench, enum rat rat, const struct config *config, struct error *error)
{
	for (int i = 0; i < CONFIG_MAX_CELLS; i++) {
		const struct bench_cell *cell = &config->cells[i];
		if (!*cell->area && (i > 0 || config_names_cells(config)))
			continue;
		struct carrier *carrier = &bench->all[bench->count++];
		struct error why;
		*carrier = (struct carrier){ .config = cell,
					     .number = i + 1,
					     .is_declared = *cell->area,
					     .takes_any_area = text_same_word(cell->area, CONFIG_ANY_AREA),
					     .broadcast = config_broadcast(cell, (struct cell){ 0 }),
					     .weaker = LEVEL_UNKNOWN };
		if (carrier->is_declared && !carrier->takes_any_area &&
		    !area_parse(&carrier->broadcast.area, area_type(rat), cell->area, &why))
			return error_set(error, "cell%d.area: %s", i + 1, why.text);
	}
	return true;
}

unsigned carrier_freedom(const struct carrier *carrier)
{
	const struct bench_cell *config = carrier->config;
	return (config->gprs == CONFIG_ANY) | (config->nmo == CONFIG_ANY) << 1 | (config->att == CONFIG_ANY) << 2 |
	       (config->t3212 == CONFIG_ANY) << 3;
}

struct cell carrier_broadcast_for(const struct carrier *carrier, const struct cell *cell)
{
	struct cell broadcast = config_broadcast(carrier->config, *cell);
	broadcast.name = 0;
	if (!carrier->takes_any_area)
		broadcast.area = carrier->broadcast.area;
	return broadcast;
}

bool carrier_is_set_for(const struct carrier *carrier, const struct cell *cell)
{
	struct cell broadcast = carrier_broadcast_for(carrier, cell);
	return cell_equal(&broadcast, &carrier->broadcast);
}

/* The key that fixes a value otherwise than the cell needs it, or NULL. Without packet service there is no mode. */
static const char *wrong_key(const struct carrier *carrier, const struct cell *cell)
{
	struct cell real = carrier_broadcast_for(carrier, cell);
	if (!rat_of(cell->rat)->has_gmm)
		return NULL;
	if (real.gprs != cell->gprs)
		return "gprs";
	if (real.nmo != cell->nmo && cell->gprs)
		return "nmo";
	return real.att != cell->att ? "att" : real.t3212 != cell->t3212 ? "t3212" : NULL;
}

/* The device would find the cell that it has just left, with nothing changed. */
static bool is_same_cell(const struct carrier *carrier, const struct cell *cell)
{
	return carrier->asked.name && carrier->asked.name != cell->name &&
	       area_equal(&carrier->asked.area, &cell->area);
}

static enum area_fit fit_area(const struct carrier *carrier, const struct area *area)
{
	if (carrier->takes_any_area)
		return AREA_ANY;
	if (area_equal(&carrier->broadcast.area, area))
		return AREA_FIXED;
	return osmo_plmn_cmp(&carrier->broadcast.area.plmn, &area->plmn) ? AREA_OTHER : AREA_IN_PLMN;
}

/* How well it would stand for a cell; 0 if it stands for another. Of those that will do, a cell keeps its own, and
 * else takes the one that is of least use to others, and then the one with least to switch. */
static unsigned fit(const struct carrier *carrier, const struct cell *cell, bool exactly)
{
	if (carrier->stands_for && carrier->stands_for != cell->name)
		return 0;
	enum area_fit area = fit_area(carrier, &cell->area);
	bool will_do = area >= AREA_ANY && !wrong_key(carrier, cell) && !(exactly && is_same_cell(carrier, cell));
	bool is_own = will_do && exactly && carrier->stands_for && carrier->asked.name;
	const struct {
		unsigned value, most;
	} merits[] = {
		{ will_do, 1 },
		{ is_own, 1 },
		{ area, AREA_FIXED },
		{ MOST_FREEDOM - carrier_freedom(carrier), MOST_FREEDOM },
		{ carrier_is_set_for(carrier, cell), 1 },
		{ carrier->state == ON, 1 },
	};
	unsigned sum = 1;
	for (size_t i = 0; i < ARRAY_SIZE(merits); i++)
		sum = sum * (merits[i].most + 1) + merits[i].value;
	return sum;
}

static bool may_stand_for(struct carriers_of_bench *bench, const struct carrier *best, const struct cell *cell,
			  bool exactly, struct error *error)
{
	struct area area = carrier_broadcast_for(best, cell).area;
	for_each_carrier(other, bench)
	{
		if (other->stands_for && other->stands_for != cell->name && area_equal(&other->broadcast.area, &area))
			return error_set(error, "cell %c is on in the same area, and a cell is known by its area",
					 other->stands_for);
	}
	if (exactly && wrong_key(best, cell))
		return error_set(error, "the case needs another value than cell%d.%s states", best->number,
				 wrong_key(best, cell));
	if (exactly && is_same_cell(best, cell))
		return error_set(error, "the bench has no other cell for that area than the one that was cell %c",
				 best->asked.name);
	return true;
}

struct carrier *carriers_choose(struct carriers_of_bench *bench, const struct cell *cell, bool exactly,
				struct error *error)
{
	struct carrier *best = NULL;
	for_each_carrier(carrier, bench)
	{
		if (fit(carrier, cell, exactly) > (best ? fit(best, cell, exactly) : 0))
			best = carrier;
	}
	if (best)
		return may_stand_for(bench, best, cell, exactly, error) ? best : NULL;
	if (bench->count == 1)
		error_set(error, "the bench has one cell, and that is on as cell %c", bench->all[0].stands_for);
	else
		error_set(error, "the bench has %zu cells, and all are on", bench->count);
	return NULL;
}
