/* EPS mobility management, 24.301 8.2. */
#include "stack/codec/nas/rows.h"

#define EMM_CAUSE CAUSE("EMM cause", emm_cause_words)
#define KSI(low) NUMBER("ksi", "NAS key set identifier", (low) + 2, low)
#define MAPPED(bit) FLAG("mapped_context", "Mapped security context", bit), SAME
#define OWN_IDENTITY(label) EPS_IDENTITY("identity", label, ANY_EPS_IDENTITY), LV(1, OPEN), KEY
#define GUTI EPS_IDENTITY("guti", "GUTI", A_GUTI), KEY
#define ADDITIONAL_GUTI EPS_IDENTITY("additional_guti", "Additional GUTI", A_GUTI), TLV(0x50, 1, OPEN)
#define GUTI_TYPE WORDS("guti_type", "Old GUTI type", native_or_mapped_words, 1, 1), HALF(0xe)
#define ESM BYTES("esm", "ESM message container"), .coding = CODING_ESM, KEY
#define TAI_LIST LAI("tai", "TAI list"), .coding = CODING_TAI_LIST
#define LAST_TAI LAI("last_tai", "Last visited registered TAI"), .coding = CODING_TAI, TV(0x52, 5)
#define OLD_LAI LAI("lai", "Old location area identification"), TV(0x13, 5)
#define NEW_LAI LAI("lai", "Location area identification"), TV(0x13, 5)
#define T3402 TIMER("t3402", "T3402 value"), KEY
#define T3412 TIMER("t3412", "T3412 value")
#define T3412_EXTENDED TIMER_3("t3412_extended", "T3412 extended value"), TLV(0x5e, 1, OPEN)
#define T3423 TIMER("t3423", "T3423 value"), TV(0x59, 1)
#define T3447 TIMER_3("t3447", "T3447 value"), TLV(0x6c, 1, OPEN)
#define T3448 TIMER("t3448", "T3448 value"), TLV(0x6b, 1, OPEN)
#define BEARER_STATUS BYTES("bearer_status", "EPS bearer context status"), TLV(0x57, 2, OPEN)
#define FEATURES BYTES("features", "EPS network feature support"), TLV(0x64, 1, OPEN)
#define ADDITIONAL_RESULT NUMBER("additional_result", "Additional update result", 2, 1), HALF(0xf)
#define SMS_STATUS NUMBER("sms_status", "SMS services status", 3, 1), HALF(0xe)
#define NON_3GPP_POLICIES NUMBER("non_3gpp_policies", "Non-3GPP NW provided policies", 4, 1), HALF(0xd)
#define NETWORK_POLICY NUMBER("network_policy", "Network policy", 4, 1), HALF(0xc)
#define EXTENDED_EMERGENCY BYTES("extended_emergency_numbers", "Extended emergency number list"), TLV_E(0x7a, 4)
#define EXTENDED_CAUSE NUMBER("extended_cause", "Extended EMM cause", 4, 1), HALF(0xa)
#define ADDITIONAL_SECURITY BYTES("additional_security", "UE additional security capability"), TLV(0x6f, 4, OPEN)
#define UE_STATUS BYTES("ue_status", "UE status"), TLV(0x6d, 1, OPEN)
#define INFORMATION_REQUESTED                                                                                          \
	BYTES("information_requested", "Additional information requested"), SPARE(0xfe), TV(0x17, 1)
#define N1_CAPABILITY BYTES("n1_capability", "N1 UE network capability"), TLV(0x32, 1, OPEN)
#define CAPABILITY_ID BYTES("capability_id", "UE radio capability ID"), TLV(0x66, 1, OPEN)
#define CAPABILITY_ID_AVAILABLE                                                                                        \
	BYTES("capability_id_available", "UE radio capability ID availability"), TLV(0x34, 1, OPEN)
#define WUS_ASSISTANCE BYTES("wus_assistance", "WUS assistance information"), TLV(0x35, 1, OPEN)
#define NB_DRX BYTES("nb_drx", "DRX parameter in NB-S1 mode"), TLV(0x36, 1, OPEN)
#define NONCE_UE BYTES("nonce_ue", "NonceUE"), TV(0x55, 4)

/* EEA0 to EEA2, EIA1 and EIA2, UEA0 and UEA1, UIA1. */
#define PRESET_CAPABILITY "e060c040"
/* The ESM messages of an attach, each with its own presets. */
#define PRESET_CONNECTIVITY_REQUEST "0201d011"
#define PRESET_BEARER_REQUEST "5201c101090908696e7465726e65740501c0000202"
#define PRESET_BEARER_ACCEPT "5200c2"

static const struct nas_word attach_types[] = {
	{ 1, "eps", "EPS attach" },
	{ 2, "combined", "Combined EPS/IMSI attach" },
	{ 6, "emergency", "EPS emergency attach" },
	{ 0 },
};

static const struct nas_word attach_results[] = {
	{ 1, "eps", "EPS only" },
	{ 2, "combined", "Combined EPS/IMSI attach" },
	{ 0 },
};

static const struct nas_word uplink_detach_types[] = {
	{ 1, "eps", "EPS detach" },
	{ 2, "imsi", "IMSI detach" },
	{ 3, "combined", "Combined EPS/IMSI detach" },
	{ 0 },
};

static const struct nas_word downlink_detach_types[] = {
	{ 1, "reattach", "re-attach required" },
	{ 2, "no-reattach", "re-attach not required" },
	{ 3, "imsi", "IMSI detach" },
	{ 0 },
};

static const struct nas_word update_types[] = {
	{ 0, "ta", "TA updating" },
	{ 1, "combined", "Combined TA/LA updating" },
	{ 2, "combined-imsi-attach", "Combined TA/LA updating with IMSI attach" },
	{ 3, "periodic", "Periodic updating" },
	{ 0 },
};

static const struct nas_word update_results[] = {
	{ 0, "ta", "TA updated" },
	{ 1, "combined", "Combined TA/LA updated" },
	{ 4, "ta-isr", "TA updated and ISR activated" },
	{ 5, "combined-isr", "Combined TA/LA updated and ISR activated" },
	{ 0 },
};

static const struct nas_word service_types[] = {
	{ 0, "originating-fallback", "Mobile originating CS fallback" },
	{ 1, "terminating-fallback", "Mobile terminating CS fallback" },
	{ 2, "emergency-fallback", "Mobile originating CS fallback emergency call" },
	{ 8, "packet", "Packet services via S1" },
	{ 0 },
};

static const struct nas_row attach_request[] = {
	{ WORDS("attach_type", "EPS attach type", attach_types, 3, 1), V(1), KEY, .preset = "eps" },
	{ KSI(5), SAME, .preset = "7" },
	{ MAPPED(8) },
	{ OWN_IDENTITY("EPS mobile identity"), .preset = "IMSI" },
	{ UE_CAPABILITY, LV(2, OPEN), .preset = PRESET_CAPABILITY },
	{ ESM, LV_E(3), .preset = PRESET_CONNECTIVITY_REQUEST },
	{ OLD_SIGNATURE },
	{ ADDITIONAL_GUTI },
	{ LAST_TAI },
	{ DRX, TV(0x5c, 2) },
	{ NETWORK_CAPABILITY, TLV(0x31, 2, OPEN) },
	{ OLD_LAI },
	{ TMSI_STATUS },
	{ CLASSMARK_2, TLV(0x11, 3, OPEN) },
	{ CLASSMARK_3 },
	{ CODECS },
	{ ADDITIONAL_UPDATE_TYPE },
	{ VOICE_DOMAIN },
	{ LOW_PRIORITY(0xd) },
	{ GUTI_TYPE },
	{ EXTENDED_TIMERS(0xc) },
	{ NRI_CONTAINER },
	{ T3324 },
	{ T3412_EXTENDED },
	{ EXTENDED_DRX },
	{ ADDITIONAL_SECURITY },
	{ UE_STATUS },
	{ INFORMATION_REQUESTED },
	{ N1_CAPABILITY },
	{ CAPABILITY_ID_AVAILABLE },
	{ WUS_ASSISTANCE },
	{ NB_DRX },
};

static const struct nas_row attach_accept[] = {
	{ WORDS("result", "EPS attach result", attach_results, 3, 1), V(1), KEY, .preset = "eps" },
	{ T3412, V(1), .preset = "off" },
	{ TAI_LIST, LV(6, OPEN), .preset = "TAI-1" },
	{ ESM, LV_E(3), .preset = PRESET_BEARER_REQUEST },
	{ GUTI, TLV(0x50, 1, OPEN) },
	{ NEW_LAI },
	{ MS_IDENTITY },
	{ EMM_CAUSE, TV(0x53, 1) },
	{ T3402, TV(0x17, 1) },
	{ T3423 },
	{ EQUIVALENT_PLMNS },
	{ EMERGENCY_NUMBERS },
	{ FEATURES },
	{ ADDITIONAL_RESULT },
	{ T3412_EXTENDED },
	{ T3324 },
	{ EXTENDED_DRX },
	{ DCN_ID },
	{ SMS_STATUS },
	{ NON_3GPP_POLICIES },
	{ T3448 },
	{ NETWORK_POLICY },
	{ T3447 },
	{ EXTENDED_EMERGENCY },
	{ CAPABILITY_ID },
	{ WUS_ASSISTANCE },
	{ NB_DRX },
};

static const struct nas_row attach_complete[] = {
	{ ESM, LV_E(3), .preset = PRESET_BEARER_ACCEPT },
};

static const struct nas_row attach_reject[] = {
	{ EMM_CAUSE, V(1), .preset = "network-failure" },
	{ ESM, TLV_E(0x78, 3) },
	{ T3346(0x5f) },
	{ T3402, TLV(0x16, 1, OPEN) },
	{ EXTENDED_CAUSE },
};

static const struct nas_row uplink_detach_request[] = {
	{ WORDS("detach_type", "Detach type", uplink_detach_types, 3, 1), V(1), KEY, .preset = "eps" },
	{ FLAG("power_off", "Switch off", 4), SAME, KEY },
	{ KSI(5), SAME, .preset = "7" },
	{ MAPPED(8) },
	{ OWN_IDENTITY("EPS mobile identity"), .preset = "IMSI" },
};

static const struct nas_row downlink_detach_request[] = {
	{ WORDS("detach_type", "Detach type", downlink_detach_types, 3, 1), V(1), KEY, .preset = "no-reattach" },
	{ EMM_CAUSE, TV(0x53, 1) },
};

static const struct nas_row update_request[] = {
	{ WORDS("update_type", "EPS update type", update_types, 3, 1), V(1), KEY },
	{ FLAG("active", "Bearer establishment requested", 4), SAME, KEY },
	{ KSI(5), SAME, .preset = "7" },
	{ MAPPED(8) },
	{ OWN_IDENTITY("Old GUTI"), .preset = "GUTI-1" },
	/* Bit 4 is the TSC. It must be 0 here (24.301 5.5.3.2.2), and so counts as spare. */
	{ NUMBER("native_ksi", "Non-current native NAS key set identifier", 3, 1), HALF(0xb) },
	{ NUMBER("cksn", "GPRS ciphering key sequence number", 3, 1), HALF(0x8) },
	{ OLD_SIGNATURE },
	{ ADDITIONAL_GUTI },
	{ NONCE_UE },
	{ UE_CAPABILITY, TLV(0x58, 2, OPEN) },
	{ LAST_TAI },
	{ DRX, TV(0x5c, 2) },
	{ FLAG("capability_update", "UE radio capability information update needed", 1), HALF(0xa) },
	{ BEARER_STATUS },
	{ NETWORK_CAPABILITY, TLV(0x31, 2, OPEN) },
	{ OLD_LAI },
	{ TMSI_STATUS },
	{ CLASSMARK_2, TLV(0x11, 3, OPEN) },
	{ CLASSMARK_3 },
	{ CODECS },
	{ ADDITIONAL_UPDATE_TYPE },
	{ VOICE_DOMAIN },
	{ GUTI_TYPE },
	{ LOW_PRIORITY(0xd) },
	{ EXTENDED_TIMERS(0xc) },
	{ NRI_CONTAINER },
	{ T3324 },
	{ T3412_EXTENDED },
	{ EXTENDED_DRX },
	{ ADDITIONAL_SECURITY },
	{ UE_STATUS },
	{ INFORMATION_REQUESTED },
	{ N1_CAPABILITY },
	{ CAPABILITY_ID_AVAILABLE },
	{ WUS_ASSISTANCE },
	{ NB_DRX },
};

static const struct nas_row update_accept[] = {
	{ WORDS("result", "EPS update result", update_results, 3, 1), V(1), KEY },
	{ T3412, TV(0x5a, 1) },
	{ GUTI, TLV(0x50, 1, OPEN) },
	{ TAI_LIST, TLV(0x54, 6, OPEN) },
	{ BEARER_STATUS },
	{ NEW_LAI },
	{ MS_IDENTITY },
	{ EMM_CAUSE, TV(0x53, 1) },
	{ T3402, TV(0x17, 1) },
	{ T3423 },
	{ EQUIVALENT_PLMNS },
	{ EMERGENCY_NUMBERS },
	{ FEATURES },
	{ ADDITIONAL_RESULT },
	{ T3412_EXTENDED },
	{ T3324 },
	{ EXTENDED_DRX },
	{ BYTES("compression_status", "Header compression configuration status"), TLV(0x68, 2, OPEN) },
	{ DCN_ID },
	{ SMS_STATUS },
	{ NON_3GPP_POLICIES },
	{ T3448 },
	{ NETWORK_POLICY },
	{ T3447 },
	{ EXTENDED_EMERGENCY },
	{ CAPABILITY_ID },
	{ WUS_ASSISTANCE },
	{ NB_DRX },
};

static const struct nas_row update_reject[] = {
	{ EMM_CAUSE, V(1), .preset = "network-failure" },
	{ T3346(0x5f) },
	{ EXTENDED_CAUSE },
};

static const struct nas_row service_request[] = {
	{ KSI(6), V(1) },
	{ NUMBER("sequence", "Sequence number (short)", 5, 1), SAME },
	{ BYTES("mac", "Message authentication code (short)"), V(2), .preset = "0000" },
};

static const struct nas_row extended_service_request[] = {
	{ WORDS("service_type", "Service type", service_types, 4, 1), V(1), KEY },
	{ KSI(5), SAME },
	{ MAPPED(8) },
	{ IDENTITY("identity", "M-TMSI", A_TMSI), LV(1, OPEN), KEY, .preset = "tmsi:c2000001" },
	{ WIDE_FLAG("fallback_accepted", "CS fallback accepted", 1), HALF(0xb) },
	{ BEARER_STATUS },
	{ LOW_PRIORITY(0xd) },
};

static const struct nas_row service_accept[] = {
	{ BEARER_STATUS },
	{ T3448 },
};

static const struct nas_row service_reject[] = {
	{ EMM_CAUSE, V(1), .preset = "network-failure" },
	{ TIMER("t3442", "T3442 value"), TV(0x5b, 1) },
	{ T3346(0x5f) },
	{ T3448 },
};

static const struct nas_row reallocation_command[] = {
	{ GUTI, LV(1, OPEN), .preset = "GUTI-1" },
	{ TAI_LIST, TLV(0x54, 6, OPEN) },
	{ DCN_ID },
	{ CAPABILITY_ID },
};

static const struct nas_row authentication_request[] = {
	{ KSI(1), V(1) },
	{ MAPPED(4) },
	{ RAND, V(16), .preset = PRESET_RAND },
	/* What the test USIM accepts with that RAND, as its first sequence number. */
	{ AUTN, LV(16, 16), .preset = "bd9232ae9a09800023543ebd92122e9a" },
};

static const struct nas_row authentication_response[] = {
	{ RES, LV(4, 16), .preset = "0000000000000000" },
};

static const struct nas_row authentication_failure[] = {
	{ EMM_CAUSE, V(1), .preset = "mac-failure" },
	{ AUTS(0x30) },
};

static const struct nas_row identity_request[] = {
	{ IDENTITY_TYPE },
};

static const struct nas_row identity_response[] = {
	{ MOBILE_IDENTITY },
};

static const struct nas_row security_mode_command[] = {
	{ NUMBER("ciphering", "Type of ciphering algorithm (EEA)", 7, 5), V(1), KEY },
	{ NUMBER("integrity", "Type of integrity protection algorithm (EIA)", 3, 1), SAME, KEY, .preset = "2" },
	{ KSI(1), V(1) },
	{ MAPPED(4) },
	{ BYTES("replayed_capability", "Replayed UE security capabilities"), LV(2, OPEN), .preset = PRESET_CAPABILITY },
	{ WIDE_FLAG("imeisv_request", "IMEISV requested", 1), HALF(0xc), KEY },
	{ NONCE_UE },
	{ BYTES("nonce_mme", "NonceMME"), TV(0x56, 4) },
	{ BYTES("hash", "HashMME"), TLV(0x4f, 8, 8) },
	{ ADDITIONAL_SECURITY },
};

static const struct nas_row security_mode_complete[] = {
	{ IMEISV(0x23) },
	{ BYTES("replayed_message", "Replayed NAS message container"), TLV_E(0x79, 0) },
	{ CAPABILITY_ID },
};

static const struct nas_row security_mode_reject[] = {
	{ EMM_CAUSE, V(1), .preset = "security-mode-rejected" },
};

static const struct nas_row status[] = {
	{ EMM_CAUSE, V(1), .preset = "protocol-error" },
};

static const struct nas_row information[] = {
	{ FULL_NAME }, { SHORT_NAME }, { TIME_ZONE }, { UNIVERSAL_TIME }, { DAYLIGHT_SAVING },
};

static const struct nas_row transport[] = {
	/* An SMS CP-ACK. */
	{ BYTES("container", "NAS message container"), LV(2, OPEN), .preset = "0904" },
};

#define UP(name, label)                                                                                                \
	{                                                                                                              \
		name, label, NAS_EMM, UPLINK                                                                           \
	}
#define DOWN(name, label)                                                                                              \
	{                                                                                                              \
		name, label, NAS_EMM, DOWNLINK                                                                         \
	}

const struct nas_table emm_tables[] = {
	{ UP("ATTACH_REQUEST", "ATTACH REQUEST"), 0x41, ROWS(attach_request) },
	{ DOWN("ATTACH_ACCEPT", "ATTACH ACCEPT"), 0x42, ROWS(attach_accept) },
	{ UP("ATTACH_COMPLETE", "ATTACH COMPLETE"), 0x43, ROWS(attach_complete) },
	{ DOWN("ATTACH_REJECT", "ATTACH REJECT"), 0x44, ROWS(attach_reject) },
	{ UP("DETACH_REQUEST", "DETACH REQUEST"), 0x45, ROWS(uplink_detach_request) },
	{ DOWN("DETACH_ACCEPT", "DETACH ACCEPT"), 0x46, NO_ROWS },
	{ DOWN("DETACH_REQUEST", "DETACH REQUEST"), 0x45, ROWS(downlink_detach_request) },
	{ UP("DETACH_ACCEPT", "DETACH ACCEPT"), 0x46, NO_ROWS },
	{ UP("TRACKING_AREA_UPDATE_REQUEST", "TRACKING AREA UPDATE REQUEST"), 0x48, ROWS(update_request) },
	{ DOWN("TRACKING_AREA_UPDATE_ACCEPT", "TRACKING AREA UPDATE ACCEPT"), 0x49, ROWS(update_accept) },
	{ UP("TRACKING_AREA_UPDATE_COMPLETE", "TRACKING AREA UPDATE COMPLETE"), 0x4a, NO_ROWS },
	{ DOWN("TRACKING_AREA_UPDATE_REJECT", "TRACKING AREA UPDATE REJECT"), 0x4b, ROWS(update_reject) },
	{ UP("SERVICE_REQUEST", "SERVICE REQUEST"), TYPE_SERVICE_REQUEST, ROWS(service_request) },
	{ UP("EXTENDED_SERVICE_REQUEST", "EXTENDED SERVICE REQUEST"), 0x4c, ROWS(extended_service_request) },
	{ DOWN("SERVICE_ACCEPT", "SERVICE ACCEPT"), 0x4f, ROWS(service_accept) },
	{ DOWN("SERVICE_REJECT", "SERVICE REJECT"), 0x4e, ROWS(service_reject) },
	{ DOWN("GUTI_REALLOCATION_COMMAND", "GUTI REALLOCATION COMMAND"), 0x50, ROWS(reallocation_command) },
	{ UP("GUTI_REALLOCATION_COMPLETE", "GUTI REALLOCATION COMPLETE"), 0x51, NO_ROWS },
	{ DOWN("AUTHENTICATION_REQUEST", "AUTHENTICATION REQUEST"), 0x52, ROWS(authentication_request) },
	{ UP("AUTHENTICATION_RESPONSE", "AUTHENTICATION RESPONSE"), 0x53, ROWS(authentication_response) },
	{ UP("AUTHENTICATION_FAILURE", "AUTHENTICATION FAILURE"), 0x5c, ROWS(authentication_failure) },
	{ DOWN("AUTHENTICATION_REJECT", "AUTHENTICATION REJECT"), 0x54, NO_ROWS },
	{ DOWN("IDENTITY_REQUEST", "IDENTITY REQUEST"), 0x55, ROWS(identity_request) },
	{ UP("IDENTITY_RESPONSE", "IDENTITY RESPONSE"), 0x56, ROWS(identity_response) },
	{ DOWN("SECURITY_MODE_COMMAND", "SECURITY MODE COMMAND"), 0x5d, ROWS(security_mode_command) },
	{ UP("SECURITY_MODE_COMPLETE", "SECURITY MODE COMPLETE"), 0x5e, ROWS(security_mode_complete) },
	{ UP("SECURITY_MODE_REJECT", "SECURITY MODE REJECT"), 0x5f, ROWS(security_mode_reject) },
	{ UP("EMM_STATUS", "EMM STATUS"), 0x60, ROWS(status) },
	{ DOWN("EMM_STATUS", "EMM STATUS"), 0x60, ROWS(status) },
	{ DOWN("EMM_INFORMATION", "EMM INFORMATION"), 0x61, ROWS(information) },
	{ DOWN("DOWNLINK_NAS_TRANSPORT", "DOWNLINK NAS TRANSPORT"), 0x62, ROWS(transport) },
	{ UP("UPLINK_NAS_TRANSPORT", "UPLINK NAS TRANSPORT"), 0x63, ROWS(transport) },
	{ .def.name = NULL },
};
