#include "stack/rat/backhaul.h"

#include "stack/ss/cn/core.h"
#include "stack/ue/ran/control.h"
#include "stack/ue/ran/station.h"

#include <osmocom/core/talloc.h>

/* How a built-in base station reaches the SS. */
struct route {
	const struct backhaul *backhaul;
	const struct config *config;
	struct core *core; /* if it is in this process */
};

const char *backhaul_address(const struct config *config)
{
	return config->link.address[0] ? config->link.address : "127.0.0.1";
}

static uint16_t port_of(const struct backhaul *backhaul, const struct config *config)
{
	return config->link.port ?: backhaul->port;
}

static struct association *dial(void *context, struct station *station, char cell)
{
	const struct route *route = context;
	if (!route->core)
		return sctp_dial(station, backhaul_address(route->config), port_of(route->backhaul, route->config));
	struct association *near, *far;
	pipe_create(station, &near, route->core, &far);
	core_adopt(route->core, far, cell);
	return near;
}

static struct coverage *create_coverage(void *context, struct route route)
{
	struct route *kept = talloc_memdup(NULL, &route, sizeof(route));
	struct coverage *coverage = uu_create(context, route.backhaul, route.config, (struct dialler){ dial, kept });
	talloc_steal(coverage, kept);
	return coverage;
}

struct network *backhaul_open_builtin(void *context, const struct backhaul *backhaul, const struct config *config,
				      struct coverage **coverage)
{
	struct core *core = core_create(context, backhaul, config);
	*coverage = core->coverage = create_coverage(core, (struct route){ backhaul, config, core });
	core->broadcast = uu_broadcast;
	return &core->network;
}

static void adopt_outsider(void *core, struct association *association)
{
	core_adopt(core, association, 0);
}

struct network *backhaul_open(void *context, const struct backhaul *backhaul, const struct config *config,
			      struct error *error)
{
	struct core *core = core_create(context, backhaul, config);
	core->endpoint = talloc_asprintf(core, "%s:%u", backhaul_address(config), port_of(backhaul, config));
	if (sctp_listen(core, backhaul_address(config), port_of(backhaul, config), adopt_outsider, error))
		return &core->network;
	talloc_free(core);
	return NULL;
}

struct coverage *backhaul_connect(void *context, const struct backhaul *backhaul, const struct config *config,
				  struct error *error)
{
	if (!sctp_can_dial(backhaul_address(config), error))
		return NULL;
	struct coverage *coverage = create_coverage(context, (struct route){ backhaul, config, NULL });
	if (!control_open(coverage, backhaul->rat, config, error))
		TALLOC_FREE(coverage);
	return coverage;
}
