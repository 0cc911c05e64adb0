#include "stack/codec/nas/titles.h"

#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/table.h"

#include <osmocom/gsm/gsm48.h>
#include <osmocom/gsm/protocol/gsm_04_11.h>
#include <osmocom/gsm/protocol/gsm_04_80.h>

#define SERVICE_INFORMATION_LENGTH 13

enum senders { BY_DEVICE = 1, BY_NETWORK = 2, BY_BOTH = BY_DEVICE | BY_NETWORK };

/* A list of them ends with one that has no senders. */
struct message_type {
	uint8_t type;
	enum senders senders;
	const char *label;
};

/* 24.008 9.2 */
static const struct message_type mm_types[] = {
	{ GSM48_MT_MM_CM_SERV_PROMPT, BY_NETWORK, "CM SERVICE PROMPT" },
	{ 0 },
};

/* 24.008 9.3. libosmocore's names for these are abbreviations. */
static const struct message_type cc_types[] = {
	{ GSM48_MT_CC_ALERTING, BY_BOTH, "ALERTING" },
	{ GSM48_MT_CC_CALL_CONF, BY_DEVICE, "CALL CONFIRMED" },
	{ GSM48_MT_CC_CALL_PROC, BY_NETWORK, "CALL PROCEEDING" },
	{ GSM48_MT_CC_CONG_CTRL, BY_NETWORK, "CONGESTION CONTROL" },
	{ GSM48_MT_CC_CONNECT, BY_BOTH, "CONNECT" },
	{ GSM48_MT_CC_CONNECT_ACK, BY_BOTH, "CONNECT ACKNOWLEDGE" },
	{ GSM48_MT_CC_DISCONNECT, BY_BOTH, "DISCONNECT" },
	{ GSM48_MT_CC_EMERG_SETUP, BY_DEVICE, "EMERGENCY SETUP" },
	{ GSM48_MT_CC_FACILITY, BY_BOTH, "FACILITY" },
	{ GSM48_MT_CC_HOLD, BY_DEVICE, "HOLD" },
	{ GSM48_MT_CC_HOLD_ACK, BY_NETWORK, "HOLD ACKNOWLEDGE" },
	{ GSM48_MT_CC_HOLD_REJ, BY_NETWORK, "HOLD REJECT" },
	{ GSM48_MT_CC_MODIFY, BY_BOTH, "MODIFY" },
	{ GSM48_MT_CC_MODIFY_COMPL, BY_BOTH, "MODIFY COMPLETE" },
	{ GSM48_MT_CC_MODIFY_REJECT, BY_BOTH, "MODIFY REJECT" },
	{ GSM48_MT_CC_NOTIFY, BY_BOTH, "NOTIFY" },
	{ GSM48_MT_CC_PROGRESS, BY_NETWORK, "PROGRESS" },
	{ GSM48_MT_CC_ESTAB, BY_NETWORK, "CC-ESTABLISHMENT" },
	{ GSM48_MT_CC_ESTAB_CONF, BY_DEVICE, "CC-ESTABLISHMENT CONFIRMED" },
	{ GSM48_MT_CC_RELEASE, BY_BOTH, "RELEASE" },
	{ GSM48_MT_CC_RECALL, BY_NETWORK, "RECALL" },
	{ GSM48_MT_CC_RELEASE_COMPL, BY_BOTH, "RELEASE COMPLETE" },
	{ GSM48_MT_CC_RETR, BY_DEVICE, "RETRIEVE" },
	{ GSM48_MT_CC_RETR_ACK, BY_NETWORK, "RETRIEVE ACKNOWLEDGE" },
	{ GSM48_MT_CC_RETR_REJ, BY_NETWORK, "RETRIEVE REJECT" },
	{ GSM48_MT_CC_SETUP, BY_BOTH, "SETUP" },
	{ GSM48_MT_CC_START_CC, BY_DEVICE, "START CC" },
	{ GSM48_MT_CC_START_DTMF, BY_DEVICE, "START DTMF" },
	{ GSM48_MT_CC_START_DTMF_ACK, BY_NETWORK, "START DTMF ACKNOWLEDGE" },
	{ GSM48_MT_CC_START_DTMF_REJ, BY_NETWORK, "START DTMF REJECT" },
	{ GSM48_MT_CC_STATUS, BY_BOTH, "STATUS" },
	{ GSM48_MT_CC_STATUS_ENQ, BY_BOTH, "STATUS ENQUIRY" },
	{ GSM48_MT_CC_STOP_DTMF, BY_DEVICE, "STOP DTMF" },
	{ GSM48_MT_CC_STOP_DTMF_ACK, BY_NETWORK, "STOP DTMF ACKNOWLEDGE" },
	{ GSM48_MT_CC_USER_INFO, BY_BOTH, "USER INFORMATION" },
	{ 0 },
};

/* 24.011 */
static const struct message_type sms_types[] = {
	{ GSM411_MT_CP_DATA, BY_BOTH, "CP-DATA" },
	{ GSM411_MT_CP_ACK, BY_BOTH, "CP-ACK" },
	{ GSM411_MT_CP_ERROR, BY_BOTH, "CP-ERROR" },
	{ 0 },
};

/* 24.080 */
static const struct message_type ss_types[] = {
	{ GSM0480_MTYPE_REGISTER, BY_BOTH, "REGISTER" },
	{ GSM0480_MTYPE_FACILITY, BY_BOTH, "FACILITY" },
	{ GSM0480_MTYPE_RELEASE_COMPLETE, BY_BOTH, "RELEASE COMPLETE" },
	{ 0 },
};

/* 24.008 9.5 */
static const struct message_type sm_types[] = {
	{ 0x42, BY_NETWORK, "ACTIVATE PDP CONTEXT ACCEPT" },
	{ 0x44, BY_NETWORK, "REQUEST PDP CONTEXT ACTIVATION" },
	{ 0x45, BY_DEVICE, "REQUEST PDP CONTEXT ACTIVATION REJECT" },
	{ 0x46, BY_NETWORK, "DEACTIVATE PDP CONTEXT REQUEST" },
	{ 0x47, BY_DEVICE, "DEACTIVATE PDP CONTEXT ACCEPT" },
	{ 0x48, BY_NETWORK, "MODIFY PDP CONTEXT REQUEST" },
	{ 0x49, BY_DEVICE, "MODIFY PDP CONTEXT ACCEPT" },
	{ 0x4b, BY_NETWORK, "MODIFY PDP CONTEXT ACCEPT" },
	{ 0x4c, BY_DEVICE, "MODIFY PDP CONTEXT REJECT" },
	{ 0x4e, BY_NETWORK, "ACTIVATE SECONDARY PDP CONTEXT ACCEPT" },
	{ 0x56, BY_DEVICE, "ACTIVATE MBMS CONTEXT REQUEST" },
	{ 0x57, BY_NETWORK, "ACTIVATE MBMS CONTEXT ACCEPT" },
	{ 0x58, BY_NETWORK, "ACTIVATE MBMS CONTEXT REJECT" },
	{ 0x59, BY_NETWORK, "REQUEST MBMS CONTEXT ACTIVATION" },
	{ 0x5a, BY_DEVICE, "REQUEST MBMS CONTEXT ACTIVATION REJECT" },
	{ 0x5b, BY_NETWORK, "REQUEST SECONDARY PDP CONTEXT ACTIVATION" },
	{ 0x5c, BY_DEVICE, "REQUEST SECONDARY PDP CONTEXT ACTIVATION REJECT" },
	{ 0x5d, BY_NETWORK, "NOTIFICATION" },
	{ 0 },
};

/* 24.301 8.2 */
static const struct message_type emm_types[] = {
	{ 0x4d, BY_DEVICE, "CONTROL PLANE SERVICE REQUEST" },
	{ 0x64, BY_NETWORK, "CS SERVICE NOTIFICATION" },
	{ 0x68, BY_NETWORK, "DOWNLINK GENERIC NAS TRANSPORT" },
	{ 0x69, BY_DEVICE, "UPLINK GENERIC NAS TRANSPORT" },
	{ 0 },
};

/* 24.301 8.3 */
static const struct message_type esm_types[] = {
	{ 0xc5, BY_NETWORK, "ACTIVATE DEDICATED EPS BEARER CONTEXT REQUEST" },
	{ 0xc6, BY_DEVICE, "ACTIVATE DEDICATED EPS BEARER CONTEXT ACCEPT" },
	{ 0xc7, BY_DEVICE, "ACTIVATE DEDICATED EPS BEARER CONTEXT REJECT" },
	{ 0xc9, BY_NETWORK, "MODIFY EPS BEARER CONTEXT REQUEST" },
	{ 0xca, BY_DEVICE, "MODIFY EPS BEARER CONTEXT ACCEPT" },
	{ 0xcb, BY_DEVICE, "MODIFY EPS BEARER CONTEXT REJECT" },
	{ 0xdb, BY_NETWORK, "NOTIFICATION" },
	{ 0xeb, BY_NETWORK, "ESM DATA TRANSPORT" },
	{ 0 },
};

/* 44.018 9.1 and table 10.4.1. A label stands here only where libosmocore lacks it or spells it otherwise. */
static const struct message_type rr_types[] = {
	{ GSM48_MT_RR_ADD_ASS, BY_NETWORK, NULL },
	{ GSM48_MT_RR_IMM_ASS, BY_NETWORK, NULL },
	{ GSM48_MT_RR_IMM_ASS_EXT, BY_NETWORK, "IMMEDIATE ASSIGNMENT EXTENDED" },
	{ GSM48_MT_RR_IMM_ASS_REJ, BY_NETWORK, NULL },
	{ 0x69, BY_NETWORK, "IMMEDIATE PACKET ASSIGNMENT" },
	{ 0x6a, BY_NETWORK, "EC IMMEDIATE ASSIGNMENT TYPE 1" },
	{ GSM48_MT_RR_CFG_CHG_CMD, BY_NETWORK, NULL },
	{ GSM48_MT_RR_CFG_CHG_ACK, BY_DEVICE, "CONFIGURATION CHANGE ACKNOWLEDGE" },
	{ GSM48_MT_RR_CFG_CHG_REJ, BY_DEVICE, NULL },
	{ GSM48_MT_RR_ASS_CMD, BY_NETWORK, NULL },
	{ GSM48_MT_RR_ASS_COMPL, BY_DEVICE, NULL },
	{ GSM48_MT_RR_ASS_FAIL, BY_DEVICE, NULL },
	{ GSM48_MT_RR_HANDO_CMD, BY_NETWORK, NULL },
	{ GSM48_MT_RR_HANDO_COMPL, BY_DEVICE, NULL },
	{ GSM48_MT_RR_HANDO_FAIL, BY_DEVICE, NULL },
	{ GSM48_MT_RR_HANDO_INFO, BY_NETWORK, NULL },
	{ GSM48_MT_RR_PART_REL, BY_NETWORK, NULL },
	{ GSM48_MT_RR_PART_REL_COMP, BY_DEVICE, NULL },
	{ GSM48_MT_RR_PAG_REQ_1, BY_NETWORK, NULL },
	{ GSM48_MT_RR_PAG_REQ_2, BY_NETWORK, NULL },
	{ GSM48_MT_RR_PAG_REQ_3, BY_NETWORK, NULL },
	{ GSM48_MT_RR_NOTIF_NCH, BY_NETWORK, NULL },
	{ GSM48_MT_RR_NOTIF_RESP, BY_DEVICE, NULL },
	{ GSM48_MT_RR_SYSINFO_1, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_2, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_2bis, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_2ter, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_2quater, BY_NETWORK, NULL },
	{ 0x45, BY_NETWORK, "SYSTEM INFORMATION TYPE 2n" },
	{ GSM48_MT_RR_SYSINFO_3, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_4, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_5, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_5bis, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_5ter, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_6, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_7, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_8, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_9, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_13, BY_NETWORK, NULL },
	{ 0x44, BY_NETWORK, "SYSTEM INFORMATION TYPE 13alt" },
	{ 0x01, BY_NETWORK, "SYSTEM INFORMATION TYPE 14" },
	{ 0x43, BY_NETWORK, "SYSTEM INFORMATION TYPE 15" },
	{ GSM48_MT_RR_SYSINFO_16, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_17, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_18, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_19, BY_NETWORK, NULL },
	{ GSM48_MT_RR_SYSINFO_20, BY_NETWORK, NULL },
	{ 0x46, BY_NETWORK, "SYSTEM INFORMATION TYPE 21" },
	{ 0x47, BY_NETWORK, "SYSTEM INFORMATION TYPE 22" },
	{ 0x4f, BY_NETWORK, "SYSTEM INFORMATION TYPE 23" },
	{ GSM48_MT_RR_CHAN_MODE_MODIF, BY_NETWORK, NULL },
	{ GSM48_MT_RR_CHAN_MODE_MODIF_ACK, BY_DEVICE, NULL },
	{ GSM48_MT_RR_FREQ_REDEF, BY_NETWORK, NULL },
	{ GSM48_MT_RR_EXT_MEAS_REP, BY_DEVICE, NULL },
	{ GSM48_MT_RR_EXT_MEAS_REP_ORD, BY_NETWORK, NULL },
	{ 0x16, BY_NETWORK, "MBMS ANNOUNCEMENT" },
	{ GSM48_MT_RR_VGCS_UPL_GRANT, BY_NETWORK, NULL },
	{ GSM48_MT_RR_UPLINK_RELEASE, BY_BOTH, NULL },
	{ GSM48_MT_RR_UPLINK_BUSY, BY_NETWORK, NULL },
	{ GSM48_MT_RR_TALKER_IND, BY_DEVICE, NULL },
	{ 0x66, BY_DEVICE, "PRIORITY UPLINK REQUEST" },
	{ 0x67, BY_BOTH, "DATA INDICATION" },
	{ 0x68, BY_DEVICE, "DATA INDICATION 2" },
	{ GSM48_MT_RR_APP_INFO, BY_BOTH, "APPLICATION INFORMATION" },
	{ GSM48_MT_RR_DTM_ASS_FAIL, BY_DEVICE, NULL },
	{ GSM48_MT_RR_DTM_REJECT, BY_NETWORK, NULL },
	{ GSM48_MT_RR_DTM_REQUEST, BY_DEVICE, NULL },
	{ GSM48_MT_RR_PACKET_ASS, BY_NETWORK, NULL },
	{ GSM48_MT_RR_DTM_ASS_CMD, BY_NETWORK, NULL },
	{ GSM48_MT_RR_DTM_INFO, BY_NETWORK, NULL },
	{ GSM48_MT_RR_PACKET_NOTIF, BY_NETWORK, NULL },
	{ 0x62, BY_DEVICE, "CDMA2000 CLASSMARK CHANGE" },
	{ 0x63, BY_NETWORK, "INTER SYSTEM TO UTRAN HANDOVER COMMAND" },
	{ 0x64, BY_NETWORK, "INTER SYSTEM TO CDMA2000 HANDOVER COMMAND" },
	{ 0x65, BY_DEVICE, "GERAN IU MODE CLASSMARK CHANGE" },
	{ 0x66, BY_NETWORK, "INTER SYSTEM TO E-UTRAN HANDOVER COMMAND" },
	{ 0 },
};

/* 44.018 table 10.4.2 */
static const struct message_type short_header_types[] = {
	{ 0x00, BY_NETWORK, "SYSTEM INFORMATION TYPE 10" },
	{ 0x01, BY_NETWORK, "NOTIFICATION/FACCH" },
	{ 0x02, BY_NETWORK, "UPLINK FREE" },
	{ 0x04, BY_DEVICE, "ENHANCED MEASUREMENT REPORT" },
	{ 0x05, BY_NETWORK, "MEASUREMENT INFORMATION" },
	{ 0x06, BY_NETWORK, "VBS/VGCS RECONFIGURE" },
	{ 0x07, BY_NETWORK, "VBS/VGCS RECONFIGURE2" },
	{ 0x08, BY_NETWORK, "VGCS ADDITIONAL INFORMATION" },
	{ 0x09, BY_NETWORK, "VGCS SMS INFORMATION" },
	{ 0x0a, BY_NETWORK, "SYSTEM INFORMATION TYPE 10bis" },
	{ 0x0b, BY_NETWORK, "SYSTEM INFORMATION TYPE 10ter" },
	{ 0x0c, BY_NETWORK, "VGCS NEIGHBOUR CELL INFORMATION" },
	{ 0x0d, BY_NETWORK, "NOTIFY APPLICATION DATA" },
	{ 0 },
};

/* 44.018 table 10.4.3 */
static const struct message_type gttp_types[] = {
	{ 0x00, BY_BOTH, "GPRS INFORMATION" },
	{ 0 },
};

/* What shares the first octet with the protocol discriminator. */
enum high_half {
	HIGH_ZERO, /* a skip indicator, or the security header type of a plain message */
	HIGH_TI,
	HIGH_BEARER, /* and the procedure transaction identity follows */
};

static const struct protocol {
	const char *name;
	const struct message_type *types;
	enum high_half high;
	bool sequenced; /* the device puts its send sequence number above the message type */
} protocols[GSM48_PDISC_MASK + 1] = {
	[PDISC_ESM] = { "ESM", esm_types, HIGH_BEARER, false },
	[GSM48_PDISC_CC] = { "CC", cc_types, HIGH_TI, true },
	[PDISC_GTTP] = { "GTTP", gttp_types, HIGH_ZERO, false },
	[GSM48_PDISC_MM] = { "MM", mm_types, HIGH_ZERO, true },
	[GSM48_PDISC_RR] = { "RR", rr_types, HIGH_ZERO, false },
	[PDISC_EMM] = { "EMM", emm_types, HIGH_ZERO, false },
	[GSM48_PDISC_SMS] = { "SMS", sms_types, HIGH_TI, false },
	[GSM48_PDISC_SM_GPRS] = { "SM", sm_types, HIGH_TI, false },
	[GSM48_PDISC_NC_SS] = { "SS", ss_types, HIGH_TI, true },
};

static const struct nas_title untitled;

static struct nas_title look_up(const char *protocol, const struct message_type *types, uint8_t type,
				enum direction direction)
{
	enum senders senders = direction == UPLINK ? BY_DEVICE : direction == DOWNLINK ? BY_NETWORK : BY_BOTH;
	for (const struct message_type *row = types; row->senders; row++)
		if (row->type == type && row->senders & senders)
			return (struct nas_title){ protocol, row->label ? row->label : gsm48_rr_msg_name(type) };
	return untitled;
}

static struct nas_title plain_title(struct bytes octets, enum direction direction)
{
	const struct protocol *protocol = &protocols[octets.data[0] & GSM48_PDISC_MASK];
	uint8_t high = octets.data[0] >> 4;
	size_t at = 1 + (protocol->high == HIGH_BEARER || (protocol->high == HIGH_TI && (high & 7) == TI_EXTENDED));
	if (!protocol->types || at >= octets.length || (protocol->high == HIGH_ZERO && high))
		return untitled;
	uint8_t type = protocol->sequenced && direction != DOWNLINK ? octets.data[at] & 0x3f : octets.data[at];
	/* 44.018 9.1.52 and 9.1.56 have the same type and direction, but each has its own fixed length. */
	if (protocol->types == rr_types && type == GSM48_MT_RR_EXT_MEAS_REP && direction != DOWNLINK &&
	    octets.length == SERVICE_INFORMATION_LENGTH)
		return (struct nas_title){ protocol->name, "SERVICE INFORMATION" };
	return look_up(protocol->name, protocol->types, type, direction);
}

struct nas_title nas_title(struct bytes octets, enum direction direction)
{
	if (!octets.length)
		return untitled;
	uint8_t header = octets.data[0] >> 4;
	if ((octets.data[0] & GSM48_PDISC_MASK) != PDISC_EMM || header == EPS_PLAIN)
		return plain_title(octets, direction);
	if (header > EPS_PARTLY_CIPHERED || octets.length <= EPS_HEADER_LENGTH)
		return untitled;
	struct bytes inner = { octets.data + EPS_HEADER_LENGTH, octets.length - EPS_HEADER_LENGTH };
	uint8_t discriminator = inner.data[0] & GSM48_PDISC_MASK;
	return discriminator == PDISC_EMM || discriminator == PDISC_ESM ? plain_title(inner, direction) : untitled;
}

struct nas_title nas_short_header_title(struct bytes octets, enum direction direction)
{
	/* The type lies between the short protocol discriminator and the short layer 2 header, which are zero. */
	if (!octets.length || octets.data[0] & 0x83)
		return untitled;
	return look_up("RR", short_header_types, octets.data[0] >> 2, direction);
}
