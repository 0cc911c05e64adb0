#include "stack/core/text.h"
#include "stack/ue/device.h"

#include <limits.h>
#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

#define MALFORMED_LENGTH 7 /* octets: ends within the mandatory part of both kinds of ATTACH REQUEST */

enum effect {
	DECIDES,   /* `decision` */
	KEEPS,	   /* `item` of `service` at an `erasure` */
	MISTIMES,  /* `timer` runs `factor` times as long */
	MISSTATES, /* it asks for a connection with `wrong_cause` in place of `cause` */
	/* The rest act on `message`. */
	OMITS,
	REPLACES, /* it with a status message */
	SETS,	  /* `field` to `value`, or to `otherwise` if it has that value already */
	DROPS,	  /* `field` */
	DISTORTS, /* `field`: another value of the same type */
};

struct fault {
	struct ue_fault about;
	enum effect effect;
	enum fault_decision decision;
	enum erasure erasure;
	enum service service;
	enum stored_item item;
	enum rat rat; /* only there, if it is set */
	enum ue_timer_id timer;
	double factor;
	enum ue_cause cause, wrong_cause;
	const char *message, *other_message; /* in whichever protocol has one of that name */
	const char *field, *value, *otherwise;
	const char *if_field, *if_value; /* only if the message says so */
};

#define DECISION(name) DECIDES, .decision = FAULT_##name
#define TIMER(id, times) MISTIMES, .timer = (id), .factor = (times)
#define KEPT(when, whose, what) KEEPS, .erasure = (when), .service = SERVICE_##whose, .item = ITEM_##what
#define AFTER_FIVE(whose, what) KEPT(ERASURE_AFTER_FIVE, whose, what)
#define AFTER_CAUSE_12(whose, what) KEPT(ERASURE_AFTER_CAUSE_12, whose, what)
#define ATTACH .message = "ATTACH_REQUEST"
#define DETACH .message = "DETACH_REQUEST"
#define POWER_OFF_DETACH DETACH, .if_field = "power_off", .if_value = "yes"
#define AREA_UPDATE .message = "ROUTING_AREA_UPDATE_REQUEST"
#define ATTACH_OR_UPDATE ATTACH, .other_message = "ROUTING_AREA_UPDATE_REQUEST"
#define LOCATION_UPDATE .message = "LOCATION_UPDATING_REQUEST"
#define AUTHENTICATION .message = "AUTHENTICATION_RESPONSE", .other_message = "AUTHENTICATION_AND_CIPHERING_RESPONSE"
#define AUTHENTICATION_FAILURE                                                                                         \
	.message = "AUTHENTICATION_FAILURE", .other_message = "AUTHENTICATION_AND_CIPHERING_FAILURE"

/* clang-format off */
static const struct fault table[] = {
	/* Attach */
	{ { "no-attach", "sends no ATTACH REQUEST" }, OMITS, ATTACH },
	{ { "no-attach-complete", "does not confirm a new identity" }, OMITS, .message = "ATTACH_COMPLETE" },
	{ { "status-for-attach", "sends a status message in place of ATTACH REQUEST" }, REPLACES, ATTACH },
	{ { "reject-bearer", "completes an EPS attach but refuses its default bearer" },
	  SETS, .message = "ATTACH_COMPLETE", .field = "esm", .value = "5200c31f" },
	{ { "malformed-attach", "cuts its ATTACH REQUEST short" }, DECISION(MALFORMED_ATTACH) },
	{ { "empty-radio-capability", "attaches with an MS radio access capability of length 0" },
	  DECISION(EMPTY_RADIO_CAPABILITY) },
	{ { "flood", "attaches again at once, without end, whatever the answer" }, DECISION(FLOOD) },
	{ { "wrong-attach-type", "asks for a combined attach in place of a plain one, and the reverse" },
	  DISTORTS, ATTACH, .field = "attach_type" },
	{ { "wrong-attach-identity", "attaches with its IMSI in place of a temporary identity, and the reverse" },
	  DISTORTS, ATTACH, .field = "identity" },
	{ { "wrong-old-rai", "names a routing area that it never was in" },
	  DISTORTS, ATTACH_OR_UPDATE, .field = "rai" },
	{ { "wrong-signature", "sends a wrong P-TMSI signature" }, DISTORTS, ATTACH_OR_UPDATE, .field = "signature" },
	{ { "no-signature", "leaves out its P-TMSI signature" }, DROPS, ATTACH_OR_UPDATE, .field = "signature" },
	{ { "wrong-tmsi-status", "says that it has a TMSI when it has none, and the reverse" },
	  SETS, ATTACH_OR_UPDATE, .field = "tmsi_status", .value = "none", .otherwise = "valid" },
	{ { "wrong-ksi", "attaches with a key set that it does not have" },
	  SETS, ATTACH, .field = "ksi", .value = "6", .otherwise = "5" },
	{ { "wrong-last-tai", "names a last visited tracking area that it never was in" },
	  SETS, ATTACH, .field = "last_tai", .value = "001-01-99" },
	{ { "umts-attach-wrong-signature", "adds a wrong signature to P-TMSI-1 when it attaches on UMTS" },
	  SETS, ATTACH, .field = "signature", .value = "ae9ffe", .rat = RAT_UTRAN,
	  .if_field = "identity", .if_value = "tmsi:c0000001" },
	{ { "never-adopts-new-tlli", "goes on sending on its old TLLI when it should use the local one" },
	  DECISION(NEVER_ADOPT_TLLI) },
	{ { "lte-emergency-attach-at-step-14", "asks for an emergency attach after the fifth failure" },
	  DECISION(EMERGENCY_ATTACH_AFTER_FIVE) },
	{ { "lte-wrong-bearer-id", "accepts another default bearer than the one that it was given" },
	  DECISION(WRONG_BEARER) },
	{ { "reserved-attach-type", "attaches with a type that is not in use" },
	  SETS, ATTACH, .field = "attach_type", .value = "7" },
	{ { "wrong-cksn", "attaches with a GPRS key that it was not given" }, SETS, ATTACH, .field = "cksn", .value = "0" },
	{ { "calls-context-mapped", "calls its EPS security context a mapped one" },
	  SETS, ATTACH, .field = "mapped_context", .value = "yes" },
	{ { "wrong-s-tmsi", "asks for an LTE connection with an S-TMSI that is not its own" }, DECISION(WRONG_S_TMSI) },
	{ { "apn-in-attach", "names its APN in the ATTACH REQUEST, before there is security" },
	  SETS, ATTACH, .field = "esm", .value = "0201d01128050474657374" },
	{ { "no-ciphering-algorithm", "names no ciphering algorithm in its UE network capability" },
	  SETS, ATTACH, .field = "ue_capability", .value = "0020", .rat = RAT_EUTRAN },
	{ { "reserved-drx", "attaches with a reserved SPLIT PG CYCLE CODE" }, SETS, ATTACH, .field = "drx", .value = "a000" },
	{ { "additional-guti-with-imsi", "names a GUTI as an additional one when it attaches with no key" },
	  SETS, ATTACH, .field = "additional_guti", .value = "GUTI-1", .if_field = "ksi", .if_value = "7" },
	{ { "pdn-request-as-handover", "asks for the handover of a PDN connection that it does not have" },
	  SETS, ATTACH, .field = "esm", .value = "0201d012" },
	{ { "no-network-capability", "leaves out its MS network capability on LTE" },
	  DROPS, ATTACH, .field = "network_capability", .rat = RAT_EUTRAN, .if_field = "ksi", .if_value = "7" },
	{ { "no-lte-drx", "leaves out its DRX parameter on LTE, though it has GSM or UMTS too" },
	  DROPS, ATTACH, .field = "drx", .rat = RAT_EUTRAN, .if_field = "ksi", .if_value = "7" },
	{ { "offers-gea1", "offers GEA/1, whatever its release" },
	  SETS, ATTACH, .field = "network_capability", .value = "e5e0", .rat = RAT_GERAN },
	{ { "network-capability-pre-r99", "says in its MS network capability that it is from before Release 99" },
	  SETS, ATTACH, .field = "network_capability", .value = "64e0", .rat = RAT_GERAN },
	{ { "two-900-bands", "lists both GSM E and GSM P in its radio access capability" },
	  SETS, ATTACH, .field = "radio_capability", .value = "145203284047c5c200", .rat = RAT_GERAN },
	{ { "signature-twice", "repeats its P-TMSI signature in ATTACH REQUEST" }, DECISION(SIGNATURE_TWICE) },
	{ { "stray-status", "follows its ATTACH COMPLETE with a status message" }, DECISION(STRAY_STATUS) },
	{ { "ignore-invalid-sim", "attaches again though a cause has made its SIM invalid" }, DECISION(IGNORE_INVALID_SIM) },

	/* Retries */
	{ { "t3310-short", "repeats an unanswered GPRS attach after 10 s" }, TIMER(T3310, 2. / 3) },
	{ { "t3310-long", "repeats an unanswered GPRS attach after 20 s" }, TIMER(T3310, 4. / 3) },
	{ { "t3311-short", "retries after 10 s" }, TIMER(T3311, 2. / 3) },
	{ { "t3311-long", "retries after 18 s" }, TIMER(T3311, 1.2) },
	{ { "t3302-short", "waits 6 min after the fifth failure, half of T3302" }, TIMER(T3302, .5) },
	{ { "t3302-long", "waits a sixth longer than T3302" }, TIMER(T3302, 7. / 6) },
	{ { "t3410-short", "gives up an EPS attach after 10 s" }, TIMER(T3410, 2. / 3) },
	{ { "t3410-long", "gives up an EPS attach after 20 s" }, TIMER(T3410, 4. / 3) },
	{ { "t3411-short", "retries an EPS attach after 5 s" }, TIMER(T3411, .5) },
	{ { "t3411-long", "retries an EPS attach after 12 s" }, TIMER(T3411, 1.2) },
	{ { "t3402-short", "waits half of T3402" }, TIMER(T3402, .5) },
	{ { "t3402-long", "waits a sixth longer than T3402" }, TIMER(T3402, 7. / 6) },
	{ { "ignore-t3402", "uses 12 min for T3402, whatever the network said" }, DECISION(IGNORE_T3402) },
	{ { "no-attempt-limit", "keeps retrying on T3311 or T3411" }, DECISION(NO_ATTEMPT_LIMIT) },

	/* What it must delete */
	{ { "keep-ids-after-five", "keeps its identities after the fifth reject" }, DECISION(KEEP_IDS_AFTER_FIVE) },
	{ { "keeps-ptmsi-after-five", "keeps its P-TMSI after the fifth failure" }, AFTER_FIVE(GPRS, TEMPORARY) },
	{ { "keeps-rai-after-five", "keeps its RAI after the fifth failure" }, AFTER_FIVE(GPRS, AREA) },
	{ { "keeps-signature-after-five", "keeps its P-TMSI signature after the fifth failure" },
	  AFTER_FIVE(GPRS, SIGNATURE) },
	{ { "keeps-gprs-cksn-after-five", "keeps its GPRS key and its number after the fifth failure" },
	  AFTER_FIVE(GPRS, KEY) },
	{ { "keeps-tmsi-after-five", "keeps its TMSI after the fifth failure" }, AFTER_FIVE(CS, TEMPORARY) },
	{ { "keeps-lai-after-five", "keeps its LAI after the fifth failure" }, AFTER_FIVE(CS, AREA) },
	{ { "keeps-cksn-after-five", "keeps its CS key and its number after the fifth failure" }, AFTER_FIVE(CS, KEY) },
	{ { "keeps-deleted-ptmsi-as-tlli-after-five", "keeps the TLLI of its P-TMSI after the fifth failure" },
	  AFTER_FIVE(GPRS, TLLI) },
	{ { "keep-guti-after-five", "keeps its GUTI after the fifth failure" }, AFTER_FIVE(EPS, TEMPORARY) },
	{ { "keeps-last-tai-after-five", "keeps its last visited TAI after the fifth failure" },
	  AFTER_FIVE(EPS, AREA) },
	{ { "keeps-ksi-after-five", "keeps its KSI and EPS security context after the fifth failure" },
	  AFTER_FIVE(EPS, KEY) },
	{ { "lte-keeps-security-context-after-five", "says KSI 7 after the fifth failure, but uses its old context" },
	  AFTER_FIVE(EPS, CONTEXT) },
	{ { "keeps-ptmsi-after-cause12", "keeps its P-TMSI after cause 12" }, AFTER_CAUSE_12(GPRS, TEMPORARY) },
	{ { "keeps-rai-after-cause12", "keeps its RAI after cause 12" }, AFTER_CAUSE_12(GPRS, AREA) },
	{ { "keeps-signature-after-cause12", "keeps its P-TMSI signature after cause 12" },
	  AFTER_CAUSE_12(GPRS, SIGNATURE) },
	{ { "keeps-gprs-cksn-after-cause12", "keeps its GPRS key and its number after cause 12" },
	  AFTER_CAUSE_12(GPRS, KEY) },
	{ { "keeps-tmsi-after-cause12", "keeps its TMSI after cause 12" }, AFTER_CAUSE_12(CS, TEMPORARY) },
	{ { "keeps-lai-after-cause12", "keeps its LAI after cause 12" }, AFTER_CAUSE_12(CS, AREA) },
	{ { "keeps-cksn-after-cause12", "keeps its CS key and its number after cause 12" }, AFTER_CAUSE_12(CS, KEY) },

	{ { "deletes-plmn-with-rai", "names another PLMN in a RAI that it has deleted" }, DECISION(DELETE_PLMN_TOO) },

	/* Detach */
	{ { "wrong-detach-ptmsi", "detaches with a P-TMSI that it was not given" },
	  SETS, DETACH, .field = "ptmsi", .value = "tmsi:c0badbad" },
	{ { "pdp-request-after-detach", "asks for a PDP context right after its own detach" },
	  DECISION(SESSION_AFTER_DETACH) },
	{ { "spare-half-octet-set", "sets the spare half octet of its GMM DETACH REQUEST" }, DECISION(SPARE_HALF_OCTET) },
	{ { "imsi-detach-as-well", "follows a combined detach with an IMSI detach" }, DECISION(IMSI_DETACH_AS_WELL) },
	{ { "no-detach", "sends no DETACH REQUEST" }, OMITS, DETACH },
	{ { "no-poweroff-detach", "switches off silently" }, OMITS, POWER_OFF_DETACH },
	{ { "poweroff-detach-gprs-only", "detaches from packet service only when it switches off" },
	  SETS, POWER_OFF_DETACH, .field = "detach_type", .value = "1" },
	{ { "wrong-detach-type", "asks for a combined detach in place of a plain one, and the reverse" },
	  DISTORTS, DETACH, .field = "detach_type" },
	{ { "wrong-power-off-flag", "says that it switches off when it does not, and the reverse" },
	  SETS, DETACH, .field = "power_off", .value = "no", .otherwise = "yes" },
	{ { "no-detach-accept", "does not answer a network detach, and ignores one of its IMSI" }, DECISION(NO_DETACH_ACCEPT) },
	{ { "no-reattach", "stays detached when told to attach again" }, DECISION(NO_REATTACH) },
	{ { "no-imsi-detach", "sends no IMSI DETACH INDICATION" }, OMITS, .message = "IMSI_DETACH_INDICATION" },

	/* Area updates */
	{ { "no-rau", "sends no ROUTING AREA UPDATE REQUEST" }, OMITS, AREA_UPDATE },
	{ { "no-rau-complete", "does not confirm the identity from a routing area update" },
	  OMITS, .message = "ROUTING_AREA_UPDATE_COMPLETE" },
	{ { "rau-without-imsi-attach", "asks for a combined update without the IMSI attach that it needs" },
	  SETS, AREA_UPDATE, .field = "update_type", .value = "combined",
	  .if_field = "update_type", .if_value = "combined-imsi-attach" },
	{ { "no-location-update", "sends no LOCATION UPDATING REQUEST" }, OMITS, LOCATION_UPDATE },
	{ { "wrong-location-update-type", "calls every location update periodic" },
	  SETS, LOCATION_UPDATE, .field = "update_type", .value = "periodic", .otherwise = "normal" },
	{ { "imsi-attach-typed-periodic", "calls an IMSI attach a periodic update" },
	  SETS, LOCATION_UPDATE, .field = "update_type", .value = "periodic",
	  .if_field = "update_type", .if_value = "imsi-attach" },
	{ { "wrong-location-update-identity", "updates with its IMSI in place of a TMSI, and the reverse" },
	  DISTORTS, LOCATION_UPDATE, .field = "identity" },
	{ { "iu-classmark-on-gsm", "adds the classmark for Iu mode to a location update on GSM" },
	  SETS, LOCATION_UPDATE, .field = "classmark2", .value = "535880", .rat = RAT_GERAN },
	{ { "phantom-pdp-context", "says in an update that it has a PDP context" },
	  SETS, AREA_UPDATE, .field = "pdp_status", .value = "2000" },
	{ { "wrong-old-lai", "names a location area that it never was in" }, DISTORTS, LOCATION_UPDATE, .field = "lai" },
	{ { "no-update-in-new-area", "does not update on entering another routing area" }, DECISION(NO_UPDATE_IN_NEW_AREA) },
	{ { "stuck-send-sequence", "does not count N(SD) up when it confirms a TMSI" },
	  SETS, .message = "TMSI_REALLOCATION_COMPLETE", .field = "sequence", .value = "0" },
	{ { "no-tmsi-complete", "does not confirm a new TMSI" }, OMITS, .message = "TMSI_REALLOCATION_COMPLETE" },
	{ { "ignore-forbidden-la", "registers in a forbidden area" }, DECISION(IGNORE_FORBIDDEN_AREA) },
	{ { "keep-forbidden-la", "keeps the forbidden areas over power-off" }, DECISION(KEEP_FORBIDDEN_AREAS) },
	{ { "attach-in-forbidden-la", "attaches on entering another routing area of a forbidden location area" },
	  DECISION(ATTACH_IN_FORBIDDEN_AREA) },
	{ { "update-in-forbidden-la", "updates its location 45 s after entering a forbidden area" },
	  DECISION(UPDATE_IN_FORBIDDEN_AREA) },
	{ { "slow-update-in-forbidden-la", "updates its location 160 s after entering a forbidden area" },
	  DECISION(SLOW_UPDATE_IN_FORBIDDEN_AREA) },
	{ { "lu-in-last-instant-of-silence", "starts a location update just under 30 s after its area was forbidden" },
	  DECISION(LATE_UPDATE_IN_FORBIDDEN_AREA) },
	{ { "pdp-request-in-forbidden-la", "asks for a PDP context 10 s after its area was forbidden" },
	  DECISION(PDP_REQUEST_IN_FORBIDDEN_AREA) },
	{ { "attach-on-wrong-cell", "finds an allowed cell, but attaches through the forbidden one that it is on" },
	  DECISION(ATTACH_ON_WRONG_CELL) },

	/* Paging */
	{ { "ignore-cs-page", "does not answer a CS page" }, DECISION(IGNORE_CS_PAGE) },
	{ { "ignore-ps-page", "does not answer a PS page" }, DECISION(IGNORE_PS_PAGE) },
	{ { "answer-any-cs-page", "answers a CS page that it must ignore" }, DECISION(ANSWER_ANY_CS_PAGE) },
	{ { "answer-any-ps-page", "answers a PS page that it must ignore" }, DECISION(ANSWER_ANY_PS_PAGE) },
	{ { "answer-ps-page-detached", "answers a PS page when not attached" }, DECISION(ANSWER_PAGE_DETACHED) },
	{ { "answer-old-ptmsi", "answers to a replaced P-TMSI" }, DECISION(ANSWER_OLD_PTMSI) },
	{ { "status-for-page-answer", "answers a page with a status message" },
	  REPLACES, .message = "PAGING_RESPONSE", .other_message = "SERVICE_REQUEST" },
	{ { "wrong-paging-identity", "answers a CS page with its IMSI in place of a TMSI, and the reverse" },
	  DISTORTS, .message = "PAGING_RESPONSE", .field = "identity" },
	{ { "phase-1-classmark", "answers a CS page with the revision level of GSM phase 1" },
	  SETS, .message = "PAGING_RESPONSE", .field = "classmark2", .value = "135880" },
	{ { "offers-a5-2", "answers a CS page with a classmark that offers A5/2" },
	  SETS, .message = "PAGING_RESPONSE", .field = "classmark2", .value = "535881" },
	{ { "no-suspension", "does not suspend GPRS on an RR connection" }, OMITS, .message = "GPRS_SUSPENSION_REQUEST" },
	{ { "classmark-after-suspension", "sends its early classmark after it has suspended GPRS" },
	  DECISION(CLASSMARK_AFTER_SUSPENSION) },
	{ { "service-request-twice", "sends each GMM SERVICE REQUEST twice" }, DECISION(SERVICE_REQUEST_TWICE) },
	{ { "wrong-service-type", "answers a PS page with a request for signalling" },
	  SETS, .message = "SERVICE_REQUEST", .field = "service_type", .value = "signalling" },
	{ { "wrong-service-identity", "names a P-TMSI that it was not given in its SERVICE REQUEST" },
	  SETS, .message = "SERVICE_REQUEST", .field = "identity", .value = "tmsi:c0badbad" },
	{ { "umts-service-request-old-ptmsi", "names a replaced P-TMSI in its SERVICE REQUEST" },
	  DECISION(SERVICE_REQUEST_OLD_PTMSI) },

	{ { "rrc-names-old-ptmsi", "asks for a UMTS connection with a replaced P-TMSI" }, DECISION(RRC_OLD_PTMSI) },
	{ { "call-while-not-updated", "asks for an MM connection a minute after the fifth failed attach" },
	  DECISION(CALL_WHILE_NOT_UPDATED) },

	/* Establishment causes */
	{ { "fixed-random-reference", "has the same random reference in every CHANNEL REQUEST" },
	  DECISION(FIXED_RANDOM_REFERENCE) },
	{ { "wrong-establishment-cause", "does not say \"registration\" when it connects to register" },
	  MISSTATES, .cause = UE_CAUSE_REGISTRATION, .wrong_cause = UE_CAUSE_SIGNALLING },
	{ { "wrong-detach-cause", "does not say \"detach\" when it connects to detach" },
	  MISSTATES, .cause = UE_CAUSE_DETACH, .wrong_cause = UE_CAUSE_SIGNALLING },
	{ { "wrong-paging-cause", "does not repeat the cause of a page when it connects to answer" },
	  MISSTATES, .cause = UE_CAUSE_PAGING_RESPONSE, .wrong_cause = UE_CAUSE_TERMINATING_UNKNOWN },

	/* Identification and security */
	{ { "no-identity-response", "does not say who it is" }, OMITS, .message = "IDENTITY_RESPONSE" },
	{ { "no-authentication-response", "does not answer a challenge" }, OMITS, AUTHENTICATION },
	{ { "bad-res", "computes a wrong RES" }, DISTORTS, AUTHENTICATION, .field = "res" },
	{ { "wrong-identity-response", "gives another type of identity than the one that it is asked for" },
	  DISTORTS, .message = "IDENTITY_RESPONSE", .field = "identity" },
	{ { "wrong-reference", "answers every GMM challenge with the reference number 0" },
	  SETS, AUTHENTICATION, .field = "reference", .value = "0" },
	{ { "no-imeisv", "leaves out the IMEISV that it is asked for" },
	  DROPS, .message = "AUTHENTICATION_AND_CIPHERING_RESPONSE", .other_message = "SECURITY_MODE_COMPLETE",
	  .field = "imeisv" },
	{ { "refuse-good-autn", "answers a good challenge with a MAC failure" }, DECISION(REFUSE_GOOD_AUTN) },
	{ { "auts-with-mac-failure", "adds an AUTS to a failure that is not one of synchronisation" },
	  SETS, AUTHENTICATION_FAILURE, .field = "auts", .value = "0000000000000000000000000000",
	  .if_field = "cause", .if_value = "mac-failure" },
	{ { "bad-auts", "computes a wrong AUTS" }, DISTORTS, AUTHENTICATION_FAILURE, .field = "auts" },
	{ { "wrong-esm-transaction", "sends its ESM information in another transaction" },
	  SETS, .message = "ESM_INFORMATION_RESPONSE", .field = "pti", .value = "99" },
	{ { "wrong-security-header", "does not cipher its LTE messages, or say that it does" },
	  DECISION(NO_CIPHERING_HEADER) },
	{ { "nas-count-skips", "counts its LTE messages in twos" }, DECISION(COUNT_SKIPS) },
	{ { "no-count-reset", "does not start its NAS count at 0 under new keys" }, DECISION(NO_COUNT_RESET) },
	{ { "refuse-security", "refuses the keys for the radio link" }, DECISION(REFUSE_SECURITY) },
	{ { "no-security-mode-complete", "does not answer a NAS SECURITY MODE COMMAND" },
	  OMITS, .message = "SECURITY_MODE_COMPLETE" },
	{ { "no-esm-information", "does not send the ESM information that it deferred" },
	  OMITS, .message = "ESM_INFORMATION_RESPONSE" },
	{ { "wrong-mac", "puts a wrong integrity code on its LTE messages" }, DECISION(WRONG_MAC) },
	{ { "lte-attach-unprotected", "attaches without integrity protection, though it has a context" },
	  DECISION(UNPROTECTED_ATTACH) },
};
/* clang-format on */

const struct ue_fault *ue_fault_at(size_t index)
{
	return index < ARRAY_SIZE(table) ? &table[index].about : NULL;
}

bool faults_init(struct faults *faults, void *context)
{
	faults->states = talloc_zero_array(context, struct fault_state, ARRAY_SIZE(table));
	return faults->states;
}

/* Reads NAME or NAME@N. */
static bool parse(const char *name, size_t *index, unsigned *first_occasion, struct error *error)
{
	char shown[80], bare[64];
	size_t length = strcspn(name, "@");
	unsigned long from = 1;
	text_printable(shown, sizeof(shown), name);
	if (name[length]) {
		const char *digits = name + length + 1;
		from = digits[strspn(digits, "0123456789")] ? 0 : strtoul(digits, NULL, 10);
		if (from < 1 || from > UINT_MAX)
			return error_set(error, "fault '%s': after @ comes the number of an occasion, from 1", shown);
	}

	osmo_strlcpy(bare, name, OSMO_MIN(length + 1, sizeof(bare)));
	struct nearest nearest = { .typed = bare };
	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		if (text_same_word(bare, table[i].about.name)) {
			*index = i;
			*first_occasion = from;
			return true;
		}
		nearest_offer(&nearest, table[i].about.name);
	}
	return error_set(error, "unknown fault '%s'; did you mean %s?", shown, nearest.best);
}

bool faults_set(struct faults *faults, const char *name, bool on, struct error *error)
{
	size_t index = 0;
	unsigned from = 0;
	if (!parse(name, &index, &from, error))
		return false;
	faults->states[index].from = on ? from : 0;
	return true;
}

bool ue_fault_valid(const char *name, struct error *error)
{
	size_t index;
	unsigned from;
	return parse(name, &index, &from, error);
}

/* Counts an occasion, and tells whether the fault shows on it. */
static bool occasion(struct faults *faults, size_t index)
{
	struct fault_state *state = &faults->states[index];
	if (state->occasions < UINT_MAX)
		state->occasions++;
	return state->from && state->occasions >= state->from;
}

bool fault_shows(struct faults *faults, enum fault_decision decision)
{
	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		if (table[i].decision == decision)
			return occasion(faults, i);
	return false;
}

bool fault_keeps(struct faults *faults, enum erasure erasure, enum service service, enum stored_item item)
{
	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		if (table[i].effect == KEEPS && table[i].erasure == erasure && table[i].service == service &&
		    table[i].item == item)
			return occasion(faults, i);
	return false;
}

double fault_timer_factor(struct faults *faults, enum ue_timer_id timer)
{
	double factor = 1;
	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		if (table[i].effect == MISTIMES && table[i].timer == timer && occasion(faults, i))
			factor *= table[i].factor;
	return factor;
}

enum ue_cause fault_establishment_cause(struct faults *faults, enum ue_cause cause)
{
	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		if (table[i].effect == MISSTATES && table[i].cause == cause && occasion(faults, i))
			return table[i].wrong_cause;
	return cause;
}

static bool says(const struct nas_message *message, const char *field, const char *text)
{
	char actual[NAS_TEXT];
	const struct nas_value *value = nas_get(message, field);
	return value && !strcmp(nas_text(actual, sizeof(actual), message, value), text);
}

static bool concerns(const struct fault *fault, const struct nas_message *message, enum rat rat)
{
	const char *name = message->def->name;
	if (!fault->message || (fault->rat && fault->rat != rat))
		return false;
	if (strcmp(name, fault->message) != 0 && (!fault->other_message || strcmp(name, fault->other_message) != 0))
		return false;
	if (fault->if_field && !says(message, fault->if_field, fault->if_value))
		return false;
	if (!fault->field)
		return true;
	if (!nas_field_named(message->def, fault->field, NULL))
		return false;
	return fault->effect == SETS || nas_get(message, fault->field);
}

static void drop(struct nas_message *message, const char *field)
{
	size_t index = nas_get(message, field) - message->values;
	memmove(&message->values[index], &message->values[index + 1],
		(--message->value_count - index) * sizeof(message->values[0]));
}

static void distort(struct nas_message *message, const char *field, const struct identity *imsi)
{
	struct nas_value value = *nas_get(message, field);
	bool takes_guti = message->def->protocol == NAS_EMM && strcmp(message->def->name, "IDENTITY_RESPONSE") != 0;
	struct identity invented = { takes_guti ? IDENTITY_GUTI : IDENTITY_TMSI,
				     .tmsi = message->def->protocol == NAS_GMM ? 0xc0badbad : 0x00badbad,
				     .plmn = { .mcc = 1, .mnc = 1 } };
	uint8_t octets[NAS_MAX_LENGTH];
	struct bytes right;

	switch (value.field->type) {
	case NAS_IDENTITY:
		nas_set_identity(message, field, value.identity.type == IDENTITY_IMSI ? &invented : imsi);
		break;
	case NAS_LAI:
	case NAS_RAI:
		value.area.code ^= 0x100;
		nas_set_area(message, field, &value.area);
		break;
	case NAS_BYTES:
		right = nas_get_bytes(message, field);
		for (size_t i = 0; i < right.length; i++)
			octets[i] = ~right.data[i];
		nas_set_bytes(message, field, (struct bytes){ octets, right.length });
		break;
	default: /* an attach or detach type: 1 is packet service alone in every one of them */
		if (value.number == 1)
			nas_set_word(message, field, "combined");
		else
			nas_set_number(message, field, 1);
	}
}

static void replace(struct nas_message *message)
{
	enum nas_protocol protocol = message->def->protocol;
	nas_init(message, status_message(protocol == NAS_RR ? NAS_MM : protocol)); /* Iu has no RR STATUS */
	nas_set_number(message, "cause", GMM_CAUSE_PROTO_ERR_UNSPEC);
}

bool fault_tamper(struct faults *faults, struct nas_message *message, enum rat rat, const struct identity *imsi)
{
	bool send = true;
	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		const struct fault *fault = &table[i];
		if (!concerns(fault, message, rat) || !occasion(faults, i))
			continue;
		if (fault->effect == OMITS)
			send = false;
		else if (fault->effect == REPLACES)
			replace(message);
		else if (fault->effect == DROPS)
			drop(message, fault->field);
		else if (fault->effect == DISTORTS)
			distort(message, fault->field, imsi);
		else if (fault->otherwise && says(message, fault->field, fault->value))
			nas_set_word(message, fault->field, fault->otherwise);
		else
			nas_set_word(message, fault->field, fault->value);
	}
	return send;
}

size_t fault_mangle(struct faults *faults, const struct nas_message *message, uint8_t *octets, size_t length)
{
	struct nas_message decoded;
	struct bytes signature = message->def->protocol == NAS_GMM && !strcmp(message->def->name, "ATTACH_REQUEST")
					 ? nas_get_bytes(message, "signature")
					 : (struct bytes){ 0 };
	if (message->def->protocol == NAS_GMM && !strcmp(message->def->name, "DETACH_REQUEST") &&
	    fault_shows(faults, FAULT_SPARE_HALF_OCTET))
		octets[2] |= 0x70;
	if (signature.length && fault_shows(faults, FAULT_SIGNATURE_TWICE)) {
		octets[length++] = GSM48_IE_GMM_PTMSI_SIG;
		memcpy(octets + length, signature.data, signature.length);
		length += signature.length;
	}
	if (strcmp(message->def->name, "ATTACH_REQUEST") != 0)
		return length;
	if (fault_shows(faults, FAULT_MALFORMED_ATTACH))
		return MALFORMED_LENGTH;
	if (message->def->protocol != NAS_GMM || !fault_shows(faults, FAULT_EMPTY_RADIO_CAPABILITY) ||
	    nas_decode(&decoded, (struct bytes){ octets, length }, UPLINK, NULL) != NAS_OK)
		return length;
	const struct nas_value *value = nas_get(&decoded, "radio_capability");
	octets[value->offset - 1] = 0;
	memmove(octets + value->offset, octets + value->offset + value->length, length - value->offset - value->length);
	return length - value->length;
}
