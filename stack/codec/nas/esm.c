/* The EPS session management that an attach needs, and what a device may start right after it; 24.301 8.3. */
#include "stack/codec/nas/rows.h"

#define BEARER(preset_) NUMBER("bearer", "EPS bearer identity", 8, 5), HEADER(0), .preset = (preset_)
#define PTI(preset_) NUMBER("pti", "Procedure transaction identity", 8, 1), HEADER(1), .preset = (preset_)
#define ESM_CAUSE CAUSE("ESM cause", esm_cause_words)
#define HEADER_COMPRESSION BYTES("header_compression", "Header compression configuration"), TLV(0x66, 3, OPEN)

static const struct nas_word pdn_types[] = {
	{ 1, "ipv4", "IPv4" },	   { 2, "ipv6", "IPv6" },	  { 3, "ipv4v6", "IPv4v6" },
	{ 5, "non-ip", "non IP" }, { 6, "ethernet", "Ethernet" }, { 0 },
};

static const struct nas_row connectivity_request[] = {
	{ BEARER("0") },
	{ PTI("1") },
	{ WORDS("request_type", "Request type", request_type_words, 3, 1), V(1), .preset = "initial" },
	{ WORDS("pdn_type", "PDN type", pdn_types, 7, 5), SAME, KEY, .preset = "ipv4" },
	{ FLAG("information_transfer", "ESM information transfer flag", 1), HALF(0xd), KEY },
	{ APN, TLV(0x28, 1, 100) },
	{ OPTIONS },
	{ LOW_PRIORITY(0xc) },
	{ NBIFOM },
	{ HEADER_COMPRESSION },
	{ EXTENDED_OPTIONS },
};

static const struct nas_row connectivity_reject[] = {
	{ BEARER("0") }, { PTI("1") },	       { ESM_CAUSE, V(1), .preset = "rejected" },
	{ OPTIONS },	 { BACK_OFF },	       { REATTEMPT },
	{ NBIFOM },	 { EXTENDED_OPTIONS },
};

static const struct nas_row disconnect_request[] = {
	{ BEARER("0") },
	{ PTI("1") },
	{ NUMBER("linked_bearer", "Linked EPS bearer identity", 4, 1), V(1), KEY, .preset = "5" },
	{ OPTIONS },
	{ EXTENDED_OPTIONS },
};

static const struct nas_row disconnect_reject[] = {
	{ BEARER("0") }, { PTI("1") }, { ESM_CAUSE, V(1), .preset = "last-pdn" }, { OPTIONS }, { EXTENDED_OPTIONS },
};

static const struct nas_row information_request[] = {
	{ BEARER("0") },
	{ PTI("1") },
};

static const struct nas_row information_response[] = {
	{ BEARER("0") }, { PTI("1") }, { APN, TLV(0x28, 1, 100) }, { OPTIONS }, { EXTENDED_OPTIONS },
};

static const struct nas_row activate_request[] = {
	{ BEARER("5") },
	{ PTI("1") },
	/* QCI 9, and 192.0.2.2. */
	{ BYTES("qos", "EPS QoS"), LV(1, OPEN), .preset = "09" },
	{ APN, LV(1, 100), .preset = "internet" },
	{ BYTES("pdn_address", "PDN address"), LV(5, OPEN), .preset = "01c0000202" },
	{ BYTES("ti", "Transaction identifier"), TLV(0x5d, 1, OPEN) },
	{ BYTES("negotiated_qos", "Negotiated QoS"), TLV(0x30, 12, OPEN) },
	{ NUMBER("llc_sapi", "Negotiated LLC SAPI", 4, 1), TV(0x32, 1) },
	{ NUMBER("radio_priority", "Radio priority", 3, 1), HALF(0x8) },
	{ NUMBER("packet_flow", "Packet flow identifier", 7, 1), TLV(0x34, 1, OPEN) },
	{ BYTES("apn_ambr", "APN-AMBR"), TLV(0x5e, 2, OPEN) },
	{ ESM_CAUSE, TV(0x58, 1) },
	{ OPTIONS },
	{ NUMBER("connectivity_type", "Connectivity type", 4, 1), HALF(0xb) },
	{ WLAN_OFFLOAD },
	{ NBIFOM },
	{ HEADER_COMPRESSION },
	{ FLAG("control_plane_only", "Control plane only indication", 1), HALF(0x9) },
	{ EXTENDED_OPTIONS },
	{ BYTES("rate_control", "Serving PLMN rate control"), TLV(0x6e, 2, OPEN) },
	{ BYTES("extended_apn_ambr", "Extended APN-AMBR"), TLV(0x5f, 6, OPEN) },
};

static const struct nas_row accept[] = {
	{ BEARER("5") },
	{ PTI("0") },
	{ OPTIONS },
	{ EXTENDED_OPTIONS },
};

static const struct nas_row activate_reject[] = {
	{ BEARER("5") }, { PTI("0") }, { ESM_CAUSE, V(1), .preset = "rejected" }, { OPTIONS }, { EXTENDED_OPTIONS },
};

static const struct nas_row deactivate_request[] = {
	{ BEARER("5") },
	{ PTI("0") },
	{ ESM_CAUSE, V(1), .preset = "regular-deactivation" },
	{ OPTIONS },
	{ T3396 },
	{ WLAN_OFFLOAD },
	{ NBIFOM },
	{ EXTENDED_OPTIONS },
};

static const struct nas_row dummy[] = {
	{ BEARER("0") },
	{ PTI("0") },
};

static const struct nas_row status[] = {
	{ BEARER("0") },
	{ PTI("0") },
	{ ESM_CAUSE, V(1), .preset = "protocol-error" },
};

#define UP(name, label)                                                                                                \
	{                                                                                                              \
		name, label, NAS_ESM, UPLINK                                                                           \
	}
#define DOWN(name, label)                                                                                              \
	{                                                                                                              \
		name, label, NAS_ESM, DOWNLINK                                                                         \
	}

const struct nas_table esm_tables[] = {
	{ UP("PDN_CONNECTIVITY_REQUEST", "PDN CONNECTIVITY REQUEST"), 0xd0, ROWS(connectivity_request) },
	{ DOWN("PDN_CONNECTIVITY_REJECT", "PDN CONNECTIVITY REJECT"), 0xd1, ROWS(connectivity_reject) },
	{ UP("PDN_DISCONNECT_REQUEST", "PDN DISCONNECT REQUEST"), 0xd2, ROWS(disconnect_request) },
	{ DOWN("PDN_DISCONNECT_REJECT", "PDN DISCONNECT REJECT"), 0xd3, ROWS(disconnect_reject) },
	{ DOWN("ESM_INFORMATION_REQUEST", "ESM INFORMATION REQUEST"), 0xd9, ROWS(information_request) },
	{ UP("ESM_INFORMATION_RESPONSE", "ESM INFORMATION RESPONSE"), 0xda, ROWS(information_response) },
	{ DOWN("ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_REQUEST", "ACTIVATE DEFAULT EPS BEARER CONTEXT REQUEST"), 0xc1,
	  ROWS(activate_request) },
	{ UP("ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_ACCEPT", "ACTIVATE DEFAULT EPS BEARER CONTEXT ACCEPT"), 0xc2,
	  ROWS(accept) },
	{ UP("ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_REJECT", "ACTIVATE DEFAULT EPS BEARER CONTEXT REJECT"), 0xc3,
	  ROWS(activate_reject) },
	{ DOWN("DEACTIVATE_EPS_BEARER_CONTEXT_REQUEST", "DEACTIVATE EPS BEARER CONTEXT REQUEST"), 0xcd,
	  ROWS(deactivate_request) },
	{ UP("DEACTIVATE_EPS_BEARER_CONTEXT_ACCEPT", "DEACTIVATE EPS BEARER CONTEXT ACCEPT"), 0xce, ROWS(accept) },
	{ UP("ESM_DUMMY_MESSAGE", "ESM DUMMY MESSAGE"), 0xdc, ROWS(dummy) },
	{ DOWN("ESM_DUMMY_MESSAGE", "ESM DUMMY MESSAGE"), 0xdc, ROWS(dummy) },
	{ UP("ESM_STATUS", "ESM STATUS"), 0xe8, ROWS(status) },
	{ DOWN("ESM_STATUS", "ESM STATUS"), 0xe8, ROWS(status) },
	{ .def.name = NULL },
};
