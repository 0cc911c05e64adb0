/* The interface between a core network (stack/ss/cn) and a base station (stack/ue/ran). Both are the same for UMTS and
 * LTE; Iuh and S1AP each bring a codec and a few facts. */
#pragma once

#include "stack/codec/per/pdu.h"
#include "stack/core/rat.h"
#include "stack/core/ue_access.h"

struct backhaul {
	enum rat rat;
	const char *release_name;
	uint16_t port;
	uint16_t connection_stream; /* the SCTP stream for what concerns one connection */
	size_t key_length;	    /* of pdu.key */
	/* Iuh: the base station registers a UE, whose context id then names its connections. */
	bool registers_ues;
	/* An answer has room for what was wrong with its request (36.413 10.3.4.2). */
	bool diagnostics_in_answers;
	/* A NAS message that every UE discards, for a base station that cannot use a connection before the core network
	 * has sent something on it. Empty if it can. */
	struct bytes opening_message;
	/* The establishment causes, but for UE_CAUSE_PAGING_RESPONSE. */
	const char *causes[UE_CAUSE_TERMINATING_UNKNOWN + 1];

	/* As pdu_decode(). Returns the payload protocol that it was read as, since a transport may not tell. */
	uint32_t (*decode)(uint32_t ppid, struct bytes wire, struct pdu *pdu);
	/* As pdu_encode(). */
	struct bytes (*encode)(struct pdu *pdu, uint8_t out[PDU_MAX_LENGTH], uint32_t *ppid);
};
