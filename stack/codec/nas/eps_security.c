#include "stack/codec/nas/eps_security.h"

#include "stack/codec/nas/eps_cipher.h"
#include "stack/codec/nas/table.h"

#include <openssl/hmac.h>
#include <openssl/sha.h>
#include <osmocom/core/bits.h>
#include <osmocom/crypt/kdf.h>
#include <string.h>

#define MAC_OFFSET 1
#define SEQUENCE_OFFSET 5
#define SERVICE_REQUEST_LENGTH 4
#define SHORT_SEQUENCE_MASK 0x1f
#define COUNT_MASK 0xffffff

enum { EEA0 = 0, EEA2 = 2, EIA2 = 2 };
enum { NAS_CIPHERING_KEY = 1, NAS_INTEGRITY_KEY = 2 }; /* 33.401 A.7 */

void eps_derive_kasme(const struct auth_vector *vector, const struct osmo_plmn_id *serving, uint8_t kasme[32])
{
	static const uint8_t no_ak[6]; /* AUTN starts with SQN xor AK already */
	uint8_t plmn[3];
	osmo_plmn_to_bcd(plmn, serving);
	osmo_kdf_kasme(vector->ck, vector->ik, plmn, vector->autn, no_ak, kasme);
}

bool eps_context_init(struct eps_context *context, const uint8_t kasme[32], uint8_t ksi, uint8_t eea, uint8_t eia)
{
	if (eia != EIA2 || (eea != EEA0 && eea != EEA2))
		return false;
	struct eps_context fresh = { .valid = true, .ksi = ksi, .eea = eea, .eia = eia };
	memcpy(fresh.kasme, kasme, sizeof(fresh.kasme));
	osmo_kdf_nas(NAS_INTEGRITY_KEY, eia, kasme, fresh.integrity_key);
	osmo_kdf_nas(NAS_CIPHERING_KEY, eea, kasme, fresh.ciphering_key);
	*context = fresh;
	return true;
}

void eps_derive_kenb(const struct eps_context *context, uint32_t uplink_count, uint8_t kenb[32])
{
	osmo_kdf_enb(context->kasme, uplink_count, kenb);
}

static uint32_t *next_count(struct eps_context *context, enum direction direction)
{
	return direction == UPLINK ? &context->uplink_count : &context->downlink_count;
}

static bool is_ciphered(unsigned header)
{
	return header == EPS_CIPHERED || header == EPS_CIPHERED_NEW_CONTEXT;
}

static uint32_t mac_of(const struct eps_context *context, uint32_t count, enum direction direction,
		       const uint8_t *octets, size_t length)
{
	return eps_eia2(&(struct eps_cipher_input){ context->integrity_key, count, 0, direction },
			(struct bytes){ octets, length });
}

static void cipher(const struct eps_context *context, uint32_t count, enum direction direction, uint8_t *octets,
		   size_t length)
{
	if (context->eea == EEA2)
		eps_eea2(&(struct eps_cipher_input){ context->ciphering_key, count, 0, direction }, octets, length);
}

size_t eps_protect(struct eps_context *context, enum eps_header header, enum direction direction, struct bytes plain,
		   uint8_t *out)
{
	if (header != EPS_SERVICE_REQUEST && plain.length)
		memmove(out + (header == EPS_PLAIN ? 0 : EPS_HEADER_LENGTH), plain.data, plain.length);
	if (header == EPS_PLAIN)
		return plain.length;
	uint32_t count = *next_count(context, direction);
	*next_count(context, direction) = (count + 1) & COUNT_MASK;
	out[0] = header << 4 | nas_protocols[NAS_EMM].discriminator;
	if (header == EPS_SERVICE_REQUEST) { /* 24.301 9.9.3.28 */
		out[1] = context->ksi << 5 | (count & SHORT_SEQUENCE_MASK);
		osmo_store16be(mac_of(context, count, direction, out, 2), out + 2);
		return SERVICE_REQUEST_LENGTH;
	}
	out[SEQUENCE_OFFSET] = count;
	if (is_ciphered(header))
		cipher(context, count, direction, out + EPS_HEADER_LENGTH, plain.length);
	osmo_store32be(mac_of(context, count, direction, out + SEQUENCE_OFFSET, plain.length + 1), out + MAC_OFFSET);
	return EPS_HEADER_LENGTH + plain.length;
}

/* The lowest count from `next` on that ends in the sequence number (24.301 4.4.3.1). */
static uint32_t estimate_count(uint32_t next, uint8_t sequence, uint8_t mask)
{
	return (next + ((sequence - next) & mask)) & COUNT_MASK;
}

static enum integrity judge(struct eps_context *context, enum direction direction, uint32_t count, bool right)
{
	if (!right)
		return INTEGRITY_FAILED;
	*next_count(context, direction) = (count + 1) & COUNT_MASK;
	return INTEGRITY_VERIFIED;
}

static enum integrity check_service_request(struct eps_context *context, enum direction direction, struct bytes wire)
{
	if (wire.length != SERVICE_REQUEST_LENGTH)
		return INTEGRITY_FAILED;
	if (!context || !context->valid || wire.data[1] >> 5 != context->ksi)
		return INTEGRITY_NO_CONTEXT;
	uint32_t count = estimate_count(*next_count(context, direction), wire.data[1], SHORT_SEQUENCE_MASK);
	return judge(context, direction, count,
		     (uint16_t)mac_of(context, count, direction, wire.data, 2) == osmo_load16be(wire.data + 2));
}

enum integrity eps_unprotect(struct eps_context *context, enum direction direction, struct bytes wire, uint8_t *plain,
			     size_t *plain_length)
{
	*plain_length = 0;
	if (!wire.length)
		return INTEGRITY_NONE;
	unsigned header = (wire.data[0] & 0xf) == nas_protocols[NAS_EMM].discriminator ? wire.data[0] >> 4 : EPS_PLAIN;
	if (header == EPS_PLAIN || header == EPS_SERVICE_REQUEST) {
		memmove(plain, wire.data, wire.length);
		*plain_length = wire.length;
		return header == EPS_PLAIN ? INTEGRITY_NONE : check_service_request(context, direction, wire);
	}
	if (header > EPS_CIPHERED_NEW_CONTEXT || wire.length <= EPS_HEADER_LENGTH)
		return INTEGRITY_FAILED;

	size_t length = wire.length - EPS_HEADER_LENGTH;
	enum integrity integrity = INTEGRITY_NO_CONTEXT;
	uint32_t count = 0;
	if (context && context->valid) {
		count = estimate_count(*next_count(context, direction), wire.data[SEQUENCE_OFFSET], UINT8_MAX);
		uint32_t mac = mac_of(context, count, direction, wire.data + SEQUENCE_OFFSET, length + 1);
		integrity = judge(context, direction, count, mac == osmo_load32be(wire.data + MAC_OFFSET));
	}
	if (is_ciphered(header) && integrity == INTEGRITY_NO_CONTEXT)
		return integrity;
	memmove(plain, wire.data + EPS_HEADER_LENGTH, length);
	*plain_length = length;
	if (is_ciphered(header)) {
		cipher(context, count, direction, plain, length);
		/* A wrong MAC may mean a wrong key or count, and then this is noise. */
		struct nas_message message;
		if (integrity == INTEGRITY_FAILED && context->eea != EEA0 &&
		    (nas_decode(&message, (struct bytes){ plain, length }, direction, NULL) != NAS_OK ||
		     message.def->protocol < NAS_EMM))
			*plain_length = 0;
	}
	return integrity;
}

/* The key derivation function under a key of zeros, cut to its last 64 bits. */
void eps_hash_mme(struct bytes plain_request, uint8_t hash[EPS_HASH_LENGTH])
{
	static const uint8_t key[SHA256_DIGEST_LENGTH];
	uint8_t digest[SHA256_DIGEST_LENGTH];
	const uint8_t *made =
		HMAC(EVP_sha256(), key, sizeof(key), plain_request.data, plain_request.length, digest, NULL);
	OSMO_ASSERT(made);
	memcpy(hash, digest + sizeof(digest) - EPS_HASH_LENGTH, EPS_HASH_LENGTH);
}

size_t eps_replayed_capability(struct bytes ue_capability, struct bytes ms_capability, uint8_t out[5])
{
	memset(out, 0, 5);
	for (size_t i = 0; i < OSMO_MIN(ue_capability.length, 4); i++)
		out[i] = ue_capability.data[i];
	out[3] &= 0x7f; /* in the UE network capability, this bit is about UCS2 */
	/* GEA/1 is bit 8 of the first octet and GEA/2 to GEA/7 are bits 7 to 2 of the second (24.008 10.5.5.12). */
	if (ms_capability.length > 0)
		out[4] = (ms_capability.data[0] & 0x80) >> 1;
	if (ms_capability.length > 1)
		out[4] |= (ms_capability.data[1] & 0x7e) >> 1;
	if (out[4])
		return 5;
	return out[2] || out[3] ? 4 : 2;
}
