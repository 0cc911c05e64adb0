#include "stack/geran/radio/queue.h"

#include <string.h>

static bool same_place(const struct queued *entry, unsigned sender, const struct um_block *block)
{
	return !entry->sender == !sender && entry->block.fn == block->fn && entry->block.arfcn == block->arfcn &&
	       channel_timeslot(entry->block.channel) == channel_timeslot(block->channel);
}

void queue_add(struct queue *queue, frame_t due, unsigned sender, const struct um_block *block)
{
	const struct queued added = { due, sender, *block };
	size_t at = queue->count;
	for (; at > 0 && queue->entry[at - 1].due <= due; at--) {
		struct queued *other = &queue->entry[at - 1];
		if (other->due != due || !same_place(other, sender, block))
			continue;
		if (sender <= other->sender)
			*other = added;
		return;
	}
	if (queue->count == QUEUE_BLOCKS)
		return;
	memmove(&queue->entry[at + 1], &queue->entry[at], (queue->count - at) * sizeof(added));
	queue->entry[at] = added;
	queue->count++;
}

void queue_forget(struct queue *queue, unsigned sender)
{
	size_t kept = 0;
	for (size_t i = 0; i < queue->count; i++)
		if (queue->entry[i].sender != sender)
			queue->entry[kept++] = queue->entry[i];
	queue->count = kept;
}
