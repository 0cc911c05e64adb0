/* The MMI actions as the reference device takes them, built in or behind its AT port. */
#pragma once

#include "stack/core/config.h"

/* `ue` is a struct ue. False, with the reason, if it cannot do that. `plmn` is for MMI_SELECT_PLMN. */
bool buttons_press(void *ue, enum mmi_action action, const struct osmo_plmn_id *plmn, struct error *error);
