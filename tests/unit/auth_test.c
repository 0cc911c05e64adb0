#include "stack/codec/nas/auth.h"
#include "tests/support/nas_samples.h"

#include <osmocom/crypt/auth.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

/* The answers come through libosmogsm's first interface, the one that every version has. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

#define TEST_K "000102030405060708090a0b0c0d0e0f"
#define RAND "23553cbe9637a89d218ae64dae47bf35"
#define assert_octets(array, hex) assert_string_equal(to_hex(array, sizeof(array)), hex)

static struct sim_config sim_with(enum sim_algorithm algorithm, const char *k)
{
	struct sim_config sim = { .algorithm = algorithm };
	memcpy(sim.k, from_hex(k).data, sizeof(sim.k));
	memcpy(sim.opc, from_hex("cd63cb71954a9f4e48a5994e37a02baf").data, sizeof(sim.opc));
	return sim;
}

/* 35.208 4.3, test set 1. The AUTN is SQN xor f5, AMF and f1. */
static void test_milenage_published_values(void **state)
{
	(void)state;
	struct sim_config sim = sim_with(SIM_MILENAGE, "465b5ce8b199b49faa5f0a2ee238a6bc");
	const uint8_t *rand = from_hex(RAND).data, *autn = from_hex("55f328b43577b9b94a9ffac354dfafb3").data;
	struct auth_vector vector;
	uint8_t auts[AUTS_LENGTH];
	uint64_t sqn = 0;
	assert_int_equal(auth_answer_challenge(&sim, rand, autn, &sqn, &vector, auts), AUTH_ACCEPTED);
	assert_int_equal(sqn, 0xff9bb4d0b607);
	assert_string_equal(to_hex(vector.res, vector.res_length), "a54211d5e3ba50bf");
	assert_octets(vector.ck, "b40ba9a3c58b2a05bbf0d987b21bf8cb");
	assert_octets(vector.ik, "f769bcd751044604127672711c6d3441");
	assert_octets(vector.sres, "46f8416a");
	assert_octets(vector.kc, "eae4be823af9a08b");

	assert_int_equal(auth_answer_challenge(&sim, rand, autn, &sqn, &vector, auts), AUTH_SYNCH_FAILURE);
	assert_string_equal(to_hex(auts, 6), "ba853f3c123c"); /* SQN xor f5* */
}

/* Worked from 34.108 8.1.2.1: XDOUT is K xor RAND. */
static void test_xor_usim(void **state)
{
	(void)state;
	struct sim_config sim = sim_with(SIM_XOR, TEST_K);
	struct auth_vector vector;
	uint64_t sqn = 0;
	assert_true(auth_make_vector(&sim, from_hex(RAND).data, &sqn, true, &vector, NULL));
	assert_int_equal(sqn, 0x20);
	assert_string_equal(to_hex(vector.res, vector.res_length), "23543ebd9232ae9a2983ec46a24ab13a");
	assert_octets(vector.ck, "543ebd9232ae9a2983ec46a24ab13a23");
	assert_octets(vector.ik, "3ebd9232ae9a2983ec46a24ab13a2354");
	assert_octets(vector.autn, "bd9232ae9a09800023543ebd92122e9a");

	sim.res_length = 6;
	assert_true(auth_make_vector(&sim, from_hex(RAND).data, &sqn, false, &vector, NULL));
	assert_string_equal(to_hex(vector.res, vector.res_length), "23543ebd9232");
	assert_octets(vector.sres, "b1663ebd");
	assert_octets(vector.autn, "bd9232ae9a69000023543ebd9272ae9a");

	uint8_t auts[AUTS_LENGTH];
	const uint8_t *amf_ffff = from_hex("bd9232ae9aa9ffff23543ebd92b25165").data;
	assert_int_equal(auth_answer_challenge(&sim, from_hex(RAND).data, amf_ffff, &sqn, &vector, auts),
			 AUTH_SYNCH_FAILURE);
}

static void test_sims(void **state)
{
	(void)state;
	static const struct {
		enum sim_algorithm ours;
		enum osmo_auth_algo theirs;
	} algorithms[] = {
		{ SIM_COMP128V1, OSMO_AUTH_ALG_COMP128v1 },
		{ SIM_COMP128V2, OSMO_AUTH_ALG_COMP128v2 },
		{ SIM_COMP128V3, OSMO_AUTH_ALG_COMP128v3 },
	};
	struct sim_config sim = sim_with(SIM_XOR_2G, TEST_K);
	const uint8_t *rand = from_hex(RAND).data;
	struct auth_vector vector;
	struct error error;
	uint64_t sqn = 0;
	assert_true(auth_make_vector(&sim, rand, &sqn, false, &vector, NULL));
	assert_int_equal(vector.res_length, 0);
	assert_octets(vector.sres, "23543ebd");
	assert_octets(vector.kc, "9232ae9a2983ec46");
	assert_false(auth_make_vector(&sim, rand, &sqn, true, &vector, &error));
	assert_non_null(strstr(error.text, "needs a USIM"));

	for (size_t i = 0; i < ARRAY_SIZE(algorithms); i++) {
		struct osmo_sub_auth_data subscriber = { .type = OSMO_AUTH_TYPE_GSM, .algo = algorithms[i].theirs };
		struct osmo_auth_vector wanted;
		memcpy(subscriber.u.gsm.ki, sim.k, sizeof(sim.k));
		assert_int_equal(osmo_auth_gen_vec(&wanted, &subscriber, rand), 0);
		sim.algorithm = algorithms[i].ours;
		assert_int_equal(auth_answer_challenge(&sim, rand, NULL, &sqn, &vector, NULL), AUTH_ACCEPTED);
		assert_memory_equal(vector.sres, wanted.sres, sizeof(wanted.sres));
		assert_memory_equal(vector.kc, wanted.kc, sizeof(wanted.kc));
	}
}

static uint64_t sqn_by_libosmogsm(const struct sim_config *sim, const uint8_t *rand, const uint8_t *auts)
{
	struct osmo_sub_auth_data subscriber = { .type = OSMO_AUTH_TYPE_UMTS,
						 .algo = sim->algorithm == SIM_XOR ? OSMO_AUTH_ALG_XOR
										   : OSMO_AUTH_ALG_MILENAGE };
	struct osmo_auth_vector vector;
	memcpy(subscriber.u.umts.k, sim->k, sizeof(sim->k));
	memcpy(subscriber.u.umts.opc, sim->opc, sizeof(sim->opc));
	assert_int_equal(osmo_auth_gen_vec_auts(&vector, &subscriber, auts, rand, rand), 0);
	return subscriber.u.umts.sqn_ms;
}

static void resynchronise(enum sim_algorithm algorithm)
{
	struct sim_config sim = sim_with(algorithm, TEST_K);
	const uint8_t *rand = from_hex(RAND).data;
	struct auth_vector sent, answer;
	uint8_t auts[AUTS_LENGTH];
	uint64_t network = 0, usim = 0x123456789abc;
	assert_true(auth_make_vector(&sim, rand, &network, false, &sent, NULL));
	assert_int_equal(auth_answer_challenge(&sim, rand, sent.autn, &usim, &answer, auts), AUTH_SYNCH_FAILURE);
	assert_int_equal(sqn_by_libosmogsm(&sim, rand, auts), usim);
	for (size_t bit = 0; bit < 8 * sizeof(auts); bit++) {
		auts[bit / 8] ^= 1 << bit % 8;
		assert_false(auth_resynchronise(&sim, rand, auts, &network));
		auts[bit / 8] ^= 1 << bit % 8;
	}
	assert_true(auth_resynchronise(&sim, rand, auts, &network));
	assert_int_equal(network, usim);

	assert_true(auth_make_vector(&sim, rand, &network, false, &sent, NULL));
	for (size_t bit = 0; bit < 8 * sizeof(sent.autn); bit++) {
		sent.autn[bit / 8] ^= 1 << bit % 8;
		assert_int_equal(auth_answer_challenge(&sim, rand, sent.autn, &usim, &answer, auts), AUTH_MAC_FAILURE);
		sent.autn[bit / 8] ^= 1 << bit % 8;
	}
	assert_int_equal(auth_answer_challenge(&sim, rand, sent.autn, &usim, &answer, auts), AUTH_ACCEPTED);
	assert_memory_equal(&answer, &sent, sizeof(sent));
	assert_int_equal(usim, network);
}

static void test_resynchronisation(void **state)
{
	(void)state;
	resynchronise(SIM_XOR);
	resynchronise(SIM_MILENAGE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_milenage_published_values),
		cmocka_unit_test(test_xor_usim),
		cmocka_unit_test(test_sims),
		cmocka_unit_test(test_resynchronisation),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
