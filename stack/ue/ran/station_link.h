/* Between the two halves of a built-in base station: station.c keeps its association and its cell, and station_link.c
 * the signalling connections of its UEs. */
#pragma once

#include "stack/ue/ran/station.h"

#include <osmocom/core/timer.h>

struct station {
	struct coverage *coverage;
	const struct backhaul *backhaul;
	struct habits *habits;
	struct dialler dialler;
	struct cell cell;
	struct association *association;
	bool on_air;
	bool path_failed; /* GTP-U echo has gone unanswered */
	struct osmo_timer_list redial;
	struct llist_head links;
	uint32_t last_id;
};

void station_send(struct station *station, struct pdu *pdu);
/* Answers a PDU with ERROR INDICATION. */
void station_refuse(struct station *station, const struct pdu *pdu);

/* A NAS message, the start of security or a release. */
void links_receive(struct station *station, const struct pdu *pdu);
void links_end_all(struct station *station);
