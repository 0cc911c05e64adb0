/* The reference device's counters, collisions, TAI lists, periodic updates and READY timer. */
#include "tests/support/ue_script.h"

/* clang-format off */
/* NOLINTBEGIN(bugprone-suspicious-missing-comma) */
static const struct script scripts[] = {
	/* 24.008 4.7.5.1.5 c */
	SCRIPT("five expiries of T3330",
		"gsm", "attach", "cell A 001-01-1-2", "< " RAU, "<15 " RAU "| t3330-short t3330-long", "repeat 2 1",
		"<15 " RAU "| one-repeat-less", "<30 " RAU "| one-repeat-more"),
	/* 24.008 4.7.4.1.4 a */
	SCRIPT("five expiries of T3321",
		"gsm", "attach", "press detach_all", "< " DETACH, "<15 " DETACH "| t3321-short t3321-long",
		"repeat 3 1", "silent 60",
		"cell A 001-01-1-1 att=1", "press switch_off", "silent 10"),
	/* 24.301 5.5.3.2.6 */
	SCRIPT("five failed updates",
		"lte", "attach", "cell A 001-01-2", "< " TAU "| no-tau no-update-in-new-area",
		"<25 " TAU "| t3430-short t3430-long", "repeat 2 1",
		"<25 " TAU "| one-attempt-less", "<735 " TAU "| one-attempt-more", "<25 " TAU "| keeps-attempt-count",
		"release", "cell A 001-01-3", "< " TAU "| waits-in-new-area"),
	/* 24.008 4.4.4.9 */
	SCRIPT("four failed location updates",
		"gsm", "cell A 001-01-1-1 nmo=0", "press switch_on", "< " LU, "hangs-up 20 | t3210-short t3210-long",
		"<15 " LU "| t3211-short t3211-long", "<35 " LU, "<35 " LU "| one-attempt-less",
		"silent 300 | one-attempt-more",
		"cell A 001-01-2-1 nmo=0", "< " LU, "> " LU_REJECT "cause=96", "release cs",
		"silent 300 | retries-after-protocol-error"),
	/* 24.301 5.3.6 */
	SCRIPT("another PLMN brings the default of T3402 back",
		"lte", "attach t3402=1min", "cell A 002-01-1", "< " TAU, "> " TAU_REJECT "cause=111", "release",
		"<720 " TAU),
	/* 24.301 5.5.2.2.4 f */
	SCRIPT("a new area aborts a detach, which follows the update",
		"lte ue.combined_eps=yes", "attach", "press detach_all", "< " DETACH, "cell B 001-01-2", "off A",
		"< " TAU "update_type=combined | goes-on-in-new-area",
		"> " TAU_ACCEPT "result=combined tai=001-01-2 guti=GUTI-2",
		"< TRACKING_AREA_UPDATE_COMPLETE | no-tau-complete", "release",
		"< " DETACH "detach_type=combined identity=GUTI-2"),
	/* 24.301 5.5.1.2.6 e, i */
	SCRIPT("a new area before ATTACH COMPLETE has gone restarts the attach",
		"lte", "press switch_on", "< " ATTACH, "protect", "deaf yes", "> ATTACH_ACCEPT guti=GUTI-2",
		"< ATTACH_COMPLETE", "deaf no",
		"cell A 001-01-2", "< " ATTACH "identity=GUTI-2"),
	/* 24.008 4.7.5.1.5 g */
	SCRIPT("the network's detach in an update",
		"gsm", "attach", "cell A 001-01-1-2", "< " RAU, "> " DETACH "detach_type=imsi",
		"<15 " RAU "| heeds-collision abandons-procedure",
		"> " DETACH "detach_type=no-reattach", "< DETACH_ACCEPT | ignore-colliding-detach",
		"silent 10 | reattaches-unasked"),
	/* 24.008 4.7.3.1.5 g */
	SCRIPT("the user's detach in an attach",
		"gsm", "press switch_on", "< " ATTACH, "press detach_all",
		"< " DETACH "detach_type=combined | finishes-attach-first"),
	/* 24.301 5.5.2.2.4 e */
	SCRIPT("common procedures in a detach",
		"lte", "attach", "press detach", "< " DETACH, "> IDENTITY_REQUEST", "< IDENTITY_RESPONSE",
		"> GUTI_REALLOCATION_COMMAND guti=GUTI-2", "> EMM_INFORMATION",
		"<15 " DETACH "identity=GUTI-1 | heeds-collision",
		"press switch_off", "< " DETACH "power_off=yes", "> IDENTITY_REQUEST",
		"silent 5 | answers-while-switching-off"),
	/* 24.301 5.6.2.2.2 */
	SCRIPT("a page by IMSI",
		"lte", "attach", "page ps IMSI", "< " ATTACH "identity=IMSI ksi=7 | ignore-imsi-page"),
	/* 24.301 5.5.1.3.4.3 */
	SCRIPT("accepted for packet service only",
		"lte ue.combined_eps=yes", "attach result=eps cause=16 tai=001-01-1..2", "silent 3", "cell A 001-01-2",
		"<7 " TAU "update_type=combined-imsi-attach | ignore-packets-only"),
	/* 24.301 5.5.3.2.2 a, 5.5.3.2.4 */
	SCRIPT("partial TAI lists, and the last visited TAI",
		"lte", "attach tai=001-01-1,001-01-3;001-01-7..9", "cell A 001-01-3",
		"silent 5 | updates-inside-tai-list",
		"cell A 001-01-8", "silent 5", "cell A 001-01-2",
		"< " TAU "update_type=ta last_tai=001-01-8 | stale-last-tai wrong-update-type",
		"> " TAU_ACCEPT "tai=001-01-2", "release", "cell A 001-01-1", "< " TAU "| keeps-old-tai-list"),
	/* 24.301 5.3.5 */
	SCRIPT("periodic updates on LTE",
		"lte", "attach t3412=1min", "<60 " TAU "update_type=periodic | t3412-short t3412-long",
		"> " TAU_ACCEPT, "release",
		"off A", "silent 70", "cell A 001-01-1", "< " TAU "update_type=periodic | forgets-periodic-update",
		"> " TAU_ACCEPT "t3412=off", "release", "silent 7200 | periodic-when-deactivated"),
	/* 24.008 4.7.5.1.3, 4.7.2.2 */
	SCRIPT("a periodic update may bring a TMSI, and without GPRS MM makes it",
		"gsm", "attach periodic_timer=1min", "<60 " RAU "update_type=periodic | t3312-short t3312-long",
		"> " RAU_ACCEPT "identity=TMSI-2 periodic_timer=1min force_to_standby=yes",
		"< ROUTING_AREA_UPDATE_COMPLETE",
		"cell A 001-01-1-1 nmo=0", "<60 " LU "update_type=periodic identity=TMSI-2",
		"> " LU_ACCEPT "lai=RAI-1", "release cs",
		"cell A 001-01-1-1", "< " RAU "update_type=combined-imsi-attach"),
	/* 24.008 4.7.2.1.1 */
	SCRIPT("cell updates in READY and not in STANDBY",
		"gsm", "attach force_to_standby=no ready_timer=60", "silent 55", "cell B 001-01-1-1", "off A",
		"< frame | no-cell-update wrong-cell-update-frame ignore-ready-timer t3314-short",
		"silent 65", "cell A 001-01-1-1", "off B", "silent 5 | cell-update-in-standby t3314-long",
		"page ps P-TMSI-1", "< frame"),
	/* 24.008 4.7.2.1.1 */
	SCRIPT("an LLC NULL frame does not restart the READY timer",
		"gsm", "attach force_to_standby=no cell_notification=yes", "silent 40", "cell B 001-01-1-1", "off A",
		"< null | wrong-cell-update-frame", "silent 10", "cell A 001-01-1-1", "off B",
		"silent 5 | null-frame-restarts-ready"),
	/* 24.008 4.7.2.1.1 */
	SCRIPT("force to standby, of which the last counts, and a READY timer of zero",
		"gsm", "attach", "cell B 001-01-1-1", "off A", "silent 5 | ignore-force-to-standby",
		"cell B 001-01-1-2", "< " RAU, "> IDENTITY_REQUEST force_to_standby=yes", "< IDENTITY_RESPONSE",
		"> " RAU_ACCEPT "rai=RAI-4",
		"cell A 001-01-1-2", "off B", "< frame",
		"cell A 001-01-1-1", "< " RAU, "> " RAU_ACCEPT "rai=RAI-1 ready_timer=30",
		"< frame | no-initial-cell-update",
		"cell A 001-01-1-2", "< " RAU, "> " RAU_ACCEPT "rai=RAI-4 ready_timer=0", "cell B 001-01-1-2", "off A",
		"silent 30"),
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */
/* clang-format on */

int main(void)
{
	return scripts_run(scripts, ARRAY_SIZE(scripts));
}
