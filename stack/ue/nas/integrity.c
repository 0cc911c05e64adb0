/* What MM and GMM take on Iu before the network has started integrity protection (24.008 4.1.1.1.1). */
#include "stack/ue/nas/integrity.h"

#include "stack/ue/device.h"

static bool always(const struct ue *ue, const struct nas_message *message)
{
	(void)ue;
	(void)message;
	return true;
}

static bool not_about_csg(const struct ue *ue, const struct nas_message *reject)
{
	(void)ue;
	return msg_number(reject, FIELD_CAUSE, NO_CAUSE) != GMM_CAUSE_NOT_AUTH_FOR_CSG;
}

static bool leaves_identity(const struct ue *ue, enum service service, const struct nas_value *given)
{
	return !given || same_identity(&given->identity, sim_identity(&ue->sim, service));
}

static bool confirms_location(const struct ue *ue, const struct nas_message *accept)
{
	return ue->mm.updating_periodically &&
	       sim_updated_in(&ue->sim, SERVICE_CS, &msg_get(accept, FIELD_LAI)->area) &&
	       leaves_identity(ue, SERVICE_CS, msg_get(accept, FIELD_IDENTITY));
}

static bool confirms_routing_area(const struct ue *ue, const struct nas_message *accept)
{
	const struct gmm_emm_fsm *machine = &ue->gmm.machine;
	return machine->state == AREA_UPDATING_INITIATED && machine->update == UPDATE_PERIODIC &&
	       sim_updated_in(&ue->sim, SERVICE_GPRS, &msg_get(accept, FIELD_RAI)->area) &&
	       leaves_identity(ue, SERVICE_GPRS, msg_get(accept, FIELD_PTMSI)) &&
	       leaves_identity(ue, SERVICE_CS, msg_get(accept, FIELD_IDENTITY));
}

static const struct {
	enum nas_message_id id;
	bool (*taken)(const struct ue *ue, const struct nas_message *message);
} exceptions[] = {
	{ MSG_AUTHENTICATION_REQUEST, always },
	{ MSG_AUTHENTICATION_REJECT, always },
	{ MSG_AUTHENTICATION_AND_CIPHERING_REQUEST, always },
	{ MSG_AUTHENTICATION_AND_CIPHERING_REJECT, always },
	{ MSG_IDENTITY_REQUEST, always },
	{ MSG_ABORT, always },
	{ MSG_DETACH_ACCEPT, always },
	{ MSG_LOCATION_UPDATING_REJECT, not_about_csg },
	{ MSG_CM_SERVICE_REJECT, not_about_csg },
	{ MSG_ATTACH_REJECT, not_about_csg },
	{ MSG_ROUTING_AREA_UPDATE_REJECT, not_about_csg },
	{ MSG_SERVICE_REJECT, not_about_csg },
	{ MSG_LOCATION_UPDATING_ACCEPT, confirms_location },
	{ MSG_ROUTING_AREA_UPDATE_ACCEPT, confirms_routing_area },
};

bool integrity_lacking(struct ue *ue, enum domain domain)
{
	return serving_rat(ue)->iu_mode && !link_of(ue, domain)->secured;
}

bool integrity_waived(const struct ue *ue, const struct nas_message *message)
{
	for (size_t i = 0; i < ARRAY_SIZE(exceptions); i++)
		if (msg_is(message, exceptions[i].id))
			return exceptions[i].taken(ue, message);
	return false;
}
