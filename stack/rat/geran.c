/* Puts the network side or the mobile side of Um on a radio. */
#include "stack/codec/um/ccch.h"
#include "stack/ss/bss/bss.h"
#include "stack/ue/ms/ms.h"

#include <osmocom/core/talloc.h>

struct um_air {
	struct air air;
	struct um_radio *loop;		/* its network side; or NULL */
	const struct link_config *link; /* of virtual Um */
	struct um_radio *spare;		/* opened early, so that a bad link shows at once */
	unsigned joined;
};

static struct ue_access *join(struct air *air, void *context, const struct config *config)
{
	struct um_air *um = container_of(air, struct um_air, air);
	struct error error;
	struct um_radio *radio = um->spare;
	um->spare = NULL;
	if (!radio)
		radio = um->loop ? um_loop_join(um->loop, context) : um_virtual_open(context, um->link, UPLINK, &error);
	if (radio)
		return ms_create(context, config, radio, um->joined++);
	event_log(false, "a further device cannot join virtual Um: %s", error.text);
	return NULL;
}

static struct um_air *create_air(void *context)
{
	struct um_air *um = talloc_zero(context, struct um_air);
	OSMO_ASSERT(um);
	um->air.join = join;
	return um;
}

static struct network *open_builtin(void *context, const struct config *config, struct air **air)
{
	struct um_radio *radio = um_loop_open(context);
	struct network *network = bss_create(context, config, radio, LINK_BUILTIN);
	struct um_air *um = create_air(network);
	um->loop = radio;
	*air = &um->air;
	return network;
}

static struct network *open_outside(void *context, const struct config *config, struct error *error)
{
	const struct link_config *link = &config->link;
	struct um_radio *radio = link->type == LINK_TRX ? um_trx_open(context, link, error)
							: um_virtual_open(context, link, DOWNLINK, error);
	return radio ? bss_create(context, config, radio, link->type) : NULL;
}

static struct air *connect_mobile(void *context, const struct config *config, struct error *error)
{
	if (config->link.type == LINK_TRX) {
		error_set(error, "the reference device has no radio for link.type = trx; use virtual-um");
		return NULL;
	}
	struct um_air *um = create_air(context);
	um->link = &config->link;
	um->spare = um_virtual_open(um, um->link, UPLINK, error);
	if (um->spare)
		return &um->air;
	talloc_free(um);
	return NULL;
}

static const char *cause_at(size_t index)
{
	for (size_t i = 0; i < index; i++)
		if (!rach_cause_names[i].str)
			return NULL;
	return rach_cause_names[index].str;
}

const struct radio_access geran_access = { open_builtin, open_outside, connect_mobile, cause_at };
