#include "stack/link/radio/queue.h"

static bool same_place(const struct queued *entry, unsigned sender, const struct um_block *block)
{
	return !entry->sender == !sender && entry->block.fn == block->fn && entry->block.arfcn == block->arfcn &&
	       channel_timeslot(entry->block.channel) == channel_timeslot(block->channel);
}

bool queue_add(struct queue *queue, frame_t due, unsigned sender, const struct um_block *block)
{
	if (queue->count == QUEUE_BLOCKS)
		return false;
	size_t at = queue->count++;
	for (; at > 0 && queue->entry[at - 1].due <= due; at--)
		queue->entry[at] = queue->entry[at - 1];
	queue->entry[at] = (struct queued){ due, sender, *block };
	return true;
}

void queue_contend(struct queue *queue, frame_t due, unsigned sender, const struct um_block *block)
{
	for (size_t i = 0; i < queue->count; i++) {
		struct queued *other = &queue->entry[i];
		if (other->due != due || !same_place(other, sender, block))
			continue;
		if (sender <= other->sender)
			*other = (struct queued){ due, sender, *block };
		return;
	}
	queue_add(queue, due, sender, block);
}

void queue_forget(struct queue *queue, unsigned sender)
{
	size_t kept = 0;
	for (size_t i = 0; i < queue->count; i++)
		if (queue->entry[i].sender != sender)
			queue->entry[kept++] = queue->entry[i];
	queue->count = kept;
}
