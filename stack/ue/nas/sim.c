#include "stack/ue/nas/sim.h"

#include "stack/ue/nas/timers.h"

#include <string.h>

#define DELETED_LAC 0xfffe
#define DELETED_RAC 0xff
#define SQN_FAR_AHEAD (UINT64_C(1) << 36)

bool same_location(const struct area *a, const struct area *b)
{
	return !osmo_plmn_cmp(&a->plmn, &b->plmn) && a->code == b->code;
}

bool same_routing_area(const struct area *a, const struct area *b)
{
	return same_location(a, b) && a->rac == b->rac;
}

/* A GUTI counts as its S-TMSI, which is all that a page carries. */
bool same_identity(const struct identity *a, const struct identity *b)
{
	if (a->type != b->type || a->type == IDENTITY_NONE)
		return false;
	if (a->type == IDENTITY_TMSI || a->type == IDENTITY_GUTI)
		return a->tmsi == b->tmsi && (a->type == IDENTITY_TMSI || a->mme_code == b->mme_code);
	return !strcmp(a->digits, b->digits);
}

/* The test SIM has a two-digit MNC. */
struct osmo_plmn_id sim_home_plmn(const struct sim *sim)
{
	const char *d = sim->imsi.digits;
	return (struct osmo_plmn_id){ .mcc = (d[0] - '0') * 100 + (d[1] - '0') * 10 + (d[2] - '0'),
				      .mnc = (d[3] - '0') * 10 + (d[4] - '0') };
}

void sim_init(struct sim *sim, const struct config *config)
{
	*sim = (struct sim){ .imsi.type = IDENTITY_IMSI, .t3402 = TIMER_DEFAULT };
	OSMO_STRLCPY_ARRAY(sim->imsi.digits, config->sim.imsi);
	for (enum service service = 0; service < SERVICE_COUNT; service++) {
		sim_erase(sim, service, NOT_UPDATED);
		sim->registrations[service].area.plmn = sim_home_plmn(sim);
	}
	if (config->ue.sqn_ahead)
		sim->sqn = SQN_FAR_AHEAD;
	if (config->ue.foreign_guti)
		sim_visit_abroad(sim, SERVICE_EPS, 0xd4e5f607);
	if (config->ue.stale_ksi)
		sim->registrations[SERVICE_EPS].key_number = 0;
}

void sim_visit_abroad(struct sim *sim, enum service service, uint32_t tmsi)
{
	static const struct area abroad = { { .mcc = 999, .mnc = 99 }, 0x4321, 9 };
	struct identity *identity = &sim->registrations[service].temporary;
	sim_register(sim, service, &abroad);
	/* 23.003 2.4: the two top bits tell a P-TMSI from a TMSI. */
	*identity = (struct identity){ IDENTITY_TMSI,
				       .tmsi = service == SERVICE_CS ? tmsi & 0x7fffffff : tmsi | 0xc0000000 };
	if (service == SERVICE_EPS)
		*identity = (struct identity){ IDENTITY_GUTI, .tmsi = identity->tmsi, .plmn = abroad.plmn,
					       .mme_group = 0x8009, .mme_code = 9 };
}

/* Of the forbidden lists only that of PLMNs is on the SIM, and it never has the home PLMN. */
void sim_power_off(struct sim *sim)
{
	for (enum forbidden_list list = 0; list < FORBIDDEN_LIST_COUNT; list++)
		if (list != FORBIDDEN_PLMNS)
			sim->forbidden.lists[list].count = 0;
	forbidden_remove(&sim->forbidden, FORBIDDEN_PLMNS, &(struct area){ .plmn = sim_home_plmn(sim) });
	sim->invalid_for_cs = sim->invalid_for_packets = false;
}

void sim_erase(struct sim *sim, enum service service, enum update_status status)
{
	struct registration *registration = &sim->registrations[service];
	*registration = (struct registration){ status, .area = registration->area, .key_number = NO_KEY };
	if (service == SERVICE_EPS)
		sim_erase_eps_context(sim);
}

void sim_erase_eps_context(struct sim *sim)
{
	sim->eps = (struct eps_context){ 0 };
	sim->registrations[SERVICE_EPS].key_number = NO_KEY;
}

void sim_register(struct sim *sim, enum service service, const struct area *area)
{
	struct registration *registration = &sim->registrations[service];
	registration->status = UPDATED;
	registration->has_area = true;
	registration->area = *area;
}

bool sim_take_tmsi(struct sim *sim, const struct nas_value *identity)
{
	struct identity *stored = &sim->registrations[SERVICE_CS].temporary;
	enum identity_type type = identity ? identity->identity.type : IDENTITY_NONE;
	if (type == IDENTITY_TMSI)
		*stored = identity->identity;
	else if (type == IDENTITY_IMSI)
		*stored = (struct identity){ .type = IDENTITY_NONE };
	return type == IDENTITY_TMSI;
}

bool sim_has_temporary(const struct sim *sim, enum service service)
{
	return sim->registrations[service].temporary.type != IDENTITY_NONE;
}

const struct identity *sim_identity(const struct sim *sim, enum service service)
{
	return sim_has_temporary(sim, service) ? &sim->registrations[service].temporary : &sim->imsi;
}

struct area sim_old_area(const struct sim *sim, enum service service)
{
	const struct registration *registration = &sim->registrations[service];
	if (registration->has_area)
		return registration->area;
	return (struct area){ registration->area.plmn, DELETED_LAC, DELETED_RAC };
}

bool sim_updated_in(const struct sim *sim, enum service service, const struct area *area)
{
	const struct registration *registration = &sim->registrations[service];
	if (registration->status != UPDATED || !registration->has_area)
		return false;
	return (service == SERVICE_GPRS ? same_routing_area : same_location)(&registration->area, area);
}
