/* RR connections: an SDCCH/4 with its SACCH (44.018 3.3.1, 3.4.13). */
#include "stack/link/um/lapdm.h"
#include "stack/ss/bss/bts.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define T3101 SECONDS(3)	 /* from the assignment to the SABM */
#define T3109 SECONDS(4)	 /* from CHANNEL RELEASE to the DISC */
#define SEND_TIMEOUT SECONDS(25) /* outlasts N200, for a device that stays busy */
#define BLOCKS_FOR_LAST_UA 2
#define MAX_RELEASE_DELAY 8 /* blocks */
#define SACCH_B4_HEADER 2   /* address and control; the message brings its own length */
#define IEI_GPRS_RESUMPTION 0xc0

struct connection {
	struct bts *bts;
	uint8_t subchannel, timing_advance;
	uint32_t conn, access;
	struct datalink *link;
	enum { ASSIGNED, ESTABLISHED, ENDED } state;
	usec_t deadline; /* or 0 */
	usec_t uplink_air;
	struct llist_head queue;
	bool sending; /* LAPDm has the first message of the queue */

	int radio_link_counter;
	bool heard; /* the mobile was heard since the last SACCH block */
	unsigned sacch_blocks;
	bool measurement_reported;

	bool talking; /* a SABM or an I frame came since the last downlink block, so more may follow */
	bool resume_gprs;
	uint32_t release_ticket;
	bool release_wanted, release_queued, release_sent;
	unsigned blocks_waited;
};

static bool is_rr(struct bytes message, uint8_t type)
{
	return message.length >= 2 && message.data[0] == GSM48_PDISC_RR && message.data[1] == type;
}

static void report(const struct connection *connection, struct event event)
{
	event.conn = connection->conn;
	event.domain = DOMAIN_CS;
	bts_report(connection->bts, event);
}

static void on_message(void *user, struct bytes message)
{
	struct connection *connection = user;
	connection->talking = true;
	connection->resume_gprs |= is_rr(message, GSM48_MT_RR_GPRS_SUSP_REQ);
	report(connection, (struct event){ .kind = EV_MESSAGE,
					   .air = connection->uplink_air,
					   .direction = UPLINK,
					   .access = connection->access,
					   .wire = message });
}

bool sdcch_assign(struct bts *bts, const struct channel_request *request, struct ccch_message *assignment)
{
	for (int tries = 0; tries < SDCCH_COUNT; tries++) {
		uint8_t subchannel = bts->bss->next_subchannel++ % SDCCH_COUNT;
		if (bts->connections[subchannel])
			continue;
		struct connection *connection = talloc(bts->bss, struct connection);
		OSMO_ASSERT(connection);
		*connection = (struct connection){ .bts = bts,
						   .subchannel = subchannel,
						   .timing_advance = request->timing_advance,
						   .conn = network_new_id(),
						   .access = request->access,
						   .deadline = clock_now() + T3101,
						   .radio_link_counter = SYSINFO_RADIO_LINK_TIMEOUT };
		connection->link = datalink_open(connection, LAPDM_MODE_BTS, on_message, connection);
		INIT_LLIST_HEAD(&connection->queue);
		bts->connections[subchannel] = connection;
		tracing_new_connection(bts->bss, subchannel);
		assignment->kind = CCCH_SDCCH;
		assignment->subchannel = subchannel;
		return true;
	}
	return false;
}

/* Ends the RR connection. The SDCCH stays allocated a little longer, to send the UA that answers a DISC. */
static void end(struct connection *connection, enum direction by, const char *name, const char *why)
{
	bool was_established = connection->state == ESTABLISHED;
	connection->state = ENDED;
	connection->blocks_waited = 0;
	if (!was_established)
		return;
	outgoing_fail_all(&connection->queue, why);
	report(connection, (struct event){ .kind = EV_RELEASE, .direction = by, .name = name, .text = why });
	bool confirmed = connection->link->state == DATALINK_RELEASED;
	if (connection->release_wanted)
		network_report(&(struct event){ .kind = EV_OUTCOME,
						.ticket = connection->release_ticket,
						.ok = true,
						.value = confirmed ? NULL : "unconfirmed" });
}

static void free_channel(struct connection *connection)
{
	connection->bts->connections[connection->subchannel] = NULL;
	talloc_free(connection);
}

void sdcch_drop_all(struct bts *bts, const char *why)
{
	for (int i = 0; i < SDCCH_COUNT; i++) {
		if (!bts->connections[i])
			continue;
		end(bts->connections[i], DOWNLINK, "RR CONNECTION LOST", why);
		free_channel(bts->connections[i]);
	}
}

static void lose(struct connection *connection, const char *why)
{
	end(connection, connection->release_sent ? DOWNLINK : UPLINK, "RR CONNECTION LOST", why);
}

static void follow_link(struct connection *connection)
{
	struct datalink *link = connection->link;
	if (connection->state == ASSIGNED && link->state == DATALINK_UP) {
		connection->state = ESTABLISHED;
		connection->deadline = 0;
		connection->talking = true;
	}
	if (connection->state != ESTABLISHED)
		return;
	/* A mobile answers CHANNEL RELEASE with DISC, and need not acknowledge it first. */
	bool obeyed = link->state == DATALINK_RELEASED && connection->release_sent;
	if (connection->sending && (link->message == DATALINK_FREE || (obeyed && link->message == DATALINK_ON_AIR))) {
		connection->sending = false;
		if (!connection->release_sent)
			connection->deadline = 0;
		outgoing_delivered(outgoing_first(&connection->queue));
	}
	if (link->state == DATALINK_RELEASED)
		end(connection, obeyed ? DOWNLINK : UPLINK, "RR CONNECTION RELEASED",
		    obeyed ? "the device has left the channel" : "the device ended the RR connection");
	else if (link->state == DATALINK_FAILED)
		lose(connection, "the data link failed");
}

/* CHANNEL RELEASE waits for a pause in the uplink: a GPRS SUSPENSION REQUEST may still be on its way, and then it
 * must carry GPRS Resumption. */
static void queue_release_if_due(struct connection *connection)
{
	if (!connection->release_wanted || connection->release_queued || !llist_empty(&connection->queue) ||
	    (connection->talking && connection->blocks_waited++ < MAX_RELEASE_DELAY))
		return;
	const uint8_t message[] = { GSM48_PDISC_RR, GSM48_MT_RR_CHAN_REL, GSM48_RR_CAUSE_NORMAL,
				    IEI_GPRS_RESUMPTION | 1 };
	outgoing_add(connection, &connection->queue, 0,
		     (struct bytes){ message, sizeof(message) - !connection->resume_gprs });
	connection->release_queued = true;
}

static void note_end_of_message(struct connection *connection, uint32_t fn)
{
	struct outgoing *outgoing = outgoing_first(&connection->queue);
	struct bytes message = { outgoing->data, outgoing->length };
	outgoing->air = bts_air_time(connection->bts, fn);
	if (outgoing->reported)
		return;
	outgoing->reported = true;
	if (is_rr(message, GSM48_MT_RR_CHAN_REL)) {
		connection->release_sent = true;
		connection->deadline = clock_now() + T3109;
	}
	report(connection, (struct event){ .kind = EV_MESSAGE,
					   .air = outgoing->air,
					   .direction = DOWNLINK,
					   .ticket = outgoing->ticket ? outgoing->ticket : connection->release_ticket,
					   .wire = message });
}

enum fill sdcch_fill(struct bts *bts, struct um_block *block)
{
	struct connection *connection = bts->connections[block->subchannel];
	if (!connection)
		return FILL_NOTHING;
	follow_link(connection);
	if (connection->state != ENDED && connection->deadline && clock_now() >= connection->deadline)
		lose(connection, connection->release_sent ? "the device did not answer CHANNEL RELEASE"
							  : "the device does not acknowledge messages");
	if (connection->state == ENDED &&
	    (connection->link->state != DATALINK_RELEASED || connection->blocks_waited++ == BLOCKS_FOR_LAST_UA)) {
		free_channel(connection);
		return FILL_NOTHING;
	}
	if (connection->state == ESTABLISHED) {
		bts->bss->last_dedicated = clock_now();
		queue_release_if_due(connection);
		struct outgoing *next = outgoing_first(&connection->queue);
		if (next && !connection->deadline)
			connection->deadline = clock_now() + SEND_TIMEOUT;
		if (next && !connection->sending)
			datalink_send(connection->link, (struct bytes){ next->data, next->length });
		connection->sending = next;
	}
	connection->talking = false;
	enum datalink_block kind = datalink_next_block(connection->link, block->data);
	if (kind == DATALINK_END_OF_MESSAGE && connection->state == ESTABLISHED)
		note_end_of_message(connection, block->fn);
	return kind == DATALINK_FILL ? FILL_IDLE : FILL_TRACED;
}

enum fill sacch_fill(struct bts *bts, struct um_block *block)
{
	struct connection *connection = bts->connections[block->subchannel];
	if (!connection || connection->state == ENDED || connection->release_sent)
		return FILL_NOTHING;
	/* 45.008 5.2 */
	connection->radio_link_counter =
		OSMO_MIN(connection->radio_link_counter + (connection->heard ? 2 : -1), SYSINFO_RADIO_LINK_TIMEOUT);
	connection->heard = false;
	if (!connection->radio_link_counter) {
		lose(connection, "radio link failure");
		return FILL_NOTHING;
	}
	uint8_t *frame = block->data + SACCH_HEADER;
	size_t size = GSM_MACBLOCK_LEN - SACCH_HEADER;
	block->data[0] = bts->bss->config->link.ms_power_level;
	block->data[1] = connection->timing_advance;
	datalink_write_ui(frame, size, DOWNLINK, (struct bytes){ 0 });
	memcpy(frame + SACCH_B4_HEADER, bts->sysinfo[connection->sacch_blocks % 2 ? SI_6 : SI_5],
	       size - SACCH_B4_HEADER);
	return connection->sacch_blocks++ < 2 ? FILL_TRACED : FILL_IDLE;
}

/* Traces the block, whose LAPDm frame is at `frame`, and finds its connection. */
static struct connection *hear(struct bts *bts, const struct um_block *block, const uint8_t *frame)
{
	struct connection *connection = block->subchannel < SDCCH_COUNT ? bts->connections[block->subchannel] : NULL;
	if (!datalink_is_fill(frame))
		tracing_block(bts, UPLINK, block);
	if (connection) {
		connection->heard = true;
		connection->uplink_air = bts_air_time(bts, block->fn);
	}
	return connection;
}

void sdcch_receive(struct bts *bts, const struct um_block *block)
{
	struct connection *connection = hear(bts, block, block->data);
	if (!connection)
		return;
	connection->talking |= datalink_is_information(block->data);
	if (!datalink_receive(connection->link, block->data))
		bts_report_unreadable(bts, block, "LAPDm FRAME", "LAPDm does not allow this frame");
	follow_link(connection);
}

void sacch_receive(struct bts *bts, const struct um_block *block)
{
	const uint8_t *frame = block->data + SACCH_HEADER;
	struct connection *connection = hear(bts, block, frame);
	struct bytes message = datalink_read_ui(frame, GSM_MACBLOCK_LEN - SACCH_HEADER);
	if (!connection || connection->state != ESTABLISHED || connection->measurement_reported ||
	    !is_rr(message, GSM48_MT_RR_MEAS_REP))
		return;
	connection->measurement_reported = true;
	report(connection, (struct event){ .kind = EV_SIGNAL,
					   .air = connection->uplink_air,
					   .direction = UPLINK,
					   .access = connection->access,
					   .ok = true,
					   .name = "MEASUREMENT REPORT",
					   .text = "further ones are only in the trace",
					   .wire = message });
}

bool sdcch_execute(struct bts *bts, const struct command *command)
{
	for (int i = 0; i < SDCCH_COUNT; i++) {
		struct connection *connection = bts->connections[i];
		if (!connection || connection->conn != command->conn || connection->state != ESTABLISHED)
			continue;
		if (connection->release_wanted) {
			network_fail(command->ticket, "the RR connection is already being released");
		} else if (command->kind == COMMAND_RELEASE) {
			connection->release_wanted = true;
			connection->release_ticket = command->ticket;
			connection->resume_gprs |= command->resume_gprs;
		} else if (!command->message.length || command->message.length > DATALINK_MAX_MESSAGE) {
			network_fail(command->ticket, "LAPDm carries 1 to %d octets, not %zu", DATALINK_MAX_MESSAGE,
				     command->message.length);
		} else {
			outgoing_add(connection, &connection->queue, command->ticket, command->message);
		}
		return true;
	}
	return false;
}

bool sdcch_in_use(const struct bts *bts)
{
	for (int i = 0; i < SDCCH_COUNT; i++)
		if (bts->connections[i] && bts->connections[i]->state == ESTABLISHED)
			return true;
	return false;
}
