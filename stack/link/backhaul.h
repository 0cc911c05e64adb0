/* What UMTS and LTE share: a core network that faces base stations, a base station with a simple air for reference
 * devices, and the link between the two. Iuh and S1AP each bring a codec and a few facts. */
#pragma once

#include "stack/codec/per/pdu.h"
#include "stack/core/network.h"
#include "stack/core/ue_access.h"

struct backhaul {
	enum rat rat;
	const char *station_name; /* what a base station is called */
	const char *release_name;
	uint16_t port;
	uint16_t connection_stream; /* the SCTP stream for what concerns one connection */
	size_t key_length;	    /* of pdu.key */
	/* Iuh: the base station registers a UE, whose context id then names its connections. */
	bool registers_ues;
	/* The establishment causes, but for UE_CAUSE_PAGING_RESPONSE. */
	const char *causes[UE_CAUSE_TERMINATING_UNKNOWN + 1];

	/* As pdu_decode(). Returns the payload protocol that it was read as, since a transport may not tell. */
	uint32_t (*decode)(uint32_t ppid, struct bytes wire, struct pdu *pdu);
	/* As pdu_encode(). */
	struct bytes (*encode)(struct pdu *pdu, uint8_t out[PDU_MAX_LENGTH], uint32_t *ppid);
};

/* Overhears reference devices asking for an RRC connection. */
struct air_tap {
	void (*request)(void *context, char cell, const struct ue_identities *identities, const char *cause);
	void *context;
};

/* The three ways of struct radio_access. */
struct network *backhaul_open_builtin(void *context, const struct backhaul *backhaul, const struct config *config,
				      struct air **air);
struct network *backhaul_open(void *context, const struct backhaul *backhaul, const struct config *config,
			      struct error *error);
struct air *backhaul_connect(void *context, const struct backhaul *backhaul, const struct config *config,
			     struct error *error);

void air_set_tap(struct air *air, struct air_tap tap);
/* The name that the cell of an outside base station goes by. */
char core_outside_cell(const struct network *network);
