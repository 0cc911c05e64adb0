/* sscon --control: a Unix socket on which programs of the same user join the session. */
#pragma once

#include "stack/core/types.h"

/* Before the session is opened. `path` outlives the socket. */
bool control_socket_open(const char *path, struct error *error);
/* After the session is closed. */
void control_socket_close(void);
