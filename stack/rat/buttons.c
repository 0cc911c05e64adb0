#include "stack/rat/buttons.h"

#include "stack/ue/ue.h"

bool buttons_press(void *ue, enum mmi_action action, const struct osmo_plmn_id *plmn, struct error *error)
{
	if (action == MMI_SELECT_PLMN)
		return ue_select_plmn(ue, plmn, error);
	/* It has one button for attaching, which brings back every service that it has left. */
	return ue_mmi(ue, action == MMI_ATTACH_CS ? MMI_ATTACH : action, error);
}
