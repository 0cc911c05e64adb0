#include "stack/ue/ran/station_link.h"

#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>

#define REDIAL MILLISECONDS(200)
#define MAX_ENB_UE_ID 0xffffff

void station_send(struct station *station, struct pdu *pdu)
{
	uint8_t buffer[PDU_MAX_LENGTH];
	uint32_t ppid;
	pdu->direction = UPLINK;
	pdu->area = station->cell.area;
	pdu->node_id = station->cell.name - 'A' + 1;
	pdu->address = station->association->local_address;
	struct bytes wire = station->backhaul->encode(pdu, buffer, &ppid);
	uint16_t stream = pdu->ids.has_station ? station->backhaul->connection_stream : 0;
	if (wire.length)
		station->association->send(station->association, ppid, stream, wire);
}

void station_refuse(struct station *station, const struct pdu *pdu)
{
	station_send(station, &(struct pdu){ .kind = PDU_ERROR,
					     .set = pdu->set,
					     .ids = pdu->ids,
					     .domain = pdu->domain,
					     .cause = habits_cause(TROUBLE_ERROR) });
}

void station_admit(struct station *station, const char *imsi)
{
	if (!station->backhaul->registers_ues) {
		station->last_id = station->last_id % MAX_ENB_UE_ID + 1;
		uu_admit(station->coverage, station, imsi, station->last_id);
		return;
	}
	struct pdu request = { .kind = PDU_REGISTER, .permanent.type = IDENTITY_IMSI };
	OSMO_STRLCPY_ARRAY(request.permanent.digits, imsi);
	station_send(station, &request);
}

static void hang_up(void *user, const char *why)
{
	(void)why;
	struct station *station = user;
	TALLOC_FREE(station->association);
	station->on_air = false;
	links_end_all(station);
	uu_cells_changed(station->coverage);
	if (station->cell.on)
		clock_schedule(&station->redial, REDIAL);
}

/* A page on Iuh names no area. */
static bool is_paged(const struct station *station, const struct pdu *paging)
{
	for (size_t i = 0; i < paging->area_count; i++)
		if (area_equal(&paging->areas[i].area, &station->cell.area))
			return true;
	return !paging->area_count;
}

static void receive(void *user, uint32_t ppid, struct bytes wire)
{
	struct station *station = user;
	struct pdu pdu = { .direction = DOWNLINK };
	station->backhaul->decode(ppid, wire, &pdu);
	switch (pdu.problem.fatal ? PDU_UNKNOWN : pdu.kind) {
	case PDU_SETUP_ACCEPT:
		station->on_air = true;
		uu_cells_changed(station->coverage);
		break;
	case PDU_SETUP_REJECT:
		hang_up(station, NULL);
		break;
	case PDU_REGISTER_ACCEPT:
		uu_admit(station->coverage, station, pdu.permanent.digits, pdu.ids.station);
		break;
	case PDU_PAGING:
		if (habits_trouble(station->habits, OCCASION_PAGE))
			station_refuse(station, &pdu);
		else if (is_paged(station, &pdu))
			uu_page(station->coverage, station, &pdu);
		break;
	case PDU_NAS:
	case PDU_SECURE:
	case PDU_RELEASE:
		links_receive(station, &pdu);
		break;
	default:
		break;
	}
}

static void set_up(void *user)
{
	struct station *station = user;
	struct pdu request = { .kind = PDU_SETUP };
	snprintf(request.node_name, sizeof(request.node_name), "sscon cell %c", station->cell.name);
	habits_list_areas(station->habits, station->cell.area, &request);
	station_send(station, &request);
}

static void dial(void *data)
{
	static const struct association_user user = { .opened = set_up, .received = receive, .closed = hang_up };
	struct station *station = data;
	if (station->association || !station->cell.on)
		return;
	station->association = station->dialler.dial(station->dialler.context, station, station->cell.name);
	if (!station->association) {
		clock_schedule(&station->redial, REDIAL);
		return;
	}
	station->association->up = &user;
	station->association->user = station;
}

void station_configure(struct station *station, const struct cell *cell)
{
	bool stays = cell->on && area_equal(&cell->area, &station->cell.area);
	station->cell = *cell;
	station->cell.rat = station->backhaul->rat;
	if (station->association && !stays)
		hang_up(station, NULL);
	else
		dial(station);
	uu_cells_changed(station->coverage);
}

const struct cell *station_cell(const struct station *station)
{
	return station->on_air && station->cell.on ? &station->cell : NULL;
}

static int stop_dialling(struct station *station)
{
	osmo_timer_del(&station->redial);
	return 0;
}

struct station *station_create(struct coverage *coverage, const struct backhaul *backhaul, struct habits *habits,
			       struct dialler dialler)
{
	struct station *station = talloc(coverage, struct station);
	*station = (struct station){ .coverage = coverage, .backhaul = backhaul, .habits = habits, .dialler = dialler };
	INIT_LLIST_HEAD(&station->links);
	osmo_timer_setup(&station->redial, dial, station);
	talloc_set_destructor(station, stop_dialling);
	return station;
}
