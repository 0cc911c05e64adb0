#include "stack/codec/nas/auth.h"

#include <osmocom/core/bits.h>
#include <osmocom/crypt/auth.h>
#include <string.h>

#define KEY_LENGTH 16
#define MILENAGE_RES_LENGTH 8
#define SQN_LENGTH 6
#define AMF_LENGTH 2
#define MAC_LENGTH 8
#define SQN_MASK 0xffffffffffffULL
/* SQN is SEQ and five bits of IND (33.102 C.3.2). The SS keeps to the IND 0. */
#define SEQ_STEP 32
#define AMF_SEPARATION 0x8000 /* 33.401 6.1.1 */
/* The test USIM asks for resynchronisation when it meets this AMF (34.108 8.1.2.2). */
#define AMF_RESYNCH 0xffff

static bool is_usim(const struct sim_config *sim)
{
	return sim->algorithm == SIM_XOR || sim->algorithm == SIM_MILENAGE;
}

/* libosmogsm exports Milenage's f1* and f5*, which a USIM needs for AUTS, but installs no header for them. */
int milenage_f1(const uint8_t *opc, const uint8_t *k, const uint8_t *rand, const uint8_t *sqn, const uint8_t *amf,
		uint8_t *mac_a, uint8_t *mac_s);
int milenage_f2345(const uint8_t *opc, const uint8_t *k, const uint8_t *rand, uint8_t *res, uint8_t *ck, uint8_t *ik,
		   uint8_t *ak, uint8_t *ak_star);

/* libosmogsm 1.9 has a second interface, for longer keys, and deprecates the first. */
#ifdef HAVE_AUTH_GEN_VEC2
#define subscriber_data osmo_sub_auth_data2
#else
#define subscriber_data osmo_sub_auth_data
#endif

static bool generate(struct subscriber_data *subscriber, const uint8_t rand[16], struct osmo_auth_vector *made)
{
#ifdef HAVE_AUTH_GEN_VEC2
	if (subscriber->type == OSMO_AUTH_TYPE_UMTS)
		subscriber->u.umts.k_len = subscriber->u.umts.opc_len = KEY_LENGTH;
	made->res_len = MILENAGE_RES_LENGTH; /* XOR sets its own */
	return osmo_auth_gen_vec2(made, subscriber, rand) >= 0;
#else
	return osmo_auth_gen_vec(made, subscriber, rand) >= 0;
#endif
}

/* 33.102 6.8.1.2, c2: over the RES that the USIM gives, padded with zeros. */
static void derive_sres(struct auth_vector *vector)
{
	memset(vector->sres, 0, sizeof(vector->sres));
	for (size_t i = 0; i < vector->res_length; i++)
		vector->sres[i % sizeof(vector->sres)] ^= vector->res[i];
}

static bool make_quintet(const struct sim_config *sim, const uint8_t rand[16], uint64_t sqn, uint16_t amf,
			 struct auth_vector *vector)
{
	bool milenage = sim->algorithm == SIM_MILENAGE;
	struct subscriber_data subscriber = {
		.type = OSMO_AUTH_TYPE_UMTS,
		.algo = milenage ? OSMO_AUTH_ALG_MILENAGE : OSMO_AUTH_ALG_XOR,
		/* The library's Milenage counts on before it computes, and its XOR does not. */
		.u.umts = { .sqn = sqn - milenage, .amf = { amf >> 8, amf } },
	};
	struct osmo_auth_vector made;
	memcpy(subscriber.u.umts.k, sim->k, sizeof(sim->k));
	memcpy(subscriber.u.umts.opc, sim->opc, sizeof(sim->opc));
	memset(vector, 0, sizeof(*vector));
	if (!generate(&subscriber, rand, &made))
		return false;
	memcpy(vector->rand, made.rand, sizeof(vector->rand));
	memcpy(vector->autn, made.autn, sizeof(vector->autn));
	memcpy(vector->ck, made.ck, sizeof(vector->ck));
	memcpy(vector->ik, made.ik, sizeof(vector->ik));
	memcpy(vector->kc, made.kc, sizeof(vector->kc));
	vector->res_length = sim->res_length ? OSMO_MIN(sim->res_length, made.res_len) : made.res_len;
	memcpy(vector->res, made.res, vector->res_length);
	derive_sres(vector);
	return true;
}

static bool make_triplet(const struct sim_config *sim, const uint8_t rand[16], struct auth_vector *vector)
{
	static const enum osmo_auth_algo algorithms[] = {
		[SIM_COMP128V1] = OSMO_AUTH_ALG_COMP128v1,
		[SIM_COMP128V2] = OSMO_AUTH_ALG_COMP128v2,
		[SIM_COMP128V3] = OSMO_AUTH_ALG_COMP128v3,
	};
	struct subscriber_data subscriber = { .type = OSMO_AUTH_TYPE_GSM, .algo = algorithms[sim->algorithm] };
	struct osmo_auth_vector made;
	memcpy(subscriber.u.gsm.ki, sim->k, sizeof(sim->k));
	memset(vector, 0, sizeof(*vector));
	if (sim->algorithm == SIM_XOR_2G) {
		/* The test SIM of 51.010-1 annex 4. The library's XOR is that of the USIM even for a SIM. */
		for (size_t i = 0; i < sizeof(made.sres); i++)
			made.sres[i] = rand[i] ^ sim->k[i];
		for (size_t i = 0; i < sizeof(made.kc); i++)
			made.kc[i] = rand[sizeof(made.sres) + i] ^ sim->k[sizeof(made.sres) + i];
	} else if (!generate(&subscriber, rand, &made)) {
		return false;
	}
	memcpy(vector->rand, rand, sizeof(vector->rand));
	memcpy(vector->sres, made.sres, sizeof(vector->sres));
	memcpy(vector->kc, made.kc, sizeof(vector->kc));
	return true;
}

bool auth_make_vector(const struct sim_config *sim, const uint8_t rand[16], uint64_t *sqn, bool eps,
		      struct auth_vector *vector, struct error *error)
{
	uint8_t challenge[16]; /* `rand` may be the vector's own */
	memcpy(challenge, rand, sizeof(challenge));
	if (!is_usim(sim) && eps)
		return error_set(error, "EPS authentication needs a USIM: set sim.algorithm to xor or milenage");
	uint64_t next = (*sqn / SEQ_STEP + 1) * SEQ_STEP & SQN_MASK;
	if (!(is_usim(sim) ? make_quintet(sim, challenge, next, eps ? AMF_SEPARATION : 0, vector)
			   : make_triplet(sim, challenge, vector)))
		return error_set(error, "libosmogsm cannot compute a vector with this SIM's algorithm");
	if (is_usim(sim))
		*sqn = next;
	return true;
}

/* A USIM that checks SQN finds 0 too old (33.102 6.3.3); the test USIM checks only the AMF. */
bool auth_make_stale_vector(const struct sim_config *sim, const uint8_t rand[16], bool eps, struct auth_vector *vector)
{
	if (sim->algorithm == SIM_XOR)
		return make_quintet(sim, rand, SEQ_STEP, AMF_RESYNCH, vector);
	return is_usim(sim) && make_quintet(sim, rand, 0, eps ? AMF_SEPARATION : 0, vector);
}

void auth_spoil_mac(struct auth_vector *vector)
{
	for (size_t i = SQN_LENGTH + AMF_LENGTH; i < sizeof(vector->autn); i++)
		vector->autn[i] ^= 0xff;
}

static uint64_t load_sqn(const uint8_t *octets)
{
	return (uint64_t)osmo_load16be(octets) << 32 | osmo_load32be(octets + 2);
}

/* 33.102 6.3.3. For the test USIM, f1* and f5* are f1 and f5. */
static void make_auts(const struct sim_config *sim, const uint8_t rand[16], uint64_t sqn, uint8_t auts[AUTS_LENGTH])
{
	if (sim->algorithm == SIM_MILENAGE) {
		uint8_t plain[SQN_LENGTH];
		osmo_store64be_ext(sqn, plain, SQN_LENGTH);
		milenage_f1(sim->opc, sim->k, rand, plain, (const uint8_t[AMF_LENGTH]){ 0 }, NULL, auts + SQN_LENGTH);
		milenage_f2345(sim->opc, sim->k, rand, NULL, NULL, NULL, NULL, auts);
		osmo_store64be_ext(load_sqn(auts) ^ sqn, auts, SQN_LENGTH);
		return;
	}
	struct auth_vector vector;
	make_quintet(sim, rand, sqn, 0, &vector);
	memcpy(auts, vector.autn, SQN_LENGTH);
	memcpy(auts + SQN_LENGTH, vector.autn + SQN_LENGTH + AMF_LENGTH, MAC_LENGTH);
}

bool auth_resynchronise(const struct sim_config *sim, const uint8_t rand[16], const uint8_t auts[AUTS_LENGTH],
			uint64_t *sqn)
{
	if (!is_usim(sim))
		return false;
	uint8_t expected[AUTS_LENGTH];
	make_auts(sim, rand, 0, expected); /* starts with the bare anonymity key */
	uint64_t theirs = load_sqn(auts) ^ load_sqn(expected);
	make_auts(sim, rand, theirs, expected);
	if (memcmp(auts, expected, AUTS_LENGTH) != 0)
		return false;
	*sqn = theirs;
	return true;
}

enum auth_answer auth_answer_challenge(const struct sim_config *sim, const uint8_t rand[16], const uint8_t *autn,
				       uint64_t *sqn, struct auth_vector *vector, uint8_t auts[AUTS_LENGTH])
{
	/* A SIM never sees the AUTN (24.008 4.3.2.2). */
	if (!is_usim(sim))
		return make_triplet(sim, rand, vector) ? AUTH_ACCEPTED : AUTH_MAC_FAILURE;
	struct auth_vector made;
	if (!make_quintet(sim, rand, 0, 0, &made)) /* its AUTN starts with the bare anonymity key */
		return AUTH_MAC_FAILURE;
	if (autn) {
		uint64_t theirs = load_sqn(autn) ^ load_sqn(made.autn);
		uint16_t amf = osmo_load16be(autn + SQN_LENGTH);
		if (!make_quintet(sim, rand, theirs, amf, &made) || memcmp(autn, made.autn, sizeof(made.autn)) != 0)
			return AUTH_MAC_FAILURE;
		if (theirs <= *sqn || (sim->algorithm == SIM_XOR && amf == AMF_RESYNCH)) {
			make_auts(sim, rand, *sqn, auts);
			return AUTH_SYNCH_FAILURE;
		}
		*sqn = theirs;
	}
	*vector = made;
	return AUTH_ACCEPTED;
}
