/* The faults that keep what the device must delete, or delete what it must keep. */
#include "stack/ue/device.h"
#include "stack/ue/faults/actions.h"

#include <string.h>

void fault_erase(struct ue *ue, enum service service, enum update_status status, enum erasure erasure)
{
	struct registration *left = &ue->sim.registrations[service];
	const struct registration held = *left;
	const struct eps_context context = ue->sim.eps;
	struct faults *faults = &ue->faults;
	bool had_temporary = sim_has_temporary(&ue->sim, service);

	sim_erase(&ue->sim, service, status);
	if (service == SERVICE_CS && erasure == ERASURE_AFTER_FIVE && fault_shows(faults, FAULT_CALL_WHILE_NOT_UPDATED))
		timer_start(ue, T_STRAY_CALL);
	if (had_temporary && fault_keeps(faults, erasure, service, ITEM_TEMPORARY))
		left->temporary = held.temporary;
	if (had_temporary && fault_keeps(faults, erasure, service, ITEM_TLLI))
		ue->gmm.keeps_tlli = true;
	left->has_area = held.has_area && fault_keeps(faults, erasure, service, ITEM_AREA);
	left->has_signature = held.has_signature && fault_keeps(faults, erasure, service, ITEM_SIGNATURE);
	memcpy(left->signature, held.signature, sizeof(left->signature));
	if (held.key_number != NO_KEY && fault_keeps(faults, erasure, service, ITEM_KEY)) {
		left->key_number = held.key_number;
		memcpy(left->ik, held.ik, sizeof(left->ik));
		ue->sim.eps = context;
	}
	if (service == SERVICE_GPRS && held.has_area && !left->has_area && fault_shows(faults, FAULT_DELETE_PLMN_TOO))
		left->area.plmn.mcc++;
	if (context.valid && fault_keeps(faults, erasure, service, ITEM_CONTEXT))
		ue->sim.eps = context;
}

void fault_lose_items(struct ue *ue)
{
	for (enum service service = 0; service < SERVICE_COUNT; service++) {
		struct registration *held = &ue->sim.registrations[service];
		if (sim_has_temporary(&ue->sim, service) && fault_loses(&ue->faults, service, ITEM_TEMPORARY))
			held->temporary = (struct identity){ .type = IDENTITY_NONE };
		if (held->has_area && fault_loses(&ue->faults, service, ITEM_AREA))
			held->has_area = false;
		if (held->has_signature && fault_loses(&ue->faults, service, ITEM_SIGNATURE))
			held->has_signature = false;
		if (held->key_number == NO_KEY || !fault_loses(&ue->faults, service, ITEM_KEY))
			continue;
		held->key_number = NO_KEY;
		if (service == SERVICE_EPS)
			sim_erase_eps_context(&ue->sim);
	}
}

void fault_power_off(struct ue *ue)
{
	struct sim *sim = &ue->sim;
	struct faults *faults = &ue->faults;
	const struct forbidden held = sim->forbidden;
	bool invalid_for_cs = sim->invalid_for_cs, invalid_for_packets = sim->invalid_for_packets;
	bool keeps_areas = forbidden_has_areas(&held) && fault_shows(faults, FAULT_KEEP_FORBIDDEN_AREAS);

	sim_power_off(sim);
	fault_lose_items(ue);
	for (enum forbidden_list list = 0; keeps_areas && list < FORBIDDEN_LIST_COUNT; list++)
		if (lists_areas(list))
			sim->forbidden.lists[list] = held.lists[list];
	if (held.lists[FORBIDDEN_PLMNS_FOR_PACKETS].count && fault_shows(faults, FAULT_KEEP_FORBIDDEN_FOR_PACKETS))
		sim->forbidden.lists[FORBIDDEN_PLMNS_FOR_PACKETS] = held.lists[FORBIDDEN_PLMNS_FOR_PACKETS];
	if (sim->forbidden.lists[FORBIDDEN_PLMNS].count && fault_shows(faults, FAULT_FORGET_FORBIDDEN_PLMNS))
		sim->forbidden.lists[FORBIDDEN_PLMNS].count = 0;
	if ((invalid_for_cs || invalid_for_packets) && fault_shows(faults, FAULT_STAY_INVALID)) {
		sim->invalid_for_cs = invalid_for_cs;
		sim->invalid_for_packets = invalid_for_packets;
	}
	if ((timer_running(ue, T3246) || timer_running(ue, T3346)) && fault_shows(faults, FAULT_FORGET_BACK_OFF)) {
		congestion_stop(ue, DOMAIN_CS);
		congestion_stop(ue, DOMAIN_PS);
	}
}
