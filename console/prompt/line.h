/* Line editing: readline's callback interface, with completion and with a history on disk. */
#pragma once

#include <osmocom/core/select.h>

#define LINE_PROMPT "sscon> "

/* `entered` gets each line, and NULL at the end of input. A screen sets readline's input and display hooks first. */
void line_open(void (*entered)(const char *line));
void line_close(void);
/* Drops what was typed, and a search or key sequence that was begun. */
void line_clear(void);

/* As osmo_fd_register(), but the descriptor stays as it is: it may be a standard stream. */
void stream_watch(struct osmo_fd *watch, int fd, unsigned when, int (*ready)(struct osmo_fd *watch, unsigned what));
