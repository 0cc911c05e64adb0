/* Blocks that wait for a frame. */
#pragma once

#include "stack/link/radio/frames.h"

#define QUEUE_BLOCKS 256

struct queued {
	frame_t due;
	/* The network is 0. Of two that send at once, the lower is taken to be nearer, and captures the receiver. */
	unsigned sender;
	struct um_block block;
};

struct queue {
	size_t count;
	struct queued entry[QUEUE_BLOCKS]; /* the soonest is last */
};

/* False if the queue is full. */
bool queue_add(struct queue *queue, frame_t due, unsigned sender, const struct um_block *block);
/* Keeps one block for each place on the air: the nearer sender's, or a sender's latest. */
void queue_contend(struct queue *queue, frame_t due, unsigned sender, const struct um_block *block);
/* Takes out the soonest block, if it is due by `frame`. Of those due together, the first added. */
static inline bool queue_take(struct queue *queue, frame_t frame, struct queued *out)
{
	if (!queue->count || queue->entry[queue->count - 1].due > frame)
		return false;
	*out = queue->entry[--queue->count];
	return true;
}
/* Drops what this sender has waiting. */
void queue_forget(struct queue *queue, unsigned sender);
