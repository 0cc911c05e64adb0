#include "stack/ue/ran/station_link.h"

#include "stack/core/clock.h"
#include "stack/link/gtp/echo.h"

#include <osmocom/core/talloc.h>

#define RELEASE_TIMEOUT SECONDS(2)
#define LINK_FAILURE_NOTICE SECONDS(1)
#define SECURITY_TIMEOUT SECONDS(5)
#define ECHO_TIMEOUT SECONDS(1)
#define MAX_HELD 4

/* A signalling connection, which may outlast its UE. */
struct link {
	struct llist_head entry;
	struct station *station;
	struct ue_access *ue; /* NULL once it is lost */
	struct pdu_ids ids;
	enum domain domain;
	bool has_failed, release_requested;
	struct osmo_timer_list loss, inactivity, unanswered, refusal, striking;
	enum station_trouble trouble; /* that is about to strike */
	enum pdu_cause refusal_cause;
	/* An eNB cannot send on before the MME has given its id for the connection. */
	struct bytes held[MAX_HELD];
	size_t held_count;
	struct pdu *context_request; /* while it waits for GTP-U echo */
};

static const struct station_config *habits_of(const struct link *link)
{
	return &link->station->habits->config->station;
}

/* An inactivity or a timeout of 0 is none. */
static void restart(struct osmo_timer_list *timer, double seconds)
{
	if (seconds > 0)
		clock_schedule(timer, SECONDS(seconds));
}

static void send_on(struct link *link, struct pdu *pdu)
{
	pdu->ids = link->ids;
	pdu->domain = link->domain;
	station_send(link->station, pdu);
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
	osmo_timer_del(&link->loss);
	osmo_timer_del(&link->inactivity);
	osmo_timer_del(&link->unanswered);
	osmo_timer_del(&link->refusal);
	osmo_timer_del(&link->striking);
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
		station_send(station, &(struct pdu){ .kind = PDU_DEREGISTER, .ids = ids, .cause = CAUSE_NORMAL });
	if (ue)
		uu_release(ue, domain);
}

void links_end_all(struct station *station)
{
	while (!llist_empty(&station->links))
		end_link(llist_first_entry(&station->links, struct link, entry));
}

/* S1AP can reset one connection, by the eNB's id alone (36.413 8.7.1.2.2). RANAP resets a domain. */
static void reset(struct link *link, enum pdu_cause cause)
{
	station_send(link->station, &(struct pdu){ .kind = PDU_RESET,
						   .cause = cause,
						   .domain = link->domain,
						   .reset = { link->ids },
						   .reset_count = 1 });
	end_link(link);
}

static void give_up(struct link *link, enum pdu_cause cause)
{
	if (link->release_requested) {
		end_link(link);
	} else if (can_send_on(link)) {
		link->release_requested = true;
		send_on(link, &(struct pdu){ .kind = PDU_RELEASE_REQUEST, .cause = cause });
		clock_schedule(&link->loss, RELEASE_TIMEOUT);
	} else {
		reset(link, cause);
	}
}

static void on_loss(void *link)
{
	give_up(link, CAUSE_RADIO_LOST);
}

static void on_inactivity(void *link)
{
	give_up(link, CAUSE_INACTIVITY);
}

static void on_unanswered(void *link)
{
	reset(link, CAUSE_RADIO_FAILURE);
}

static void refuse_security(void *data)
{
	struct link *link = data;
	link->station->path_failed |= link->context_request != NULL;
	TALLOC_FREE(link->context_request);
	send_on(link, &(struct pdu){ .kind = PDU_SECURE_REJECT, .cause = link->refusal_cause });
}

void station_lose(struct station *station, const struct ue_access *ue, enum domain domain)
{
	for (struct link *link; (link = link_of_ue(station, ue, domain));) {
		link->ue = NULL;
		clock_schedule(&link->loss, SECONDS(habits_of(link)->loss_notice));
	}
}

/* Unlike a UE that leaves, this is noticed at once by both ends. */
static void fail_radio_link(struct link *link)
{
	struct ue_access *ue = link->ue;
	link->ue = NULL;
	link->has_failed = true;
	clock_schedule(&link->loss, LINK_FAILURE_NOTICE);
	if (ue)
		uu_release(ue, link->domain);
}

/* Not from within the UE's own sending. */
static void strike_after_uplink(void *data)
{
	struct link *link = data;
	if (link->trouble == TROUBLE_RESET)
		reset(link, habits_cause(link->trouble));
	else
		fail_radio_link(link);
}

bool station_is_connected(const struct station *station, const struct ue_access *ue, enum domain domain)
{
	return link_of_ue(station, ue, domain);
}

static struct link *open_link(struct station *station, const struct uplink *uplink)
{
	talloc_free(link_of_id(station, uplink->context_id, uplink->domain));
	struct link *link = talloc(station, struct link);
	*link = (struct link){
		.station = station,
		.ue = uplink->ue,
		.ids = { .has_station = true, .station = uplink->context_id },
		.domain = uplink->domain,
	};
	osmo_timer_setup(&link->loss, on_loss, link);
	osmo_timer_setup(&link->inactivity, on_inactivity, link);
	osmo_timer_setup(&link->unanswered, on_unanswered, link);
	osmo_timer_setup(&link->refusal, refuse_security, link);
	osmo_timer_setup(&link->striking, strike_after_uplink, link);
	llist_add_tail(&link->entry, &station->links);
	talloc_set_destructor(link, forget_link);
	send_on(link, &(struct pdu){ .kind = PDU_INITIAL,
				     .nas = uplink->message,
				     .access_cause = uplink->cause,
				     .temporary = uplink->s_tmsi });
	if (!can_send_on(link))
		restart(&link->unanswered, habits_of(link)->answer_timeout);
	return link;
}

/* A trouble takes the place of the message, unless that opens the connection. */
void station_uplink(struct station *station, const struct uplink *uplink)
{
	struct link *link = link_of_ue(station, uplink->ue, uplink->domain);
	struct bytes message = uplink->message;
	enum station_trouble trouble = habits_trouble(station->habits, OCCASION_UPLINK);
	if (!link)
		link = open_link(station, uplink);
	else if (!trouble && can_send_on(link))
		send_on(link, &(struct pdu){ .kind = PDU_NAS, .nas = message });
	else if (!trouble && link->held_count < MAX_HELD && !habits_of(link)->drops_early_uplink)
		link->held[link->held_count++] =
			(struct bytes){ talloc_memdup(link, message.data, message.length), message.length };
	restart(&link->inactivity, habits_of(link)->inactivity);
	if (trouble) {
		link->trouble = trouble;
		clock_schedule(&link->striking, 0);
	}
}

static void send_held(struct link *link)
{
	for (size_t i = 0; i < link->held_count; i++) {
		send_on(link, &(struct pdu){ .kind = PDU_NAS, .nas = link->held[i] });
		talloc_free((void *)link->held[i].data);
	}
	link->held_count = 0;
}

/* What cannot be sent shows that the UE is gone. */
static void deliver(struct link *link, struct bytes message)
{
	if (link->ue) {
		link->ue->up->received(link->ue->nas, link->ue->rat, link->domain, message);
		return;
	}
	send_on(link, &(struct pdu){ .kind = PDU_UNDELIVERED, .nas = message, .cause = CAUSE_RADIO_LOST });
	if (!link->release_requested)
		clock_schedule(&link->loss, LINK_FAILURE_NOTICE);
}

/* With the wrong key a UE cannot check the RRC SECURITY MODE COMMAND. A lost one is released instead. */
static void secure(struct link *link, const struct pdu *pdu)
{
	struct ue_access *ue = link->ue;
	struct bytes key = { pdu->key, link->station->backhaul->key_length };
	if (!ue) {
		fail_radio_link(link);
		return;
	}
	if (!ue->up->secure(ue->nas, ue->rat, link->domain, key)) {
		send_on(link, &(struct pdu){ .kind = PDU_SECURE_REJECT, .cause = CAUSE_RADIO_FAILURE });
		return;
	}
	if (habits_of(link)->capability_octets) {
		struct bytes capability = habits_capability(link->station->habits, link);
		send_on(link, &(struct pdu){ .kind = PDU_CAPABILITY, .radio_capability = capability });
		talloc_free((void *)capability.data);
	}
	send_on(link, &(struct pdu){ .kind = PDU_SECURE_ACCEPT, .bearer = pdu->bearer });
	if (pdu->nas.length)
		deliver(link, pdu->nas);
}

static void on_echo(void *context)
{
	struct pdu *request = context;
	struct link *link = talloc_parent(request);
	osmo_timer_del(&link->refusal);
	link->context_request = NULL;
	talloc_steal(NULL, request);
	secure(link, request);
	talloc_free(request);
}

static void check_path(struct link *link, const struct pdu *pdu)
{
	int port = link->station->habits->config->link.gtp_port;
	talloc_free(link->context_request);
	struct pdu *request = link->context_request = talloc_memdup(link, pdu, sizeof(*pdu));
	request->nas.data = talloc_memdup(request, pdu->nas.data, pdu->nas.length);
	link->refusal_cause = CAUSE_NO_TRANSPORT;
	clock_schedule(&link->refusal, link->station->path_failed ? 0 : ECHO_TIMEOUT);
	if (!link->station->path_failed && port != CONFIG_NO_PORT)
		gtp_echo_ask(request, pdu->address, port ?: GTP_U_PORT, on_echo);
}

static void strike(struct link *link, enum station_trouble trouble, const struct pdu *pdu)
{
	enum pdu_cause cause = habits_cause(trouble);
	bool can_say_undelivered = pdu->kind == PDU_NAS && !link->station->backhaul->registers_ues;
	if (can_say_undelivered && (trouble == TROUBLE_RADIO_LINK || trouble == TROUBLE_UNDELIVERED))
		send_on(link, &(struct pdu){ .kind = PDU_UNDELIVERED, .nas = pdu->nas, .cause = cause });
	if (trouble == TROUBLE_RESET) {
		reset(link, cause);
	} else if (trouble == TROUBLE_RADIO_LINK || (trouble == TROUBLE_UNDELIVERED && !can_say_undelivered)) {
		fail_radio_link(link);
	} else if (trouble == TROUBLE_ERROR) {
		station_refuse(link->station, pdu);
	} else if (trouble != TROUBLE_UNDELIVERED) {
		link->refusal_cause = cause;
		clock_schedule(&link->refusal, trouble == TROUBLE_SECURITY_TIMEOUT ? SECURITY_TIMEOUT : 0);
	}
}

void links_receive(struct station *station, const struct pdu *pdu)
{
	struct link *link = pdu->ids.has_station ? link_of_id(station, pdu->ids.station, pdu->domain) : NULL;
	if (!link)
		return;
	link->ids = pdu->ids;
	osmo_timer_del(&link->unanswered);
	if (pdu->kind == PDU_RELEASE) {
		if (link->has_failed && !link->release_requested) /* the two cross */
			give_up(link, CAUSE_RADIO_LOST);
		send_on(link, &(struct pdu){ .kind = PDU_RELEASE_ACCEPT });
		end_link(link);
		return;
	}
	restart(&link->inactivity, habits_of(link)->inactivity);
	send_held(link);
	enum station_trouble trouble =
		habits_trouble(station->habits, pdu->kind == PDU_NAS ? OCCASION_DOWNLINK : OCCASION_SECURITY);
	if (trouble)
		strike(link, trouble, pdu);
	else if (pdu->kind == PDU_NAS)
		deliver(link, pdu->nas);
	else if (habits_of(link)->gtp_echo && pdu->address)
		check_path(link, pdu);
	else
		secure(link, pdu);
}
