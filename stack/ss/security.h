/* The keys that the SS shares with the device, and EPS NAS security on the network's side. It follows the messages
 * that pass, so it works alike for a case, for the prompt and in a replay. */
#pragma once

#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/nas.h"
#include "stack/core/network.h"

#define SECURITY_BUFFER (NAS_MAX_LENGTH + 6)

struct security {
	struct auth_vector vector; /* the last one made */
	struct domain_keys {
		bool valid, used;
		struct auth_vector vector;
	} keys[DOMAIN_PS + 1]; /* of the last challenge in each domain */

	struct area area; /* where the last LTE message came from, if that is known */
	struct eps_context eps;
	uint8_t ue_capability[2]; /* as replayed to the device */
	uint8_t bearer;		  /* the default bearer of the last ATTACH ACCEPT */
	uint32_t protected_conn;  /* the connection on which `eps` is in use */
	uint32_t kenb_count;	  /* 33.401 7.2.6: the uplink count that KeNB is derived from */

	/* What a SECURITY MODE REJECT goes back to (24.301 5.4.3.5), until the command has been answered. */
	struct before_command {
		bool valid, keys_used;
		struct eps_context eps;
		uint32_t protected_conn;
	} before;

	/* What was sent last, to show it beside the protected octets. */
	struct sent_plain {
		uint32_t ticket;
		size_t length;
		uint8_t octets[NAS_MAX_LENGTH];
	} sent[4];
};

/* Protects the command's message into `buffer` and fills in its keys. `serving` counts only while no message has told
 * its area. */
bool security_prepare(struct security *security, struct command *command, const struct osmo_plmn_id *serving,
		      uint8_t buffer[SECURITY_BUFFER], struct error *error);
/* Adds `plain` (in `buffer`) and `integrity` to an LTE message, and keeps a vector. */
void security_observe(struct security *security, struct event *event, uint8_t buffer[SECURITY_BUFFER]);
