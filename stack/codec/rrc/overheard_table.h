/* What the readers of the two RRCs share. */
#pragma once

#include "stack/codec/rrc/overheard.h"

struct rrc_message {
	enum rrc_channel channel;
	unsigned type, kind;
	const char *name;
	void (*read)(struct per *per, struct rrc_overheard *heard); /* NULL if its name says all */
};

/* Reads the rest of a message if the table has it, and returns as the rrc_overhear functions do. */
static inline bool rrc_overhear_by(const struct rrc_message *table, size_t count, enum rrc_channel channel,
				   unsigned type, struct per *per, struct rrc_overheard *heard)
{
	for (const struct rrc_message *message = table; message < table + count; message++) {
		if (message->channel != channel || message->type != type)
			continue;
		heard->kind = message->kind;
		heard->name = message->name;
		if (message->read)
			message->read(per, heard);
	}
	return !per->failed;
}
