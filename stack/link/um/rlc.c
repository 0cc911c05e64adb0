#include "stack/link/um/rlc.h"

#include <string.h>

#define BSN_COUNT 128
#define NO_COUNTDOWN 15

bool rlc_sender_add(struct rlc_sender *sender, struct bytes frame)
{
	if (sender->next || sender->frame_count == RLC_MAX_FRAMES)
		return false;
	sender->frames[sender->frame_count++] = frame;
	return true;
}

/* Fills one block from the cursor on (9.1.11, 10.4.14). Each frame that ends takes an octet for its length. */
static struct rlc_sent_block segment(const struct rlc_sender *sender, struct rlc_cursor *cursor, size_t room)
{
	struct rlc_sent_block block = { 0 };
	struct rlc_data *data = &block.data;
	while (room && cursor->frame < sender->frame_count) {
		struct bytes frame = sender->frames[cursor->frame];
		size_t left = frame.length - cursor->offset;
		bool last = cursor->frame + 1 == sender->frame_count;
		size_t taken = left == room && !last ? room - 1 : OSMO_MIN(left, room);
		memcpy(data->payload + data->length, frame.data + cursor->offset, taken);
		data->length += taken;
		cursor->offset += taken;
		block.carries |= 1 << cursor->frame;
		if (taken < left)
			break;
		block.completes |= 1 << cursor->frame;
		data->ends[data->end_count++] = data->length;
		*cursor = (struct rlc_cursor){ .frame = cursor->frame + 1 };
		room -= OSMO_MIN(taken + 1, room);
	}
	return block;
}

/* 9.3.1 */
static uint8_t countdown(const struct rlc_sender *sender, size_t room, uint8_t countdown_max)
{
	struct rlc_cursor cursor = sender->cursor;
	uint8_t blocks = 0;
	for (; cursor.frame < sender->frame_count; segment(sender, &cursor, room))
		if (blocks++ == countdown_max)
			return NO_COUNTDOWN;
	return blocks;
}

static bool can_make_block(const struct rlc_sender *sender)
{
	return sender->cursor.frame < sender->frame_count && sender->next - sender->oldest < RLC_WINDOW;
}

static struct rlc_sent_block *make_block(struct rlc_sender *sender, const struct rlc_format *format)
{
	size_t room = rlcmac_room(format->coding_scheme, format->has_tlli);
	struct rlc_sent_block *block = &sender->window[sender->next % RLC_WINDOW];
	*block = segment(sender, &sender->cursor, room);
	block->data.bsn = sender->next++ % BSN_COUNT;
	block->data.coding_scheme = format->coding_scheme;
	block->data.has_tlli = format->has_tlli;
	block->data.tlli = format->tlli;
	block->data.countdown = countdown(sender, room, format->countdown_max);
	block->data.final = sender->cursor.frame == sender->frame_count;
	return block;
}

/* `next` if there is none. */
static uint32_t first_wanted(const struct rlc_sender *sender)
{
	uint32_t number = sender->oldest;
	while (number < sender->next && sender->window[number % RLC_WINDOW].state != RLC_WANTED)
		number++;
	return number;
}

bool rlc_sender_has_news(const struct rlc_sender *sender)
{
	return first_wanted(sender) < sender->next || can_make_block(sender);
}

const struct rlc_sent_block *rlc_sender_next(struct rlc_sender *sender, const struct rlc_format *format)
{
	uint32_t number = first_wanted(sender);
	if (number == sender->next) {
		if (can_make_block(sender))
			return make_block(sender, format);
		if (sender->oldest == sender->next)
			return NULL;
		do {
			if (sender->repeat < sender->oldest || sender->repeat >= sender->next)
				sender->repeat = sender->oldest;
			number = sender->repeat++;
		} while (sender->window[number % RLC_WINDOW].state == RLC_ACKNOWLEDGED);
	}
	struct rlc_sent_block *block = &sender->window[number % RLC_WINDOW];
	block->state = RLC_PENDING;
	block->data.stalled = sender->next - sender->oldest == RLC_WINDOW;
	return block;
}

size_t rlc_sender_acknowledge(struct rlc_sender *sender, const struct rlc_ack *ack)
{
	/* With the final indication, the rest of the description has no meaning (12.3). */
	uint32_t end = ack->final ? sender->next : sender->oldest + (ack->next_bsn - sender->oldest) % BSN_COUNT;
	if (end > sender->next || (ack->final && sender->cursor.frame < sender->frame_count))
		return 0;
	for (uint32_t number = sender->oldest; number < end; number++) {
		struct rlc_sent_block *block = &sender->window[number % RLC_WINDOW];
		if (ack->final || ack->received >> (end - 1 - number) & 1)
			block->state = RLC_ACKNOWLEDGED;
		else if (block->state == RLC_PENDING)
			block->state = RLC_WANTED;
	}
	size_t delivered = 0;
	while (sender->oldest < sender->next && sender->window[sender->oldest % RLC_WINDOW].state == RLC_ACKNOWLEDGED)
		delivered += sender->window[sender->oldest++ % RLC_WINDOW].data.end_count;
	return delivered;
}

void rlc_sender_repeat_all(struct rlc_sender *sender)
{
	for (uint32_t number = sender->oldest; number < sender->next; number++)
		if (sender->window[number % RLC_WINDOW].state == RLC_PENDING)
			sender->window[number % RLC_WINDOW].state = RLC_WANTED;
}

bool rlc_sender_finished(const struct rlc_sender *sender)
{
	return sender->next && sender->oldest == sender->next && sender->cursor.frame == sender->frame_count;
}

static void append(struct rlc_receiver *receiver, const uint8_t *octets, size_t length)
{
	length = OSMO_MIN(length, sizeof(receiver->frame) - receiver->length);
	memcpy(receiver->frame + receiver->length, octets, length);
	receiver->length += length;
}

bool rlc_receive(struct rlc_receiver *receiver, const struct rlc_data *data,
		 void (*deliver)(void *context, struct bytes frame), void *context)
{
	uint32_t ahead = (data->bsn - receiver->oldest) % BSN_COUNT, number = receiver->oldest + ahead;
	if (receiver->complete || ahead >= RLC_WINDOW || receiver->held[number % RLC_WINDOW])
		return false;
	receiver->held[number % RLC_WINDOW] = true;
	receiver->window[number % RLC_WINDOW] = *data;
	receiver->next = OSMO_MAX(receiver->next, number + 1);

	while (!receiver->complete && receiver->held[receiver->oldest % RLC_WINDOW]) {
		const struct rlc_data *block = &receiver->window[receiver->oldest % RLC_WINDOW];
		size_t start = 0;
		receiver->held[receiver->oldest++ % RLC_WINDOW] = false;
		receiver->complete = block->final;
		for (size_t i = 0; i < block->end_count; start = block->ends[i++]) {
			append(receiver, block->payload + start, block->ends[i] - start);
			deliver(context, (struct bytes){ receiver->frame, receiver->length });
			receiver->length = 0;
		}
		append(receiver, block->payload + start, block->length - start);
	}
	return true;
}

struct rlc_ack rlc_receiver_ack(const struct rlc_receiver *receiver)
{
	struct rlc_ack ack = { .final = receiver->complete, .next_bsn = receiver->next % BSN_COUNT };
	for (uint32_t back = 0; back < RLC_WINDOW && back < receiver->next; back++) {
		uint32_t number = receiver->next - 1 - back;
		if (number < receiver->oldest || receiver->held[number % RLC_WINDOW])
			ack.received |= 1ULL << back;
	}
	return ack;
}
