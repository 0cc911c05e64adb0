/* The codec as the device uses it: by symbol only, since a misspelt string would compile and never match. */
#pragma once

#include "stack/codec/nas/msg.h"

#pragma GCC poison nas_message_named nas_field_named nas_get nas_get_bytes nas_is
#pragma GCC poison nas_set nas_set_word nas_set_number nas_set_identity nas_set_area nas_set_bytes
