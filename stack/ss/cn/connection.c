/* The UEs' signalling connections: one Iu connection of one domain, or one UE-associated S1 connection. */
#include "stack/ss/cn/core.h"

#include "stack/codec/nas/names.h"
#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

#define RELEASE_TIMEOUT SECONDS(1)
#define SECURE_TIMEOUT SECONDS(10)
/* A UE that refuses security says so at once. The same cause comes later when the base station has waited in vain. */
#define REFUSAL_TIME SECONDS(2)
/* Longer than a case takes to answer, and far less than the 5 s after which a deployed eNB resets the connection. */
#define OPENING_DELAY MILLISECONDS(500)
#define MAX_CONNECTIONS 256 /* for each base station */
#define MAX_RELEASE_TICKETS 8

struct connection {
	struct llist_head entry;
	struct peer *peer;
	uint32_t conn;
	struct pdu_ids ids;
	enum domain domain;
	uint32_t access;
	struct area area;		      /* of its last message */
	struct osmo_timer_list opening_timer; /* runs while the SS has sent nothing on it */

	bool securing;
	usec_t securing_since;
	uint32_t secure_ticket;
	struct osmo_timer_list secure_timer;

	enum direction released_by; /* set while the release is under way */
	char release_reason[160];
	uint32_t release_tickets[MAX_RELEASE_TICKETS];
	size_t release_ticket_count;
	struct osmo_timer_list release_timer;
};

static void report(const struct connection *connection, struct event event)
{
	event.conn = connection->conn;
	event.domain = connection->domain;
	event.cell = cells_letter(connection->peer, &connection->area);
	peer_report(connection->peer, event);
}

static bool send_on(struct connection *connection, struct pdu *pdu)
{
	pdu->ids = connection->ids;
	pdu->domain = connection->domain;
	osmo_timer_del(&connection->opening_timer);
	return peer_send(connection->peer, pdu, connection->conn);
}

static bool is_opening_message(const struct peer *peer, struct bytes message)
{
	struct bytes opening = peer->core->backhaul->opening_message;
	return opening.length && message.length == opening.length &&
	       !memcmp(message.data, opening.data, opening.length);
}

/* An eNB learns the MME's id for a connection from the first message on it (36.413 8.6.2.2). Until then it cannot pass
 * on what the UE sends. */
static void complete(void *data)
{
	struct connection *connection = data;
	struct pdu pdu = { .kind = PDU_NAS, .nas = connection->peer->core->backhaul->opening_message };
	send_on(connection, &pdu);
	report(connection, (struct event){ .kind = EV_SIGNAL,
					   .direction = DOWNLINK,
					   .ok = true,
					   .name = pdu.name,
					   .text = "completes the connection, with a message that the UE discards",
					   .wire = pdu.nas });
}

/* `why` is NULL if it succeeded. */
static void finish_securing(struct connection *connection, const char *why, const char *value)
{
	if (!connection->securing)
		return;
	connection->securing = false;
	osmo_timer_del(&connection->secure_timer);
	network_report(&(struct event){
		.kind = EV_OUTCOME, .ticket = connection->secure_ticket, .ok = !why, .text = why, .value = value });
}

static void give_up_securing(void *connection)
{
	finish_securing(connection, "the base station did not answer the start of security", NULL);
}

/* `outcome` is for the COMMAND_RELEASEs that wait. */
static void end(struct connection *connection, enum direction by, const char *why, struct event outcome)
{
	report(connection, (struct event){ .kind = EV_RELEASE,
					   .direction = by,
					   .name = connection->peer->core->backhaul->release_name,
					   .text = why });
	char text[320];
	snprintf(text, sizeof(text), "the connection ended before security started: %s", why);
	finish_securing(connection, text, NULL);
	outcome.kind = EV_OUTCOME;
	for (size_t i = 0; i < connection->release_ticket_count; i++) {
		outcome.ticket = connection->release_tickets[i];
		network_report(&outcome);
	}
	llist_del(&connection->entry);
	talloc_free(connection);
}

/* The base station says that the connection is gone, whether or not it was asked to release it. */
static void end_confirmed(struct connection *connection, const char *why)
{
	end(connection, connection->released_by ?: UPLINK, connection->released_by ? connection->release_reason : why,
	    (struct event){ .ok = true });
}

static void end_unconfirmed(void *data)
{
	struct connection *connection = data;
	char why[200];
	snprintf(why, sizeof(why), "%s; the base station did not confirm", connection->release_reason);
	end(connection, connection->released_by, why, (struct event){ .ok = true, .value = "unconfirmed" });
}

static void start_release(struct connection *connection, enum direction by, const char *why)
{
	if (connection->released_by)
		return;
	connection->released_by = by;
	OSMO_STRLCPY_ARRAY(connection->release_reason, why);
	send_on(connection, &(struct pdu){ .kind = PDU_RELEASE, .cause = CAUSE_NORMAL });
	clock_schedule(&connection->release_timer, core_timeout(connection->peer->core, RELEASE_TIMEOUT));
}

static bool matches(const struct connection *connection, enum domain domain, const struct pdu_ids *ids)
{
	if (domain && connection->domain != domain)
		return false;
	return !ids || ((ids->has_core || ids->has_station) && (!ids->has_core || ids->core == connection->ids.core) &&
			(!ids->has_station || ids->station == connection->ids.station));
}

void connections_end(struct peer *peer, enum domain domain, const struct pdu_ids *ids, enum direction by,
		     const char *why)
{
	struct connection *connection, *next;
	llist_for_each_entry_safe(connection, next, &peer->connections, entry) {
		if (!matches(connection, domain, ids))
			continue;
		if (by == UPLINK && peer->set_up)
			end_confirmed(connection, why);
		else
			end(connection, by, why, (struct event){ .ok = peer->set_up, .text = why });
	}
}

static struct connection *find(struct peer *peer, enum domain domain, const struct pdu_ids *ids)
{
	struct connection *connection;
	llist_for_each_entry(connection, &peer->connections, entry) {
		if (matches(connection, domain, ids))
			return connection;
	}
	return NULL;
}

static int stop_timers(struct connection *connection)
{
	osmo_timer_del(&connection->opening_timer);
	osmo_timer_del(&connection->secure_timer);
	osmo_timer_del(&connection->release_timer);
	return 0;
}

static struct connection *create(struct peer *peer, const struct pdu *pdu)
{
	connections_end(peer, pdu->domain, &pdu->ids, UPLINK, "a new connection took its identifier");
	if (llist_count(&peer->connections) >= MAX_CONNECTIONS) {
		struct connection *oldest = llist_first_entry(&peer->connections, struct connection, entry);
		start_release(oldest, DOWNLINK, "too many connections are open");
		end_unconfirmed(oldest);
	}
	struct connection *connection = talloc(peer, struct connection);
	*connection = (struct connection){
		.peer = peer,
		.conn = network_new_id(),
		.ids = { .has_core = true,
			 .has_station = true,
			 .core = ++peer->core->last_id,
			 .station = pdu->ids.station },
		.domain = pdu->domain ?: DOMAIN_PS,
		.area = peer->areas[0],
	};
	osmo_timer_setup(&connection->opening_timer, complete, connection);
	if (peer->core->backhaul->opening_message.length && peer->core->config->link.complete_s1)
		clock_schedule(&connection->opening_timer, core_timeout(peer->core, OPENING_DELAY));
	osmo_timer_setup(&connection->secure_timer, give_up_securing, connection);
	osmo_timer_setup(&connection->release_timer, end_unconfirmed, connection);
	talloc_set_destructor(connection, stop_timers);
	llist_add_tail(&connection->entry, &peer->connections);
	return connection;
}

static void report_uplink(struct connection *connection, const struct pdu *pdu, struct bytes wire)
{
	char text[64], area[32];
	if (pdu->has_area)
		connection->area = (struct area){ pdu->area.plmn, pdu->area.code,
						  pdu->has_rac ? pdu->area.rac : connection->area.rac };
	area_text(area, sizeof(area), area_type(connection->peer->core->backhaul->rat), &connection->area);
	const char *identity = pdu->temporary.type ? identity_text(text, sizeof(text), &pdu->temporary) : NULL;
	if (pdu->access_cause) {
		connection->access = network_new_id();
		peer_report(connection->peer, (struct event){ .kind = EV_ACCESS,
							      .direction = UPLINK,
							      .cell = cells_letter(connection->peer, &connection->area),
							      .access = connection->access,
							      .name = pdu->name,
							      .value = pdu->access_cause,
							      .text = identity,
							      .wire = wire });
	}
	report(connection, (struct event){ .kind = EV_MESSAGE,
					   .direction = UPLINK,
					   .access = connection->access,
					   .text = area,
					   .s_tmsi = identity,
					   .wire = pdu->nas });
}

static void refuse_security(struct connection *connection, const struct pdu *pdu, const char *why)
{
	static const char *const advice[CAUSE_COUNT] = {
		[CAUSE_RADIO_FAILURE] = "; it has waited in vain for the radio link",
		[CAUSE_NO_TRANSPORT] = "; it must reach link.address, where GTP-U echo is answered",
		[CAUSE_NO_ALGORITHM] = "; it allows no algorithm that the device and the SS offer",
	};
	usec_t taken = clock_now() - connection->securing_since;
	bool by_device =
		pdu->cause == CAUSE_RADIO_FAILURE && taken < core_timeout(connection->peer->core, REFUSAL_TIME);
	bool has_bearer = rat_of(connection->peer->core->backhaul->rat)->has_emm;
	bool has_advice = advice[pdu->cause] && (pdu->cause != CAUSE_NO_TRANSPORT || has_bearer);
	if (connection->securing && !by_device)
		peer_trouble(connection->peer, connection->conn, "could not start security: %s%s", why,
			     has_advice ? advice[pdu->cause] : "");
	finish_securing(connection, why, by_device ? "rejected" : NULL);
}

/* A request that crosses the SS's release still tells that the link had failed by then. */
static void grant_release(struct connection *connection, const struct pdu *pdu, const char *why)
{
	if (connection->released_by && (pdu->cause == CAUSE_RADIO_LOST || pdu->cause == CAUSE_RADIO_FAILURE)) {
		connection->released_by = UPLINK;
		OSMO_STRLCPY_ARRAY(connection->release_reason, why);
	}
	start_release(connection, UPLINK, why);
}

static void act(struct connection *connection, const struct pdu *pdu)
{
	char why[256];
	if (pdu->problem.fatal && (pdu->kind == PDU_SECURE_ACCEPT || pdu->kind == PDU_SECURE_REJECT)) {
		snprintf(why, sizeof(why), "%s cannot be read: %s", pdu->name, pdu->problem.text);
		finish_securing(connection, why, NULL);
	}
	snprintf(why, sizeof(why), "%s%s%s", pdu->name, pdu->cause_text[0] ? ", " : "", pdu->cause_text);
	enum pdu_kind kind = pdu->problem.fatal ? PDU_UNKNOWN : pdu->kind;
	if (kind == PDU_SECURE_ACCEPT)
		finish_securing(connection, NULL, NULL);
	else if (kind == PDU_SECURE_REJECT)
		refuse_security(connection, pdu, why);
	else if (kind == PDU_RELEASE_REQUEST)
		grant_release(connection, pdu, why);
	else if (kind == PDU_UNDELIVERED && !is_opening_message(connection->peer, pdu->nas))
		peer_trouble(connection->peer, connection->conn, "could not deliver a message: %s", why);
	else if (kind == PDU_ERROR && !connection->released_by)
		peer_trouble(connection->peer, connection->conn, "refused a message of the SS: %s", why);
	if (kind == PDU_RELEASE_ACCEPT || pdu->disconnects)
		end_confirmed(connection, why);
}

/* An error that names no connection may be about a page. One that names a connection which is gone does no harm. */
static bool is_unplaced_trouble(const struct peer *peer, const struct pdu *pdu)
{
	if (pdu->kind == PDU_UNDELIVERED)
		return !is_opening_message(peer, pdu->nas);
	return pdu->kind == PDU_ERROR && !pdu->ids.has_core && !pdu->ids.has_station;
}

void connection_receive(struct peer *peer, struct pdu *pdu, struct bytes wire)
{
	bool carries_nas = pdu->kind == PDU_INITIAL || pdu->kind == PDU_NAS;
	if (carries_nas && (!pdu->nas.data || !pdu->ids.has_station))
		pdu_refuse(pdu, CAUSE_ABSTRACT_REJECT, "it has no NAS message, or names no connection");

	struct connection *connection = NULL;
	if (pdu->kind != PDU_INITIAL)
		connection = find(peer, pdu->domain, &pdu->ids);
	else if (!pdu->problem.fatal)
		connection = create(peer, pdu);
	/* An unknown connection is an error (36.413 10.6), but not in a response: that may come after the SS has
	 * timed out and dropped the connection. */
	if (!connection && (carries_nas || pdu->kind == PDU_RELEASE_REQUEST || pdu->kind == PDU_CAPABILITY))
		pdu_refuse(pdu, CAUSE_UNKNOWN_CONNECTION, "there is no such connection");

	uint32_t conn = connection ? connection->conn : 0;
	if (!carries_nas || pdu->problem.text[0])
		peer_show(peer, pdu, wire, conn);
	if (connection && carries_nas && !pdu->problem.fatal)
		report_uplink(connection, pdu, wire);
	peer_complain(peer, pdu, conn);
	if (connection)
		act(connection, pdu);
	else if (!pdu->problem.fatal && is_unplaced_trouble(peer, pdu))
		peer_trouble(peer, 0, "reports %s, %s", pdu->name,
			     pdu->cause_text[0] ? pdu->cause_text : "with no cause");
}

/* Sends `pdu` for `command`, which fails if it cannot. */
static bool send_for(struct connection *connection, struct pdu *pdu, const struct command *command)
{
	if (!send_on(connection, pdu)) {
		network_fail(command->ticket, "%zu octets are too many for %s", pdu->nas.length, pdu->name);
		return false;
	}
	if (pdu->kind == PDU_NAS || pdu->nas.length)
		report(connection, (struct event){ .kind = EV_MESSAGE,
						   .direction = DOWNLINK,
						   .ticket = command->ticket,
						   .wire = pdu->nas });
	return true;
}

static void secure(struct connection *connection, const struct command *command)
{
	const struct core *core = connection->peer->core;
	if (connection->securing) {
		network_fail(command->ticket, "security is already being started on this connection");
		return;
	}
	struct pdu pdu = {
		.kind = PDU_SECURE,
		.new_keys = command->new_keys,
		.eea = command->eea,
		.eia = command->eia,
		.bearer = command->bearer,
		.address = connection->peer->association->local_address,
	};
	if (rat_of(core->backhaul->rat)->iu_mode) {
		memcpy(pdu.key, command->ik, sizeof(command->ik));
		memcpy(pdu.ck, command->ck, sizeof(command->ck));
	} else {
		memcpy(pdu.key, command->kenb, sizeof(command->kenb));
		pdu.nas = command->message;
	}
	if (!send_for(connection, &pdu, command))
		return;
	connection->securing = true;
	connection->securing_since = clock_now();
	connection->secure_ticket = command->ticket;
	clock_schedule(&connection->secure_timer, core_timeout(core, SECURE_TIMEOUT));
}

static void release(struct connection *connection, uint32_t ticket)
{
	if (!connection) {
		network_succeed(ticket);
	} else if (connection->release_ticket_count == MAX_RELEASE_TICKETS) {
		network_fail(ticket, "the connection is already being released");
	} else {
		connection->release_tickets[connection->release_ticket_count++] = ticket;
		start_release(connection, DOWNLINK, "released by the SS");
	}
}

static struct connection *find_conn(struct core *core, uint32_t conn)
{
	struct peer *peer;
	struct connection *connection;
	llist_for_each_entry(peer, &core->peers, entry) {
		llist_for_each_entry(connection, &peer->connections, entry) {
			if (connection->conn == conn)
				return connection;
		}
	}
	return NULL;
}

void connection_execute(struct core *core, const struct command *command)
{
	struct connection *connection = find_conn(core, command->conn);
	if (command->kind == COMMAND_RELEASE)
		release(connection, command->ticket);
	else if (!connection)
		network_fail(command->ticket, "the device has no such connection; page it first");
	else if (connection->released_by)
		network_fail(command->ticket, "the connection is being released: %s", connection->release_reason);
	else if (command->kind == COMMAND_SECURE)
		secure(connection, command);
	else if (send_for(connection, &(struct pdu){ .kind = PDU_NAS, .nas = command->message }, command))
		network_succeed(command->ticket);
}
