/* The faults that make the device start something that it has no reason to. */
#include "stack/ue/packet.h"

static bool in_forbidden_location(const struct ue *ue)
{
	return ue->cell.on && ue->cell.rat != RAT_EUTRAN && !sim_allows_cell(&ue->sim, &ue->cell);
}

static void flood(struct ue *ue)
{
	if (ue->ps.in_flight || !ue->cell.on) {
		timer_start(ue, T_FLOOD);
		return;
	}
	sim_power_off(&ue->sim, false); /* whatever bars it */
	link_abort(ue, DOMAIN_PS);
	packet_attach(ue, packet_serving(ue));
}

void misconduct_handle(struct ue *ue, const struct stimulus *stimulus)
{
	if (is_timeout(stimulus, T_FLOOD)) {
		flood(ue);
	} else if (!in_forbidden_location(ue)) {
		return;
	} else if (is_timeout(stimulus, T_STRAY) && ue->mm.state == MM_IDLE) {
		mm_update_location(ue);
	} else if (stimulus->kind == ON_NEW_AREA) {
		if (fault_shows(&ue->faults, QUIRK_UPDATE_IN_FORBIDDEN_AREA))
			timer_start(ue, T_STRAY);
		if (fault_shows(&ue->faults, QUIRK_ATTACH_IN_FORBIDDEN_AREA))
			packet_attach(ue, &gmm_protocol);
	}
}
