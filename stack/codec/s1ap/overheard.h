/* S1AP between others: the messages that concern a UE's NAS, whoever has sent them and whatever else they have. */
#pragma once

#include "stack/codec/per/pdu.h"

#define S1AP_MAX_NAS 16 /* one for each E-RAB */

struct s1ap_overheard {
	struct pdu pdu; /* its kind is PDU_UNKNOWN for a message that is of no interest */
	const char *name;
	size_t nas_count;
	struct bytes nas[S1AP_MAX_NAS];
};

/* False if it is cut short or malformed. */
bool s1ap_overhear(struct bytes wire, struct s1ap_overheard *heard);
