#include "console/cli/check_actions.h"

#include "stack/core/event.h"
#include "stack/core/rat.h"
#include "stack/ss/mmi/mmi.h"

bool check_sets_eps_mode(const struct pics *pics)
{
	return pics->eps_attach && pics->combined_attach == 1;
}

/* Empty if the driver has them all. */
static struct reply list_lacking(const bool needed[MMI_ACTION_COUNT])
{
	struct reply list = reply_ok("%s", "");
	for (enum mmi_action action = 0; action < MMI_ASK; action++)
		if (needed[action] && !mmi_command(action))
			list = reply_ok("%s%s%s", list.text, *list.text ? ", " : "",
					get_value_string(mmi_action_names, action));
	return list;
}

static void advise(const struct pics *pics, const struct rat_descriptor *rat)
{
	bool has_calls = rat->has_emm ? pics->combined_attach == 1 || !pics->eps_attach : pics->mode_a || pics->mode_b;
	const bool needed[MMI_ACTION_COUNT] = {
		[MMI_MODE_CG] = rat->gb_mode && pics->mode_c && (pics->mode_a || pics->mode_b),
		[MMI_DETACH_CS] = pics->cs_detach && has_calls,
		[MMI_ATTACH_CS] = pics->cs_detach && has_calls && rat->has_gmm,
		[MMI_DETACH_ALL] = pics->cs_detach && has_calls && rat->has_gmm,
		[MMI_REMOVE_SIM] = pics->sim_removal,
		[MMI_INSERT_SIM] = pics->sim_removal,
		[MMI_SEND_DATA] = !rat->gb_mode,
		[MMI_SELECT_PLMN] = pics->manual_selection,
		[MMI_AUTOMATIC_PLMN] = pics->manual_selection,
		[MMI_CLEAR_FORBIDDEN] = true,
	};
	struct reply lacking = list_lacking(needed);
	if (*lacking.text)
		event_bench_advice("some cases need an operator, or a command in [mmi], for: %s", lacking.text);
}

struct reply check_actions(const struct config *config, enum rat rat)
{
	const struct pics *pics = &config->pics;
	const char *driver = get_value_string(mmi_driver_names, config->mmi.driver);
	if (config->mmi.driver == MMI_DRIVER_OPERATOR)
		return reply_ok("%s", config->link.type == LINK_BUILTIN ? "built in" : driver);
	advise(pics, rat_of(rat));

	bool sets_eps_mode = rat_of(rat)->has_emm && check_sets_eps_mode(pics);
	const bool needed[MMI_ACTION_COUNT] = {
		[MMI_SWITCH_ON] = true,
		[MMI_SWITCH_OFF] = pics->switch_off_button,
		[MMI_REMOVE_POWER] = !pics->switch_off_button,
		[MMI_MODE_A] = pics->mode_a,
		[MMI_MODE_B] = pics->mode_b,
		[MMI_MODE_C] = pics->mode_c,
		[MMI_MODE_EPS] = sets_eps_mode,
		[MMI_MODE_COMBINED] = sets_eps_mode,
		[MMI_ATTACH] = !pics->auto_attach || !pics->auto_attach_outstanding,
		[MMI_DETACH] = pics->gprs,
	};
	struct reply lacking = list_lacking(needed);
	return reply_ok("%s%s%s", driver, *lacking.text ? "; left to the operator: " : "", lacking.text);
}
