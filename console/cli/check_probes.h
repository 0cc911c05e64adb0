/* For sscon check: tries what would otherwise spoil a case later. What these find comes as advice on the bench. */
#pragma once

#include "console/cli/watch.h"

/* Has the AT driver set the mode that cases set first, if they set any. For a device that is off, as it is then. */
void probe_modes(struct watch *watch, const struct config *config);
/* Once the device has been seen on Iuh: waits for a request that has not come yet, and says how late it is. */
void probe_tap(struct watch *watch, const struct config *config);
