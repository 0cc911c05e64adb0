/* Mobility management, 24.008 9.2. */
#include "stack/codec/nas/rows.h"

#define SEQUENCE NUMBER("sequence", "Send sequence number", 8, 7), HEADER(1)
#define REJECT_CAUSE CAUSE("Reject cause", mm_cause_words), V(1)
#define LOCATION_AREA LAI("lai", "Location area identification")
#define CLASSMARK_1 BYTES("classmark1", "Mobile station classmark 1"), SPARE(0x80), V(1), .preset = PRESET_CLASSMARK_1

static const struct nas_word update_types[] = {
	{ 0, "normal", "Normal location updating" },
	{ 1, "periodic", "Periodic updating" },
	{ 2, "imsi-attach", "IMSI attach" },
	{ 0 },
};

static const struct nas_word service_types[] = {
	{ 1, "call", "Mobile originating call establishment" },
	{ 2, "emergency", "Emergency call establishment" },
	{ 4, "sms", "Short message service" },
	{ 8, "supplementary", "Supplementary service activation" },
	{ 9, "group-call", "Voice group call establishment" },
	{ 10, "broadcast-call", "Voice broadcast call establishment" },
	{ 11, "location", "Location services" },
	{ 0 },
};

static const struct nas_row sequence_only[] = {
	{ SEQUENCE },
};

static const struct nas_row cause_only[] = {
	{ REJECT_CAUSE, .preset = "protocol-error" },
};

static const struct nas_row uplink_status[] = {
	{ SEQUENCE },
	{ REJECT_CAUSE, .preset = "protocol-error" },
};

static const struct nas_row reject[] = {
	{ REJECT_CAUSE, .preset = "network-failure" },
	{ TIMER("t3246", "T3246 value"), TLV(0x36, 1, OPEN) },
};

static const struct nas_row imsi_detach_indication[] = {
	{ SEQUENCE },
	{ CLASSMARK_1 },
	{ MOBILE_IDENTITY },
};

static const struct nas_row location_updating_request[] = {
	{ SEQUENCE },
	{ WORDS("update_type", "Location updating type", update_types, 2, 1), V(1), KEY },
	{ FLAG("follow_on", "Follow-on request pending", 4), SAME },
	{ CKSN(5), SAME, .preset = "7" },
	{ LOCATION_AREA, V(5), .preset = "RAI-1" },
	{ CLASSMARK_1 },
	{ MOBILE_IDENTITY },
	{ CLASSMARK_2, TLV(0x33, 3, OPEN) },
	{ UPDATE_PARAMETERS },
	{ LOW_PRIORITY(0xd) },
	{ EXTENDED_TIMERS(0xe) },
};

static const struct nas_row location_updating_accept[] = {
	{ LOCATION_AREA, V(5), KEY, .preset = "RAI-1" },
	{ IDENTITY("identity", "Mobile identity", A_SUBSCRIBER), TLV(0x17, 1, OPEN), KEY },
	{ FLAG("follow_on", "Follow on proceed", 1), T(0xa1) },
	{ FLAG("cts_permission", "CTS permission", 1), T(0xa2) },
	{ EQUIVALENT_PLMNS },
	{ EMERGENCY_NUMBERS },
	{ TIMER_3("t3212", "Per MS T3212"), TLV(0x35, 1, OPEN) },
};

static const struct nas_row authentication_request[] = {
	{ CKSN(1), V(1) },
	{ RAND, V(16), .preset = PRESET_RAND },
	{ AUTN, TLV(0x20, 16, 16) },
};

static const struct nas_row authentication_response[] = {
	{ SEQUENCE },
	{ RES, V(4), .preset = "00000000" },
	{ RES_EXTENSION(0x21) },
};

static const struct nas_row authentication_failure[] = {
	{ SEQUENCE },
	{ REJECT_CAUSE, .preset = "mac-failure" },
	{ AUTS(0x22) },
};

static const struct nas_row identity_request[] = {
	{ IDENTITY_TYPE },
};

static const struct nas_row identity_response[] = {
	{ SEQUENCE },
	{ MOBILE_IDENTITY },
	{ WORDS("ptmsi_type", "P-TMSI type", native_or_mapped_words, 1, 1), HALF(0xe) },
	{ RAI("rai", "Routing area identification"), TLV(0x1b, 6, OPEN) },
	{ SIGNATURE, TLV(0x19, 3, 3) },
};

static const struct nas_row tmsi_reallocation_command[] = {
	{ LOCATION_AREA, V(5), .preset = "RAI-1" },
	{ IDENTITY("identity", "Mobile identity", A_SUBSCRIBER), LV(1, OPEN), KEY, .preset = "TMSI-1" },
};

static const struct nas_row cm_service_request[] = {
	{ SEQUENCE },
	{ WORDS("service_type", "CM service type", service_types, 4, 1), V(1), KEY, .preset = "call" },
	{ CKSN(5), SAME, .preset = "7" },
	{ CLASSMARK_2, LV(3, OPEN), .preset = PRESET_CLASSMARK_2 },
	{ MOBILE_IDENTITY },
	{ NUMBER("priority", "Priority", 3, 1), HALF(0x8) },
	{ UPDATE_PARAMETERS },
	{ LOW_PRIORITY(0xd) },
};

static const struct nas_row cm_reestablishment_request[] = {
	{ SEQUENCE },
	{ CKSN(1), V(1), .preset = "7" },
	{ CLASSMARK_2, LV(3, OPEN), .preset = PRESET_CLASSMARK_2 },
	{ MOBILE_IDENTITY },
	{ LOCATION_AREA, TV(0x13, 5) },
	{ LOW_PRIORITY(0xd) },
};

static const struct nas_row information[] = {
	{ FULL_NAME }, { SHORT_NAME }, { TIME_ZONE }, { UNIVERSAL_TIME }, { LSA_IDENTITY }, { DAYLIGHT_SAVING },
};

#define UP(name, label)                                                                                                \
	{                                                                                                              \
		name, label, NAS_MM, UPLINK                                                                            \
	}
#define DOWN(name, label)                                                                                              \
	{                                                                                                              \
		name, label, NAS_MM, DOWNLINK                                                                          \
	}

const struct nas_table mm_tables[] = {
	{ UP("IMSI_DETACH_INDICATION", "IMSI DETACH INDICATION"), 0x01, ROWS(imsi_detach_indication) },
	{ UP("LOCATION_UPDATING_REQUEST", "LOCATION UPDATING REQUEST"), 0x08, ROWS(location_updating_request) },
	{ DOWN("LOCATION_UPDATING_ACCEPT", "LOCATION UPDATING ACCEPT"), 0x02, ROWS(location_updating_accept) },
	{ DOWN("LOCATION_UPDATING_REJECT", "LOCATION UPDATING REJECT"), 0x04, ROWS(reject) },
	{ DOWN("AUTHENTICATION_REQUEST", "AUTHENTICATION REQUEST"), 0x12, ROWS(authentication_request) },
	{ UP("AUTHENTICATION_RESPONSE", "AUTHENTICATION RESPONSE"), 0x14, ROWS(authentication_response) },
	{ UP("AUTHENTICATION_FAILURE", "AUTHENTICATION FAILURE"), 0x1c, ROWS(authentication_failure) },
	{ DOWN("AUTHENTICATION_REJECT", "AUTHENTICATION REJECT"), 0x11, NO_ROWS },
	{ DOWN("IDENTITY_REQUEST", "IDENTITY REQUEST"), 0x18, ROWS(identity_request) },
	{ UP("IDENTITY_RESPONSE", "IDENTITY RESPONSE"), 0x19, ROWS(identity_response) },
	{ DOWN("TMSI_REALLOCATION_COMMAND", "TMSI REALLOCATION COMMAND"), 0x1a, ROWS(tmsi_reallocation_command) },
	{ UP("TMSI_REALLOCATION_COMPLETE", "TMSI REALLOCATION COMPLETE"), 0x1b, ROWS(sequence_only) },
	{ UP("CM_SERVICE_REQUEST", "CM SERVICE REQUEST"), 0x24, ROWS(cm_service_request) },
	{ DOWN("CM_SERVICE_ACCEPT", "CM SERVICE ACCEPT"), 0x21, NO_ROWS },
	{ DOWN("CM_SERVICE_REJECT", "CM SERVICE REJECT"), 0x22, ROWS(reject) },
	{ UP("CM_SERVICE_ABORT", "CM SERVICE ABORT"), 0x23, ROWS(sequence_only) },
	{ UP("CM_REESTABLISHMENT_REQUEST", "CM RE-ESTABLISHMENT REQUEST"), 0x28, ROWS(cm_reestablishment_request) },
	{ DOWN("ABORT", "ABORT"), 0x29, ROWS(cause_only) },
	{ UP("MM_NULL", "MM NULL"), 0x30, ROWS(sequence_only) },
	{ UP("MM_STATUS", "MM STATUS"), 0x31, ROWS(uplink_status) },
	{ DOWN("MM_STATUS", "MM STATUS"), 0x31, ROWS(cause_only) },
	{ DOWN("MM_INFORMATION", "MM INFORMATION"), 0x32, ROWS(information) },
	{ .def.name = NULL },
};
