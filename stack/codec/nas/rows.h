/* The notation of the message tables, and the IEs that several protocols have. A row is what the field is, then how it
 * is carried. Lengths are those of the value part, and bits count from 8 down to 1 as in the specifications. */
#pragma once

#include "stack/codec/nas/table.h"

#define FIELD(name_, label_, type_) .field.name = (name_), .field.label = (label_), .field.type = (type_)
#define BITS(high, low) .shift = (low)-1, .bits = (high) - (low) + 1

#define NUMBER(name, label, high, low) FIELD(name, label, NAS_NUMBER), BITS(high, low)
#define WORDS(name, label, words_, high, low) NUMBER(name, label, high, low), .field.words = (words_)
#define CAUSE(label, words) WORDS("cause", label, words, 8, 1), .coding = CODING_CAUSE, KEY
#define FLAG(name, label, bit) FIELD(name, label, NAS_FLAG), BITS(bit, bit)
/* Three bits, of which only the values 0 and 1 are defined. */
#define WIDE_FLAG(name, label, low) FIELD(name, label, NAS_FLAG), BITS((low) + 2, low)
#define TIMER(name, label) FIELD(name, label, NAS_TIMER)
#define TIMER_3(name, label) TIMER(name, label), .coding = CODING_TIMER_3
#define IDENTITY(name, label, allowed) FIELD(name, label, NAS_IDENTITY), .identities = (allowed)
#define EPS_IDENTITY(name, label, allowed) IDENTITY(name, label, allowed), .coding = CODING_EPS_IDENTITY
#define LAI(name, label) FIELD(name, label, NAS_LAI)
#define RAI(name, label) FIELD(name, label, NAS_RAI)
#define BYTES(name, label) FIELD(name, label, NAS_BYTES)
#define KEY .key = true
#define SPARE(...) .spare = { __VA_ARGS__ }

#define A_TMSI IDENTITY_BIT(IDENTITY_TMSI)
#define A_GUTI IDENTITY_BIT(IDENTITY_GUTI)
#define AN_IMEISV IDENTITY_BIT(IDENTITY_IMEISV)
#define A_SUBSCRIBER (IDENTITY_BIT(IDENTITY_IMSI) | A_TMSI)
#define ANY_IDENTITY (A_SUBSCRIBER | IDENTITY_BIT(IDENTITY_IMEI) | AN_IMEISV | IDENTITY_BIT(IDENTITY_NONE))
#define ANY_EPS_IDENTITY (IDENTITY_BIT(IDENTITY_IMSI) | IDENTITY_BIT(IDENTITY_IMEI) | A_GUTI)

/* The maximum of an IE that a later release may lengthen, which is no error (24.007 11.4.2). */
#define OPEN UINT8_MAX

#define CARRIED(format_, min_, max_) .format = (format_), .min = (min_), .max = (max_)
#define TAGGED(format, iei_, min, max) CARRIED(format, min, max), .iei = (iei_), .field.optional = true
#define HEADER(octet) CARRIED(FORMAT_HEADER, 1, 1), .header_octet = (octet)
#define V(length) CARRIED(FORMAT_V, length, length)
#define SAME CARRIED(FORMAT_SAME, 1, 1)
#define LV(min, max) CARRIED(FORMAT_LV, min, max)
#define LV_E(min) CARRIED(FORMAT_LV_E, min, NAS_MAX_LENGTH)
#define T(iei) TAGGED(FORMAT_T, iei, 1, 1)
#define HALF(iei) TAGGED(FORMAT_HALF, (iei) << 4, 1, 1)
#define TV(iei, length) TAGGED(FORMAT_TV, iei, length, length)
#define TLV(iei, min, max) TAGGED(FORMAT_TLV, iei, min, max)
#define TLV_E(iei, min) TAGGED(FORMAT_TLV_E, iei, min, NAS_MAX_LENGTH)

/* The columns of a list of messages. */
#define ROWS(rows) rows, ARRAY_SIZE(rows)
#define NO_ROWS NULL, 0

extern const struct nas_word identity_type_words[], tmsi_status_words[], native_or_mapped_words[];
extern const struct nas_word mm_cause_words[], gmm_cause_words[], emm_cause_words[], rr_cause_words[];
extern const struct nas_word sm_cause_words[], esm_cause_words[], request_type_words[];

#define PRESET_RAND "23553cbe9637a89d218ae64dae47bf35"
/* R99 or later, early classmark sending, A5/1 and A5/3, power class 4, SMS. */
#define PRESET_CLASSMARK_1 "53"
#define PRESET_CLASSMARK_2 "531982"

#define CKSN(low) NUMBER("cksn", "Ciphering key sequence number", (low) + 2, low)
#define MOBILE_IDENTITY IDENTITY("identity", "Mobile identity", ANY_IDENTITY), LV(1, OPEN), KEY, .preset = "IMSI"
#define MS_IDENTITY IDENTITY("identity", "MS identity", A_SUBSCRIBER), TLV(0x23, 1, OPEN), KEY
#define IMEISV(iei) IDENTITY("imeisv", "IMEISV", AN_IMEISV), TLV(iei, 1, OPEN), KEY
#define IDENTITY_TYPE WORDS("identity_type", "Identity type", identity_type_words, 3, 1), V(1), KEY, .preset = "imsi"
#define RAND BYTES("rand", "Authentication parameter RAND")
#define AUTN BYTES("autn", "Authentication parameter AUTN")
#define RES BYTES("res", "Authentication response parameter")
#define RES_EXTENSION(iei) BYTES("res_extension", "Authentication response parameter (extension)"), TLV(iei, 1, 12)
#define AUTS(iei) BYTES("auts", "Authentication failure parameter"), TLV(iei, 14, 14)
#define SIGNATURE BYTES("signature", "P-TMSI signature")
#define OLD_SIGNATURE BYTES("signature", "Old P-TMSI signature"), TV(0x19, 3)
#define DRX BYTES("drx", "DRX parameter")
#define NETWORK_CAPABILITY BYTES("network_capability", "MS network capability")
#define UE_CAPABILITY BYTES("ue_capability", "UE network capability")
#define CLASSMARK_2 BYTES("classmark2", "Mobile station classmark 2"), SPARE(0x80, 0x80, 0x40)
#define CLASSMARK_3 BYTES("classmark3", "Mobile station classmark 3"), TLV(0x20, 0, OPEN)
#define CODECS BYTES("codecs", "Supported codecs"), TLV(0x40, 3, OPEN)
#define TMSI_STATUS WORDS("tmsi_status", "TMSI status", tmsi_status_words, 1, 1), HALF(0x9)
#define VOICE_DOMAIN                                                                                                   \
	BYTES("voice_domain", "Voice domain preference and UE's usage setting"), SPARE(0xf8), TLV(0x5d, 1, OPEN)
#define LOW_PRIORITY(iei) FLAG("low_priority", "Device properties: low priority", 1), HALF(iei)
#define EXTENDED_TIMERS(iei) FLAG("extended_timers", "MS network feature support: extended timers", 1), HALF(iei)
#define UPDATE_PARAMETERS NUMBER("update_parameters", "Additional update parameters", 4, 1), SPARE(0x08), HALF(0xc)
#define ADDITIONAL_UPDATE_TYPE NUMBER("additional_update_type", "Additional update type", 4, 1), HALF(0xf)
#define NRI_CONTAINER BYTES("nri_container", "TMSI based NRI container"), SPARE(0, 0x3f), TLV(0x10, 2, OPEN)
#define T3324 TIMER("t3324", "T3324 value"), TLV(0x6a, 1, OPEN)
#define T3346(iei) TIMER("t3346", "T3346 value"), TLV(iei, 1, OPEN)
#define EXTENDED_DRX BYTES("extended_drx", "Extended DRX parameters"), TLV(0x6e, 1, OPEN)
#define EQUIVALENT_PLMNS BYTES("equivalent_plmns", "Equivalent PLMNs"), .coding = CODING_PLMN_LIST, TLV(0x4a, 3, OPEN)
#define EMERGENCY_NUMBERS BYTES("emergency_numbers", "Emergency number list"), TLV(0x34, 3, OPEN)
#define DCN_ID BYTES("dcn_id", "DCN-ID"), TLV(0x65, 2, OPEN)

/* MM, GMM and EMM INFORMATION; the last has no LSA identity. */
#define FULL_NAME BYTES("full_name", "Full name for network"), .coding = CODING_NETWORK_NAME, TLV(0x43, 1, OPEN)
#define SHORT_NAME BYTES("short_name", "Short name for network"), .coding = CODING_NETWORK_NAME, TLV(0x45, 1, OPEN)
#define TIME_ZONE BYTES("time_zone", "Local time zone"), .coding = CODING_TIME_ZONE, TV(0x46, 1)
#define UNIVERSAL_TIME BYTES("time", "Universal time and local time zone"), .coding = CODING_TIME, TV(0x47, 7)
#define LSA_IDENTITY BYTES("lsa_identity", "LSA identity"), TLV(0x48, 0, OPEN)
#define DAYLIGHT_SAVING NUMBER("daylight_saving", "Network daylight saving time", 2, 1), TLV(0x49, 1, OPEN)

/* SM and ESM. */
#define APN BYTES("apn", "Access point name"), .coding = CODING_APN, KEY
#define OPTIONS BYTES("options", "Protocol configuration options"), TLV(0x27, 1, OPEN)
#define EXTENDED_OPTIONS BYTES("extended_options", "Extended protocol configuration options"), TLV_E(0x7b, 1)
#define BACK_OFF TIMER_3("back_off", "Back-off timer value"), TLV(0x37, 1, OPEN)
#define REATTEMPT BYTES("reattempt", "Re-attempt indicator"), TLV(0x6b, 1, OPEN)
#define T3396 TIMER_3("t3396", "T3396 value"), TLV(0x37, 1, OPEN)
#define WLAN_OFFLOAD NUMBER("wlan_offload", "WLAN offload indication", 2, 1), HALF(0xc)
#define EXTENDED_QOS(label) BYTES("extended_qos", label), TLV(0x5c, 10, OPEN)
#define NBIFOM BYTES("nbifom", "NBIFOM container"), TLV(0x33, 1, OPEN)
