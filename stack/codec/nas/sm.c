/* Just enough session management (24.008 9.5) to turn down a device that asks for a PDP context, and to answer one
 * that changes it or gives it up. */
#include "stack/codec/nas/rows.h"

#define TI NUMBER("ti", "Transaction identifier", 7, 5), HEADER(0), .coding = CODING_TI
#define TI_FLAG FLAG("ti_flag", "TI flag", 8), HEADER(0)
#define SM_CAUSE CAUSE("SM cause", sm_cause_words), V(1)
#define NSAPI NUMBER("nsapi", "Requested NSAPI", 4, 1), V(1), .preset = "5"
#define LLC_SAPI NUMBER("llc_sapi", "Requested LLC SAPI", 4, 1)
#define QOS BYTES("qos", "Requested QoS"), LV(3, OPEN), .preset = "000000000000000000000000" /* as subscribed */
#define MBMS_OPTIONS BYTES("mbms_options", "MBMS protocol configuration options"), TLV(0x35, 1, OPEN)

static const struct nas_row activate_request[] = {
	{ TI },
	{ TI_FLAG },
	{ NSAPI },
	{ LLC_SAPI, V(1), .preset = "3" },
	{ QOS },
	/* A dynamic IPv4 address. */
	{ BYTES("pdp_address", "Requested PDP address"), SPARE(0xf0), LV(2, OPEN), .preset = "0121" },
	{ APN, TLV(0x28, 1, 100) },
	{ OPTIONS },
	{ WORDS("request_type", "Request type", request_type_words, 3, 1), HALF(0xa) },
	{ LOW_PRIORITY(0xc) },
	{ NBIFOM },
	{ EXTENDED_OPTIONS },
};

static const struct nas_row activate_reject[] = {
	{ TI },
	{ TI_FLAG, .preset = "yes" },
	{ SM_CAUSE, .preset = "option-not-supported" },
	{ OPTIONS },
	{ BACK_OFF },
	{ REATTEMPT },
	{ NBIFOM },
	{ EXTENDED_OPTIONS },
};

static const struct nas_row secondary_request[] = {
	{ TI },
	{ TI_FLAG },
	{ NSAPI },
	{ LLC_SAPI, V(1), .preset = "3" },
	{ QOS },
	{ BYTES("linked_ti", "Linked TI"), LV(1, 2), .preset = "00" },
	{ BYTES("tft", "Traffic flow template"), TLV(0x36, 1, OPEN) },
	{ OPTIONS },
	{ LOW_PRIORITY(0xc) },
	{ NBIFOM },
	{ EXTENDED_OPTIONS },
	{ EXTENDED_QOS("Extended quality of service") },
};

static const struct nas_row modify_request[] = {
	{ TI },
	{ TI_FLAG },
	{ LLC_SAPI, TV(0x32, 1) },
	{ BYTES("qos", "Requested new QoS"), TLV(0x30, 3, OPEN) },
	{ BYTES("tft", "New TFT"), TLV(0x31, 1, OPEN) },
	{ OPTIONS },
	{ LOW_PRIORITY(0xc) },
	{ NBIFOM },
	{ EXTENDED_OPTIONS },
	{ EXTENDED_QOS("Extended quality of service") },
};

static const struct nas_row deactivate_request[] = {
	{ TI },
	{ TI_FLAG },
	{ SM_CAUSE, .preset = "regular-deactivation" },
	{ FLAG("tear_down", "Tear down indicator", 1), HALF(0x9) },
	{ OPTIONS },
	{ MBMS_OPTIONS },
	{ T3396 },
	{ WLAN_OFFLOAD },
	{ EXTENDED_OPTIONS },
};

static const struct nas_row deactivate_accept[] = {
	{ TI }, { TI_FLAG, .preset = "yes" }, { OPTIONS }, { MBMS_OPTIONS }, { EXTENDED_OPTIONS },
};

static const struct nas_row status[] = {
	{ TI },
	{ TI_FLAG },
	{ SM_CAUSE, .preset = "protocol-error" },
};

#define UP(name, label)                                                                                                \
	{                                                                                                              \
		name, label, NAS_SM, UPLINK                                                                            \
	}
#define DOWN(name, label)                                                                                              \
	{                                                                                                              \
		name, label, NAS_SM, DOWNLINK                                                                          \
	}

const struct nas_table sm_tables[] = {
	{ UP("ACTIVATE_PDP_CONTEXT_REQUEST", "ACTIVATE PDP CONTEXT REQUEST"), 0x41, ROWS(activate_request) },
	{ DOWN("ACTIVATE_PDP_CONTEXT_REJECT", "ACTIVATE PDP CONTEXT REJECT"), 0x43, ROWS(activate_reject) },
	{ UP("ACTIVATE_SECONDARY_PDP_CONTEXT_REQUEST", "ACTIVATE SECONDARY PDP CONTEXT REQUEST"), 0x4d,
	  ROWS(secondary_request) },
	{ DOWN("ACTIVATE_SECONDARY_PDP_CONTEXT_REJECT", "ACTIVATE SECONDARY PDP CONTEXT REJECT"), 0x4f,
	  ROWS(activate_reject) },
	{ UP("MODIFY_PDP_CONTEXT_REQUEST", "MODIFY PDP CONTEXT REQUEST"), 0x4a, ROWS(modify_request) },
	{ DOWN("MODIFY_PDP_CONTEXT_REJECT", "MODIFY PDP CONTEXT REJECT"), 0x4c, ROWS(activate_reject) },
	{ UP("DEACTIVATE_PDP_CONTEXT_REQUEST", "DEACTIVATE PDP CONTEXT REQUEST"), 0x46, ROWS(deactivate_request) },
	{ DOWN("DEACTIVATE_PDP_CONTEXT_ACCEPT", "DEACTIVATE PDP CONTEXT ACCEPT"), 0x47, ROWS(deactivate_accept) },
	{ UP("SM_STATUS", "SM STATUS"), 0x55, ROWS(status) },
	{ DOWN("SM_STATUS", "SM STATUS"), 0x55, ROWS(status) },
	{ .def.name = NULL },
};
