/* EPS NAS security (24.301 4.4, 33.401), for either end. */
#pragma once

#include "stack/codec/nas/auth.h"
#include "stack/core/event.h"

/* 24.301 9.3.1 */
enum eps_header {
	EPS_PLAIN,
	EPS_INTEGRITY,
	EPS_CIPHERED,
	EPS_INTEGRITY_NEW_CONTEXT,
	EPS_CIPHERED_NEW_CONTEXT,
	EPS_PARTLY_CIPHERED, /* recognised, never deciphered */
	EPS_SERVICE_REQUEST = 12,
};

#define EPS_HEADER_LENGTH 6 /* type, MAC and sequence number */
#define EPS_HASH_LENGTH 8

struct eps_context {
	bool valid;
	uint8_t ksi;
	uint8_t eea, eia; /* the chosen algorithms */
	uint8_t kasme[32], integrity_key[16], ciphering_key[16];
	uint32_t uplink_count, downlink_count; /* the next NAS COUNT */
};

void eps_derive_kasme(const struct auth_vector *vector, const struct osmo_plmn_id *serving, uint8_t kasme[32]);
/* False for algorithms other than EIA2 with EEA0 or EEA2. */
bool eps_context_init(struct eps_context *context, const uint8_t kasme[32], uint8_t ksi, uint8_t eea, uint8_t eia);
void eps_derive_kenb(const struct eps_context *context, uint32_t uplink_count, uint8_t kenb[32]);

/* Writes plain.length + 6 octets, or the four of a SERVICE REQUEST (which has no `plain`), and returns how many. */
size_t eps_protect(struct eps_context *context, enum eps_header header, enum direction direction, struct bytes plain,
		   uint8_t *out);
/* Writes what is inside the header to `plain`, which has room for wire.length octets: a plain message or a SERVICE
 * REQUEST as it is, and nothing if it cannot be read. Only a verified message moves the count on, so one that is
 * played again fails. */
enum integrity eps_unprotect(struct eps_context *context, enum direction direction, struct bytes wire, uint8_t *plain,
			     size_t *plain_length);

/* HashMME (33.401 annex I) of an ATTACH REQUEST or TRACKING AREA UPDATE REQUEST, without its security header. */
void eps_hash_mme(struct bytes plain_request, uint8_t hash[EPS_HASH_LENGTH]);

/* The UE security capability to replay (24.301 9.9.3.36), from the UE and MS network capabilities that it sent (the
 * second may be empty). Returns its length. */
size_t eps_replayed_capability(struct bytes ue_capability, struct bytes ms_capability, uint8_t out[5]);
