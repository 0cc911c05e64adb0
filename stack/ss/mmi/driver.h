/* What works an outside device's buttons with no operator. A driver does one action at a time. */
#pragma once

#include "stack/core/config.h"

enum drive_result {
	DRIVE_DONE,
	DRIVE_REFUSED, /* the device said no */
	DRIVE_UNABLE,  /* it has no such command, so this falls to the operator */
	DRIVE_FAILED,
};

/* A talloc chunk: freeing it closes it. */
struct driver {
	/* What it sends or runs when the device file names nothing, by action; or NULL. */
	const char *const *presets;
	/* It copies what it keeps. `plmn` is for MMI_SELECT_PLMN. */
	void (*start)(struct driver *driver, enum mmi_action action, const char *command,
		      const struct osmo_plmn_id *plmn);
	/* The operator is asked for this action. NULL if the driver need not know. */
	void (*notice)(struct driver *driver, enum mmi_action action);

	/* Set by the user. Called once for each `start`, perhaps from within it; the driver is then free again. */
	void (*finished)(void *user, enum drive_result result, const char *why);
	void *user;
};

/* `config` outlives the driver. */
struct driver *at_driver_open(void *context, const struct config *config, struct error *error);
struct driver *shell_driver_open(void *context, const struct mmi_config *config, struct error *error);
/* As `start`, for the command of any key of the device file. */
void shell_driver_run(struct driver *driver, const char *key, const char *command);

/* Puts a line to or from the device into the evidence. */
void driver_report(enum direction direction, const char *name, const char *text);
