#include "stack/codec/iuh/iuh_library.h"

#include <BIT_STRING.h>
#include <osmocom/core/bits.h>
#include <osmocom/core/talloc.h>

extern void *talloc_asn1_ctx; /* libosmo-ranap defines it for libasn1c */

void iuh_library_begin(void)
{
	talloc_asn1_ctx = talloc_new(NULL);
}

void iuh_library_end(void)
{
	TALLOC_FREE(talloc_asn1_ctx);
}

void *iuh_code(struct per *per, asn_TYPE_descriptor_t *type, void *value)
{
	if (per->out) {
		ssize_t bit_count = aper_encode_to_buffer(type, value, per->out, per->size).encoded;
		per->failed |= bit_count < 0;
		per->position = OSMO_MAX(bit_count, 0);
		return value;
	}
	/* Not aper_decode(), which asserts on its own count of the bits that it read. */
	asn_codec_ctx_t limits = { 0 };
	asn_per_data_t input = { .buffer = per->in, .nbits = per->size * 8 };
	void *decoded = NULL;
	per->failed |= type->aper_decoder(&limits, type, NULL, &decoded, &input).code != RC_OK;
	return per->failed ? value : decoded;
}

long iuh_code_number(struct per *per, asn_TYPE_descriptor_t *type, long value)
{
	return *(long *)iuh_code(per, type, &value);
}

uint32_t iuh_code_fixed(struct per *per, asn_TYPE_descriptor_t *type, uint32_t value, unsigned bit_count)
{
	uint8_t octets[4];
	int size = (int)(bit_count + 7) / 8, unused = size * 8 - (int)bit_count;
	osmo_store32be(value << (32 - bit_count), octets);
	/* An OCTET_STRING_t starts as a BIT_STRING_t does. */
	BIT_STRING_t string = { .buf = octets, .size = size, .bits_unused = unused };
	const OCTET_STRING_t *coded = iuh_code(per, type, &string);
	per->failed |= coded->size != size;
	if (per->failed)
		return value;
	value = 0;
	for (int i = 0; i < size; i++)
		value = value << 8 | coded->buf[i];
	return value >> unused;
}

enum pdu_cause iuh_cause_among(const struct iuh_cause ours[CAUSE_COUNT], struct iuh_cause coded)
{
	enum pdu_cause cause = CAUSE_NORMAL;
	while (cause < CAUSE_OTHER && (ours[cause].group != coded.group || ours[cause].value != coded.value))
		cause++;
	return cause;
}

void iuh_code_context_id(struct per *per, asn_TYPE_descriptor_t *type, struct pdu *pdu)
{
	pdu->ids.station = iuh_code_fixed(per, type, pdu->ids.station, 24);
	pdu->ids.has_station = !per->failed;
}

/* RUA's word stands, since that names the connection. */
void iuh_code_domain(struct per *per, asn_TYPE_descriptor_t *type, struct pdu *pdu)
{
	bool is_ps = iuh_code_number(per, type, pdu->domain == DOMAIN_PS);
	if (!pdu->domain && !per->failed)
		pdu->domain = is_ps ? DOMAIN_PS : DOMAIN_CS;
}
