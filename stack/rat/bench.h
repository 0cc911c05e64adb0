/* All that is behind a live SS: the networks, the MMI, the authentication centre and perhaps the built-in device. */
#pragma once

#include "stack/core/network.h"

struct network *bench_open(void *context, const struct config *config, struct error *error);
/* NULL for an outside device. */
struct ue *bench_device(const struct network *bench);

/* The radio access that a link carries; RAT_NONE for the built-in one, which has them all. */
enum rat link_rat(enum link_type type);
const struct radio_access *radio_access_of(enum rat rat);
