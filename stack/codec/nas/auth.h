/* Authentication: the network's half and the SIM's. */
#pragma once

#include "stack/core/config.h"

#define AUTS_LENGTH 14

/* Octets only, because the journal stores it as it is. */
struct auth_vector {
	uint8_t rand[16];
	uint8_t autn[16];
	uint8_t ck[16], ik[16];
	uint8_t sres[4], kc[8]; /* for a GSM challenge */
	uint8_t res_length;	/* 0 for a SIM that knows only GSM challenges: autn, ck and ik are then void */
	uint8_t res[16];
};

/* Takes the sequence number after `*sqn` and stores it there. The AMF has its separation bit set for `eps`. */
bool auth_make_vector(const struct sim_config *sim, const uint8_t rand[16], uint64_t *sqn, bool eps,
		      struct auth_vector *vector, struct error *error);
/* One that a USIM answers with a synchronisation failure. False for a SIM. */
bool auth_make_stale_vector(const struct sim_config *sim, const uint8_t rand[16], bool eps, struct auth_vector *vector);
void auth_spoil_mac(struct auth_vector *vector);
/* Reads the USIM's sequence number out of the AUTS that answered `rand`. False if its MAC is wrong. */
bool auth_resynchronise(const struct sim_config *sim, const uint8_t rand[16], const uint8_t auts[AUTS_LENGTH],
			uint64_t *sqn);

enum auth_answer { AUTH_ACCEPTED, AUTH_MAC_FAILURE, AUTH_SYNCH_FAILURE };
/* The SIM. `autn` is NULL for a GSM challenge; `*sqn` is the highest that it has accepted. */
enum auth_answer auth_answer_challenge(const struct sim_config *sim, const uint8_t rand[16], const uint8_t *autn,
				       uint64_t *sqn, struct auth_vector *vector, uint8_t auts[AUTS_LENGTH]);
