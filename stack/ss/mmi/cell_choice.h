/* Which cell of the bench stands for a cell of a case. lua/lib/bench.lua foresees this choice, and has to agree. */
#pragma once

#include "stack/core/config.h"

#define LEVEL_UNKNOWN (-1)

/* A cell of the bench. */
struct carrier {
	const struct bench_cell *config;
	int number;
	bool is_declared; /* else it is the one cell of a device file that names none */
	bool takes_any_area;
	struct cell broadcast; /* what it was last set to, or is fixed to */
	int weaker;	       /* in dB as it was last set, or LEVEL_UNKNOWN */
	enum { UNKNOWN, OFF, ON } state;
	usec_t gone_at; /* when its base station will have left, after its command has taken it off the air */
	struct area left_area;
	char stands_for;   /* the cell of the case, while that is on */
	struct cell asked; /* the last that it stood for; with no name if that was before this case */
};

struct carriers_of_bench {
	struct carrier all[CONFIG_MAX_CELLS];
	size_t count;
};

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is declared here. */
#define for_each_carrier(each, bench)                                                                                  \
	for (struct carrier *each = (bench)->all; (each) < (bench)->all + (bench)->count; (each)++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* False if the device file has a bad area. */
bool carriers_read(struct carriers_of_bench *bench, enum rat rat, const struct config *config, struct error *error);
/* The best one for a cell that is to be on, or NULL. `exactly`, as in a case, refuses one that would broadcast other
 * values or is no other cell than the one before; the area is left for the caller to judge. */
struct carrier *carriers_choose(struct carriers_of_bench *bench, const struct cell *cell, bool exactly,
				struct error *error);

/* What it broadcasts when it stands for that cell. */
struct cell carrier_broadcast_for(const struct carrier *carrier, const struct cell *cell);
/* Whether it is set to that already. */
bool carrier_is_set_for(const struct carrier *carrier, const struct cell *cell);
/* One bit for each value of its broadcast, but for the area, that is set as a case needs it. */
unsigned carrier_freedom(const struct carrier *carrier);
