#include "stack/codec/nas/eps_cipher.h"
#include "stack/codec/nas/eps_security.h"
#include "tests/support/nas_samples.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define KASME "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"
#define ATTACH_COMPLETE "074300035200c2"

static uint8_t wire[64], plain[NAS_MAX_LENGTH];
static size_t plain_length;

/* 33.401 C.2.2 and C.2.5. */
static void test_eia2_published_values(void **state)
{
	(void)state;
	struct eps_cipher_input two = { from_hex("d3c5d592327fb11c4035c6680af8c6d1").data, 0x398a59b4, 0x1a, DOWNLINK };
	assert_int_equal(eps_eia2(&two, from_hex("484583d5afe082ae")), 0xb93787e6);
	struct eps_cipher_input five = { from_hex("83fd23a244a74cf358da3019f1722635").data, 0x36af6144, 0x0f,
					 DOWNLINK };
	assert_int_equal(eps_eia2(&five, from_hex("35c68716633c66fb750c266865d53c11ea05b1e9fa49c8398d48e1efa5909d39"
						  "47902837f5ae96d5a05bc8d61ca8dbef1b13a4b4abfe4fb1006045b674bb5472"
						  "9304c382be53a5af05556176f6eaa2ef1d05e4b083181ee674cda5a485f74d7a")),
			 0xe657e182);
}

/* The whole octets of 33.401 C.1.1 and C.1.3. */
static void test_eea2_published_values(void **state)
{
	(void)state;
	struct eps_cipher_input one = { from_hex("d3c5d592327fb11c4035c6680af8c6d1").data, 0x398a59b4, 0x15, DOWNLINK };
	memcpy(wire, from_hex("981ba6824c1bfb1ab485472029b71d808ce33e2cc3c0b5fc1f3de8a6dc66b1").data, 31);
	eps_eea2(&one, wire, 31);
	assert_string_equal(to_hex(wire, 31), "e9fed8a63d155304d71df20bf3e82214b20ed7dad2f233dc3c22d7bdeeed8e");
	struct eps_cipher_input three = { from_hex("0a8b6bd8d9b08b08d64e32d1817777fb").data, 0x544d49cd, 0x04, UPLINK };
	memcpy(wire, from_hex("fd40a41d370a1f65745095687d47ba1d36d2349e23f644392c8ea9c49d40c13271aff264d0f2").data, 38);
	eps_eea2(&three, wire, 38);
	assert_string_equal(to_hex(wire, 38),
			    "75750d37b4bba2a4dedb34235bd68c6645acdaaca48138a3b0c471e2a7041a576423d2927287");
}

/* The EMM message in an S1AP PDU is the first length and octets that decode as one. */
static struct bytes find_emm(struct nas_message *message, struct bytes pdu, enum direction direction)
{
	for (size_t i = 0; i < pdu.length; i++) {
		struct bytes octets = { pdu.data + i + 1, pdu.data[i] };
		if (i + 1 + octets.length <= pdu.length && nas_decode(message, octets, direction, NULL) == NAS_OK &&
		    message->def->protocol == NAS_EMM)
			return octets;
	}
	return (struct bytes){ NULL, 0 };
}

static void answer_as_srsue(const struct nas_message *request, struct auth_vector *vector)
{
	struct sim_config sim = { .algorithm = SIM_MILENAGE };
	uint8_t auts[AUTS_LENGTH];
	uint64_t sqn = 0;
	memcpy(sim.k, from_hex("00112233445566778899aabbccddeeff").data, sizeof(sim.k));
	memcpy(sim.opc, from_hex("63bfa50ee6523365ff14c1f45f88737d").data, sizeof(sim.opc));
	assert_int_equal(auth_answer_challenge(&sim, nas_get_bytes(request, "rand").data,
					       nas_get_bytes(request, "autn").data, &sqn, vector, auts),
			 AUTH_ACCEPTED);
}

static void test_recorded_attach_of_srsue(void **state)
{
	(void)state;
	FILE *file = open_vectors("s1ap.tsv");
	if (!file)
		skip();
	struct auth_vector vector = { .res_length = 0 };
	struct eps_context receiver = { .valid = false }, sender = receiver;
	char hex[1024], info[256];
	int verified[DOWNLINK + 1] = { 0 }, keys = 0;
	while (fscanf(file, "%1023s %255[^\n]", hex, info) == 2) {
		enum direction direction =
			strstr(info, "Downlink") || strstr(info, "ContextSetupRequest") ? DOWNLINK : UPLINK;
		struct nas_message message;
		struct bytes pdu = from_hex(hex), nas = find_emm(&message, pdu, direction);
		uint8_t key[32];
		if (!nas.length)
			continue;
		if (nas_get(&message, "autn"))
			answer_as_srsue(&message, &vector);
		if (nas_get(&message, "res")) {
			assert_true(nas_is(&message, "res", to_hex(vector.res, vector.res_length)));
			eps_derive_kasme(&vector, &(struct osmo_plmn_id){ .mcc = 1, .mnc = 1 }, key);
			assert_true(eps_context_init(&receiver, key, 0, 0, 2));
			sender = receiver;
		}
		if (!message.start)
			continue;
		assert_int_equal(eps_unprotect(&receiver, direction, nas, plain, &plain_length), INTEGRITY_VERIFIED);
		verified[direction]++;
		assert_int_equal(
			eps_protect(&sender, nas.data[0] >> 4, direction, (struct bytes){ plain, plain_length }, plain),
			nas.length);
		assert_memory_equal(plain, nas.data, nas.length);
		if (strstr(info, "ContextSetupRequest")) {
			eps_derive_kenb(&receiver, receiver.uplink_count - 1, key);
			assert_memory_equal(key, pdu.data + pdu.length - sizeof(key), sizeof(key));
			keys++;
		}
	}
	fclose(file);
	assert_int_equal(verified[UPLINK], 3);
	assert_int_equal(verified[DOWNLINK], 3);
	assert_int_equal(keys, 1);
}

static struct eps_context context_with(uint8_t eea, uint32_t uplink_count)
{
	struct eps_context context;
	assert_true(eps_context_init(&context, from_hex(KASME).data, 3, eea, 2));
	context.uplink_count = uplink_count;
	return context;
}

static struct bytes protect(struct eps_context *context, enum eps_header header)
{
	return (struct bytes){ wire, eps_protect(context, header, UPLINK, from_hex(ATTACH_COMPLETE), wire) };
}

static enum integrity unprotect(struct eps_context *context, struct bytes octets)
{
	return eps_unprotect(context, UPLINK, octets, plain, &plain_length);
}

/* The expected octets were computed with srsRAN's security library. */
static void test_ciphered_message_and_service_request(void **state)
{
	(void)state;
	struct eps_context device = context_with(2, 0x123), network = device;
	struct bytes sent = protect(&device, EPS_CIPHERED);
	assert_string_equal(to_hex(sent.data, sent.length), "270615f89723264989a90e2cff");
	assert_int_equal(unprotect(&network, sent), INTEGRITY_VERIFIED);
	assert_string_equal(to_hex(plain, plain_length), ATTACH_COMPLETE);
	sent = protect(&device, EPS_SERVICE_REQUEST);
	assert_string_equal(to_hex(sent.data, sent.length), "c764bd00");
	assert_int_equal(unprotect(&network, sent), INTEGRITY_VERIFIED);
	assert_int_equal(plain_length, 4);
}

static void test_counts_overflow_and_never_go_back(void **state)
{
	(void)state;
	static const enum eps_header headers[] = { EPS_CIPHERED, EPS_SERVICE_REQUEST, EPS_INTEGRITY };
	struct eps_context device = context_with(2, 0), network = device;
	for (uint32_t i = 0; i < 90; i++) {
		device.uplink_count += i % 32; /* lost on the way */
		struct bytes sent = protect(&device, headers[i % ARRAY_SIZE(headers)]);
		assert_int_equal(unprotect(&network, sent), INTEGRITY_VERIFIED);
		assert_int_equal(unprotect(&network, sent), INTEGRITY_FAILED);
		assert_int_equal(network.uplink_count, device.uplink_count);
	}
	assert_true(network.uplink_count > 0x400);
	assert_int_equal(network.downlink_count, 0);
}

static void test_any_change_is_noticed(void **state)
{
	(void)state;
	for (int service = 0; service <= 1; service++) {
		struct eps_context device = context_with(2, 0), network = device;
		struct bytes sent = protect(&device, service ? EPS_SERVICE_REQUEST : EPS_CIPHERED);
		for (size_t bit = 8; bit < 8 * sent.length; bit++) {
			wire[bit / 8] ^= 1 << bit % 8;
			assert_int_not_equal(unprotect(&network, sent), INTEGRITY_VERIFIED);
			wire[bit / 8] ^= 1 << bit % 8;
		}
		for (size_t length = 0; length < sent.length; length++)
			assert_int_not_equal(unprotect(&network, (struct bytes){ wire, length }), INTEGRITY_VERIFIED);
		assert_int_equal(eps_unprotect(&network, DOWNLINK, sent, plain, &plain_length), INTEGRITY_FAILED);
		assert_int_equal(unprotect(&network, sent), INTEGRITY_VERIFIED);
	}
}

static void test_what_is_readable_without_the_right_keys(void **state)
{
	(void)state;
	struct eps_context device = context_with(2, 0), network = device, none = { .valid = false };
	assert_int_equal(unprotect(&none, protect(&device, EPS_PLAIN)), INTEGRITY_NONE);
	assert_string_equal(to_hex(plain, plain_length), ATTACH_COMPLETE);
	assert_int_equal(unprotect(&none, protect(&device, EPS_INTEGRITY)), INTEGRITY_NO_CONTEXT);
	assert_string_equal(to_hex(plain, plain_length), ATTACH_COMPLETE);
	struct bytes sent = protect(&device, EPS_CIPHERED);
	assert_int_equal(unprotect(&none, sent), INTEGRITY_NO_CONTEXT);
	assert_int_equal(plain_length, 0);

	wire[1] ^= 1;
	assert_int_equal(unprotect(&network, sent), INTEGRITY_FAILED);
	assert_string_equal(to_hex(plain, plain_length), ATTACH_COMPLETE);
	network.ciphering_key[0] ^= 1;
	assert_int_equal(unprotect(&network, sent), INTEGRITY_FAILED);
	assert_int_equal(plain_length, 0);
}

static void test_other_algorithms_are_refused(void **state)
{
	(void)state;
	struct eps_context context;
	assert_false(eps_context_init(&context, from_hex(KASME).data, 0, 1, 2));
	assert_false(eps_context_init(&context, from_hex(KASME).data, 0, 0, 0));
}

static void test_replayed_capability(void **state)
{
	(void)state;
	static const struct {
		const char *ue, *ms, *replayed;
	} cases[] = {
		{ "f070", "", "f070" },
		{ "e060c0", "", "e060c000" },
		{ "e060c0c019", "", "e060c040" },
		{ "e060008019", "6581", "e060" },
		{ "e060", "e5", "e060000040" },
		{ "e060c040", "e5e034", "e060c04070" }, /* as a live network replayed it */
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		size_t length = eps_replayed_capability(from_hex(cases[i].ue), from_hex(cases[i].ms), wire);
		assert_string_equal(to_hex(wire, length), cases[i].replayed);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_eia2_published_values),
		cmocka_unit_test(test_eea2_published_values),
		cmocka_unit_test(test_recorded_attach_of_srsue),
		cmocka_unit_test(test_ciphered_message_and_service_request),
		cmocka_unit_test(test_counts_overflow_and_never_go_back),
		cmocka_unit_test(test_any_change_is_noticed),
		cmocka_unit_test(test_what_is_readable_without_the_right_keys),
		cmocka_unit_test(test_other_algorithms_are_refused),
		cmocka_unit_test(test_replayed_capability),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
