/* The radio resource messages of a dedicated channel, 44.018 9.1. */
#include "stack/codec/nas/rows.h"

#define RR_CAUSE CAUSE("RR cause", rr_cause_words), V(1)

/* 44.018 10.5.2.47 */
static const struct nas_word suspension_causes[] = {
	{ 0, "call", "Emergency call, mobile originating call or call re-establishment" },
	{ 1, "location-update", "Location Area Update" },
	{ 2, "sms", "MO Short message service" },
	{ 3, "other", "Other procedure which can be completed with an SDCCH" },
	{ 4, "group-call", "MO Voice broadcast or group call" },
	{ 5, "mobile-terminating", "Mobile terminating CS connection" },
	{ 6, "no-dtm", "DTM not supported in the cell" },
	{ 0 },
};

static const struct nas_word algorithms[] = {
	{ 0, "a5-1", "A5/1" }, { 1, "a5-2", "A5/2" }, { 2, "a5-3", "A5/3" }, { 3, "a5-4", "A5/4" }, { 0 },
};

static const struct nas_row paging_response[] = {
	{ CKSN(1), V(1), .preset = "7" },
	{ CLASSMARK_2, LV(3, OPEN), .preset = PRESET_CLASSMARK_2 },
	{ MOBILE_IDENTITY },
	{ UPDATE_PARAMETERS },
};

static const struct nas_row channel_release[] = {
	{ RR_CAUSE },
	{ BYTES("ba_range", "BA range"), TLV(0x73, 4, OPEN) },
	{ FLAG("gprs_resumption", "GPRS resumption", 1), HALF(0xc), KEY },
	{ BYTES("ba_list", "BA list pref"), TLV(0x75, 1, OPEN) },
	{ BYTES("utran_frequencies", "UTRAN frequency list"), TLV(0x76, 1, OPEN) },
	{ BYTES("cell_channels", "Cell channel description"), TV(0x62, 16) },
	{ BYTES("cell_selection", "Cell selection indicator after release"), TLV(0x77, 1, OPEN) },
};

static const struct nas_row classmark_enquiry[] = {
	{ BYTES("mask", "Classmark enquiry mask"), TLV(0x10, 1, OPEN) },
};

static const struct nas_row classmark_change[] = {
	{ CLASSMARK_2, LV(3, OPEN), .preset = PRESET_CLASSMARK_2 },
	{ CLASSMARK_3 },
};

static const struct nas_row utran_classmark_change[] = {
	/* An INTER RAT HANDOVER INFO (25.331) with nothing in it. */
	{ BYTES("classmark", "UTRAN classmark"), LV(1, OPEN), .preset = "00" },
};

static const struct nas_row gprs_suspension_request[] = {
	{ BYTES("tlli", "Temporary logical link identity"), V(4), .preset = "c1000001" },
	{ RAI("rai", "Routing area identification"), V(6), .preset = "RAI-1" },
	{ WORDS("cause", "Suspension cause", suspension_causes, 8, 1), V(1), KEY, .preset = "mobile-terminating" },
	{ BYTES("service_support", "Service support"), TV(0x01, 1) },
};

static const struct nas_row measurement_report[] = {
	/* A good serving cell, and no neighbours. */
	{ BYTES("results", "Measurement results"), V(16), .preset = "32320000000000000000000000000000" },
};

static const struct nas_row ciphering_mode_command[] = {
	{ FLAG("start", "Start ciphering", 1), V(1), KEY },
	{ WORDS("algorithm", "Algorithm identifier", algorithms, 4, 2), SAME },
	{ FLAG("imeisv_request", "IMEISV requested", 5), SAME, KEY },
};

static const struct nas_row ciphering_mode_complete[] = {
	{ IMEISV(0x17) },
};

static const struct nas_row status[] = {
	{ RR_CAUSE, .preset = "protocol-error" },
};

#define UP(name, label)                                                                                                \
	{                                                                                                              \
		name, label, NAS_RR, UPLINK                                                                            \
	}
#define DOWN(name, label)                                                                                              \
	{                                                                                                              \
		name, label, NAS_RR, DOWNLINK                                                                          \
	}

const struct nas_table rr_tables[] = {
	{ UP("PAGING_RESPONSE", "PAGING RESPONSE"), 0x27, ROWS(paging_response) },
	{ DOWN("CHANNEL_RELEASE", "CHANNEL RELEASE"), 0x0d, ROWS(channel_release) },
	{ DOWN("CLASSMARK_ENQUIRY", "CLASSMARK ENQUIRY"), 0x13, ROWS(classmark_enquiry) },
	{ UP("CLASSMARK_CHANGE", "CLASSMARK CHANGE"), 0x16, ROWS(classmark_change) },
	{ UP("UTRAN_CLASSMARK_CHANGE", "UTRAN CLASSMARK CHANGE"), 0x60, ROWS(utran_classmark_change) },
	{ UP("GPRS_SUSPENSION_REQUEST", "GPRS SUSPENSION REQUEST"), 0x34, ROWS(gprs_suspension_request) },
	{ UP("MEASUREMENT_REPORT", "MEASUREMENT REPORT"), 0x15, ROWS(measurement_report) },
	{ DOWN("CIPHERING_MODE_COMMAND", "CIPHERING MODE COMMAND"), 0x35, ROWS(ciphering_mode_command) },
	{ UP("CIPHERING_MODE_COMPLETE", "CIPHERING MODE COMPLETE"), 0x32, ROWS(ciphering_mode_complete) },
	{ UP("RR_STATUS", "RR STATUS"), 0x12, ROWS(status) },
	{ DOWN("RR_STATUS", "RR STATUS"), 0x12, ROWS(status) },
	{ .def.name = NULL },
};
