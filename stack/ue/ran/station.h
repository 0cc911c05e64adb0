/* The built-in Node B or eNB (station.c, station_link.c), and the radio interface to reference devices (uu.c). That has
 * no RRC: it keeps what the NAS can tell apart, which is cell selection, paging groups, connections and their delays.
 */
#pragma once

#include "stack/link/backhaul.h"
#include "stack/link/sctp/association.h"
#include "stack/link/tap/tap.h"
#include "stack/ue/ran/habits.h"

struct station;

/* Starts an association with the SS, under `station`. NULL if it cannot, for now. */
struct dialler {
	struct association *(*dial)(void *context, struct station *station, char cell);
	void *context;
};

/* uu.c */

struct coverage *uu_create(void *context, const struct backhaul *backhaul, const struct config *config,
			   struct dialler dialler);
/* Tells the base station of that cell what to broadcast. */
void uu_broadcast(struct coverage *coverage, const struct cell *cell);

void uu_set_tap(struct coverage *coverage, struct rrc_tap tap);

/* For the base stations. */
void uu_cells_changed(struct coverage *coverage);
void uu_page(struct coverage *coverage, const struct station *station, const struct pdu *paging);
/* The UE with this IMSI, which asked for it, has an RRC connection. */
void uu_admit(struct coverage *coverage, const struct station *station, const char *imsi, uint32_t context_id);
void uu_release(struct ue_access *ue, enum domain domain);

/* station.c and station_link.c */

struct station *station_create(struct coverage *coverage, const struct backhaul *backhaul, struct habits *habits,
			       struct dialler dialler);
void station_configure(struct station *station, const struct cell *cell);
/* NULL while its cell is off. */
const struct cell *station_cell(const struct station *station);

/* Asks for an RRC connection; uu_admit() follows. */
void station_admit(struct station *station, const char *imsi);

struct uplink {
	struct ue_access *ue;
	uint32_t context_id;
	enum domain domain;
	struct bytes message;
	/* For the message that opens a connection. */
	const char *cause;
	struct identity s_tmsi;
};
void station_uplink(struct station *station, const struct uplink *uplink);
/* These take DOMAIN_NONE for any domain. */
bool station_is_connected(const struct station *station, const struct ue_access *ue, enum domain domain);
/* The UE leaves without signalling. The base station notices a while later, and asks for the release. */
void station_lose(struct station *station, const struct ue_access *ue, enum domain domain);
