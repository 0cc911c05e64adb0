#include "console/cli/check_probes.h"

#include "console/cli/check_actions.h"
#include "console/cli/output.h"
#include "console/cli/signals.h"
#include "stack/core/clock.h"
#include "stack/core/rat.h"
#include "stack/ss/mmi/mmi.h"

#define NOTICEABLE MILLISECONDS(500)

/* The action with which a preamble sets the mode, or MMI_ASK if there is none. */
static enum mmi_action mode_action(const struct config *config, const struct rat_descriptor *rat)
{
	const struct pics *pics = &config->pics;
	if (rat->has_emm && check_sets_eps_mode(pics))
		return config->ue.combined_eps ? MMI_MODE_COMBINED : MMI_MODE_EPS;
	if (!rat->has_gmm || pics->mode_a + pics->mode_b + (pics->mode_c || pics->mode_c_then_b) < 2)
		return MMI_ASK;
	return !pics->mode_b || (pics->mode_a && rat->iu_mode) ? MMI_MODE_A : MMI_MODE_B;
}

void probe_modes(struct watch *watch, const struct config *config)
{
	if (config->mmi.driver != MMI_DRIVER_AT || !watch->rat)
		return;
	enum mmi_action action = mode_action(config, rat_of(watch->rat));
	if (!mmi_command(action))
		return;
	watch_command(watch, &(struct command){ .kind = COMMAND_MMI, .action = action });
	watch_until(&watch->ended, NULL, 2 * SECONDS(config->mmi.timeout) + SECONDS(1));
}

void probe_tap(struct watch *watch, const struct config *config)
{
	if (!watch->seen || *watch->access || !config->link.tap || !watch->rat || !rat_of(watch->rat)->cause_from_tap)
		return;
	if (config->link.type != LINK_BUILTIN)
		print_progress("Waiting for the RRC tap, %g s at most.", config->link.tap_timeout);
	watch_until(&watch->has_late_access, NULL, SECONDS(config->link.tap_timeout));
	if (signals_stopped_by())
		return;
	if (!watch->has_late_access)
		event_bench_advice("the RRC tap has given nothing in %g s: feed it, or set link.tap = no",
				   config->link.tap_timeout);
	else if (watch->access_lag >= NOTICEABLE)
		event_bench_advice(
			"the RRC tap is %.1f s late: feed it with nothing between that buffers, as sscon-qcsuper does",
			(double)watch->access_lag / SECONDS(1));
}
