#include "stack/link/sctp/association.h"

#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <string.h>

/* One way, the base station's work and the radio path included. */
#define DELAY MILLISECONDS(10)
/* Lets the answer to one message start before the next arrives. */
#define SPACING MILLISECONDS(1)

struct parcel {
	struct llist_head entry;
	enum { OPENED, MESSAGE, CLOSED } kind;
	usec_t due;
	uint32_t ppid;
	size_t length;
	uint8_t data[];
};

struct end {
	struct association association;
	struct end *other;
	struct llist_head inbox;
	usec_t last_due;
	struct osmo_timer_list timer;
};

static void schedule(struct end *end)
{
	if (!llist_empty(&end->inbox))
		clock_schedule_at(&end->timer, llist_first_entry(&end->inbox, struct parcel, entry)->due);
}

static struct parcel *post(struct end *to, size_t length)
{
	struct parcel *parcel = talloc_zero_size(to, sizeof(*parcel) + length);
	parcel->due = to->last_due = OSMO_MAX(clock_now() + DELAY, to->last_due + SPACING);
	llist_add_tail(&parcel->entry, &to->inbox);
	schedule(to);
	return parcel;
}

static void deliver(void *data)
{
	struct end *end = data;
	struct association *association = &end->association;
	struct parcel *parcel = talloc_steal(NULL, llist_first_entry(&end->inbox, struct parcel, entry));
	llist_del(&parcel->entry);
	schedule(end);
	if (parcel->kind == OPENED)
		association->up->opened(association->user);
	else if (parcel->kind == MESSAGE)
		association->up->received(association->user, parcel->ppid,
					  (struct bytes){ parcel->data, parcel->length });
	else
		association->up->closed(association->user, "it closed the association");
	talloc_free(parcel);
}

static void pipe_send(struct association *association, uint32_t ppid, uint16_t stream, struct bytes message)
{
	(void)stream;
	struct end *end = container_of(association, struct end, association);
	if (!end->other)
		return;
	struct parcel *parcel = post(end->other, message.length);
	parcel->kind = MESSAGE;
	parcel->ppid = ppid;
	parcel->length = message.length;
	if (message.length)
		memcpy(parcel->data, message.data, message.length);
}

static int close_end(struct end *end)
{
	osmo_timer_del(&end->timer);
	if (end->other) {
		end->other->other = NULL;
		post(end->other, 0)->kind = CLOSED;
	}
	return 0;
}

static struct end *create_end(void *context)
{
	struct end *end = talloc_zero(context, struct end);
	end->association = (struct association){ .send = pipe_send, .local_address = 0x7f000001 };
	INIT_LLIST_HEAD(&end->inbox);
	osmo_timer_setup(&end->timer, deliver, end);
	talloc_set_destructor(end, close_end);
	return end;
}

void pipe_create(void *dialling_context, struct association **dialling, void *answering_context,
		 struct association **answering)
{
	struct end *near = create_end(dialling_context), *far = create_end(answering_context);
	near->other = far;
	far->other = near;
	post(near, 0)->kind = OPENED;
	*dialling = &near->association;
	*answering = &far->association;
}
