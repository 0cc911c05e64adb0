#include "stack/ss/cn/core.h"

#include "stack/codec/nas/names.h"
#include "stack/core/clock.h"
#include "stack/core/trace.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>

#define CELL_TIMEOUT SECONDS(60)
#define MAX_PEERS 8
#define MAX_CONTEXT_ID 0xffffff

/* A COMMAND_CELL whose base station is not there yet. */
struct cell_wait {
	struct llist_head entry;
	struct core *core;
	uint32_t ticket;
	char cell;
	struct osmo_timer_list timer;
};

usec_t core_timeout(const struct core *core, usec_t duration)
{
	return (usec_t)((double)duration * OSMO_MAX(core->config->link.time_scale, 1));
}

const char *core_outside_cell(const struct network *network)
{
	return &container_of(network, const struct core, network)->outside_cell;
}

static const char *text_of_area(char *out, size_t size, const struct peer *peer)
{
	return area_text(out, size, area_type(peer->core->backhaul->rat), &peer->area);
}

static struct peer *peer_of_cell(struct core *core, char cell)
{
	struct peer *peer;
	llist_for_each_entry(peer, &core->peers, entry) {
		if (core->coverage ? peer->cell == cell : peer->set_up)
			return peer;
	}
	return NULL;
}

static void confirm_cell(const struct peer *peer, uint32_t ticket)
{
	char area[32];
	network_report(&(struct event){
		.kind = EV_OUTCOME, .ticket = ticket, .ok = true, .value = text_of_area(area, sizeof(area), peer) });
}

/* Ends the COMMAND_CELLs that wait for a base station; they fail if `peer` is NULL. */
static void end_cell_waits(struct core *core, char cell, const struct peer *peer)
{
	struct cell_wait *wait, *next;
	llist_for_each_entry_safe(wait, next, &core->cell_waits, entry) {
		if (wait->cell != cell)
			continue;
		if (peer)
			confirm_cell(peer, wait->ticket);
		else
			network_fail(wait->ticket, "cell %c was switched off before it came on the air", cell);
		talloc_free(wait);
	}
}

static void take_off_air(struct peer *peer, const char *why)
{
	struct core *core = peer->core;
	char text[160];
	snprintf(text, sizeof(text), "the %s is gone: %s", core->backhaul->station_name, why);
	if (peer->set_up) {
		/* Reported before the connections end, so that a case is INCONC for the link and not FAIL for their
		 * loss. */
		core->link_broken = true;
		network_report(&(struct event){ .kind = EV_BENCH, .name = "link", .text = text });
	}
	peer->set_up = false;
	connections_end(peer, DOMAIN_NONE, NULL, UPLINK, text);
}

static void drop_peer(void *peer, const char *why)
{
	take_off_air(peer, why);
	llist_del(&((struct peer *)peer)->entry);
	talloc_free(peer);
}

/* A set-up overrides an earlier one, with its connections (36.413 8.7.3.1, 25.469 8.2.4). */
static void set_up(struct peer *peer, struct pdu *pdu)
{
	struct core *core = peer->core;
	struct peer *earlier = peer_of_cell(core, peer->cell);
	if (earlier == peer)
		take_off_air(peer, "it started again");
	else if (earlier)
		drop_peer(earlier, "another association took its place");
	peer->set_up = true;
	peer->area = pdu->area;
	peer_answer(peer, pdu, &(struct pdu){ .kind = PDU_SETUP_ACCEPT, .area = peer->area, .node_name = "sscon" });

	if (core->link_broken) {
		char text[64];
		snprintf(text, sizeof(text), "the %s is back", core->backhaul->station_name);
		network_report(&(struct event){ .kind = EV_BENCH, .ok = true, .name = "link", .text = text });
	}
	core->link_broken = false;
	end_cell_waits(core, peer->cell ?: core->outside_cell, peer);
}

static void update(struct peer *peer, struct pdu *pdu)
{
	if (pdu->has_area)
		peer->area = pdu->area;
	peer_answer(peer, pdu, &(struct pdu){ .kind = PDU_UPDATE_ACCEPT });
}

static void leave(struct peer *peer, struct pdu *pdu)
{
	(void)pdu;
	take_off_air(peer, "it de-registered");
}

/* Every UE is let in: the case decides which is a foreign UE. */
static void register_ue(struct peer *peer, struct pdu *pdu)
{
	struct core *core = peer->core;
	core->last_context_id = core->last_context_id % MAX_CONTEXT_ID + 1;
	struct pdu accept = {
		.kind = PDU_REGISTER_ACCEPT,
		.ids = { .has_station = true, .station = core->last_context_id },
		.permanent = pdu->permanent,
		.coded_identity = pdu->coded_identity,
	};
	peer_answer(peer, pdu, &accept);
}

static void deregister_ue(struct peer *peer, struct pdu *pdu)
{
	connections_end(peer, DOMAIN_NONE, &pdu->ids, UPLINK, "the UE was de-registered");
}

static void reset(struct peer *peer, struct pdu *pdu)
{
	struct pdu accept = { .kind = PDU_RESET_ACCEPT, .domain = pdu->domain };
	if (!pdu->reset_count)
		connections_end(peer, pdu->domain, NULL, UPLINK, "the base station reset the interface");
	for (size_t i = 0; i < pdu->reset_count; i++) {
		connections_end(peer, pdu->domain, &pdu->reset[i], UPLINK, "the base station reset it");
		accept.reset[accept.reset_count++] = pdu->reset[i];
	}
	peer_answer(peer, pdu, &accept);
}

/* The procedures that are not about one connection. */
static void (*const procedures[PDU_KIND_COUNT])(struct peer *peer, struct pdu *pdu) = {
	[PDU_SETUP] = set_up,
	[PDU_UPDATE] = update,
	[PDU_LEAVE] = leave,
	[PDU_REGISTER] = register_ue,
	[PDU_DEREGISTER] = deregister_ue,
	[PDU_RESET] = reset,
};

static void receive(void *user, uint32_t ppid, struct bytes wire)
{
	struct peer *peer = user;
	const struct backhaul *backhaul = peer->core->backhaul;
	struct pdu pdu = { .direction = UPLINK };
	trace_sctp(clock_now(), UPLINK, backhaul->port, backhaul->decode(ppid, wire, &pdu), wire);
	if (!peer->set_up && pdu.kind != PDU_SETUP && !pdu.problem.fatal)
		pdu_refuse(&pdu, CAUSE_NOT_SET_UP, "the base station has not set itself up");

	if (!procedures[pdu.kind]) {
		connection_receive(peer, &pdu, wire);
		return;
	}
	peer_show(peer, &pdu, wire, 0);
	if (!pdu.problem.fatal)
		procedures[pdu.kind](peer, &pdu);
	peer_complain(peer, &pdu, 0);
}

void core_adopt(struct core *core, struct association *association, char cell)
{
	static const struct association_user user = { .received = receive, .closed = drop_peer };
	struct peer *peer;
	if (llist_count(&core->peers) >= MAX_PEERS) {
		llist_for_each_entry(peer, &core->peers, entry) {
			if (!peer->set_up) {
				drop_peer(peer, "it never set itself up");
				break;
			}
		}
	}
	peer = talloc(core, struct peer);
	*peer = (struct peer){ .core = core, .association = talloc_steal(peer, association), .cell = cell };
	INIT_LLIST_HEAD(&peer->connections);
	llist_add_tail(&peer->entry, &core->peers);
	association->up = &user;
	association->user = peer;
}

static void give_up_cell(void *data)
{
	struct cell_wait *wait = data;
	network_fail(wait->ticket, "no %s set itself up at %s within %d s", wait->core->backhaul->station_name,
		     wait->core->endpoint ?: "the SS", (int)(CELL_TIMEOUT / SECONDS(1)));
	talloc_free(wait);
}

static int forget_cell_wait(struct cell_wait *wait)
{
	llist_del(&wait->entry);
	osmo_timer_del(&wait->timer);
	return 0;
}

static void wait_for_cell(struct core *core, const struct command *command)
{
	if (!core->coverage && llist_empty(&core->cell_waits))
		event_log(true, "waiting for the %s to connect to SCTP %s", core->backhaul->station_name,
			  core->endpoint);
	struct cell_wait *wait = talloc(core, struct cell_wait);
	*wait = (struct cell_wait){ .core = core, .ticket = command->ticket, .cell = command->cell.name };
	llist_add_tail(&wait->entry, &core->cell_waits);
	osmo_timer_setup(&wait->timer, give_up_cell, wait);
	clock_schedule(&wait->timer, CELL_TIMEOUT);
	talloc_set_destructor(wait, forget_cell_wait);
}

/* A built-in base station that loses its association goes off the air, and dials again if its cell is on. */
static void switch_builtin_cell(struct core *core, const struct cell *cell)
{
	struct peer *peer = peer_of_cell(core, cell->name);
	if (peer && !(cell->on && area_equal(&cell->area, &core->cells[cell->name - 'A'].area))) {
		connections_end(peer, DOMAIN_NONE, NULL, DOWNLINK,
				cell->on ? "the cell changed its area" : "the cell was switched off");
		llist_del(&peer->entry);
		talloc_free(peer);
	}
	core->broadcast(core->coverage, cell);
}

static void switch_cell(struct core *core, const struct command *command)
{
	const struct cell *cell = &command->cell;
	if (cell->name < 'A' || cell->name >= 'A' + CELL_COUNT) {
		network_fail(command->ticket, "cells are named A to %c", 'A' + CELL_COUNT - 1);
		return;
	}
	if (core->coverage) {
		switch_builtin_cell(core, cell);
	} else if (cell->on && cell->name != core->outside_cell) {
		if (core->cells[core->outside_cell - 'A'].on) {
			network_fail(command->ticket, "the %s has one cell, and that is on as cell %c",
				     core->backhaul->station_name, core->outside_cell);
			return;
		}
		core->outside_cell = cell->name;
	}
	core->cells[cell->name - 'A'] = *cell;

	struct peer *peer = peer_of_cell(core, cell->name);
	if (!cell->on) {
		end_cell_waits(core, cell->name, NULL);
		network_succeed(command->ticket);
	} else if (peer && peer->set_up) {
		confirm_cell(peer, command->ticket);
	} else {
		wait_for_cell(core, command);
	}
}

static void page(struct core *core, const struct command *command)
{
	enum identity_type temporary = rat_of(core->backhaul->rat)->has_gmm ? IDENTITY_TMSI : IDENTITY_GUTI;
	struct pdu pdu = {
		.kind = PDU_PAGING,
		.domain = command->domain ?: DOMAIN_PS,
		.access_cause = command->cause,
		.permanent.type = IDENTITY_IMSI,
		.paging_index = pdu_paging_index(core->config->sim.imsi),
	};
	if (command->identity.type == IDENTITY_IMSI) {
		pdu.permanent = command->identity;
	} else if (command->identity.type == temporary) {
		OSMO_STRLCPY_ARRAY(pdu.permanent.digits, core->config->sim.imsi);
		pdu.temporary = command->identity;
	} else {
		network_fail(command->ticket, "a page through the %s needs an IMSI or a %s",
			     core->backhaul->station_name, temporary == IDENTITY_TMSI ? "TMSI" : "GUTI");
		return;
	}

	char identity[64];
	bool paged = false;
	struct peer *peer;
	llist_for_each_entry(peer, &core->peers, entry) {
		if (!peer->set_up)
			continue;
		pdu.area = peer->area;
		if (!peer_send(peer, &pdu, 0)) {
			network_fail(command->ticket, "PAGING cannot carry this identity with the cause %s",
				     command->cause ?: "left out");
			return;
		}
		peer_report(peer, (struct event){
					  .kind = EV_PAGE,
					  .direction = DOWNLINK,
					  .domain = pdu.domain,
					  .ticket = command->ticket,
					  .name = pdu.name,
					  .value = identity_text(identity, sizeof(identity), &command->identity),
				  });
		paged = true;
	}
	if (paged)
		network_succeed(command->ticket);
	else
		network_fail(command->ticket, "no cell is on the air");
}

static void execute(struct network *network, const struct command *command)
{
	struct core *core = container_of(network, struct core, network);
	switch (command->kind) {
	case COMMAND_CELL:
		switch_cell(core, command);
		break;
	case COMMAND_PAGE:
		page(core, command);
		break;
	case COMMAND_SEND:
	case COMMAND_SECURE:
	case COMMAND_RELEASE:
		connection_execute(core, command);
		break;
	default:
		network_fail(command->ticket, "%s is not a command for a radio access network",
			     get_value_string(command_names, command->kind));
	}
}

struct core *core_create(void *context, const struct backhaul *backhaul, const struct config *config)
{
	struct core *core = talloc(context, struct core);
	*core = (struct core){
		.network.execute = execute, .backhaul = backhaul, .config = config, .outside_cell = 'A'
	};
	INIT_LLIST_HEAD(&core->peers);
	INIT_LLIST_HEAD(&core->cell_waits);
	return core;
}
