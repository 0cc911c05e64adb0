/* The IEs of HNBAP, RUA and RANAP, coded by libosmo-hnbap, -rua and -ranap. The libraries' message decoders are not
 * used: they fail on an IE that they do not know, whatever its criticality, and do not notice a missing one. */
#pragma once

#include "stack/codec/per/pdu.h"

#include <asn_application.h>

/* Codes a whole IE. Returns `value` when writing or after a failure, else what was read, which lasts until
 * iuh_library_end(). */
void *iuh_code(struct per *per, asn_TYPE_descriptor_t *type, void *value);
/* An INTEGER or ENUMERATED. */
long iuh_code_number(struct per *per, asn_TYPE_descriptor_t *type, long value);
/* An OCTET STRING or BIT STRING of a fixed size, up to 32 bits. */
uint32_t iuh_code_fixed(struct per *per, asn_TYPE_descriptor_t *type, uint32_t value, unsigned bit_count);
/* The IEs that two of the protocols have. */
void iuh_code_context_id(struct per *per, asn_TYPE_descriptor_t *type, struct pdu *pdu);
void iuh_code_domain(struct per *per, asn_TYPE_descriptor_t *type, struct pdu *pdu);
/* Around each PDU. All that the libraries allocate in between is freed, which they do not always do themselves. */
void iuh_library_begin(void);
void iuh_library_end(void);

#define IUH_RNC_ID 1

/* Between borrowed octets and the libraries' strings. */
#define IUH_OCTETS(data, length)                                                                                       \
	{                                                                                                              \
		.buf = (uint8_t *)(data), .size = (int)(length)                                                        \
	}
#define IUH_BYTES(string) ((struct bytes){ (string).buf, (string).size })

/* A Cause is a CHOICE of numbers. */
struct iuh_cause {
	int group;
	long value;
};

/* Which of ours it is, or CAUSE_OTHER. */
enum pdu_cause iuh_cause_among(const struct iuh_cause ours[CAUSE_COUNT], struct iuh_cause coded);

extern const struct pdu_set hnbap_set, rua_set, ranap_set;
