/* What sets one radio access apart. Code asks the descriptor for the fact that it depends on, and never compares an
 * `enum rat` with a constant, so that a new access has none of the others' behaviour until its descriptor says so. The
 * descriptors are in stack/rat/, with the wiring; the step library sees them as the module `rats`. */
#pragma once

#include "stack/core/network.h"

struct ue_access;

/* The far side of a network: where reference devices get their access stratum, a talloc child of `context`. */
struct coverage {
	struct ue_access *(*join)(struct coverage *coverage, void *context, const struct config *config);
};

struct rat_descriptor {
	const char *label;	  /* "UMTS" */
	const char *device_name;  /* "MS" or "UE" */
	const char *station_name; /* what an outside base station is called; NULL if the SS runs the cells itself */
	const char *pics_key;	  /* the one that a case for packet service on it needs */
	bool (*is_supported)(const struct pics *pics);
	unsigned links; /* 1 << each enum link_type that carries it to an outside device */

	/* The NAS of 24.008: MM and GMM, two domains, routing areas, TMSIs, and modes of operation. */
	bool has_gmm;
	/* That of 24.301: EMM with its own security, one domain, tracking areas, and GUTIs. */
	bool has_emm;
	/* A/Gb mode: RR connections, packets over LLC with no connection, and a cell that the SS runs itself. */
	bool gb_mode;
	/* Iu mode: MM and GMM are protected by RRC, each domain has a connection, and a page has a cause. */
	bool iu_mode;
	/* The SS can start security below the NAS, and every challenge has an AUTN. */
	bool has_radio_security;
	/* The establishment cause comes from the RRC tap, apart from the connection that it is for. */
	bool cause_from_tap;

	/* How long the device must have been quiet before the SS acts. Before a reject, so that a request that it
	 * repeats at once cannot cross the reject and pass for the next attempt; before a page, so that it listens
	 * again. */
	struct {
		usec_t reject, release, page;
	} quiet_before;

	/* The causes that its EV_ACCESS can have; NULL past the last. */
	const char *(*cause_at)(size_t index);

	/* What these return is a talloc child of `context`; `config` outlives it. */
	/* With a built-in radio or base station, which broadcasts what COMMAND_CELL says. */
	struct network *(*open_builtin)(void *context, const struct config *config, struct coverage **coverage);
	/* Towards an outside device, as config->link says. */
	struct network *(*open)(void *context, const struct config *config, struct error *error);
	/* The device's end of that same link, for `sscon ue`. Keeps trying until the SS is there. */
	struct coverage *(*connect)(void *context, const struct config *config, struct error *error);
};

/* That of RAT_NONE has no fact set. */
const struct rat_descriptor *rat_of(enum rat rat);
/* The radio access that a link carries; RAT_NONE for the built-in one, which has them all. */
enum rat link_rat(enum link_type type);

#define for_each_rat(rat) for (enum rat rat = RAT_NONE + 1; (rat) < RAT_COUNT; (rat)++)
