/* S1AP between others: the messages that concern a UE's NAS, whoever has sent them and whatever else they have. */
#pragma once

#include "stack/codec/per/pdu.h"

#define S1AP_MAX_NAS 16 /* one for each E-RAB */

/* How a UE's connection goes on elsewhere: by a handover, or at another MME. */
enum s1ap_move {
	MOVE_NONE,
	MOVE_REQUIRED, /* the source eNB asks for a handover */
	MOVE_OFFERED,  /* the MME asks the target eNB, with the same container */
	MOVE_ARRIVED,
	MOVE_PATH_SWITCH, /* after a handover on X2 */
	MOVE_REROUTE,
};

struct s1ap_overheard {
	struct pdu pdu; /* its kind is PDU_UNKNOWN for a message that is of no interest */
	const char *name;
	enum s1ap_move move;
	struct pdu_ids source;	/* of a path switch: the MME's id until then */
	struct bytes container; /* from the source eNB to the target */
	size_t nas_count;
	struct bytes nas[S1AP_MAX_NAS];
};

/* False if it is cut short or malformed. */
bool s1ap_overhear(struct bytes wire, struct s1ap_overheard *heard);
