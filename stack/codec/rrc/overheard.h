/* What the RRC messages in a phone's log say about its NAS: 25.331 for UMTS, 36.331 for LTE. */
#pragma once

#include "stack/codec/per/shape.h"

#include <string.h>

#define RRC_MAX_NAS 11 /* maxDRB */

enum rrc_channel { RRC_DL_DCCH, RRC_UL_DCCH, RRC_DL_CCCH, RRC_UL_CCCH, RRC_OTHER_CHANNEL };

struct rrc_overheard {
	enum {
		RRC_OF_NO_INTEREST,
		RRC_REQUEST,
		RRC_INITIAL_TRANSFER, /* it opens a signalling connection */
		RRC_TRANSFER,
		RRC_SECURED,
		RRC_RELEASE,
		RRC_SIGNAL, /* worth a row */
	} kind;
	const char *name;
	enum domain domain; /* DOMAIN_NONE is both */
	const char *cause;
	struct identity identity;
	size_t nas_count;
	struct bytes nas[RRC_MAX_NAS]; /* in `room` */
	uint8_t room[4096];
};

static inline void rrc_overheard_clear(struct rrc_overheard *heard)
{
	memset(heard, 0, offsetof(struct rrc_overheard, nas));
}

/* False if it is cut short or malformed before all that is of interest has been read. */
bool umts_rrc_overhear(struct bytes wire, enum rrc_channel channel, struct rrc_overheard *heard);
bool lte_rrc_overhear(struct bytes wire, enum rrc_channel channel, struct rrc_overheard *heard);

/* It comes before the NAS messages of an RRC CONNECTION RECONFIGURATION. */
extern const struct shape lte_meas_config;
