/* Logical links: which TLLIs are one device (24.008 4.7.1.5), and LLC towards it. */
#include "stack/codec/nas/nas.h"
#include "stack/ss/bss/packet.h"

#include <osmocom/core/talloc.h>
#include <osmocom/gsm/gsm_utils.h>
#include <osmocom/gsm/protocol/gsm_04_08_gprs.h>
#include <stdio.h>
#include <string.h>

#define MAX_LINKS 256

/* Where GMM messages name the IMSI, or a P-TMSI that the device will use. */
static const struct {
	enum direction direction;
	const char *message, *field;
} identity_fields[] = {
	{ DOWNLINK, "ATTACH_ACCEPT", "ptmsi" },
	{ DOWNLINK, "ROUTING_AREA_UPDATE_ACCEPT", "ptmsi" },
	{ DOWNLINK, "PTMSI_REALLOCATION_COMMAND", "ptmsi" },
	{ UPLINK, "ATTACH_REQUEST", "identity" },
	{ UPLINK, "ROUTING_AREA_UPDATE_REQUEST", "ptmsi" },
};

static uint32_t local_form(uint32_t tlli)
{
	return gprs_tlli_type(tlli) == TLLI_FOREIGN ? gprs_tmsi2tlli(tlli, TLLI_LOCAL) : tlli;
}

/* The index in tllis[], or tlli_count if it is not there. */
static size_t place_of(const struct logical_link *link, uint32_t tlli)
{
	size_t place = 0;
	while (place < link->tlli_count && link->tllis[place] != local_form(tlli))
		place++;
	return place;
}

static bool has_tlli(const struct logical_link *link, uint32_t tlli)
{
	return place_of(link, tlli) < link->tlli_count;
}

/* Cases allocate the same P-TMSI again and again, so its TLLI is first taken from any link that has it. */
static void assign_tlli(struct logical_link *link, uint32_t tlli)
{
	struct logical_link *other;
	llist_for_each_entry(other, &link->bts->bss->links, entry) {
		size_t place = place_of(other, tlli);
		if (place < other->tlli_count)
			memmove(other->tllis + place, other->tllis + place + 1,
				(--other->tlli_count - place) * sizeof(other->tllis[0]));
	}
	if (link->tlli_count == ARRAY_SIZE(link->tllis)) {
		uint32_t *oldest = &link->tllis[--link->tlli_count];
		if (*oldest == local_form(link->tlli))
			oldest[-1] = *oldest; /* keep the TLLI in use, and drop one that was allocated but never used */
	}
	memmove(link->tllis + 1, link->tllis, link->tlli_count++ * sizeof(link->tllis[0]));
	link->tllis[0] = local_form(tlli);
}

void link_heard_as(struct logical_link *link, uint32_t tlli)
{
	if (!has_tlli(link, tlli))
		assign_tlli(link, tlli);
	link->tlli = tlli;
}

static void learn_identity(struct logical_link *link, enum direction direction, struct bytes octets)
{
	struct nas_message message = { .def = NULL };
	nas_decode(&message, octets, direction, NULL);
	if (!message.def || message.def->protocol != NAS_GMM)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(identity_fields); i++) {
		if (identity_fields[i].direction != direction ||
		    strcmp(identity_fields[i].message, message.def->name) != 0)
			continue;
		const struct nas_value *value = nas_get(&message, identity_fields[i].field);
		if (value && value->identity.type == IDENTITY_TMSI)
			assign_tlli(link, gprs_tmsi2tlli(value->identity.tmsi, TLLI_LOCAL));
		else if (value && value->identity.type == IDENTITY_IMSI)
			link->has_sim = !strcmp(value->identity.digits, link->bts->bss->config->sim.imsi);
	}
}

static void end_transfers(struct logical_link *link, const char *why)
{
	uplink_free(link->uplink);
	downlink_abandon(link, why);
}

void links_forget_cell(struct bts *bts, const char *why)
{
	struct logical_link *link;
	llist_for_each_entry(link, &bts->bss->links, entry)
		if (link->bts == bts)
			end_transfers(link, why);
}

static struct logical_link *find_or_create(struct bts *bts, uint32_t tlli)
{
	struct llist_head *links = &bts->bss->links;
	struct logical_link *link;
	llist_for_each_entry(link, links, entry)
		if (has_tlli(link, tlli))
			return link;
	if (llist_count(links) == MAX_LINKS) {
		link = llist_last_entry(links, struct logical_link, entry);
		end_transfers(link, "too many other devices were heard since");
		llist_del(&link->entry);
		talloc_free(link);
	}
	link = talloc_zero(bts->bss, struct logical_link);
	OSMO_ASSERT(link);
	link->conn = network_new_id();
	INIT_LLIST_HEAD(&link->queue);
	reset_init(link);
	llist_add(&link->entry, links);
	return link;
}

struct logical_link *link_arrives(struct bts *bts, uint32_t tlli, uint8_t timing_advance)
{
	struct logical_link *link = find_or_create(bts, tlli);
	if (link->bts != bts)
		uplink_free(link->uplink);
	link->bts = bts;
	link->timing_advance = timing_advance;
	llist_move(&link->entry, &bts->bss->links);
	link_heard_as(link, tlli);
	downlink_restart(link);
	return link;
}

static bool is_message(const struct llc_frame *frame)
{
	return frame->kind == LLC_UI && frame->sapi == LLC_SAPI_GMM && frame->information.length;
}

/* `event` has the direction, the domain, the air time and the whole frame. */
static void report_frame(const struct logical_link *link, const struct llc_frame *frame, struct event event)
{
	char text[48];
	tracing_llc_frame(link, event.air, event.direction, event.wire);
	event.conn = link->conn;
	if (is_message(frame)) {
		event.kind = EV_MESSAGE;
		event.wire = frame->information;
	} else {
		snprintf(text, sizeof(text), "SAPI %u, %zu octets of information", frame->sapi,
			 frame->information.length);
		event.kind = EV_SIGNAL;
		event.ok = true;
		event.name = get_value_string(llc_kind_names, frame->kind);
		event.text = text;
	}
	bts_report(link->bts, event);
}

void link_report_sent(const struct logical_link *link, const struct outgoing *outgoing)
{
	struct bytes octets = { outgoing->data, outgoing->length };
	struct llc_frame frame;
	if (llc_decode(&frame, DOWNLINK, octets, NULL))
		report_frame(link, &frame,
			     (struct event){ .air = outgoing->air,
					     .direction = DOWNLINK,
					     .domain = DOMAIN_PS,
					     .ticket = outgoing->ticket,
					     .wire = octets });
}

static bool queue_frame(struct logical_link *link, struct llist_head *queue, const struct llc_frame *frame,
			uint32_t ticket)
{
	uint8_t octets[LLC_MAX_FRAME];
	if (!outgoing_add(link, queue, ticket, (struct bytes){ octets, llc_encode(octets, DOWNLINK, frame) }))
		return false;
	if (queue == &link->queue)
		downlink_wake(link);
	return true;
}

void link_send_frame(struct logical_link *link, const struct llc_frame *frame)
{
	queue_frame(link, &link->queue, frame, 0);
}

/* False for a duplicate. An ATTACH REQUEST never is one: after a power cycle it is the same frame, octet for octet. */
static bool admit_ui(struct logical_link *link, const struct llc_frame *frame)
{
	struct bytes message = frame->information;
	if (is_message(frame) && message.length >= 2 && message.data[0] == GSM48_PDISC_MM_GPRS &&
	    message.data[1] == GSM48_MT_GMM_ATTACH_REQ)
		link->history = (struct llc_history){ 0 };
	return !message.length || !llc_is_duplicate(&link->history, frame);
}

void link_receive(struct logical_link *link, struct bytes octets, uint32_t access, usec_t air)
{
	struct event event = { .air = air, .direction = UPLINK, .domain = DOMAIN_PS, .access = access, .wire = octets };
	struct llc_frame frame, response;
	struct error error;
	if (!llc_decode(&frame, UPLINK, octets, &error)) {
		tracing_llc_frame(link, air, UPLINK, octets);
		event.kind = EV_SIGNAL;
		event.conn = link->conn;
		event.name = get_value_string(llc_kind_names, LLC_OTHER);
		event.text = error.text;
		bts_report(link->bts, event);
		return;
	}
	/* Once the device uses a TLLI, the older ones are no longer valid. */
	link->tlli_count = OSMO_MIN(link->tlli_count, place_of(link, link->tlli) + 1);
	if (reset_hear(link, &frame)) {
		event.domain = DOMAIN_NONE; /* it is nothing of the device's own, so no rule is to see it */
		report_frame(link, &frame, event);
		return;
	}
	if (frame.kind == LLC_UI && !admit_ui(link, &frame))
		return;
	if (is_message(&frame))
		learn_identity(link, UPLINK, frame.information);
	report_frame(link, &frame, event);
	uint8_t room[LLC_MAX_INFORMATION];
	if (llc_response(&response, &frame, room))
		link_send_frame(link, &response);
}

/* The SS cannot know when a device resets its V(UR). So N(U) runs on across all links, and leaves out the numbers that
 * a device which has just reset it would take for old. */
uint16_t links_take_sequence(struct bss *bss, unsigned count)
{
	const unsigned usable = LLC_SEQUENCE_COUNT - LLC_DUPLICATE_WINDOW;
	uint16_t first = bss->llc_sequence + count > usable ? 0 : bss->llc_sequence;
	bss->llc_sequence = first + count;
	return first;
}

static void send_message(struct logical_link *link, const struct command *command)
{
	struct llist_head *queue = reset_before_message(link);
	const struct llc_frame frame = { .kind = LLC_UI,
					 .sapi = LLC_SAPI_GMM,
					 .command = true,
					 .sequence = links_take_sequence(link->bts->bss, 1),
					 .information = command->message };
	if (queue_frame(link, queue, &frame, command->ticket))
		learn_identity(link, DOWNLINK, command->message);
}

bool links_execute(struct bss *bss, const struct command *command)
{
	struct logical_link *link;
	llist_for_each_entry(link, &bss->links, entry) {
		if (link->conn != command->conn)
			continue;
		if (command->kind == COMMAND_RELEASE)
			network_fail(command->ticket, "GPRS has no connection to release");
		else if (command->message.length > LLC_MAX_INFORMATION)
			network_fail(command->ticket, "LLC carries at most %d octets, not %zu", LLC_MAX_INFORMATION,
				     command->message.length);
		else if (!link->bts->pdch)
			network_fail(command->ticket, "the device was last heard in cell %c, which %s",
				     link->bts->cell.name, link->bts->cell.on ? "offers no GPRS" : "is off");
		else if (!has_tlli(link, link->tlli))
			network_fail(command->ticket, "its TLLI %08x has since been given out again", link->tlli);
		else
			send_message(link, command);
		return true;
	}
	return false;
}
