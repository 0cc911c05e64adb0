/* LTE: the MME and the eNB, on S1AP. */
#include "stack/codec/s1ap/s1ap.h"
#include "stack/codec/s1ap/s1ap_ies.h"
#include "stack/link/gtp/echo.h"
#include "stack/rat/backhaul.h"
#include "stack/rat/rats.h"

/* EMM STATUS with no protection: a UE does not process it (24.301 4.4.4.2), and would not act on it if it did (5.7). */
static const uint8_t emm_status[] = { 0x07, 0x60, 0x6f };

const struct backhaul s1ap_backhaul = {
	.rat = RAT_EUTRAN,
	.release_name = "S1 RELEASE",
	.port = 36412,
	.connection_stream = 1, /* 36.412 7 */
	.key_length = 32,
	.diagnostics_in_answers = true,
	.opening_message = { emm_status, sizeof(emm_status) },
	/* 24.301 annex D */
	.causes = { [UE_CAUSE_REGISTRATION] = "mo-signalling",
		    [UE_CAUSE_DETACH] = "mo-signalling",
		    [UE_CAUSE_SIGNALLING] = "mo-data",
		    [UE_CAUSE_TERMINATING_UNKNOWN] = "mt-access" },
	.decode = s1ap_decode,
	.encode = s1ap_encode,
};

static struct network *open_builtin(void *context, const struct config *config, struct coverage **coverage)
{
	return backhaul_open_builtin(context, &s1ap_backhaul, config, coverage);
}

static struct network *open_s1ap(void *context, const struct config *config, struct error *error)
{
	struct network *network = backhaul_open(context, &s1ap_backhaul, config, error);
	if (network && config->link.gtp_port != CONFIG_NO_PORT)
		gtp_echo_answer(network, backhaul_address(config), config->link.gtp_port ?: GTP_U_PORT);
	return network;
}

static struct coverage *connect_s1ap(void *context, const struct config *config, struct error *error)
{
	return backhaul_connect(context, &s1ap_backhaul, config, error);
}

static bool is_supported(const struct pics *pics)
{
	return pics->lte;
}

const struct rat_descriptor eutran_descriptor = {
	.label = "LTE",
	.device_name = "UE",
	.station_name = "eNB",
	.pics_key = "lte",
	.is_supported = is_supported,
	.links = 1U << LINK_S1AP,
	.has_emm = true,
	.has_radio_security = true,
	.quiet_before = { .reject = MILLISECONDS(200), .release = MILLISECONDS(100), .page = MILLISECONDS(1000) },
	.cause_at = s1ap_access_cause_at,
	.open_builtin = open_builtin,
	.open = open_s1ap,
	.connect = connect_s1ap,
};
