/* The values of pics.release from which the device follows a later rule. Its rules are those of the Release 15 texts,
 * which do not say when each came in, so these numbers are assumed. */
#pragma once

enum {
	SINCE_PROTOCOL_ERRORS_END_ATTEMPTS = 6,	  /* 24.008 4.7.3.1.5 d */
	SINCE_NO_ATTACH_WHILE_IMSI_ATTACHED = 10, /* 24.008 10.5.5.2 */
	SINCE_IDENTITY_TYPES = 10,		  /* P-TMSI type and Old GUTI type; the old LAI in GMM */
	SINCE_CONGESTION_CONTROL = 10,		  /* T3246 and T3346: 24.008 4.1.1.7, 24.301 5.3.9 */
	SINCE_CAUSE_35 = 10,			  /* 24.301 5.5.1.2.5 */
	SINCE_CAUSE_42 = 11,
	SINCE_NRI_CONTAINER = 11,	  /* 24.008 10.5.5.31 */
	SINCE_BACK_OFF_AFTER_DETACH = 11, /* 24.008 4.7.4.2.2, 24.301 5.5.2.3.4 b */
	SINCE_HASH_MME = 14,		  /* 24.301 5.4.3.3 */
	SINCE_NO_GEA1 = 15,		  /* 24.008 10.5.5.12 */
};
