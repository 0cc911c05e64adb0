/* Which base station has which cell. A built-in one has the cell that it was made for; an outside cell is known by its
 * area alone. */
#include "stack/ss/cn/core.h"

#include "stack/codec/nas/names.h"
#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>

#define CELL_TIMEOUT SECONDS(60)

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is declared here. */
#define for_each_cell(cell, core) for (struct cell *cell = (core)->cells; (cell) < (core)->cells + CELL_COUNT; (cell)++)

/* A COMMAND_CELL whose base station is not there yet. */
struct cell_wait {
	struct llist_head entry;
	struct core *core;
	uint32_t ticket;
	char cell;
	struct osmo_timer_list timer;
};

struct area_text {
	char text[32];
};

static struct area_text text_of(const struct core *core, const struct area *area)
{
	struct area_text out;
	area_text(out.text, sizeof(out.text), area_type(core->backhaul->rat), area);
	return out;
}

/* With no cell named in the device file, the one that is on is whatever the base station broadcasts. */
static bool any_area_will_do(const struct core *core)
{
	return !core->coverage && !config_names_cells(core->config);
}

static bool has_cell(const struct peer *peer, const struct cell *cell)
{
	return peer->set_up && (peer->cell ? peer->cell == cell->name : peer_has_area(peer, &cell->area));
}

static struct peer *peer_of_cell(const struct core *core, const struct cell *cell)
{
	struct peer *peer;
	llist_for_each_entry(peer, &core->peers, entry) {
		if (has_cell(peer, cell))
			return peer;
	}
	return NULL;
}

bool cells_depend_on(const struct peer *peer)
{
	for_each_cell(cell, peer->core) if (cell->on && has_cell(peer, cell)) return true;
	return false;
}

char cells_letter(const struct peer *peer, const struct area *area)
{
	char letter = peer->core->outside_cell;
	int best = 0;
	for_each_cell(cell, peer->core)
	{
		int fit = cell->name && has_cell(peer, cell)
				  ? 1 + cell->on + 2 * (area && area_equal(area, &cell->area))
				  : 0;
		if (fit > best) {
			best = fit;
			letter = cell->name;
		}
	}
	return peer->cell ?: letter;
}

/* Moves a cell that no base station has to the nearest area that one does have: in its PLMN, or else the first. */
static void find_any_area(struct core *core, struct cell *cell)
{
	const struct area *found = NULL;
	struct peer *peer;
	if (!any_area_will_do(core) || !cell->on || peer_of_cell(core, cell))
		return;
	llist_for_each_entry(peer, &core->peers, entry) {
		for (size_t i = 0; peer->set_up && i < peer->area_count; i++) {
			bool has_better = found && !osmo_plmn_cmp(&found->plmn, &cell->area.plmn);
			if (!found || (!has_better && !osmo_plmn_cmp(&peer->areas[i].plmn, &cell->area.plmn)))
				found = &peer->areas[i];
		}
	}
	if (found)
		cell->area = *found;
}

static void confirm(const struct core *core, const struct cell *cell, uint32_t ticket)
{
	network_report(&(struct event){
		.kind = EV_OUTCOME, .ticket = ticket, .ok = true, .value = text_of(core, &cell->area).text });
}

/* Ends the COMMAND_CELLs that wait for a cell which is now on the air, or off. */
static void end_waits(struct core *core)
{
	struct cell_wait *wait, *next;
	llist_for_each_entry_safe(wait, next, &core->cell_waits, entry) {
		const struct cell *cell = &core->cells[wait->cell - 'A'];
		if (!cell->on)
			network_fail(wait->ticket, "cell %c was switched off before it came on the air", wait->cell);
		else if (peer_of_cell(core, cell))
			confirm(core, cell, wait->ticket);
		else
			continue;
		talloc_free(wait);
	}
}

void cells_learn(struct peer *peer, const struct pdu *pdu)
{
	peer->area_count = 0;
	for (size_t i = 0; i < pdu->area_count; i++)
		if (!pdu->areas[i].nb_iot)
			peer->areas[peer->area_count++] = pdu->areas[i].area;
	if (peer->area_count)
		return;
	peer->areas[peer->area_count++] = pdu->area;
	if (pdu->area_count)
		event_bench_advice(
			"the eNB has only NB-IoT cells, where a device has other timers than the cases measure");
}

static void advise(const struct peer *peer)
{
	const struct core *core = peer->core;
	const char *kind = core_station_name(core);
	const struct peer *other;
	if (!any_area_will_do(core))
		return;
	if (peer->area_count > 1)
		event_bench_advice(
			"the %s has %zu areas, and a case is INCONC if the device moves between them or chooses "
			"another PLMN: leave one on the air",
			kind, peer->area_count);
	llist_for_each_entry(other, &core->peers, entry) {
		if (other != peer && other->set_up) {
			event_bench_advice("a second %s has connected, in %s beside %s: switch one off, or give each a "
					   "section [cell1], [cell2] in the device file",
					   kind, text_of(core, &peer->areas[0]).text,
					   text_of(core, &other->areas[0]).text);
			return;
		}
	}
}

void cells_confirm(struct peer *peer)
{
	struct core *core = peer->core;
	bool has_all = true;
	advise(peer);
	for_each_cell(cell, core)
	{
		find_any_area(core, cell);
		has_all &= !cell->on || peer_of_cell(core, cell);
	}
	if (core->link_broken && has_all) {
		char text[64];
		snprintf(text, sizeof(text), "the %s is back", core_station_name(core));
		network_report(&(struct event){ .kind = EV_BENCH, .ok = true, .name = "link", .text = text });
		core->link_broken = false;
	}
	end_waits(core);
}

/* Some base stations write a three-digit MNC in the order of the NAS. */
static bool is_misordered(const struct area *listed, const struct area *wanted)
{
	uint8_t octets[PDU_PLMN_OCTETS];
	struct area as_nas = *listed;
	pdu_plmn_to_octets(octets, &listed->plmn);
	osmo_plmn_from_bcd(octets, &as_nas.plmn);
	return area_equal(&as_nas, wanted);
}

static void give_up_cell(void *data)
{
	struct cell_wait *wait = data;
	const struct core *core = wait->core;
	const struct area *wanted = &core->cells[wait->cell - 'A'].area;
	char text[400];
	struct osmo_strbuf why = { .buf = text, .len = sizeof(text) };
	OSMO_STRBUF_PRINTF(why, "no %s set itself up at %s", core_station_name(core), core->endpoint ?: "the SS");
	if (!any_area_will_do(core))
		OSMO_STRBUF_PRINTF(why, " in area %s", text_of(core, wanted).text);
	OSMO_STRBUF_PRINTF(why, " within %d s", (int)(CELL_TIMEOUT / SECONDS(1)));
	const char *separator = "; there is one in ";
	const struct peer *peer;
	llist_for_each_entry(peer, &core->peers, entry) {
		for (size_t i = 0; peer->set_up && i < peer->area_count; i++, separator = ", ")
			OSMO_STRBUF_PRINTF(
				why, "%s%s%s", separator, text_of(core, &peer->areas[i]).text,
				is_misordered(&peer->areas[i], wanted) ? " (its MNC is in the order of the NAS)" : "");
	}
	network_fail(wait->ticket, "%s", text);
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
		event_log(true, "waiting for the %s%s%s to connect to SCTP %s", core_station_name(core),
			  any_area_will_do(core) ? "" : " of ",
			  any_area_will_do(core) ? "" : text_of(core, &command->cell.area).text, core->endpoint);
	struct cell_wait *wait = talloc(core, struct cell_wait);
	*wait = (struct cell_wait){ .core = core, .ticket = command->ticket, .cell = command->cell.name };
	llist_add_tail(&wait->entry, &core->cell_waits);
	osmo_timer_setup(&wait->timer, give_up_cell, wait);
	clock_schedule(&wait->timer, CELL_TIMEOUT);
	talloc_set_destructor(wait, forget_cell_wait);
}

/* A built-in base station hangs up when its cell goes off or moves, and dials again if that is on. */
static void switch_builtin_cell(struct core *core, const struct cell *cell)
{
	struct peer *peer, *next;
	bool stays = cell->on && area_equal(&cell->area, &core->cells[cell->name - 'A'].area);
	llist_for_each_entry_safe(peer, next, &core->peers, entry) {
		if (peer->cell != cell->name || stays)
			continue;
		connections_end(peer, DOMAIN_NONE, NULL, DOWNLINK,
				cell->on ? "the cell changed its area" : "the cell was switched off");
		llist_del(&peer->entry);
		talloc_free(peer);
	}
	core->broadcast(core->coverage, cell);
}

void cells_switch(struct core *core, const struct command *command)
{
	const struct cell *wanted = &command->cell;
	if (wanted->name < 'A' || wanted->name >= 'A' + CELL_COUNT) {
		network_fail(command->ticket, "cells are named A to %c", 'A' + CELL_COUNT - 1);
		return;
	}
	struct cell *cell = &core->cells[wanted->name - 'A'];
	struct area before = cell->area;
	if (core->coverage)
		switch_builtin_cell(core, wanted);
	*cell = *wanted;
	if (!cell->on) {
		cell->area = before;
		end_waits(core);
		network_succeed(command->ticket);
		return;
	}
	core->has_had_cells = true;
	core->outside_cell = cell->name;
	find_any_area(core, cell);
	if (peer_of_cell(core, cell))
		confirm(core, cell, command->ticket);
	else
		wait_for_cell(core, command);
}

/* An eNB pages only in the tracking areas that it is given. */
static void list_paged_areas(const struct peer *peer, struct pdu *pdu)
{
	pdu->area_count = 0;
	for (size_t i = 0; peer->set_up && i < peer->area_count; i++) {
		const struct cell *cell = &peer->core->cells[cells_letter(peer, &peer->areas[i]) - 'A'];
		if (any_area_will_do(peer->core) || (cell->on && area_equal(&cell->area, &peer->areas[i])))
			pdu->areas[pdu->area_count++].area = peer->areas[i];
	}
}

void cells_page(struct core *core, const struct command *command)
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
		network_fail(command->ticket, "a page through the %s needs an IMSI or a %s", core_station_name(core),
			     temporary == IDENTITY_TMSI ? "TMSI" : "GUTI");
		return;
	}

	char identity[64];
	bool paged = false;
	struct peer *peer;
	llist_for_each_entry(peer, &core->peers, entry) {
		list_paged_areas(peer, &pdu);
		if (!pdu.area_count)
			continue;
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
