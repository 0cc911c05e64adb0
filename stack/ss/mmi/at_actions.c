#include "stack/ss/mmi/at_actions.h"

#include "stack/core/rat.h"
#include "stack/core/spelling.h"
#include "stack/link/at/at_sim.h"
#include "stack/ss/mmi/mmi.h"

#include <stdio.h>
#include <string.h>

#define PLMN_PLACEHOLDER "{plmn}"

const struct at_action at_actions[MMI_ACTION_COUNT] = {
	[MMI_MODE_A] = { .sets_mode = true },
	[MMI_MODE_B] = { .sets_mode = true },
	[MMI_MODE_C] = { .sets_mode = true },
	[MMI_MODE_CG] = { .sets_mode = true },
	[MMI_MODE_EPS] = { .sets_mode = true },
	[MMI_MODE_COMBINED] = { .sets_mode = true },
	[MMI_ATTACH] = { .answers_late = true, .needs_sim = true },
	[MMI_DETACH] = { .answers_late = true },
	[MMI_DETACH_CS] = { .answers_late = true },
	[MMI_ATTACH_CS] = { .answers_late = true, .needs_sim = true },
	[MMI_DETACH_ALL] = { .answers_late = true },
	[MMI_REMOVE_SIM] = { .answers_late = true },
	[MMI_SEND_DATA] = { .answers_late = true, .needs_sim = true },
	[MMI_SELECT_PLMN] = { .answers_late = true, .needs_sim = true },
	[MMI_AUTOMATIC_PLMN] = { .answers_late = true, .needs_sim = true },
	[MMI_CLEAR_FORBIDDEN] = { .needs_sim = true },
};

/* 27.007 8.2, 10.1.17, 10.1.9 and 7.3. */
static const char *const for_every_device[MMI_ACTION_COUNT] = {
	[MMI_SWITCH_ON] = "AT+CFUN=1",	    [MMI_SWITCH_OFF] = "AT+CFUN=0",
	[MMI_MODE_A] = "AT+CGCLASS=\"A\"",  [MMI_MODE_B] = "AT+CGCLASS=\"B\"",
	[MMI_MODE_C] = "AT+CGCLASS=\"CC\"", [MMI_MODE_CG] = "AT+CGCLASS=\"CG\"",
	[MMI_ATTACH] = "AT+CGATT=1",	    [MMI_DETACH] = "AT+CGATT=0",
	[MMI_DETACH_ALL] = "AT+COPS=2",	    [MMI_SELECT_PLMN] = ("AT+COPS=1,2,\"" PLMN_PLACEHOLDER "\""),
	[MMI_AUTOMATIC_PLMN] = "AT+COPS=0", [MMI_CLEAR_FORBIDDEN] = AT_CLEAR_FORBIDDEN,
};

void at_presets(const char *presets[MMI_ACTION_COUNT], const struct config *config)
{
	memcpy(presets, for_every_device, sizeof(for_every_device));
	/* 27.007 10.1.28. The mode is also the usage setting, of which "mode 2" is data centric (24.301 4.3.1). */
	presets[MMI_MODE_EPS] = config->pics.data_centric ? "AT+CEMODE=0" : "AT+CEMODE=3";
	presets[MMI_MODE_COMBINED] = config->pics.data_centric ? "AT+CEMODE=2" : "AT+CEMODE=1";
	/* On LTE the attach has made the context active, and a modem then sends nothing for this (27.007 10.1.10). */
	if (config->link.type == LINK_BUILTIN || rat_of(link_rat(config->link.type))->has_gmm)
		presets[MMI_SEND_DATA] = "AT+CGACT=1,1";
}

bool at_check_config(const struct mmi_config *config, struct error *error)
{
	if (!*config->port)
		return error_set(error, "mmi.driver is at, which needs mmi.port");
	for (enum mmi_action action = 0; action < MMI_ACTION_COUNT; action++) {
		const char *command = config->command[action], *name = get_value_string(mmi_action_names, action);
		if (!*command || text_same_word(command, MMI_BY_OPERATOR))
			continue;
		if (strncasecmp(command, "AT", 2) != 0)
			return error_set(
				error, "mmi.driver is at, so mmi.%s must start with AT, or be " MMI_BY_OPERATOR, name);
		if (action == MMI_SELECT_PLMN && !strcasestr(command, PLMN_PLACEHOLDER))
			return error_set(error, "mmi.%s needs " PLMN_PLACEHOLDER " where the digits of the PLMN go",
					 name);
	}
	return true;
}

/* The digits are never longer than their placeholder. */
void at_fill_in(char out[CONFIG_TEXT], enum mmi_action action, const char *command, const struct osmo_plmn_id *plmn)
{
	struct osmo_strbuf text = { .buf = out, .len = CONFIG_TEXT };
	for (const char *place; action == MMI_SELECT_PLMN && (place = strcasestr(command, PLMN_PLACEHOLDER));) {
		OSMO_STRBUF_PRINTF(text, "%.*s%s%s", (int)(place - command), command, osmo_mcc_name(plmn->mcc),
				   osmo_mnc_name(plmn->mnc, plmn->mnc_3_digits));
		command = place + strlen(PLMN_PLACEHOLDER);
	}
	OSMO_STRBUF_PRINTF(text, "%s", command);
}

/* The test form of +COPS searches for networks (27.007 7.3). */
void at_harmless_form(char *out, size_t size, const char *command)
{
	bool searches = !strncasecmp(command, "AT+COPS", strlen("AT+COPS"));
	snprintf(out, size, "%.*s%s", (int)strcspn(command, "="), command, searches ? "?" : "=?");
}
