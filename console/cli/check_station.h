/* For sscon check: whether an eNB or a femtocell does what the cases need of it. */
#pragma once

#include "stack/core/config.h"
#include "stack/core/reply.h"

struct check_station;

/* Starts to follow the device, with cell A on the air in `area`. A talloc chunk; NULL if the step library cannot be
 * loaded. */
struct check_station *check_station_start(const struct config *config, enum rat rat, const char *area,
					  struct error *error);
/* Once the device has sent its first request: leaves that unanswered for a while, and then accepts it. */
struct reply check_station_try(struct check_station *station);
