/* Works the device's buttons: itself if it is built in, else through a driver, else by asking the operator. */
#pragma once

#include "stack/core/network.h"

/* A device in this process. */
struct mmi_device {
	/* False, with the reason, if it cannot do that. `plmn` is for MMI_SELECT_PLMN. */
	bool (*act)(void *device, enum mmi_action action, const struct osmo_plmn_id *plmn, struct error *error);
	void *device;
};

/* Carries out COMMAND_MMI and COMMAND_WITHDRAW. `builtin` outlives it, or is NULL for an outside device. */
struct network *mmi_open(void *context, const struct config *config, const struct mmi_device *builtin,
			 struct error *error);

/* With no operator, what only an operator can do fails at once. */
void mmi_set_operator_present(bool present);
/* The operator has done or answered the open prompt. False if none is open. */
bool mmi_answer(const char *answer);

/* Asks the operator to do something to the bench, for the command with that ticket, which the caller ends. `done` is
 * called once, perhaps from within this, unless the MMI is closed first. */
enum operator_result { OPERATOR_DONE, OPERATOR_ABSENT, OPERATOR_WITHDRAWN };
void mmi_ask_operator(uint32_t ticket, const char *text, void (*done)(void *user, enum operator_result result),
		      void *user);

/* As an action's command in the device file: leaves that action to the operator. */
#define MMI_BY_OPERATOR "operator"
/* What the open driver sends or runs for the action; NULL if it does not cover it. */
const char *mmi_command(enum mmi_action action);
