/* The terminal: taken over, read without ever blocking, and given back as it was. */
#pragma once

#include "stack/core/types.h"

#include <osmocom/core/select.h>

#define KEY_ESCAPE 0x1b
#define KEY_CONTROL(letter) ((letter)&0x1f)

struct terminal_ops {
	/* `code` is an ASCII character or a curses KEY_*, else 0. `typed` is the whole character or sequence. */
	void (*key)(int code, const char *typed);
	/* All that had been typed has been passed on. */
	void (*keys_done)(void);
	void (*lost)(void);
};

/* Can TERM place the cursor? */
bool terminal_capable(void);
/* From here on, what a library or a child prints becomes a warning in the event stream. */
bool terminal_open(const struct terminal_ops *ops, struct error *error);
void terminal_close(void);
void terminal_resize(void);
/* Stops the job, as Ctrl-Z does in a shell, and returns when it goes on. */
void terminal_suspend(void);

/* Timers that follow the wall whatever the clock does. One fires until it is set again; a delay of 0 stops it. */
void wall_timer_open(struct osmo_fd *timer, int (*expired)(struct osmo_fd *timer, unsigned what));
void wall_timer_set(struct osmo_fd *timer, usec_t delay);
