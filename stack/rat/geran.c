/* GSM and GPRS: the network side or the mobile side of Um, on a radio. */
#include "stack/codec/um/ccch.h"
#include "stack/rat/rats.h"
#include "stack/ss/bss/bss.h"
#include "stack/ue/ms/ms.h"

#include <osmocom/core/talloc.h>

struct um_coverage {
	struct coverage coverage;
	struct um_radio *loop;		/* its network side; or NULL */
	const struct link_config *link; /* of virtual Um */
	struct um_radio *spare;		/* opened early, so that a bad link shows at once */
	unsigned joined;
};

static struct ue_access *join(struct coverage *coverage, void *context, const struct config *config)
{
	struct um_coverage *um = container_of(coverage, struct um_coverage, coverage);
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

static struct um_coverage *create_coverage(void *context)
{
	struct um_coverage *um = talloc_zero(context, struct um_coverage);
	OSMO_ASSERT(um);
	um->coverage.join = join;
	return um;
}

static struct network *open_builtin(void *context, const struct config *config, struct coverage **coverage)
{
	struct um_radio *radio = um_loop_open(context);
	struct network *network = bss_create(context, config, radio, LINK_BUILTIN);
	struct um_coverage *um = create_coverage(network);
	um->loop = radio;
	*coverage = &um->coverage;
	return network;
}

static struct network *open_outside(void *context, const struct config *config, struct error *error)
{
	const struct link_config *link = &config->link;
	struct um_radio *radio = link->type == LINK_TRX ? um_trx_open(context, link, error)
							: um_virtual_open(context, link, DOWNLINK, error);
	return radio ? bss_create(context, config, radio, link->type) : NULL;
}

static struct coverage *connect_mobile(void *context, const struct config *config, struct error *error)
{
	if (config->link.type == LINK_TRX) {
		error_set(error, "the reference device has no radio for link.type = trx; use virtual-um");
		return NULL;
	}
	struct um_coverage *um = create_coverage(context);
	um->link = &config->link;
	um->spare = um_virtual_open(um, um->link, UPLINK, error);
	if (um->spare)
		return &um->coverage;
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

static bool is_supported(const struct pics *pics)
{
	return pics->gsm || pics->gprs;
}

const struct rat_descriptor geran_descriptor = {
	.label = "GSM",
	.device_name = "MS",
	.pics_key = "gprs",
	.is_supported = is_supported,
	.links = 1U << LINK_VIRTUAL_UM | 1U << LINK_TRX,
	.has_gmm = true,
	.gb_mode = true,
	.quiet_before = { .reject = MILLISECONDS(1500), .release = MILLISECONDS(600), .page = MILLISECONDS(3000) },
	.cause_at = cause_at,
	.open_builtin = open_builtin,
	.open = open_outside,
	.connect = connect_mobile,
};
