/* Hands the GSMTAP that comes to the tap's port to a capture, by the wall's time. */
#pragma once

#include "stack/core/config.h"
#include "stack/link/capture/capture.h"

/* A talloc child of `context`. */
struct tap_socket *tap_socket_open(void *context, const struct link_config *link, struct capture *capture,
				   struct error *error);
const char *tap_socket_name(const struct tap_socket *tap);
