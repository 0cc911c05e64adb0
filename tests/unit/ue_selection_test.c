/* The reference device's forbidden lists, equivalent PLMNs, and choice of PLMN and cell. */
#include "tests/support/ue_script.h"

/* clang-format off */
/* NOLINTBEGIN(bugprone-suspicious-missing-comma) */
static const struct script scripts[] = {
	SCRIPT("the strongest cell wins, and the serving one a tie",
		"lte", "cell B 001-01-1 weaker=6", "cell A 001-01-1 weaker=12", "attach", "in B",
		"cell A 001-01-1 weaker=6", "in B", "cell A 001-01-1", "in A | no-reselection"),
	SCRIPT("the registered PLMN comes first, then home, then the others",
		"lte", "cell A 002-01-1", "attach tai=002-01-1", "cell B 001-01-1 weaker=6", "cell C 003-01-1", "in A",
		"cell A 002-01-1 weaker=9", SWITCH_OFF, "press switch_on", "in A | forgets-registered-plmn",
		"< " ATTACH,
		"off A", "in B", "< " ATTACH, "off B", "in C"),
	/* 24.301 5.5.1.2.5 */
	SCRIPT("cause 11 forbids the PLMN, also over switch-off",
		"lte", "cell A 002-01-1", "press switch_on", "< " ATTACH, "> ATTACH_REJECT cause=11", "release",
		"silent 60 | ignore-cause ignore-reject ignore-forbidden-plmn retries-when-barred",
		"press attach", "silent 60 | attaches-when-told",
		"off A", "cell B 002-01-2", "silent 60 | forbids-area-for-plmn registers-in-any-cell",
		POWER_CYCLE, "silent 60 | forgets-forbidden-plmn", "cell C 003-01-1 weaker=9", "< " ATTACH, "in C"),
	SCRIPT("a forbidden home PLMN is not kept over switch-off",
		"gsm", "press switch_on", "< " ATTACH, "> ATTACH_REJECT cause=11", "silent 60", POWER_CYCLE,
		"< " ATTACH),
	/* 24.008 4.7.3.2.4 */
	SCRIPT("cause 12 leaves it where it is, until a cell of its PLMN is as strong",
		"umts", "cell A 002-01-1-1", "press switch_on", "< " ATTACH, "cell B 002-01-2-1 weaker=6",
		"cell C 001-01-1-1",
		"> ATTACH_REJECT cause=12", "release", "silent 60 | swaps-forbidden-lists", "in A",
		"cell A 002-01-1-1 weaker=6", "< " ATTACH, "in B"),
	/* 24.008 4.7.5.2.4 */
	SCRIPT("cause 13 brings a PLMN selection",
		"gsm", "cell A 002-01-1-1", "attach rai=002-01-1-1", "cell C 001-01-1-1 weaker=9",
		"cell B 002-01-2-1 weaker=6",
		"cell A 002-01-3-1", "< " RAU, "> " RAU_REJECT "cause=13",
		"< " RAU "update_type=combined-imsi-attach rai=002-01-1-1 signature=SIG-1", "in C | no-plmn-selection"),
	/* 24.301 5.5.3.2.5 */
	SCRIPT("cause 15 seeks another area of the same PLMN, and all the areas stay forbidden",
		"lte", "cell A 002-01-1", "attach tai=002-01-1", "cell C 001-01-1", "cell B 002-01-2 weaker=6",
		"cell A 002-01-3",
		"< " TAU, "> " TAU_REJECT "cause=15", "release", "< " TAU "identity=GUTI-1",
		"in B | forbids-plmn-for-area",
		"off C", "> " TAU_REJECT "cause=15", "release", "silent 60 | one-forbidden-area"),
	/* 24.008 4.4.4.7 */
	SCRIPT("MM keeps out of a forbidden location area",
		"gsm", "cell A 001-01-1-1 nmo=0", "press switch_on", "< " LU, "> " LU_REJECT "cause=13", "release cs",
		"faulty",
		"cell B 001-01-1-1 nmo=0", "off A", "silent 60 | updates-location-in-any-cell",
		"cell C 001-01-2-1 nmo=0 weaker=9", "< " LU),
	/* 24.301 5.3.2 */
	SCRIPT("the forbidden areas are erased every 18 h, and with the SIM",
		"lte", "press switch_on", "< " ATTACH, "> ATTACH_REJECT cause=12", "release",
		"<64800 " ATTACH "| forbidden-erasure-short forbidden-erasure-long", "> ATTACH_REJECT cause=13",
		"release",
		"press remove_sim", "silent 5", "press insert_sim", "< " ATTACH "| keep-forbidden-la"),
	/* 24.301 5.3.2 */
	SCRIPT("a TAI list takes its areas off the forbidden lists",
		"lte", "press switch_on", "< " ATTACH, "cell B 001-01-2 weaker=6", "> ATTACH_REJECT cause=15",
		"release", "< " ATTACH,
		"accept tai=001-01-1..2", "release", "in A | accept-leaves-forbidden"),
	/* 24.008 4.7.3.1.4, 24.301 5.5.1.2.5 */
	SCRIPT("cause 14 drives it to another PLMN only if it has no other service",
		"lte", "press switch_on", "< " ATTACH, "cell B 002-01-1 weaker=6", "> ATTACH_REJECT cause=14",
		"release", "< " ATTACH, "in B",
		"gsm", "press switch_on", "< " ATTACH, "cell B 002-01-1-1 weaker=6", "faulty",
		"> ATTACH_REJECT cause=14",
		"< " LU "| gives-up-both-domains", "in A", "> " LU_ACCEPT "lai=RAI-1", "release cs", "silent 60",
		POWER_CYCLE, "< " ATTACH "| keep-forbidden-gprs-plmn"),
	/* 24.301 5.5.1.2.4, 5.5.3.2.4 */
	SCRIPT("equivalent PLMNs are stored, kept over switch-off and replaced",
		"lte", "attach equivalent_plmns=002-01,003-01", "cell A 001-01-1 weaker=9", "cell B 002-01-1 weaker=6",
		"< " TAU "| ignore-equivalent-plmns", "> " TAU_ACCEPT "tai=002-01-1 equivalent_plmns=003-01",
		"release",
		"cell A 001-01-1", "silent 30 | keeps-equivalent-plmns",
		SWITCH_OFF, "cell C 003-01-1 weaker=3", "press switch_on", "in C | forgets-equivalent-plmns"),
	/* 24.008 4.7.5.1.3 */
	SCRIPT("an accept without equivalent PLMNs deletes them",
		"gsm", "attach equivalent_plmns=002-01", "cell A 001-01-1-2 weaker=6", "< " RAU,
		"> " RAU_ACCEPT "rai=RAI-4",
		"cell B 002-01-1-1", "silent 30 | keeps-equivalent-plmns"),
	/* 24.008 4.4.4.6 */
	SCRIPT("a forbidden PLMN does not become equivalent",
		"gsm", "cell A 002-01-1-1 nmo=0", "press switch_on", "< " LU, "> " LU_REJECT "cause=11", "release cs",
		"cell B 001-01-1-1 nmo=0 weaker=6", "< " LU, "> " LU_ACCEPT "lai=RAI-1 equivalent_plmns=002-01,003-01",
		"release cs",
		"silent 30 | equivalent-lifts-forbidden", "cell C 003-01-1-1 nmo=0", "< " LU, "in C"),
	/* 24.008 4.7.3.2.4 */
	SCRIPT("cause 15 leaves the equivalent PLMNs, and another cause of an attach deletes them",
		"gsm", "attach equivalent_plmns=002-01", "cell B 001-01-2-1 weaker=9", "cell C 002-01-1-1 weaker=6",
		POWER_CYCLE,
		"< " ATTACH, "> ATTACH_REJECT cause=15", "< " ATTACH, "in C | deletes-equivalent-plmns",
		"> ATTACH_REJECT cause=17", "cell B 001-01-2-1", "in C"),
	/* 24.301 5.5.3.2.6 */
	SCRIPT("the fifth failed update deletes the equivalent PLMNs",
		"lte", "attach equivalent_plmns=002-01", "cell A 001-01-2 weaker=6", "< " TAU,
		"> " TAU_REJECT "cause=111", "release",
		"cell B 002-01-1", "silent 60 | keeps-equivalent-plmns retries-after-protocol-error"),
	/* 24.301 5.5.1.2.4 */
	SCRIPT("a chosen PLMN is tried though it is forbidden, and its accept lifts that",
		"lte", "cell A 002-01-1", "press switch_on", "< " ATTACH, "> ATTACH_REJECT cause=11", "release",
		"silent 30",
		"choose 002-01", "< " ATTACH "| ignore-plmn-choice choice-obeys-forbidden", "accept tai=002-01-1",
		"release",
		"press automatic_plmn", "silent 5", POWER_CYCLE, "< " ATTACH "| accept-leaves-forbidden"),
	SCRIPT("in manual mode it registers nowhere else, also after switch-off",
		"gsm", "cell B 002-01-1-1 weaker=6", "attach", "choose 002-01", "< " RAU, "in B",
		"> " RAU_REJECT "cause=11",
		"silent 60 | leaves-manual-mode", POWER_CYCLE, "silent 60", "press automatic_plmn", "< " ATTACH,
		"in A",
		"refuses select_plmn"),
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */
/* clang-format on */

int main(void)
{
	return scripts_run(scripts, ARRAY_SIZE(scripts));
}
