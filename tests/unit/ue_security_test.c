/* What the reference device demands of the network: authentication and protection. */
#include "tests/support/ue_script.h"

/* clang-format off */
/* NOLINTBEGIN(bugprone-suspicious-missing-comma) */
static const struct script scripts[] = {
	/* 24.301 5.4.2.7 c */
	SCRIPT("a good challenge after a bad one restarts T3410",
		"lte", "press switch_on", "< " ATTACH, "silent 10", "challenge mac",
		"< AUTHENTICATION_FAILURE cause=mac-failure | accepts-bad-mac no-authentication-failure "
		"wrong-failure-cause",
		"silent 18 | guard-not-paused", "challenge good", "< AUTHENTICATION_RESPONSE",
		"<25 " ATTACH "| guard-not-resumed"),
	/* 24.301 5.4.2.7 d, f */
	SCRIPT("T3418 ends the connection, and the cell is barred for 300 s",
		"lte", "press switch_on", "< " ATTACH, "challenge amf",
		"< AUTHENTICATION_FAILURE cause=non-eps-authentication-unacceptable | ignore-separation-bit",
		"hangs-up 20 | t3418-short t3418-long", "in none | no-cell-barring",
		"<300 " ATTACH "| cell-bar-short cell-bar-long"),
	/* 24.301 5.4.2.7 e, f */
	SCRIPT("after T3420 it goes to another cell, where T3410 runs out",
		"lte", "cell B 001-01-1 weaker=6", "press switch_on", "< " ATTACH, "challenge good",
		"< AUTHENTICATION_RESPONSE",
		"challenge sqn", "< AUTHENTICATION_FAILURE cause=synch-failure | accepts-bad-sqn",
		"hangs-up 15 | t3420-short t3420-long", "in B", "<25 " ATTACH),
	/* 24.008 4.7.7.6 f */
	SCRIPT("the third bad challenge in a row bars the cell",
		"umts", "cell B 001-01-2-1 weaker=6", "press switch_on", "< " ATTACH, "challenge gsm",
		"< AUTHENTICATION_AND_CIPHERING_FAILURE cause=gsm-authentication-unacceptable | accepts-gsm-challenge",
		"silent 10 | distrusts-early", "challenge mac", "< AUTHENTICATION_AND_CIPHERING_FAILURE", "silent 10",
		"challenge mac", "< AUTHENTICATION_AND_CIPHERING_FAILURE", "< " ATTACH "| distrusts-late", "in B"),
	/* 24.008 4.7.7.6 f, g */
	SCRIPT("T3318 and T3320",
		"gsm", "attach", "cell B 001-01-2-1 weaker=6", "cell C 001-01-3-1 weaker=9",
		"challenge mac", "< AUTHENTICATION_AND_CIPHERING_FAILURE", "<20 " RAU "| t3318-short t3318-long",
		"challenge sqn", "< AUTHENTICATION_AND_CIPHERING_FAILURE", "<15 " RAU "| t3320-short t3320-long",
		"in C"),
	/* 24.008 4.3.2.6 c, d */
	SCRIPT("T3214 and T3216",
		"umts", "cell A 001-01-1-1 nmo=0", "cell B 001-01-2-1 nmo=0 weaker=6",
		"cell C 001-01-3-1 nmo=0 weaker=9",
		"press switch_on", "< " LU, "protect cs", "silent 5",
		"challenge mac cs", "< MM_AUTHENTICATION_FAILURE", "<20 " LU "| t3214-short t3214-long",
		"challenge sqn cs", "< MM_AUTHENTICATION_FAILURE", "<15 " LU "| t3216-short t3216-long", "in C"),
	/* 24.301 table 10.2.1 */
	SCRIPT("a release ends the wait for a better challenge",
		"lte", "press switch_on", "< " ATTACH, "challenge mac", "< AUTHENTICATION_FAILURE", "release",
		"<10 " ATTACH, "<25 " ATTACH, "in A"),
	/* 24.301 5.4.2.5 */
	SCRIPT("AUTHENTICATION REJECT makes the SIM invalid until switch-off",
		"lte", "attach", "page ps GUTI-1", "< SERVICE_REQUEST", "challenge mac", "< AUTHENTICATION_FAILURE",
		"> AUTHENTICATION_REJECT", "release", "silent 60 | ignore-invalid-sim", "in A",
		"page ps GUTI-1", "silent 5 | answer-any-ps-page", "press switch_off", "silent 5", "press switch_on",
		"< " ATTACH "identity=IMSI ksi=7 -last_tai | stays-invalid keeps-guti keeps-ksi keeps-last-tai"),
	/* 24.008 4.1.1.2.1, 4.3.2.5 */
	SCRIPT("MM's AUTHENTICATION REJECT ends both domains",
		"gsm", "attach", "page cs TMSI-1", "< PAGING_RESPONSE", "< GPRS_SUSPENSION_REQUEST", "protect cs",
		"> MM_AUTHENTICATION_REJECT", "hangs-up 10 | t3240-short t3240-long",
		"silent 60 | ignore-invalid-sim-for-cs",
		"cell A 001-01-1-1 nmo=2", POWER_CYCLE,
		"< " LU "identity=IMSI lai=001-01-65534 cksn=7 | keeps-tmsi keeps-lai keeps-cksn", "release cs",
		"< " ATTACH "identity=IMSI rai=001-01-65534-255 cksn=7 -signature | keeps-ptmsi keeps-rai "
		"keeps-signature keeps-gprs-cksn"),
	/* 24.301 5.4.3.3, 5.4.3.5 */
	SCRIPT("a security mode is refused for other capabilities, EIA0 or a wrong MAC",
		"lte", "press switch_on", "< " ATTACH, "protect",
		"> SECURITY_MODE_COMMAND ciphering=2 ksi=1 replayed_capability=e060",
		"< SECURITY_MODE_REJECT cause=23 | accepts-wrong-capabilities no-security-mode-reject "
		"wrong-security-mode-cause",
		"> SECURITY_MODE_COMMAND ciphering=2 integrity=0 ksi=1 replayed_capability=a020",
		"< SECURITY_MODE_REJECT cause=24 | accepts-null-integrity",
		"forged SECURITY_MODE_COMMAND ciphering=2 ksi=1 replayed_capability=a020",
		"< SECURITY_MODE_REJECT cause=24 | accepts-wrong-mac",
		"> SECURITY_MODE_COMMAND ciphering=2 ksi=1 replayed_capability=a020 imeisv_request=yes",
		"< SECURITY_MODE_COMPLETE imeisv=imeisv:0010100000000101"),
	/* 24.301 4.4.4.2, 4.4.5 */
	SCRIPT("what is not rightly protected is discarded",
		"lte", "press switch_on", "< " ATTACH, "plain IDENTITY_REQUEST identity_type=imei",
		"silent 1 | accepts-unprotected", "protect",
		"forged IDENTITY_REQUEST", "silent 1 | accepts-wrong-mac", "unciphered IDENTITY_REQUEST",
		"silent 1 | accepts-unciphered",
		"> IDENTITY_REQUEST identity_type=imei", "< IDENTITY_RESPONSE identity=imei:001010000000010"),
	/* 24.008 4.1.1.1.1 */
	SCRIPT("an unprotected accept is discarded on Iu",
		"umts", "press switch_on", "< " ATTACH, "> ATTACH_ACCEPT ptmsi=P-TMSI-1",
		"<15 " ATTACH "| accepts-unprotected"),
	/* 24.301 4.4.2.1 */
	SCRIPT("the EPS context and identities outlive switch-off",
		"lte", "attach", "faulty", SWITCH_OFF, "press switch_on",
		"< " ATTACH "identity=GUTI-1 ksi=1 last_tai=TAI-1 | loses-guti loses-ksi loses-last-tai"),
	SCRIPT("so do those of MM and GMM",
		"gsm", "attach", "page cs TMSI-1", "< PAGING_RESPONSE", "< GPRS_SUSPENSION_REQUEST", "protect cs",
		"faulty",
		"cell A 001-01-2-1 nmo=2", POWER_CYCLE,
		"< " LU "identity=TMSI-1 lai=RAI-1 cksn=1 | loses-tmsi loses-lai loses-cksn",
		"release cs",
		"< " ATTACH "identity=P-TMSI-1 rai=RAI-1 cksn=1 signature=SIG-1 | loses-ptmsi loses-rai "
		"loses-signature loses-gprs-cksn"),
	/* 24.008 4.7.12.2, 24.301 5.4.5.3 */
	SCRIPT("information gets no answer",
		"gsm", "attach", "> GMM_INFORMATION full_name=Test time_zone=+01:00",
		"silent 5 | status-for-information",
		"lte", "press switch_on", "< " ATTACH, "accept", "> EMM_INFORMATION short_name=Test", "silent 5"),
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */
/* clang-format on */

int main(void)
{
	return scripts_run(scripts, ARRAY_SIZE(scripts));
}
