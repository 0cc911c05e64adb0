/* The answer to something that a person asked for. Unlike a struct error, it also has words for success. */
#pragma once

#include "stack/core/types.h"

struct reply {
	bool ok;
	char text[sizeof(struct error)]; /* one line: what was done, which may be empty, or why it was not */
};

/* Done, with nothing to say. */
#define REPLY_OK ((struct reply){ .ok = true })
struct reply reply_ok(const char *format, ...) PRINTF_LIKE(1);
struct reply reply_failed(const char *format, ...) PRINTF_LIKE(1);
/* Of a call that returned `ok`, and has set `error` if that is false. */
struct reply reply_of(bool ok, const struct error *error);
