#include "stack/ss/cn/core.h"

#include "stack/core/clock.h"
#include "stack/core/trace.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

#define MAX_PEERS 16
#define MAX_CONTEXT_ID 0xffffff

usec_t core_timeout(const struct core *core, usec_t duration)
{
	return (usec_t)((double)duration * OSMO_MAX(core->config->link.time_scale, 1));
}

const char *core_station_name(const struct core *core)
{
	return rat_of(core->backhaul->rat)->station_name;
}

const char *core_outside_cell(const struct network *network)
{
	return &container_of(network, const struct core, network)->outside_cell;
}

static void take_off_air(struct peer *peer, const char *why)
{
	struct core *core = peer->core;
	char text[160];
	snprintf(text, sizeof(text), "the %s is gone: %s", core_station_name(core), why);
	/* Cells that can be switched are all switched off before the first comes on. */
	bool may_be_needed = !core->has_had_cells && !config_names_cells(core->config) && !*core->config->cells[0].off;
	if (peer->set_up && (cells_depend_on(peer) || may_be_needed)) {
		/* Reported before the connections end, so that a case is INCONC for the link and not FAIL for their
		 * loss. */
		core->link_broken = true;
		network_report(&(struct event){ .kind = EV_BENCH, .name = "link", .text = text });
	} else if (peer->set_up) {
		event_log(true, "%s", text);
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

/* Two base stations may have been left with the same default id, so the area must agree too. */
static struct peer *earlier_self(const struct peer *peer)
{
	struct peer *other;
	llist_for_each_entry(other, &peer->core->peers, entry) {
		if (other != peer && other->set_up && other->cell == peer->cell && other->node_id == peer->node_id &&
		    !strcmp(other->name, peer->name) && peer_has_area(other, &peer->areas[0]))
			return other;
	}
	return NULL;
}

/* A set-up overrides an earlier one, with its connections (36.413 8.7.3.1, 25.469 8.2.4). */
static void set_up(struct peer *peer, struct pdu *pdu)
{
	if (peer->set_up)
		take_off_air(peer, "it started again");
	OSMO_STRLCPY_ARRAY(peer->name, pdu->node_name);
	peer->node_id = pdu->node_id;
	cells_learn(peer, pdu);
	struct peer *earlier = earlier_self(peer);
	if (earlier)
		drop_peer(earlier, "another association took its place");
	peer->set_up = true;

	struct pdu accept = { .kind = PDU_SETUP_ACCEPT, .area = pdu->area, .node_name = "sscon" };
	accept.area_count = pdu->area_count;
	memcpy(accept.areas, pdu->areas, sizeof(accept.areas));
	peer_answer(peer, pdu, &accept);
	cells_confirm(peer);
}

static void update(struct peer *peer, struct pdu *pdu)
{
	bool was_needed = cells_depend_on(peer);
	if (pdu->has_area)
		cells_learn(peer, pdu);
	if (was_needed && !cells_depend_on(peer))
		peer_trouble(peer, 0, "has given up the area of a cell that is on");
	peer_answer(peer, pdu, &(struct pdu){ .kind = PDU_UPDATE_ACCEPT });
	if (pdu->has_area)
		cells_confirm(peer);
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
	char why[160];
	snprintf(why, sizeof(why), "%s, %s", pdu->name, pdu->cause_text);
	connections_end(peer, DOMAIN_NONE, &pdu->ids, UPLINK, why);
}

static void reset(struct peer *peer, struct pdu *pdu)
{
	struct pdu accept = { .kind = PDU_RESET_ACCEPT, .domain = pdu->domain };
	char why[160];
	snprintf(why, sizeof(why), "RESET of %s, %s", pdu->reset_count ? "the connection" : "the interface",
		 pdu->cause_text);
	if (!pdu->reset_count)
		connections_end(peer, pdu->domain, NULL, UPLINK, why);
	for (size_t i = 0; i < pdu->reset_count; i++) {
		connections_end(peer, pdu->domain, &pdu->reset[i], UPLINK, why);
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

static void execute(struct network *network, const struct command *command)
{
	struct core *core = container_of(network, struct core, network);
	switch (command->kind) {
	case COMMAND_CELL:
		cells_switch(core, command);
		break;
	case COMMAND_PAGE:
		cells_page(core, command);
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
