/* A layer-3 message as JSON, field by field. */
#pragma once

#include "stack/codec/nas/nas.h"

#include <jansson.h>

/* With the message in its ESM container under `esm`. A malformed container makes the whole malformed. */
json_t *message_to_json(struct bytes octets, enum direction direction, enum nas_result *result);
