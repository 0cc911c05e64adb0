/* What the reference device does for its user: the kinds of detach, the SIM, and data. */
#include "tests/support/ue_script.h"

/* clang-format off */
/* NOLINTBEGIN(bugprone-suspicious-missing-comma) */
static const struct script scripts[] = {
	/* 24.008 4.7.4.1, 4.7.5.2.1 */
	SCRIPT("an IMSI detach by GMM, and back",
		"gsm", "attach", "press detach_cs", "< " DETACH "detach_type=imsi power_off=no",
		"> PTMSI_REALLOCATION_COMMAND ptmsi=P-TMSI-2",
		"< PTMSI_REALLOCATION_COMPLETE | no-reallocation-complete",
		"> DETACH_ACCEPT", "silent 30 | imsi-detach-ends-all", "page cs TMSI-1", "silent 5",
		"page ps P-TMSI-2", "< frame | keeps-old-identity",
		"cell A 001-01-1-2", "< " RAU "update_type=ra", "> " RAU_ACCEPT "result=ra rai=RAI-4",
		"press attach", "< " RAU "update_type=combined-imsi-attach"),
	/* 24.301 5.5.2.2 */
	SCRIPT("an IMSI detach by EMM, answered or not",
		"lte ue.combined_eps=yes", "attach", "press detach_cs", "< " DETACH "detach_type=imsi",
		"> DETACH_ACCEPT",
		"hangs-up 10 | t3440-short t3440-long", "press attach", "< " TAU "update_type=combined-imsi-attach",
		"> " TAU_ACCEPT "result=combined", "release", "press detach_cs", "< " DETACH "detach_type=imsi",
		"<15 " DETACH "detach_type=imsi | t3421-short t3421-long", "repeat 3 1", "silent 60", "release",
		"press switch_off", "< " DETACH "detach_type=eps"),
	/* 24.008 4.3.4, 4.4.3 */
	SCRIPT("an IMSI detach by MM, and back",
		"gsm", "cell A 001-01-1-1 nmo=0 att=1", "press switch_on", "< " LU, "> " LU_ACCEPT "lai=RAI-1",
		"release cs",
		"press detach_cs", "< IMSI_DETACH_INDICATION | inverts-att", "hangs-up 5 | t3220-short t3220-long",
		"silent 60", "press attach", "< " LU "update_type=imsi-attach"),
	/* 24.008 4.7.4.1.3, 4.7.1.9 */
	SCRIPT("a combined detach without switch-off",
		"umts", "attach", "press detach_all", "< " DETACH "detach_type=combined power_off=no",
		"> DETACH_ACCEPT",
		"hangs-up 10 | t3340-short t3340-long", "page cs TMSI-1", "cell A 001-01-2-1", "silent 60",
		"press attach", "< " ATTACH "attach_type=combined",
		"lte ue.combined_eps=yes", "attach", "press detach_all",
		"< " DETACH "detach_type=combined power_off=no"),
	/* 24.008 4.1.1.2.2 */
	SCRIPT("in network operation mode II there is a detach for each domain",
		"gsm", "cell A 001-01-1-1 nmo=2 att=1", "press switch_on", "< " LU, "> " LU_ACCEPT "lai=RAI-1",
		"release cs",
		"< " ATTACH, "accept result=gprs", "press detach_all", "< " DETACH "detach_type=gprs", "silent 2",
		"> DETACH_ACCEPT",
		"< IMSI_DETACH_INDICATION", "release cs", "silent 60"),
	/* 24.301 5.5.2.2.2 */
	SCRIPT("an EPS detach leaves the IMSI attached",
		"lte ue.combined_eps=yes", "attach", "press detach", "< " DETACH "detach_type=eps", "> DETACH_ACCEPT",
		"release",
		"press attach", "< " ATTACH "attach_type=combined lai=RAI-1 -tmsi_status",
		"lte", "attach", "refuses detach_cs"),
	/* 24.301 5.5.2.1 */
	SCRIPT("removing the SIM is a switch-off detach",
		"lte", "attach", "refuses insert_sim", "press remove_sim",
		"< " DETACH "power_off=yes | no-detach-without-sim",
		"silent 60", "refuses attach", "refuses remove_sim", "press insert_sim",
		"< " ATTACH "identity=GUTI-1 ksi=1 | ignore-inserted-sim"),
	/* 24.008 4.7.3.2.4 */
	SCRIPT("without its SIM it follows the switch, and with it is valid again",
		"gsm", "press switch_on", "< " ATTACH, "> ATTACH_REJECT cause=8", "press remove_sim",
		"press switch_off", "silent 5",
		"press insert_sim", "silent 30", "press remove_sim", "press switch_on", "silent 30",
		"press insert_sim", "< " ATTACH "| stays-invalid"),
	/* 24.301 5.6.1 */
	SCRIPT("data on LTE",
		"lte", "refuses send_data", "attach", "press send_data", "< SERVICE_REQUEST | ignore-data",
		"cause signalling | wrong-data-cause", "secure", "silent 30", "release", "silent 30",
		"press send_data", "< SERVICE_REQUEST", "hangs-up 5 | t3417-short t3417-long", "silent 60"),
	/* 24.008 4.7.13 */
	SCRIPT("data on UMTS",
		"umts", "attach", "press send_data", "< SERVICE_REQUEST service_type=signalling identity=P-TMSI-1",
		"silent 2", "secure",
		"< ACTIVATE_PDP_CONTEXT_REQUEST", "release", "press send_data", "< SERVICE_REQUEST",
		"hangs-up 15 | t3317-short t3317-long", "silent 60"),
	SCRIPT("data on GSM",
		"gsm", "attach", "press send_data", "< ACTIVATE_PDP_CONTEXT_REQUEST", "> " DETACH "cause=7",
		"< DETACH_ACCEPT",
		"refuses send_data | sends-data-regardless"),
	/* 24.008 4.7.13.5 e, 24.301 5.6.1.6 f */
	SCRIPT("a new area turns a service request into an update",
		"umts", "attach", "press send_data", "< SERVICE_REQUEST", "cell B 001-01-1-2", "off A",
		"< " RAU "follow_on=yes",
		"protect", "> " RAU_ACCEPT "rai=RAI-4", "< ACTIVATE_PDP_CONTEXT_REQUEST",
		"lte", "attach", "page ps GUTI-1", "< SERVICE_REQUEST", "cause paging", "cell B 001-01-2", "off A",
		"< " TAU "active=yes"),
	/* 24.301 5.6.1.6 j */
	SCRIPT("an undelivered service request is sent again",
		"lte", "attach", "deaf yes", "press send_data", "< SERVICE_REQUEST", "< SERVICE_REQUEST", "silent 60"),
	/* 24.301 5.6.1.5, 24.008 4.7.13.4 */
	SCRIPT("the causes of a service reject",
		"lte", "attach", "press send_data", "< SERVICE_REQUEST", "> SERVICE_REJECT cause=14", "release",
		"press send_data", "< SERVICE_REQUEST", "> SERVICE_REJECT cause=10", "release",
		"< " ATTACH "identity=GUTI-1 | no-attach-after-reject", "accept", "release", "silent 30",
		"umts", "attach", "press send_data", "< SERVICE_REQUEST", "> SERVICE_REJECT cause=15", "release",
		"refuses send_data",
		"cell B 001-01-2-1", "< " RAU "ptmsi=P-TMSI-1"),
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */
/* clang-format on */

int main(void)
{
	return scripts_run(scripts, ARRAY_SIZE(scripts));
}
