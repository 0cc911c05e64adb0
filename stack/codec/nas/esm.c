/* The EPS session management that an attach needs, and what a device may start unasked; 24.301 8.3. */
#include "stack/codec/nas/rows.h"

#define BEARER(preset_) NUMBER("bearer", "EPS bearer identity", 8, 5), HEADER(0), .preset = (preset_)
#define PTI(preset_) NUMBER("pti", "Procedure transaction identity", 8, 1), HEADER(1), .preset = (preset_)
#define ESM_CAUSE CAUSE("ESM cause", esm_cause_words)
#define LINKED_BEARER NUMBER("linked_bearer", "Linked EPS bearer identity", 4, 1), V(1), KEY, .preset = "5"
/* The preset is "no TFT operation". */
#define TRAFFIC_FLOWS BYTES("traffic_flows", "Traffic flow aggregate"), LV(1, OPEN), .preset = "c0"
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

static const struct nas_row reject[] = {
	{ BEARER("0") }, { PTI("1") },	       { ESM_CAUSE, V(1), .preset = "rejected" },
	{ OPTIONS },	 { BACK_OFF },	       { REATTEMPT },
	{ NBIFOM },	 { EXTENDED_OPTIONS },
};

static const struct nas_row disconnect_request[] = {
	{ BEARER("0") }, { PTI("1") }, { LINKED_BEARER }, { OPTIONS }, { EXTENDED_OPTIONS },
};

static const struct nas_row disconnect_reject[] = {
	{ BEARER("0") }, { PTI("1") }, { ESM_CAUSE, V(1), .preset = "last-pdn" }, { OPTIONS }, { EXTENDED_OPTIONS },
};

static const struct nas_row allocation_request[] = {
	{ BEARER("0") },
	{ PTI("1") },
	{ LINKED_BEARER },
	{ TRAFFIC_FLOWS },
	{ BYTES("qos", "Required traffic flow QoS"), LV(1, OPEN), .preset = "09" },
	{ OPTIONS },
	{ LOW_PRIORITY(0xc) },
	{ NBIFOM },
	{ EXTENDED_OPTIONS },
	{ EXTENDED_QOS("Extended EPS quality of service") },
};

static const struct nas_row modification_request[] = {
	{ BEARER("0") },
	{ PTI("1") },
	{ LINKED_BEARER },
	{ TRAFFIC_FLOWS },
	{ BYTES("qos", "Required traffic flow QoS"), TLV(0x5b, 1, OPEN) },
	{ ESM_CAUSE, TV(0x58, 1) },
	{ OPTIONS },
	{ LOW_PRIORITY(0xc) },
	{ NBIFOM },
	{ HEADER_COMPRESSION },
	{ EXTENDED_OPTIONS },
	{ EXTENDED_QOS("Extended EPS quality of service") },
};

static const struct nas_row remote_ue_report[] = {
	{ BEARER("5") },
	{ PTI("1") },
	{ BYTES("connected", "Remote UE context connected"), TLV_E(0x79, 0) },
	{ BYTES("disconnected", "Remote UE context disconnected"), TLV_E(0x7a, 0) },
	{ BYTES("pkmf_address", "ProSe key management function address"), TLV(0x6f, 1, OPEN) },
};

static const struct nas_row data_transport[] = {
	{ BEARER("5") },
	{ PTI("0") },
	{ BYTES("data", "User data container"), LV_E(0), .preset = "00" },
	{ NUMBER("release_assistance", "Release assistance indication", 2, 1), HALF(0xf) },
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
	{ DOWN("PDN_CONNECTIVITY_REJECT", "PDN CONNECTIVITY REJECT"), 0xd1, ROWS(reject) },
	{ UP("PDN_DISCONNECT_REQUEST", "PDN DISCONNECT REQUEST"), 0xd2, ROWS(disconnect_request) },
	{ DOWN("PDN_DISCONNECT_REJECT", "PDN DISCONNECT REJECT"), 0xd3, ROWS(disconnect_reject) },
	{ UP("BEARER_RESOURCE_ALLOCATION_REQUEST", "BEARER RESOURCE ALLOCATION REQUEST"), 0xd4,
	  ROWS(allocation_request) },
	{ DOWN("BEARER_RESOURCE_ALLOCATION_REJECT", "BEARER RESOURCE ALLOCATION REJECT"), 0xd5, ROWS(reject) },
	{ UP("BEARER_RESOURCE_MODIFICATION_REQUEST", "BEARER RESOURCE MODIFICATION REQUEST"), 0xd6,
	  ROWS(modification_request) },
	{ DOWN("BEARER_RESOURCE_MODIFICATION_REJECT", "BEARER RESOURCE MODIFICATION REJECT"), 0xd7, ROWS(reject) },
	{ UP("REMOTE_UE_REPORT", "REMOTE UE REPORT"), 0xe9, ROWS(remote_ue_report) },
	{ DOWN("REMOTE_UE_REPORT_RESPONSE", "REMOTE UE REPORT RESPONSE"), 0xea, ROWS(information_request) },
	{ UP("ESM_DATA_TRANSPORT", "ESM DATA TRANSPORT"), 0xeb, ROWS(data_transport) },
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
