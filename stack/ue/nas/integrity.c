/* What MM and GMM take on Iu before the network has started integrity protection (24.008 4.1.1.1.1). */
#include "stack/ue/nas/integrity.h"

#include "stack/ue/device.h"

#include <string.h>

static bool always(const struct ue *ue, const struct nas_message *message)
{
	(void)ue;
	(void)message;
	return true;
}

static bool not_about_csg(const struct ue *ue, const struct nas_message *reject)
{
	(void)ue;
	return number_in(reject, "cause", NO_CAUSE) != GMM_CAUSE_NOT_AUTH_FOR_CSG;
}

static bool leaves_identity(const struct ue *ue, enum service service, const struct nas_value *given)
{
	return !given || same_identity(&given->identity, sim_identity(&ue->sim, service));
}

static bool confirms_location(const struct ue *ue, const struct nas_message *accept)
{
	return ue->mm.updating_periodically && sim_updated_in(&ue->sim, SERVICE_CS, &nas_get(accept, "lai")->area) &&
	       leaves_identity(ue, SERVICE_CS, nas_get(accept, "identity"));
}

static bool confirms_routing_area(const struct ue *ue, const struct nas_message *accept)
{
	const struct gmm_emm_fsm *machine = &ue->gmm.machine;
	return machine->state == AREA_UPDATING_INITIATED && machine->update == UPDATE_PERIODIC &&
	       sim_updated_in(&ue->sim, SERVICE_GPRS, &nas_get(accept, "rai")->area) &&
	       leaves_identity(ue, SERVICE_GPRS, nas_get(accept, "ptmsi")) &&
	       leaves_identity(ue, SERVICE_CS, nas_get(accept, "identity"));
}

static const struct {
	const char *name;
	bool (*taken)(const struct ue *ue, const struct nas_message *message);
} exceptions[] = {
	{ "AUTHENTICATION_REQUEST", always },
	{ "AUTHENTICATION_REJECT", always },
	{ "AUTHENTICATION_AND_CIPHERING_REQUEST", always },
	{ "AUTHENTICATION_AND_CIPHERING_REJECT", always },
	{ "IDENTITY_REQUEST", always },
	{ "ABORT", always },
	{ "DETACH_ACCEPT", always },
	{ "LOCATION_UPDATING_REJECT", not_about_csg },
	{ "CM_SERVICE_REJECT", not_about_csg },
	{ "ATTACH_REJECT", not_about_csg },
	{ "ROUTING_AREA_UPDATE_REJECT", not_about_csg },
	{ "SERVICE_REJECT", not_about_csg },
	{ "LOCATION_UPDATING_ACCEPT", confirms_location },
	{ "ROUTING_AREA_UPDATE_ACCEPT", confirms_routing_area },
};

bool integrity_lacking(struct ue *ue, enum domain domain)
{
	return ue->cell.rat == RAT_UTRAN && !link_of(ue, domain)->secured;
}

bool integrity_waived(const struct ue *ue, const struct nas_message *message)
{
	for (size_t i = 0; i < ARRAY_SIZE(exceptions); i++)
		if (!strcmp(message->def->name, exceptions[i].name))
			return exceptions[i].taken(ue, message);
	return false;
}
