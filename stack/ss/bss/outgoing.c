/* The queue of an RR connection or of a logical link. */
#include "stack/ss/bss/bts.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define MAX_QUEUED 32

struct outgoing *outgoing_add(void *context, struct llist_head *queue, uint32_t ticket, struct bytes octets)
{
	if (llist_count(queue) >= MAX_QUEUED) {
		if (ticket)
			network_fail(ticket, "%d messages already wait for this device", MAX_QUEUED);
		return NULL;
	}
	struct outgoing *outgoing = talloc_zero_size(context, sizeof(*outgoing) + octets.length);
	OSMO_ASSERT(outgoing);
	outgoing->ticket = ticket;
	outgoing->length = octets.length;
	memcpy(outgoing->data, octets.data, octets.length);
	llist_add_tail(&outgoing->entry, queue);
	return outgoing;
}

struct outgoing *outgoing_first(struct llist_head *queue)
{
	return llist_first_entry_or_null(queue, struct outgoing, entry);
}

static void end(struct outgoing *outgoing, struct event outcome)
{
	outcome.kind = EV_OUTCOME;
	outcome.ticket = outgoing->ticket;
	llist_del(&outgoing->entry);
	talloc_free(outgoing);
	if (outcome.ticket)
		network_report(&outcome);
}

void outgoing_delivered(struct outgoing *outgoing)
{
	end(outgoing, (struct event){ .ok = true, .air = outgoing->air });
}

void outgoing_fail_all(struct llist_head *queue, const char *why)
{
	struct outgoing *outgoing, *next;
	llist_for_each_entry_safe(outgoing, next, queue, entry)
		end(outgoing, (struct event){ .text = why });
}
