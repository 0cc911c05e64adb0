/* How a message is written down: one row per field, in the order of the specification's table. */
#pragma once

#include "stack/codec/nas/nas.h"

/* 24.007 11.2.1.1 */
enum nas_format {
	FORMAT_HEADER, /* bits of the header */
	FORMAT_V,
	FORMAT_SAME, /* more bits of the octet of the row before */
	FORMAT_LV,
	FORMAT_LV_E,
	FORMAT_T,
	FORMAT_HALF, /* type 1: the IEI and the value share an octet */
	FORMAT_TV,
	FORMAT_TLV,
	FORMAT_TLV_E,
};

/* Tells apart the fields of one nas_type that differ in their encoding, or in how they are shown. */
enum nas_coding {
	CODING_PLAIN,
	CODING_CAUSE,
	CODING_INVERTED, /* a flag for which 0 means yes */
	CODING_TI,	 /* 24.007 11.2.3.1.3: from 7 on it takes an octet of its own */
	CODING_TIMER_3,	 /* 24.008 10.5.7.4a */
	CODING_EPS_IDENTITY,
	CODING_TAI,
	CODING_TAI_LIST,
	CODING_APN,
	CODING_ESM,
	CODING_PLMN_LIST,
	CODING_NETWORK_NAME,
	CODING_TIME_ZONE,
	CODING_TIME,
};

struct nas_row {
	struct nas_field field;
	enum nas_format format;
	enum nas_coding coding;
	uint8_t iei;
	uint8_t header_octet;
	uint16_t min, max;   /* octets of the value part */
	uint8_t shift, bits; /* where a number or a flag is in the first of them */
	uint8_t spare[3];    /* bits of the first of them; so are those beside a number that no row has */
	uint8_t identities;  /* the identity types allowed, a bit for each */
	bool key;	     /* goes into the summary */
	const char *preset;  /* of a mandatory field; NULL is zero */
};

struct nas_table {
	struct nas_message_def def;
	int type;
	const struct nas_row *rows;
	size_t row_count;
};
#define TYPE_SERVICE_REQUEST (-1) /* EMM's has a security header type instead (24.301 9.3.1) */

/* Each ends with a NULL name. */
extern const struct nas_table mm_tables[], gmm_tables[], rr_tables[], sm_tables[], emm_tables[], esm_tables[];

#define PDISC_GTTP 0x4 /* libosmocore lacks it */

struct nas_protocol_def {
	uint8_t discriminator;
	uint8_t header_length; /* the message type is its last octet */
	const struct nas_table *tables;
};
#define NAS_PROTOCOL_COUNT (NAS_ESM + 1)
extern const struct nas_protocol_def nas_protocols[NAS_PROTOCOL_COUNT];

#define TI_EXTENDED 7
#define TI_MAX 127
#define MAX_TAIS 16
/* In the `number` of a TAI that is to be encoded: it opens a partial list, and that is one of consecutive TACs. */
#define TAI_OPENS_LIST 1
#define TAI_CONSECUTIVE 2
/* Beyond so many, IEs are passed over without a value, so that they never crowd out a field. */
#define MAX_PASSED_OVER 24
#define IDENTITY_BIT(type) (1 << (type))

static inline const struct nas_table *table_of(const struct nas_message_def *def)
{
	return (const struct nas_table *)def;
}

static inline const struct nas_row *row_of(const struct nas_field *field)
{
	return (const struct nas_row *)field;
}

static inline struct bytes octets_of(const struct nas_message *message, const struct nas_value *value)
{
	return (struct bytes){ message->octets + value->offset, value->length };
}

/* The octets that the length of an IE takes. */
static inline size_t length_size(enum nas_format format)
{
	if (format == FORMAT_LV_E || format == FORMAT_TLV_E)
		return 2;
	return format == FORMAT_LV || format == FORMAT_TLV;
}

/* The optional IE that starts with this octet, or NULL. */
const struct nas_row *nas_row_with_iei(const struct nas_table *table, uint8_t octet);
/* Whether the octets behind a header are well-formed by this table, which has no row in the header. */
bool nas_fits_table(const struct nas_table *table, struct bytes body);
