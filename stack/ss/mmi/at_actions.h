/* What 27.007 has for each MMI action, and how a modem behaves over it. */
#pragma once

#include "stack/core/config.h"

struct at_action {
	bool answers_late; /* when the network procedure is over, and the case has to play the network meanwhile */
	bool needs_sim;
	bool sets_mode;
};
extern const struct at_action at_actions[MMI_ACTION_COUNT];

/* The command of each action for this device and link, or NULL. */
void at_presets(const char *presets[MMI_ACTION_COUNT], const struct config *config);
/* The mistakes in [mmi]. */
bool at_check_config(const struct mmi_config *config, struct error *error);
/* Puts the PLMN into the command of MMI_SELECT_PLMN, and copies any other. */
void at_fill_in(char out[CONFIG_TEXT], enum mmi_action action, const char *command, const struct osmo_plmn_id *plmn);
/* The form of a set command that only shows whether the modem knows it. */
void at_harmless_form(char *out, size_t size, const char *command);
