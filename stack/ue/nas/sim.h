/* What the reference device remembers of its registrations, and where it must not try again. */
#pragma once

#include "stack/codec/nas/eps_security.h"
#include "stack/ue/nas/forbidden.h"
#include "stack/ue/nas/message.h"

#define NO_KEY 7
#define SIGNATURE_LENGTH 3

enum service { SERVICE_CS, SERVICE_GPRS, SERVICE_EPS, SERVICE_COUNT };

/* 24.008 4.1.2.2 and 4.1.3.2, 24.301 5.1.3.3 */
enum update_status { NOT_UPDATED, UPDATED, ROAMING_NOT_ALLOWED };

struct registration {
	enum update_status status;
	struct identity temporary; /* TMSI, P-TMSI or GUTI; IDENTITY_NONE if there is none */
	bool has_area;
	struct area area; /* LAI, RAI or last visited registered TAI */
	bool has_signature;
	uint8_t signature[SIGNATURE_LENGTH];
	uint8_t key_number; /* CKSN or KSI */
	uint8_t ik[16];
};

struct sim {
	struct identity imsi;
	struct registration registrations[SERVICE_COUNT];
	uint64_t sqn;
	struct eps_context eps;
	uint32_t t3402; /* as ue_timer.seconds */
	struct forbidden forbidden;
	bool invalid_for_cs, invalid_for_packets; /* until switch-off */
};

/* The SIM before the first case: not registered anywhere, unless a manner says so. */
void sim_init(struct sim *sim, const struct config *config);
/* Gives `service` an identity and an area of a network that the SS never plays. */
void sim_visit_abroad(struct sim *sim, enum service service, uint32_t tmsi);
/* Also when it is taken out. */
void sim_power_off(struct sim *sim);
struct osmo_plmn_id sim_home_plmn(const struct sim *sim);

/* Deletes the temporary identity, the area, the signature and the keys. */
void sim_erase(struct sim *sim, enum service service, enum update_status status);
/* Deletes the EPS security context and its KSI. */
void sim_erase_eps_context(struct sim *sim);
void sim_register(struct sim *sim, enum service service, const struct area *area);
/* A TMSI is stored, and the IMSI in its place deletes it (24.008 4.3.1.2). True if it was a TMSI. */
bool sim_take_tmsi(struct sim *sim, const struct nas_value *identity);

bool sim_has_temporary(const struct sim *sim, enum service service);
/* The temporary identity, or else the IMSI. */
const struct identity *sim_identity(const struct sim *sim, enum service service);
/* The stored area, or the coding of a deleted one (24.008 10.5.1.3). */
struct area sim_old_area(const struct sim *sim, enum service service);
bool sim_updated_in(const struct sim *sim, enum service service, const struct area *area);

bool same_location(const struct area *a, const struct area *b);
bool same_routing_area(const struct area *a, const struct area *b);
bool same_identity(const struct identity *a, const struct identity *b);
