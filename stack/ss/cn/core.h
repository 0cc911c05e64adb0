/* The core network: the MME on S1AP, and the HNB gateway with its MSC and SGSN on Iuh.
 * core.c keeps the base stations, cells.c their cells, and connection.c the UEs' connections. */
#pragma once

#include "stack/link/backhaul.h"
#include "stack/link/sctp/association.h"

struct core {
	struct network network;
	const struct backhaul *backhaul;
	const struct config *config;
	/* With built-in base stations, one for each cell. */
	struct coverage *coverage;
	void (*broadcast)(struct coverage *coverage, const struct cell *cell);
	/* With outside ones. */
	const char *endpoint;
	char outside_cell; /* the last that was switched on */
	bool link_broken, has_had_cells;

	struct cell cells[CELL_COUNT]; /* as commanded, but in the area that is really broadcast */
	struct llist_head peers, cell_waits;
	uint32_t last_id, last_context_id; /* of a connection, and of a UE on Iuh */
};

/* A base station. */
struct peer {
	struct llist_head entry;
	struct core *core;
	struct association *association;
	char cell; /* 0 for an outside one */
	bool set_up;
	char name[64];
	uint32_t node_id;
	size_t area_count;
	struct area areas[PDU_MAX_AREAS]; /* without those for NB-IoT, unless it has no other */
	struct llist_head connections;	  /* the oldest first */
};

struct core *core_create(void *context, const struct backhaul *backhaul, const struct config *config);
/* Takes over an association with the built-in base station of `cell`, or with an outside one if that is 0. */
void core_adopt(struct core *core, struct association *association, char cell);
/* Points to the letter of the outside cell that was switched on last. */
const char *core_outside_cell(const struct network *network);
const char *core_station_name(const struct core *core);
/* `duration`, stretched by link.time_scale if the other side runs slower than the wall. */
usec_t core_timeout(const struct core *core, usec_t duration);

/* cells.c */

/* COMMAND_CELL and COMMAND_PAGE. */
void cells_switch(struct core *core, const struct command *command);
void cells_page(struct core *core, const struct command *command);
/* Takes the areas of a set-up or an update. */
void cells_learn(struct peer *peer, const struct pdu *pdu);
/* Its set-up or update has been answered: the cells that waited for it are on the air. */
void cells_confirm(struct peer *peer);
/* Is a cell that is on in one of its areas? */
bool cells_depend_on(const struct peer *peer);
/* The letter of its cell in an area; with NULL, of its first. */
char cells_letter(const struct peer *peer, const struct area *area);

/* peer.c */

bool peer_has_area(const struct peer *peer, const struct area *area);
/* Fills in the radio access, and the cell if the event has none. */
void peer_report(const struct peer *peer, struct event event);
/* Reports that it has failed at something. The text goes on from "the eNB". */
void peer_trouble(const struct peer *peer, uint32_t conn, const char *format, ...) PRINTF_LIKE(3);
/* Reports a PDU as a row of the ladder. */
void peer_show(const struct peer *peer, const struct pdu *pdu, struct bytes wire, uint32_t conn);
/* Sends a PDU, and reports it as peer_show() does unless another event stands for it. False if it cannot be encoded. */
bool peer_send(struct peer *peer, struct pdu *pdu, uint32_t conn);
/* Answers `request`, with Criticality Diagnostics for its IEs of criticality "notify" that were not understood. */
void peer_answer(struct peer *peer, struct pdu *request, struct pdu *answer);
/* Tells the sender what is wrong with a PDU, where the protocol asks for that. */
void peer_complain(struct peer *peer, const struct pdu *pdu, uint32_t conn);

/* connection.c */

/* COMMAND_SEND, COMMAND_SECURE or COMMAND_RELEASE. */
void connection_execute(struct core *core, const struct command *command);
/* Takes a PDU that is about one connection, however broken. */
void connection_receive(struct peer *peer, struct pdu *pdu, struct bytes wire);
/* Ends those of `domain` that have `ids`; DOMAIN_NONE and NULL match all. `by` is the side that ended them. */
void connections_end(struct peer *peer, enum domain domain, const struct pdu_ids *ids, enum direction by,
		     const char *why);
