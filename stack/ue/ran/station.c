#include "stack/ue/ran/station.h"

#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

#define REDIAL MILLISECONDS(200)
/* From the loss of a UE to the request for its release, and from there to giving up on an answer. */
#define NOTICE SECONDS(2)
#define MAX_HELD 4
#define MAX_ENB_UE_ID 0xffffff

struct station {
	struct coverage *coverage;
	const struct backhaul *backhaul;
	struct dialler dialler;
	struct cell cell;
	struct association *association;
	bool on_air;
	struct osmo_timer_list redial;
	struct llist_head links;
	uint32_t last_id;
};

/* A signalling connection, which may outlast its UE. */
struct link {
	struct llist_head entry;
	struct station *station;
	struct ue_access *ue; /* NULL once it is lost */
	struct pdu_ids ids;
	enum domain domain;
	bool release_requested;
	struct osmo_timer_list notice;
	/* An eNB cannot send on before the MME has given its id for the connection. */
	struct bytes held[MAX_HELD];
	size_t held_count;
};

static void send_pdu(struct station *station, struct pdu *pdu)
{
	uint8_t buffer[PDU_MAX_LENGTH];
	uint32_t ppid;
	pdu->direction = UPLINK;
	pdu->area = station->cell.area;
	pdu->cell_number = station->cell.name - 'A' + 1;
	pdu->address = station->association->local_address;
	struct bytes wire = station->backhaul->encode(pdu, buffer, &ppid);
	uint16_t stream = pdu->ids.has_station ? station->backhaul->connection_stream : 0;
	if (wire.length)
		station->association->send(station->association, ppid, stream, wire);
}

static void send_on(struct link *link, struct pdu *pdu)
{
	pdu->ids = link->ids;
	pdu->domain = link->domain;
	send_pdu(link->station, pdu);
}

static bool can_send_on(const struct link *link)
{
	return link->ids.has_core || link->station->backhaul->registers_ues;
}

static struct link *link_of_ue(const struct station *station, const struct ue_access *ue, enum domain domain)
{
	struct link *link;
	llist_for_each_entry(link, &station->links, entry) {
		if (link->ue == ue && (!domain || link->domain == domain))
			return link;
	}
	return NULL;
}

static struct link *link_of_id(const struct station *station, uint32_t id, enum domain domain)
{
	struct link *link;
	llist_for_each_entry(link, &station->links, entry) {
		if (link->ids.station == id && (!domain || link->domain == domain))
			return link;
	}
	return NULL;
}

static int forget_link(struct link *link)
{
	llist_del(&link->entry);
	osmo_timer_del(&link->notice);
	return 0;
}

static void end_link(struct link *link)
{
	struct station *station = link->station;
	struct ue_access *ue = link->ue;
	struct pdu_ids ids = link->ids;
	enum domain domain = link->domain;
	talloc_free(link);
	if (station->on_air && station->backhaul->registers_ues && !link_of_id(station, ids.station, DOMAIN_NONE))
		send_pdu(station, &(struct pdu){ .kind = PDU_DEREGISTER, .ids = ids, .cause = CAUSE_NORMAL });
	if (ue)
		uu_release(ue, domain);
}

static void notice_loss(void *data)
{
	struct link *link = data;
	if (link->release_requested) {
		end_link(link);
	} else if (can_send_on(link)) {
		link->release_requested = true;
		send_on(link, &(struct pdu){ .kind = PDU_RELEASE_REQUEST, .cause = CAUSE_RADIO_LOST });
		clock_schedule(&link->notice, NOTICE);
	} else {
		/* A release request needs the MME's id; a reset can do with ours alone (36.413 8.7.1.2.2). */
		send_pdu(link->station, &(struct pdu){ .kind = PDU_RESET,
						       .cause = CAUSE_RADIO_LOST,
						       .reset = { link->ids },
						       .reset_count = 1 });
		end_link(link);
	}
}

void station_lose(struct station *station, const struct ue_access *ue, enum domain domain)
{
	for (struct link *link; (link = link_of_ue(station, ue, domain));) {
		link->ue = NULL;
		clock_schedule(&link->notice, NOTICE);
	}
}

bool station_is_connected(const struct station *station, const struct ue_access *ue, enum domain domain)
{
	return link_of_ue(station, ue, domain);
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
	send_pdu(station, &request);
}

static void open_link(struct station *station, const struct uplink *uplink)
{
	talloc_free(link_of_id(station, uplink->context_id, uplink->domain));
	struct link *link = talloc(station, struct link);
	*link = (struct link){
		.station = station,
		.ue = uplink->ue,
		.ids = { .has_station = true, .station = uplink->context_id },
		.domain = uplink->domain,
	};
	osmo_timer_setup(&link->notice, notice_loss, link);
	llist_add_tail(&link->entry, &station->links);
	talloc_set_destructor(link, forget_link);
	send_on(link, &(struct pdu){ .kind = PDU_INITIAL,
				     .nas = uplink->message,
				     .access_cause = uplink->cause,
				     .temporary = uplink->s_tmsi });
}

void station_uplink(struct station *station, const struct uplink *uplink)
{
	struct link *link = link_of_ue(station, uplink->ue, uplink->domain);
	struct bytes message = uplink->message;
	if (!link)
		open_link(station, uplink);
	else if (can_send_on(link))
		send_on(link, &(struct pdu){ .kind = PDU_NAS, .nas = message });
	else if (link->held_count < MAX_HELD)
		link->held[link->held_count++] =
			(struct bytes){ talloc_memdup(link, message.data, message.length), message.length };
}

static void send_held(struct link *link)
{
	for (size_t i = 0; i < link->held_count; i++)
		send_on(link, &(struct pdu){ .kind = PDU_NAS, .nas = link->held[i] });
	link->held_count = 0;
	talloc_free_children(link);
}

static void deliver(struct link *link, struct bytes message)
{
	if (link->ue)
		link->ue->up->received(link->ue->nas, link->ue->rat, link->domain, message);
	else
		send_on(link, &(struct pdu){ .kind = PDU_UNDELIVERED, .nas = message, .cause = CAUSE_RADIO_LOST });
}

/* With the wrong key a UE cannot check the RRC SECURITY MODE COMMAND. A lost one is released instead. */
static void secure(struct link *link, const struct pdu *pdu)
{
	struct ue_access *ue = link->ue;
	if (!ue)
		return;
	struct bytes key = { pdu->key, link->station->backhaul->key_length };
	if (!ue->up->secure(ue->nas, ue->rat, link->domain, key)) {
		send_on(link, &(struct pdu){ .kind = PDU_SECURE_REJECT, .cause = CAUSE_RADIO_FAILURE });
		return;
	}
	send_on(link, &(struct pdu){ .kind = PDU_SECURE_ACCEPT, .bearer = pdu->bearer });
	if (pdu->nas.length)
		deliver(link, pdu->nas);
}

static void receive_on_link(struct link *link, const struct pdu *pdu)
{
	link->ids = pdu->ids;
	if (pdu->kind == PDU_RELEASE) {
		send_on(link, &(struct pdu){ .kind = PDU_RELEASE_ACCEPT });
		end_link(link);
		return;
	}
	send_held(link);
	if (pdu->kind == PDU_NAS)
		deliver(link, pdu->nas);
	else
		secure(link, pdu);
}

static void hang_up(void *user, const char *why)
{
	(void)why;
	struct station *station = user;
	TALLOC_FREE(station->association);
	station->on_air = false;
	while (!llist_empty(&station->links))
		end_link(llist_first_entry(&station->links, struct link, entry));
	uu_cells_changed(station->coverage);
	if (station->cell.on)
		clock_schedule(&station->redial, REDIAL);
}

static void receive(void *user, uint32_t ppid, struct bytes wire)
{
	struct station *station = user;
	struct pdu pdu = { .direction = DOWNLINK };
	station->backhaul->decode(ppid, wire, &pdu);
	struct link *link = pdu.ids.has_station ? link_of_id(station, pdu.ids.station, pdu.domain) : NULL;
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
		uu_page(station->coverage, station, &pdu);
		break;
	case PDU_NAS:
	case PDU_SECURE:
	case PDU_RELEASE:
		if (link)
			receive_on_link(link, &pdu);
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
	send_pdu(station, &request);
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
	station->cell = *cell;
	station->cell.rat = station->backhaul->rat;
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

struct station *station_create(struct coverage *coverage, const struct backhaul *backhaul, struct dialler dialler)
{
	struct station *station = talloc(coverage, struct station);
	*station = (struct station){ .coverage = coverage, .backhaul = backhaul, .dialler = dialler };
	INIT_LLIST_HEAD(&station->links);
	osmo_timer_setup(&station->redial, dial, station);
	talloc_set_destructor(station, stop_dialling);
	return station;
}
