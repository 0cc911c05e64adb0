/* A second phone, with another IMSI, that keeps registering in the same cells (the key ue.stranger). */
#pragma once

#include "stack/ue/ue.h"

/* It is a talloc child of `neighbour`. */
bool foreign_ue_create(struct ue *neighbour, struct coverage *const coverages[RAT_COUNT], struct error *error);
