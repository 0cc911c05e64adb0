/* The reference device at the far end of the device file's link, for `sscon ue`. */
#pragma once

#include "stack/core/config.h"

struct ue;

/* The link is a talloc child of `context`; the device is to be freed before it. */
struct ue *remote_ue_create(void *context, const struct config *config, struct error *error);
