/* The UL-CCCH messages of RRC (25.331 11.2), as far as the establishment cause. */
#pragma once

#include "stack/core/types.h"

#define RRC_MAX_LENGTH 32 /* of what we encode */

struct rrc_request {
	const char *name;
	/* The rest is for RRC CONNECTION REQUEST; in other messages `cause` is NULL. */
	const char *cause;
	struct identity identity; /* IDENTITY_NONE for those of ANSI-41 */
	bool is_p_tmsi;
	struct area area; /* of a TMSI or P-TMSI */
};

/* NULL past the last. */
const char *rrc_cause_at(size_t index);
bool rrc_decode(struct bytes wire, struct rrc_request *request, struct error *error);
/* An RRC CONNECTION REQUEST. Empty if there is no such cause or the identity does not fit. */
struct bytes rrc_encode(const struct rrc_request *request, uint8_t out[RRC_MAX_LENGTH]);
