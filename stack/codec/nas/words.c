/* The causes, and the words that several protocols have. */
#include "stack/codec/nas/rows.h"

const struct nas_word identity_type_words[] = {
	{ 1, "imsi", "IMSI" }, { 2, "imei", "IMEI" }, { 3, "imeisv", "IMEISV" }, { 4, "tmsi", "TMSI" }, { 0 },
};

const struct nas_word tmsi_status_words[] = {
	{ 0, "none", "no valid TMSI available" },
	{ 1, "valid", "valid TMSI available" },
	{ 0 },
};

const struct nas_word native_or_mapped_words[] = { { 0, "native", "Native" }, { 1, "mapped", "Mapped" }, { 0 } };

/* 24.008 10.5.6.17 */
const struct nas_word request_type_words[] = {
	{ 1, "initial", "Initial request" },
	{ 2, "handover", "Handover" },
	{ 4, "emergency", "Emergency" },
	{ 6, "emergency-handover", "Handover of emergency bearer services" },
	{ 0 },
};

// clang-format off
#define PROTOCOL_ERRORS \
	{ 95, "semantically-incorrect", "Semantically incorrect message" }, \
	{ 96, "invalid-mandatory-information", "Invalid mandatory information" }, \
	{ 97, "unknown-message-type", "Message type non-existent or not implemented" }, \
	{ 98, "message-type-not-compatible", "Message type not compatible with the protocol state" }, \
	{ 100, "conditional-ie-error", "Conditional IE error" }, \
	{ 111, "protocol-error", "Protocol error, unspecified" }

#define NAS_PROTOCOL_ERRORS \
	PROTOCOL_ERRORS, \
	{ 99, "unknown-ie", "Information element non-existent or not implemented" }, \
	{ 101, "message-not-compatible", "Message not compatible with the protocol state" }

#define MOBILITY_CAUSES \
	{ 5, "imei-not-accepted", "IMEI not accepted" }, \
	{ 6, "illegal-me", "Illegal ME" }, \
	{ 11, "plmn-not-allowed", "PLMN not allowed" }, \
	{ 17, "network-failure", "Network failure" }, \
	{ 20, "mac-failure", "MAC failure" }, \
	{ 21, "synch-failure", "Synch failure" }, \
	{ 22, "congestion", "Congestion" }, \
	{ 25, "csg-not-authorized", "Not authorized for this CSG" }

#define MM_AND_GMM_CAUSES \
	MOBILITY_CAUSES, \
	{ 2, "imsi-unknown", "IMSI unknown in HLR" }, \
	{ 3, "illegal-ms", "Illegal MS" }, \
	{ 12, "la-not-allowed", "Location Area not allowed" }, \
	{ 13, "roaming-not-allowed", "Roaming not allowed in this location area" }, \
	{ 15, "no-suitable-cells", "No Suitable Cells In Location Area" }, \
	{ 23, "gsm-authentication-unacceptable", "GSM authentication unacceptable" }, \
	{ 48, "retry-in-new-cell", "Retry upon entry into a new cell" }

#define SESSION_CAUSES \
	{ 8, "operator-barring", "Operator Determined Barring" }, \
	{ 26, "insufficient-resources", "Insufficient resources" }, \
	{ 27, "unknown-apn", "Missing or unknown APN" }, \
	{ 29, "authentication-failed", "User authentication failed" }, \
	{ 30, "rejected-by-gateway", "Rejected by the gateway" }, \
	{ 31, "rejected", "Rejected, unspecified" }, \
	{ 32, "option-not-supported", "Service option not supported" }, \
	{ 33, "option-not-subscribed", "Requested service option not subscribed" }, \
	{ 34, "option-out-of-order", "Service option temporarily out of order" }, \
	{ 36, "regular-deactivation", "Regular deactivation" }, \
	{ 37, "qos-not-accepted", "QoS not accepted" }, \
	{ 38, "network-failure", "Network failure" }, \
	{ 39, "reactivation-requested", "Reactivation requested" }, \
	{ 50, "ipv4-only", "IPv4 only allowed" }, \
	{ 51, "ipv6-only", "IPv6 only allowed" }, \
	{ 52, "single-address-only", "Single address bearers only allowed" }
// clang-format on

/* 24.008 10.5.3.6 */
const struct nas_word mm_cause_words[] = {
	MM_AND_GMM_CAUSES,
	{ 4, "imsi-unknown-in-vlr", "IMSI unknown in VLR" },
	{ 32, "option-not-supported", "Service option not supported" },
	{ 33, "option-not-subscribed", "Requested service option not subscribed" },
	{ 34, "option-out-of-order", "Service option temporarily out of order" },
	{ 38, "call-not-identified", "Call cannot be identified" },
	NAS_PROTOCOL_ERRORS,
	{ 0 },
};

/* 24.008 10.5.5.14 */
const struct nas_word gmm_cause_words[] = {
	MM_AND_GMM_CAUSES,
	{ 7, "gprs-not-allowed", "GPRS services not allowed" },
	{ 8, "gprs-and-non-gprs-not-allowed", "GPRS services and non-GPRS services not allowed" },
	{ 9, "identity-not-derived", "MS identity cannot be derived by the network" },
	{ 10, "implicitly-detached", "Implicitly detached" },
	{ 14, "gprs-not-allowed-in-plmn", "GPRS services not allowed in this PLMN" },
	{ 16, "msc-not-reachable", "MSC temporarily not reachable" },
	{ 28, "sms-via-gprs", "SMS provided via GPRS in this routing area" },
	{ 40, "no-pdp-context", "No PDP context activated" },
	NAS_PROTOCOL_ERRORS,
	{ 0 },
};

/* 24.301 9.9.3.9 */
const struct nas_word emm_cause_words[] = {
	MOBILITY_CAUSES,
	{ 2, "imsi-unknown", "IMSI unknown in HSS" },
	{ 3, "illegal-ue", "Illegal UE" },
	{ 7, "eps-not-allowed", "EPS services not allowed" },
	{ 8, "eps-and-non-eps-not-allowed", "EPS services and non-EPS services not allowed" },
	{ 9, "identity-not-derived", "UE identity cannot be derived by the network" },
	{ 10, "implicitly-detached", "Implicitly detached" },
	{ 12, "ta-not-allowed", "Tracking Area not allowed" },
	{ 13, "roaming-not-allowed", "Roaming not allowed in this tracking area" },
	{ 14, "eps-not-allowed-in-plmn", "EPS services not allowed in this PLMN" },
	{ 15, "no-suitable-cells", "No Suitable Cells In tracking area" },
	{ 16, "msc-not-reachable", "MSC temporarily not reachable" },
	{ 18, "cs-domain-not-available", "CS domain not available" },
	{ 19, "esm-failure", "ESM failure" },
	{ 23, "capabilities-mismatch", "UE security capabilities mismatch" },
	{ 24, "security-mode-rejected", "Security mode rejected, unspecified" },
	{ 26, "non-eps-authentication-unacceptable", "Non-EPS authentication unacceptable" },
	{ 35, "option-not-authorized", "Requested service option not authorized in this PLMN" },
	{ 39, "cs-temporarily-not-available", "CS service temporarily not available" },
	{ 40, "no-bearer-context", "No EPS bearer context activated" },
	{ 42, "severe-network-failure", "Severe network failure" },
	NAS_PROTOCOL_ERRORS,
	{ 0 },
};

/* 44.018 10.5.2.31 */
const struct nas_word rr_cause_words[] = {
	{ 0, "normal", "Normal event" },
	{ 1, "abnormal", "Abnormal release, unspecified" },
	{ 2, "channel-unacceptable", "Abnormal release, channel unacceptable" },
	{ 3, "timer-expired", "Abnormal release, timer expired" },
	{ 4, "no-activity", "Abnormal release, no activity on the radio path" },
	{ 5, "preemptive", "Preemptive release" },
	{ 9, "channel-mode-unacceptable", "Channel mode unacceptable" },
	{ 10, "frequency-not-implemented", "Frequency not implemented" },
	{ 12, "lower-layer-failure", "Lower layer failure" },
	{ 65, "call-already-cleared", "Call already cleared" },
	{ 101, "no-cell-allocation", "No cell allocation available" },
	PROTOCOL_ERRORS,
	{ 0 },
};

/* 24.008 10.5.6.6 */
const struct nas_word sm_cause_words[] = {
	SESSION_CAUSES,
	{ 25, "llc-or-sndcp-failure", "LLC or SNDCP failure" },
	{ 28, "unknown-pdp-type", "Unknown PDP address or PDP type" },
	{ 35, "nsapi-in-use", "NSAPI already used" },
	{ 43, "unknown-pdp-context", "Unknown PDP context" },
	{ 81, "invalid-ti", "Invalid transaction identifier value" },
	NAS_PROTOCOL_ERRORS,
	{ 0 },
};

/* 24.301 9.9.4.4 */
const struct nas_word esm_cause_words[] = {
	SESSION_CAUSES,
	{ 28, "unknown-pdn-type", "Unknown PDN type" },
	{ 35, "pti-in-use", "PTI already in use" },
	{ 43, "invalid-bearer", "Invalid EPS bearer identity" },
	{ 47, "pti-mismatch", "PTI mismatch" },
	{ 49, "last-pdn", "Last PDN disconnection not allowed" },
	{ 53, "information-not-received", "ESM information not received" },
	{ 54, "no-pdn-connection", "PDN connection does not exist" },
	{ 55, "multiple-pdn-not-allowed", "Multiple PDN connections for a given APN not allowed" },
	{ 81, "invalid-pti", "Invalid PTI value" },
	NAS_PROTOCOL_ERRORS,
	{ 0 },
};
