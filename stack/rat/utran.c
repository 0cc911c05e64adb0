/* The UMTS radio access: Iuh, and the RRC tap beside it. */
#include "stack/codec/iuh/iuh.h"
#include "stack/codec/rrc/rrc.h"
#include "stack/link/tap/tap.h"

#include <osmocom/core/talloc.h>

static struct network *open_builtin(void *context, const struct config *config, struct air **air)
{
	struct network *network = backhaul_open_builtin(context, &iuh_backhaul, config, air);
	if (config->link.tap)
		tap_feed(*air);
	return network;
}

static struct network *open_iuh(void *context, const struct config *config, struct error *error)
{
	struct network *network = backhaul_open(context, &iuh_backhaul, config, error);
	if (network && config->link.tap && !tap_listen(network, config, error))
		TALLOC_FREE(network);
	return network;
}

static struct air *connect_iuh(void *context, const struct config *config, struct error *error)
{
	struct air *air = backhaul_connect(context, &iuh_backhaul, config, error);
	if (air && config->link.tap && !tap_feed_over_udp(air, config, error))
		TALLOC_FREE(air);
	return air;
}

const struct radio_access utran_access = { open_builtin, open_iuh, connect_iuh, rrc_cause_at };
