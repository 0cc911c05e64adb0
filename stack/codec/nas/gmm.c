/* GPRS mobility management, 24.008 9.4. */
#include "stack/codec/nas/rows.h"

#define GMM_CAUSE CAUSE("GMM cause", gmm_cause_words)
#define FORCE_TO_STANDBY(low) WIDE_FLAG("force_to_standby", "Force to standby", low)
#define FOLLOW_ON_REQUEST FLAG("follow_on", "Follow-on request pending", 4), SAME
/* The preset leaves the bit at zero, as it was before it had a meaning. */
#define FOLLOW_ON_PROCEED(bit)                                                                                         \
	FLAG("follow_on", "Follow-on proceed", bit), SAME, .coding = CODING_INVERTED, .preset = "yes"
#define GPRS_CKSN(low) NUMBER("cksn", "GPRS ciphering key sequence number", (low) + 2, low)
#define OLD_RAI RAI("rai", "Old routing area identification"), V(6), .preset = "RAI-1"
#define NEW_RAI RAI("rai", "Routing area identification"), V(6), KEY, .preset = "RAI-1"
#define PTMSI IDENTITY("ptmsi", "P-TMSI", A_TMSI), TLV(0x18, 1, OPEN), KEY
#define ALLOCATED_PTMSI IDENTITY("ptmsi", "Allocated P-TMSI", A_TMSI), KEY
#define PTMSI_TYPE WORDS("ptmsi_type", "P-TMSI type", native_or_mapped_words, 1, 1), HALF(0xe)
#define ADDITIONAL_IDENTITY IDENTITY("additional_identity", "Additional mobile identity", A_TMSI), TLV(0x1a, 1, OPEN)
#define ADDITIONAL_RAI RAI("additional_rai", "Additional old routing area identification"), TLV(0x1b, 6, OPEN)
#define OLD_LAI LAI("lai", "Old location area identification"), TLV(0x14, 5, OPEN)
#define PERIODIC_TIMER TIMER("periodic_timer", "Periodic RA update timer"), V(1), .preset = "off"
#define REQUESTED_READY TIMER("ready_timer", "Requested READY timer value"), TV(0x17, 1)
#define NEGOTIATED_READY TIMER("ready_timer", "Negotiated READY timer value"), TV(0x17, 1)
#define T3302 TIMER("t3302", "T3302 value"), TLV(0x2a, 1, OPEN)
#define T3312_EXTENDED TIMER_3("t3312_extended", "T3312 extended value"), TLV(0x39, 1, OPEN)
#define T3319 TIMER("t3319", "T3319 value"), TLV(0x37, 1, OPEN)
#define T3323 TIMER("t3323", "T3323 value"), TLV(0x38, 1, OPEN)
#define LCS_CAPABILITY BYTES("lcs_capability", "PS LCS capability"), TLV(0x33, 1, OPEN)
#define PDP_STATUS BYTES("pdp_status", "PDP context status"), TLV(0x32, 2, OPEN)
#define MBMS_STATUS BYTES("mbms_status", "MBMS context status"), TLV(0x35, 0, OPEN)
#define NPDU_NUMBERS BYTES("npdu_numbers", "List of receive N-PDU numbers"), TLV(0x26, 2, OPEN)
#define CELL_NOTIFICATION FLAG("cell_notification", "Cell notification", 1), T(0x8c)
#define FEATURES NUMBER("features", "Network feature support", 4, 1), HALF(0xb)
#define ADDITIONAL_FEATURES BYTES("additional_features", "Additional network feature support"), TLV(0x66, 1, OPEN)
#define REQUESTED_INFORMATION NUMBER("requested_information", "Requested MS information", 4, 1), HALF(0xa)
#define UP_INTEGRITY FLAG("up_integrity", "User plane integrity indicator", 1), HALF(0xc)
#define REPLAYED_NETWORK BYTES("network_capability", "Replayed MS network capability"), TLV(0x31, 1, OPEN)
#define REPLAYED_RADIO BYTES("radio_capability", "Replayed MS radio access capability"), TLV(0x33, 5, OPEN)
#define HANDOVER_INFORMATION BYTES("handover_information", "Inter RAT handover information"), TLV(0x27, 1, OPEN)
#define EUTRAN_INFORMATION BYTES("eutran_information", "E-UTRAN inter RAT handover information"), TLV(0x2b, 1, OPEN)
#define REFERENCE(low) NUMBER("reference", "A&C reference number", (low) + 3, low)
#define MAC BYTES("mac", "Message authentication code"), TLV(0x43, 4, 4)
/* E-GSM 900 and DCS 1800, GPRS multislot class 10, R99 or later, UMTS FDD. */
#define RADIO_CAPABILITY                                                                                               \
	BYTES("radio_capability", "MS radio access capability"), LV(5, OPEN), .preset = "14d3432a80604c9960c000"

static const struct nas_word attach_types[] = {
	{ 1, "gprs", "GPRS attach" },
	{ 2, "while-imsi-attached", "GPRS attach while IMSI attached" },
	{ 3, "combined", "Combined GPRS/IMSI attach" },
	{ 4, "emergency", "Emergency attach" },
	{ 0 },
};

static const struct nas_word attach_results[] = {
	{ 1, "gprs", "GPRS only attached" },
	{ 3, "combined", "Combined GPRS/IMSI attached" },
	{ 0 },
};

static const struct nas_word uplink_detach_types[] = {
	{ 1, "gprs", "GPRS detach" },
	{ 2, "imsi", "IMSI detach" },
	{ 3, "combined", "Combined GPRS/IMSI detach" },
	{ 0 },
};

static const struct nas_word downlink_detach_types[] = {
	{ 1, "reattach", "re-attach required" },
	{ 2, "no-reattach", "re-attach not required" },
	{ 3, "imsi", "IMSI detach (after VLR failure)" },
	{ 0 },
};

static const struct nas_word update_types[] = {
	{ 0, "ra", "RA updating" },
	{ 1, "combined", "Combined RA/LA updating" },
	{ 2, "combined-imsi-attach", "Combined RA/LA updating with IMSI attach" },
	{ 3, "periodic", "Periodic updating" },
	{ 0 },
};

static const struct nas_word update_results[] = {
	{ 0, "ra", "RA updated" },
	{ 1, "combined", "Combined RA/LA updated" },
	{ 4, "ra-isr", "RA updated and ISR activated" },
	{ 5, "combined-isr", "Combined RA/LA updated and ISR activated" },
	{ 0 },
};

static const struct nas_word service_types[] = {
	{ 0, "signalling", "Signalling" },
	{ 1, "data", "Data" },
	{ 2, "paging-response", "Paging Response" },
	{ 3, "mbms-multicast", "MBMS Multicast Service Reception" },
	{ 4, "mbms-broadcast", "MBMS Broadcast Service Reception" },
	{ 0 },
};

static const struct nas_row attach_request[] = {
	{ NETWORK_CAPABILITY, LV(1, OPEN), .preset = "e5e034" },
	{ WORDS("attach_type", "Attach type", attach_types, 3, 1), V(1), KEY, .preset = "gprs" },
	{ FOLLOW_ON_REQUEST },
	{ GPRS_CKSN(5), SAME, .preset = "7" },
	{ DRX, V(2), .preset = "0a00" },
	{ MOBILE_IDENTITY },
	{ OLD_RAI },
	{ RADIO_CAPABILITY },
	{ OLD_SIGNATURE },
	{ REQUESTED_READY },
	{ TMSI_STATUS },
	{ LCS_CAPABILITY },
	{ CLASSMARK_2, TLV(0x11, 3, OPEN) },
	{ CLASSMARK_3 },
	{ CODECS },
	{ UE_CAPABILITY, TLV(0x58, 2, OPEN) },
	{ ADDITIONAL_IDENTITY },
	{ ADDITIONAL_RAI },
	{ VOICE_DOMAIN },
	{ LOW_PRIORITY(0xd) },
	{ PTMSI_TYPE },
	{ EXTENDED_TIMERS(0xc) },
	{ OLD_LAI },
	{ ADDITIONAL_UPDATE_TYPE },
	{ NRI_CONTAINER },
	{ T3324 },
	{ T3312_EXTENDED },
	{ EXTENDED_DRX },
};

static const struct nas_row attach_accept[] = {
	{ WORDS("result", "Attach result", attach_results, 3, 1), V(1), KEY, .preset = "gprs" },
	{ FOLLOW_ON_PROCEED(4) },
	{ FORCE_TO_STANDBY(5), SAME },
	{ PERIODIC_TIMER },
	{ NUMBER("radio_priority", "Radio priority for SMS", 3, 1), V(1), .preset = "4" },
	{ NUMBER("tom8_priority", "Radio priority for TOM8", 7, 5), SAME, .preset = "4" },
	{ NEW_RAI },
	{ SIGNATURE, TV(0x19, 3) },
	{ NEGOTIATED_READY },
	{ ALLOCATED_PTMSI, TLV(0x18, 1, OPEN) },
	{ MS_IDENTITY },
	{ GMM_CAUSE, TV(0x25, 1) },
	{ T3302 },
	{ CELL_NOTIFICATION },
	{ EQUIVALENT_PLMNS },
	{ FEATURES },
	{ EMERGENCY_NUMBERS },
	{ REQUESTED_INFORMATION },
	{ T3319 },
	{ T3323 },
	{ T3312_EXTENDED },
	{ ADDITIONAL_FEATURES },
	{ T3324 },
	{ EXTENDED_DRX },
	{ UP_INTEGRITY },
	{ REPLAYED_NETWORK },
	{ REPLAYED_RADIO },
	{ DCN_ID },
};

static const struct nas_row attach_complete[] = {
	{ HANDOVER_INFORMATION },
	{ EUTRAN_INFORMATION },
};

static const struct nas_row attach_reject[] = {
	{ GMM_CAUSE, V(1), .preset = "network-failure" },
	{ T3302 },
	{ T3346(0x3a) },
};

static const struct nas_row uplink_detach_request[] = {
	{ WORDS("detach_type", "Detach type", uplink_detach_types, 3, 1), V(1), KEY, .preset = "gprs" },
	{ FLAG("power_off", "Power switched off", 4), SAME, KEY },
	{ PTMSI },
	{ SIGNATURE, TLV(0x19, 3, 3) },
};

static const struct nas_row downlink_detach_request[] = {
	{ WORDS("detach_type", "Detach type", downlink_detach_types, 3, 1), V(1), KEY, .preset = "no-reattach" },
	{ FORCE_TO_STANDBY(5), SAME },
	{ GMM_CAUSE, TV(0x25, 1) },
};

static const struct nas_row downlink_detach_accept[] = {
	{ FORCE_TO_STANDBY(1), V(1) },
};

static const struct nas_row update_request[] = {
	{ WORDS("update_type", "Update type", update_types, 3, 1), V(1), KEY },
	{ FOLLOW_ON_REQUEST },
	{ GPRS_CKSN(5), SAME, .preset = "7" },
	{ OLD_RAI, KEY },
	{ RADIO_CAPABILITY },
	{ OLD_SIGNATURE },
	{ REQUESTED_READY },
	{ DRX, TV(0x27, 2) },
	{ TMSI_STATUS },
	{ PTMSI },
	{ NETWORK_CAPABILITY, TLV(0x31, 1, OPEN) },
	{ PDP_STATUS },
	{ LCS_CAPABILITY },
	{ MBMS_STATUS },
	{ UE_CAPABILITY, TLV(0x58, 2, OPEN) },
	{ ADDITIONAL_IDENTITY },
	{ ADDITIONAL_RAI },
	{ CLASSMARK_2, TLV(0x11, 3, OPEN) },
	{ CLASSMARK_3 },
	{ CODECS },
	{ VOICE_DOMAIN },
	{ PTMSI_TYPE },
	{ LOW_PRIORITY(0xd) },
	{ EXTENDED_TIMERS(0xc) },
	{ OLD_LAI },
	{ ADDITIONAL_UPDATE_TYPE },
	{ NRI_CONTAINER },
	{ T3324 },
	{ T3312_EXTENDED },
	{ EXTENDED_DRX },
};

static const struct nas_row update_accept[] = {
	{ FORCE_TO_STANDBY(1), V(1) },
	{ WORDS("result", "Update result", update_results, 7, 5), SAME, KEY },
	{ FOLLOW_ON_PROCEED(8) },
	{ PERIODIC_TIMER },
	{ NEW_RAI },
	{ SIGNATURE, TV(0x19, 3) },
	{ ALLOCATED_PTMSI, TLV(0x18, 1, OPEN) },
	{ MS_IDENTITY },
	{ NPDU_NUMBERS },
	{ NEGOTIATED_READY },
	{ GMM_CAUSE, TV(0x25, 1) },
	{ T3302 },
	{ CELL_NOTIFICATION },
	{ EQUIVALENT_PLMNS },
	{ PDP_STATUS },
	{ FEATURES },
	{ EMERGENCY_NUMBERS },
	{ MBMS_STATUS },
	{ REQUESTED_INFORMATION },
	{ T3319 },
	{ T3323 },
	{ T3312_EXTENDED },
	{ ADDITIONAL_FEATURES },
	{ T3324 },
	{ EXTENDED_DRX },
	{ UP_INTEGRITY },
	{ REPLAYED_NETWORK },
	{ REPLAYED_RADIO },
	{ DCN_ID },
};

static const struct nas_row update_complete[] = {
	{ NPDU_NUMBERS },
	{ HANDOVER_INFORMATION },
	{ EUTRAN_INFORMATION },
};

static const struct nas_row update_reject[] = {
	{ GMM_CAUSE, V(1), .preset = "network-failure" },
	{ FORCE_TO_STANDBY(1), V(1) },
	{ T3302 },
	{ T3346(0x3a) },
};

static const struct nas_row service_request[] = {
	{ GPRS_CKSN(1), V(1), .preset = "7" },
	{ WORDS("service_type", "Service type", service_types, 7, 5), SAME, KEY },
	{ IDENTITY("identity", "P-TMSI", ANY_IDENTITY), LV(1, OPEN), KEY, .preset = "P-TMSI-1" },
	{ PDP_STATUS },
	{ MBMS_STATUS },
	{ BYTES("uplink_data_status", "Uplink data status"), SPARE(0x1f), TLV(0x36, 2, OPEN) },
	{ LOW_PRIORITY(0xd) },
};

static const struct nas_row service_accept[] = {
	{ PDP_STATUS },
	{ MBMS_STATUS },
};

static const struct nas_row service_reject[] = {
	{ GMM_CAUSE, V(1), .preset = "network-failure" },
	{ T3346(0x3a) },
};

static const struct nas_row reallocation_command[] = {
	{ ALLOCATED_PTMSI, LV(1, OPEN), .preset = "P-TMSI-1" },
	{ NEW_RAI },
	{ FORCE_TO_STANDBY(1), V(1) },
	{ SIGNATURE, TV(0x19, 3) },
	{ DCN_ID },
};

static const struct nas_row authentication_request[] = {
	{ NUMBER("algorithm", "Ciphering algorithm (GEA)", 3, 1), V(1) },
	{ WIDE_FLAG("imeisv_request", "IMEISV requested", 5), SAME, KEY },
	{ FORCE_TO_STANDBY(1), V(1) },
	{ REFERENCE(5), SAME },
	{ RAND, TV(0x21, 16) },
	{ GPRS_CKSN(1), HALF(0x8) },
	{ AUTN, TLV(0x28, 16, 16) },
	{ REPLAYED_NETWORK },
	{ MAC },
	{ REPLAYED_RADIO },
};

static const struct nas_row authentication_response[] = {
	{ REFERENCE(1), V(1) }, { RES, TV(0x22, 4) }, { IMEISV(0x23) }, { RES_EXTENSION(0x29) }, { MAC },
};

static const struct nas_row authentication_failure[] = {
	{ GMM_CAUSE, V(1), .preset = "mac-failure" },
	{ AUTS(0x30) },
};

static const struct nas_row identity_request[] = {
	{ IDENTITY_TYPE },
	{ FORCE_TO_STANDBY(5), SAME },
};

static const struct nas_row identity_response[] = {
	{ MOBILE_IDENTITY },
};

static const struct nas_row status[] = {
	{ GMM_CAUSE, V(1), .preset = "protocol-error" },
};

static const struct nas_row information[] = {
	{ FULL_NAME }, { SHORT_NAME }, { TIME_ZONE }, { UNIVERSAL_TIME }, { LSA_IDENTITY }, { DAYLIGHT_SAVING },
};

#define UP(name, label)                                                                                                \
	{                                                                                                              \
		name, label, NAS_GMM, UPLINK                                                                           \
	}
#define DOWN(name, label)                                                                                              \
	{                                                                                                              \
		name, label, NAS_GMM, DOWNLINK                                                                         \
	}

const struct nas_table gmm_tables[] = {
	{ UP("ATTACH_REQUEST", "ATTACH REQUEST"), 0x01, ROWS(attach_request) },
	{ DOWN("ATTACH_ACCEPT", "ATTACH ACCEPT"), 0x02, ROWS(attach_accept) },
	{ UP("ATTACH_COMPLETE", "ATTACH COMPLETE"), 0x03, ROWS(attach_complete) },
	{ DOWN("ATTACH_REJECT", "ATTACH REJECT"), 0x04, ROWS(attach_reject) },
	{ UP("DETACH_REQUEST", "DETACH REQUEST"), 0x05, ROWS(uplink_detach_request) },
	{ DOWN("DETACH_ACCEPT", "DETACH ACCEPT"), 0x06, ROWS(downlink_detach_accept) },
	{ DOWN("DETACH_REQUEST", "DETACH REQUEST"), 0x05, ROWS(downlink_detach_request) },
	{ UP("DETACH_ACCEPT", "DETACH ACCEPT"), 0x06, NO_ROWS },
	{ UP("ROUTING_AREA_UPDATE_REQUEST", "ROUTING AREA UPDATE REQUEST"), 0x08, ROWS(update_request) },
	{ DOWN("ROUTING_AREA_UPDATE_ACCEPT", "ROUTING AREA UPDATE ACCEPT"), 0x09, ROWS(update_accept) },
	{ UP("ROUTING_AREA_UPDATE_COMPLETE", "ROUTING AREA UPDATE COMPLETE"), 0x0a, ROWS(update_complete) },
	{ DOWN("ROUTING_AREA_UPDATE_REJECT", "ROUTING AREA UPDATE REJECT"), 0x0b, ROWS(update_reject) },
	{ UP("SERVICE_REQUEST", "SERVICE REQUEST"), 0x0c, ROWS(service_request) },
	{ DOWN("SERVICE_ACCEPT", "SERVICE ACCEPT"), 0x0d, ROWS(service_accept) },
	{ DOWN("SERVICE_REJECT", "SERVICE REJECT"), 0x0e, ROWS(service_reject) },
	{ DOWN("PTMSI_REALLOCATION_COMMAND", "P-TMSI REALLOCATION COMMAND"), 0x10, ROWS(reallocation_command) },
	{ UP("PTMSI_REALLOCATION_COMPLETE", "P-TMSI REALLOCATION COMPLETE"), 0x11, NO_ROWS },
	{ DOWN("AUTHENTICATION_AND_CIPHERING_REQUEST", "AUTHENTICATION AND CIPHERING REQUEST"), 0x12,
	  ROWS(authentication_request) },
	{ UP("AUTHENTICATION_AND_CIPHERING_RESPONSE", "AUTHENTICATION AND CIPHERING RESPONSE"), 0x13,
	  ROWS(authentication_response) },
	{ UP("AUTHENTICATION_AND_CIPHERING_FAILURE", "AUTHENTICATION AND CIPHERING FAILURE"), 0x1c,
	  ROWS(authentication_failure) },
	{ DOWN("AUTHENTICATION_AND_CIPHERING_REJECT", "AUTHENTICATION AND CIPHERING REJECT"), 0x14, NO_ROWS },
	{ DOWN("IDENTITY_REQUEST", "IDENTITY REQUEST"), 0x15, ROWS(identity_request) },
	{ UP("IDENTITY_RESPONSE", "IDENTITY RESPONSE"), 0x16, ROWS(identity_response) },
	{ UP("GMM_STATUS", "GMM STATUS"), 0x20, ROWS(status) },
	{ DOWN("GMM_STATUS", "GMM STATUS"), 0x20, ROWS(status) },
	{ DOWN("GMM_INFORMATION", "GMM INFORMATION"), 0x21, ROWS(information) },
	{ .def.name = NULL },
};
