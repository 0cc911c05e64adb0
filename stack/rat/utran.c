/* UMTS: the gateway and the Node B on Iuh, and the RRC tap beside them. */
#include "stack/codec/iuh/iuh.h"
#include "stack/codec/rrc/rrc.h"
#include "stack/link/tap/habits.h"
#include "stack/rat/backhaul.h"
#include "stack/rat/rats.h"
#include "stack/ss/cn/core.h"
#include "stack/ue/ran/station.h"

#include <osmocom/core/talloc.h>

const struct backhaul iuh_backhaul = {
	.rat = RAT_UTRAN,
	.release_name = "IU RELEASE",
	.port = 29169,
	.key_length = 16,
	.registers_ues = true,
	/* 24.008 annex L */
	.causes = { [UE_CAUSE_REGISTRATION] = "registration",
		    [UE_CAUSE_DETACH] = "detach",
		    [UE_CAUSE_SIGNALLING] = "originating-high-priority-signalling",
		    [UE_CAUSE_TERMINATING_UNKNOWN] = "terminating-cause-unknown" },
	.decode = iuh_decode,
	.encode = iuh_encode,
};

static struct network *open_builtin(void *context, const struct config *config, struct coverage **coverage)
{
	struct network *network = backhaul_open_builtin(context, &iuh_backhaul, config, coverage);
	if (config->link.tap)
		uu_set_tap(*coverage, tap_with_habits(network, config, tap_feed()));
	return network;
}

static struct network *open_iuh(void *context, const struct config *config, struct error *error)
{
	struct network *network = backhaul_open(context, &iuh_backhaul, config, error);
	if (network && config->link.tap && !tap_listen(network, core_outside_cell(network), config, error))
		TALLOC_FREE(network);
	return network;
}

static struct coverage *connect_iuh(void *context, const struct config *config, struct error *error)
{
	struct coverage *coverage = backhaul_connect(context, &iuh_backhaul, config, error);
	struct rrc_tap tap = { 0 };
	if (coverage && config->link.tap && !tap_feed_over_udp(coverage, config, &tap, error))
		TALLOC_FREE(coverage);
	if (coverage && config->link.tap)
		uu_set_tap(coverage, tap_with_habits(coverage, config, tap));
	return coverage;
}

static bool is_supported(const struct pics *pics)
{
	return pics->umts;
}

const struct rat_descriptor utran_descriptor = {
	.label = "UMTS",
	.device_name = "UE",
	.station_name = "femtocell",
	.pics_key = "umts",
	.is_supported = is_supported,
	.links = 1U << LINK_IUH,
	.has_gmm = true,
	.iu_mode = true,
	.has_radio_security = true,
	.cause_from_tap = true,
	.quiet_before = { .reject = MILLISECONDS(200), .release = MILLISECONDS(300), .page = MILLISECONDS(1000) },
	.cause_at = rrc_cause_at,
	.open_builtin = open_builtin,
	.open = open_iuh,
	.connect = connect_iuh,
};
