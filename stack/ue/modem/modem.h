/* The reference device's AT port: a pseudo-terminal that answers as a modem does (27.007). */
#pragma once

#include "stack/core/config.h"

/* No specification has a command that takes the battery out. */
#define MODEM_REMOVE_POWER "AT+XUNPLUG"

struct modem;

/* Works the device, or says why not. `plmn` is for MMI_SELECT_PLMN. */
typedef bool modem_device_fn(void *device, enum mmi_action action, const struct osmo_plmn_id *plmn,
			     struct error *error);

/* If config->mmi.port is set, it is a symbolic link to the pseudo-terminal
 * until the modem, a talloc child of `context`, is freed. `config` outlives it. */
struct modem *modem_open(void *context, const struct config *config, modem_device_fn *act, void *device,
			 struct error *error);
const char *modem_path(const struct modem *modem);
/* As a command on the port would. */
bool modem_act(struct modem *modem, enum mmi_action action, struct error *error);
