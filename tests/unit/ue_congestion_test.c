/* The reference device's back-off from a congested network. */
#include "tests/support/ue_script.h"

/* clang-format off */
/* NOLINTBEGIN(bugprone-suspicious-missing-comma) */
static const struct script scripts[] = {
	/* 24.301 5.3.9, 5.5.1.2.5 */
	SCRIPT("a protected reject gives T3346, which outlives switch-off and a new area",
		"lte pics.release=10", "press switch_on", "< " ATTACH, "protect",
		"> ATTACH_REJECT cause=22 t3346=5min", "release",
		"silent 60 | ignore-back-off", "press remove_power", "silent 60", "press switch_on",
		"silent 20 | forgets-back-off",
		"cell A 001-01-2", "<160 " ATTACH "| t3346-short t3346-long ignore-back-off-value"),
	/* 24.008 4.7.3.1.4 */
	SCRIPT("an unprotected reject gives 15 to 30 min",
		"gsm pics.release=10", "press switch_on", "< " ATTACH, "> ATTACH_REJECT cause=22 t3346=1min",
		"<900-1800 " ATTACH "| trusts-unprotected-back-off"),
	SCRIPT("cause 22 is an ordinary failure without a value, or before Release 10",
		"gsm pics.release=10", "press switch_on", "< " ATTACH, "> ATTACH_REJECT cause=22 t3346=0",
		"<15 " ATTACH,
		"> ATTACH_REJECT cause=22 t3346=off", "<15 " ATTACH,
		"gsm pics.release=9", "press switch_on", "< " ATTACH, "> ATTACH_REJECT cause=22 t3346=1min",
		"<15 " ATTACH),
	/* 24.301 5.3.9 */
	SCRIPT("T3346 holds in an equivalent PLMN, and ends in another",
		"lte pics.release=10", "attach equivalent_plmns=002-01", "cell A 001-01-2", "< " TAU,
		"> " TAU_REJECT "cause=22 t3346=5min",
		"release", "cell A 002-01-1", "silent 30", "cell A 003-01-1", "< " TAU "| back-off-in-other-plmn",
		"release", "cell A 001-01-2", "< " TAU),
	/* 24.301 5.5.3.2.2 r, 24.008 4.7.5.1 */
	SCRIPT("a page ends T3346 with an update",
		"lte pics.release=10", "attach t3412=1min", "<60 " TAU, "> " TAU_REJECT "cause=22 t3346=5min",
		"release", "silent 30",
		"page ps GUTI-1", "< " TAU "update_type=ta active=yes | ignore-ps-page wrong-active-flag",
		"umts pics.release=10", "attach periodic_timer=1min", "<60 " RAU,
		"> " RAU_REJECT "cause=22 t3346=5min", "release",
		"silent 30", "page ps P-TMSI-1", "< " RAU "follow_on=yes"),
	/* 24.301 5.6.1.5, 5.5.2.1 */
	SCRIPT("data waits for T3346, and a detach does not",
		"lte pics.release=10", "attach", "press send_data", "< SERVICE_REQUEST",
		"> SERVICE_REJECT cause=22 t3346=1min", "release",
		"press send_data", "<60 SERVICE_REQUEST | sends-data-regardless",
		"> SERVICE_REJECT cause=22 t3346=1min", "release",
		"press detach", "< " DETACH),
	/* 24.008 4.7.4.2.2 */
	SCRIPT("a detach with re-attach required ends T3346",
		"gsm pics.release=10", "attach", "cell A 001-01-1-2", "< " RAU, "> " RAU_REJECT "cause=22 t3346=5min",
		"> " DETACH "detach_type=reattach", "< DETACH_ACCEPT", "< " ATTACH),
	/* 24.008 4.4.1 e */
	SCRIPT("MM updates the location in a new routing area while T3346 runs",
		"gsm pics.release=10", "attach", "cell A 001-01-1-2", "< " RAU, "> " RAU_REJECT "cause=22 t3346=5min",
		"silent 30",
		"cell A 001-01-2-1", "< " LU "update_type=normal"),
	/* 24.008 4.2.2.2, 4.4.4.7 */
	SCRIPT("T3246 holds location updates back, but not the IMSI detach",
		"umts pics.release=10", "cell A 001-01-1-1 nmo=0 att=1 t3212=1", "press switch_on", "< " LU,
		"protect cs",
		"> " LU_ACCEPT "lai=RAI-1 identity=TMSI-1", "< TMSI_REALLOCATION_COMPLETE", "release cs",
		"<360 " LU "update_type=periodic | t3212-short t3212-long", "protect cs",
		"> " LU_REJECT "cause=22 t3246=2min", "release cs",
		"<120 " LU "update_type=normal identity=TMSI-1 | t3246-short t3246-long",
		"> " LU_REJECT "cause=22 t3246=2min", "release cs",
		"silent 300", "press switch_off", "< IMSI_DETACH_INDICATION"),
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */
/* clang-format on */

int main(void)
{
	return scripts_run(scripts, ARRAY_SIZE(scripts));
}
