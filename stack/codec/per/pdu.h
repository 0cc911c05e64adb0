/* S1AP, RANAP, RUA and HNBAP wrap their IEs in the same containers, and tell much the same story. A PDU of any of them
 * is one struct pdu, and a protocol is a table of messages and IEs. */
#pragma once

#include "stack/codec/per/per.h"

#define PDU_MAX_LENGTH PER_LONGEST
#define PDU_MAX_IES 12
#define PDU_MAX_RESET 256 /* maxnoofIndividualS1ConnectionsToReset */
#define PDU_MAX_DIAGNOSED 8
#define PDU_MAX_AREAS 64 /* any more are passed over */
#define PDU_IMSI_OCTETS 8
#define PDU_PLMN_OCTETS 3

enum pdu_kind {
	PDU_UNKNOWN,
	PDU_SETUP, /* of a base station */
	PDU_SETUP_ACCEPT,
	PDU_SETUP_REJECT,
	PDU_UPDATE,
	PDU_UPDATE_ACCEPT,
	PDU_UPDATE_REJECT,
	PDU_LEAVE,
	PDU_REGISTER, /* of a UE, on Iuh */
	PDU_REGISTER_ACCEPT,
	PDU_REGISTER_REJECT,
	PDU_DEREGISTER,
	PDU_RESET,
	PDU_RESET_ACCEPT,
	PDU_INITIAL,
	PDU_NAS,
	PDU_UNDELIVERED,
	PDU_SECURE,
	PDU_SECURE_ACCEPT,
	PDU_SECURE_REJECT,
	PDU_CAPABILITY,
	PDU_RELEASE_REQUEST,
	PDU_RELEASE,
	PDU_RELEASE_ACCEPT,
	PDU_PAGING,
	PDU_ERROR,
	PDU_RUA_CONNECT,
	PDU_RUA_TRANSFER,
	PDU_RUA_DISCONNECT,
	PDU_RUA_CONNECTIONLESS,
	PDU_KIND_COUNT,
};

/* The causes that we give or tell apart. Each protocol has its own numbers for them. */
enum pdu_cause {
	CAUSE_NONE,
	CAUSE_NORMAL,
	CAUSE_RADIO_LOST,
	CAUSE_RADIO_FAILURE, /* of a procedure with the UE */
	CAUSE_INACTIVITY,
	CAUSE_NO_TRANSPORT,
	CAUSE_NO_RESOURCES,
	CAUSE_NO_ALGORITHM,
	CAUSE_UNKNOWN_CONNECTION,
	CAUSE_NOT_SET_UP,
	CAUSE_TRANSFER_SYNTAX,
	CAUSE_ABSTRACT_REJECT,
	CAUSE_ABSTRACT_NOTIFY,
	CAUSE_FALSELY_CONSTRUCTED,
	CAUSE_OTHER, /* only received */
	CAUSE_COUNT,
};

enum criticality { REJECT, IGNORE, NOTIFY };
enum pdu_role { INITIATING, SUCCESSFUL, UNSUCCESSFUL, OUTCOME };

struct pdu_header {
	enum pdu_role role;
	uint8_t procedure;
	enum criticality criticality;
};

/* What is wrong with a PDU that was received (36.413 10, 25.413 10). */
struct pdu_problem {
	enum pdu_cause cause; /* to tell the sender, or CAUSE_NONE */
	bool fatal;	      /* the PDU must not be acted on */
	char text[96];
	struct pdu_header header;
	size_t ie_count;
	struct pdu_diagnosis {
		uint16_t id;
		enum criticality criticality;
		bool missing;
	} ies[PDU_MAX_DIAGNOSED];
};

/* The two ends' names for a connection. Iuh has only the base station's: the context id, with the domain. */
struct pdu_ids {
	bool has_core, has_station;
	uint32_t core, station;
};

/* The members that a kind does not use are zero. Octets are borrowed. */
struct pdu {
	enum pdu_kind kind;
	enum direction direction;
	const struct pdu_set *set; /* the protocol that it came in, or that a PDU_ERROR is to go in */
	char name[40];
	struct pdu_problem problem;
	const struct pdu_problem *diagnostics; /* to send */

	struct pdu_ids ids;
	enum domain domain;
	bool disconnects; /* it came in RUA DISCONNECT */
	struct bytes nas, ranap, radio_capability;
	enum pdu_cause cause;
	char cause_text[96];	  /* received */
	const char *access_cause; /* of establishment or of paging, in the words of struct command */

	char node_name[64];
	uint32_t node_id;	/* of the eNB, or of the femtocell's cell */
	bool has_area, has_rac; /* RANAP has no RAC for calls */
	struct area area;	/* where the UE is, or the first of `areas` */
	/* Those of a base station, or of a page. If there is none, `area` alone is sent. */
	size_t area_count;
	struct pdu_area {
		struct area area;
		bool nb_iot;
	} areas[PDU_MAX_AREAS];
	uint32_t address; /* IPv4, of the user plane */

	struct identity permanent, temporary;
	uint16_t paging_index;	     /* IMSI mod 1024 */
	struct bytes coded_identity; /* HNBAP's, which the answer repeats */

	uint8_t key[32]; /* KeNB or IK */
	uint8_t ck[16];
	bool new_keys;
	uint8_t eea, eia;
	uint8_t bearer; /* E-RAB ID */

	size_t reset_count; /* 0 resets every connection */
	struct pdu_ids reset[PDU_MAX_RESET];
};

struct pdu_ie {
	uint16_t id;
	const char *name;
	void (*code)(struct per *per, struct pdu *pdu); /* NULL: we know it, and have no use for it */
	bool (*wanted)(const struct pdu *pdu);		/* whether to send it where it is optional */
};

struct pdu_type {
	enum pdu_kind kind;
	const char *name;
	enum direction direction; /* DIRECTION_NONE is both */
	struct pdu_header header;
	/* Optional IEs that may be ignored need not be listed. Protocol extensions count as IEs. */
	struct pdu_slot {
		const struct pdu_ie *ie;
		enum criticality criticality;
		enum { MANDATORY, OPTIONAL } presence;
	} slots[PDU_MAX_IES];
};

struct pdu_set {
	const char *name;
	const struct pdu_type *types;
	size_t type_count;
};

/* Adds to `pdu` what the octets say, taking them to travel in pdu->direction. See pdu->problem afterwards. */
void pdu_decode(const struct pdu_set *set, struct bytes wire, struct pdu *pdu);
/* Also gives `pdu` its name. Empty if it does not fit, or if the set has no such kind. */
struct bytes pdu_encode(const struct pdu_set *set, struct pdu *pdu, uint8_t out[PDU_MAX_LENGTH]);
/* Makes a PDU that was read well one that must not be acted on. */
void pdu_refuse(struct pdu *pdu, enum pdu_cause cause, const char *why);
bool pdu_set_has(const struct pdu_set *set, enum pdu_kind kind);
/* What it says, in a few words for the ladder. */
const char *pdu_describe(char *out, size_t size, const struct pdu *pdu, enum rat rat);
uint16_t pdu_paging_index(const char *imsi);

/* For the IEs. */

/* A ProtocolIE-SingleContainer that holds `ie`. */
void pdu_code_item(struct per *per, struct pdu *pdu, const struct pdu_ie *ie, enum criticality criticality);
/* A ProtocolExtensionContainer of whose fields we know only `ie`, or none if that is NULL. */
void pdu_code_extensions(struct per *per, struct pdu *pdu, const struct pdu_ie *ie, enum criticality criticality);
/* A PLMN has its digits in their own order here, which for a three-digit MNC is not the order of the NAS (36.413
 * 9.2.3.8, 25.469 9.2.14). */
void pdu_plmn_to_octets(uint8_t octets[PDU_PLMN_OCTETS], const struct osmo_plmn_id *plmn);
void pdu_plmn_from_octets(const uint8_t octets[PDU_PLMN_OCTETS], struct osmo_plmn_id *plmn);
void pdu_set_node_name(struct pdu *pdu, struct bytes name);
/* The index of pdu->access_cause among `words`, or `count`. */
size_t pdu_access_cause_index(const struct pdu *pdu, const char *const words[], size_t count);
/* pdu->permanent as the TBCD octets that all four protocols use. Returns their number. */
size_t pdu_imsi_to_bcd(const struct pdu *pdu, uint8_t bcd[PDU_IMSI_OCTETS]);
void pdu_imsi_from_bcd(struct pdu *pdu, struct bytes bcd);
