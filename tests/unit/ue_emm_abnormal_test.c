/* The reference device's EMM: collisions, failures, security and the rules of later releases. */
#include "tests/support/nas_samples.h"
#include "tests/support/ue_dialogue.h"

#include <stdio.h>

#define HOUR 3600
#define TAU "TRACKING_AREA_UPDATE_REQUEST "
#define COMBINED "ue.combined_eps=yes"

static void begin_update(const char *settings)
{
	dialogue_begin_attached(RAT_EUTRAN, settings);
	broadcast(RAT_EUTRAN, "001-01-2-0", 1, false);
	device_sends(TAU);
}

/* MM shows its update status by the type of its next location update. */
static void assert_cs_kept(bool updated)
{
	dialogue.eps.valid = false;
	power_cycle();
	broadcast(RAT_GERAN, "RAI-1", 0, true);
	device_sends(updated ? "LOCATION_UPDATING_REQUEST update_type=imsi-attach identity=TMSI-1"
			     : "LOCATION_UPDATING_REQUEST update_type=normal identity=TMSI-1");
}

static void test_requests_have_the_ies_of_their_release(void **state)
{
	dialogue_begin_attached(RAT_EUTRAN, COMBINED);
	power_cycle();
	device_sends("ATTACH_REQUEST lai=RAI-1 drx=0000 network_capability=6580 -guti_type -nri_container");
	dialogue_end(state);
	dialogue_begin_attached(RAT_EUTRAN, COMBINED " pics.release=11 pics.gsm=no pics.gprs=no pics.umts=no");
	power_cycle();
	device_sends("ATTACH_REQUEST guti_type=native nri_container=0000 -drx -network_capability");
}

static void test_power_removal_loses_the_context_unless_deregistered(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_EUTRAN, "");
	power_cycle();
	device_sends("ATTACH_REQUEST identity=GUTI-1 ksi=7");
	assert_int_equal(dialogue.integrity, INTEGRITY_NONE);
	dialogue.eps.valid = false;
	network_accepts_attach("");
	press(MMI_DETACH);
	device_sends("DETACH_REQUEST");
	network_sends("DETACH_ACCEPT");
	power_cycle();
	device_sends("ATTACH_REQUEST ksi=1");
	assert_int_equal(dialogue.integrity, INTEGRITY_VERIFIED);
}

static void test_bearers_start_the_secure_exchange(void **state)
{
	(void)state;
	uint8_t kenb[32], wire[16];
	dialogue_begin_attached(RAT_EUTRAN, "");
	network_pages(DOMAIN_PS, "GUTI-1");
	device_sends("SERVICE_REQUEST");
	eps_derive_kenb(&dialogue.eps, 2, kenb);
	assert_true(network_secures(DOMAIN_PS, kenb, sizeof(kenb)));
	network_sends_hex(DOMAIN_PS, "075501");
	network_sends_hex(DOMAIN_PS,
			  to_hex(wire, eps_protect(&dialogue.eps, EPS_INTEGRITY, DOWNLINK, from_hex("075501"), wire)));
	device_is_silent(5);
	press(MMI_DETACH);
	device_sends("DETACH_REQUEST");
	assert_int_equal(dialogue.last.octets[0], 0x27);
}

static void test_wrong_hash_gets_the_request_replayed_from_release_14(void **state)
{
	static const struct {
		const char *settings;
		bool altered, replayed;
	} rows[] = {
		{ "pics.release=14", false, false },
		{ "pics.release=14", true, true },
		{ "pics.release=13", true, false },
	};
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		uint8_t hash[EPS_HASH_LENGTH];
		char text[256];
		dialogue_begin_attach(RAT_EUTRAN, rows[i].settings);
		const struct fake_uplink request = dialogue.last;
		eps_hash_mme((struct bytes){ request.octets, request.length - rows[i].altered }, hash);
		network_protects(DOMAIN_PS);
		snprintf(text, sizeof(text),
			 "SECURITY_MODE_COMMAND ciphering=2 integrity=2 ksi=1 replayed_capability=a020 hash=%s",
			 to_hex(hash, sizeof(hash)));
		network_sends(text);
		device_sends("SECURITY_MODE_COMPLETE");
		struct bytes replayed = nas_get_bytes(&dialogue.message, "replayed_message");
		assert_int_equal(replayed.length, rows[i].replayed ? request.length : 0);
		if (rows[i].replayed)
			assert_memory_equal(replayed.data, request.octets, request.length);
		dialogue_end(state);
	}
}

static void test_deactivated_t3402_means_the_default(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_EUTRAN, "");
	network_protects(DOMAIN_PS);
	network_sends("ATTACH_REJECT cause=111 t3402=off");
	device_sends_after(720, "ATTACH_REQUEST");
}

static void test_detach_with_an_unlisted_cause_backs_off_from_release_11(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_EUTRAN, "pics.release=11");
	network_accepts_attach("t3402=1min");
	network_sends("DETACH_REQUEST detach_type=no-reattach cause=35");
	device_sends("DETACH_ACCEPT");
	device_sends_after(60, "ATTACH_REQUEST identity=IMSI ksi=7 -last_tai");
}

static void test_combined_failure_or_reattach_leaves_cs_not_updated(void **state)
{
	dialogue_begin_attached(RAT_EUTRAN, COMBINED);
	assert_cs_kept(true);
	dialogue_end(state);
	begin_update(COMBINED);
	network_releases(DOMAIN_PS);
	assert_cs_kept(false);
	dialogue_end(state);
	dialogue_begin_attach(RAT_EUTRAN, COMBINED);
	network_accepts_attach("");
	network_sends("DETACH_REQUEST detach_type=reattach");
	device_sends("DETACH_ACCEPT");
	assert_cs_kept(false);
}

static void test_accept_for_eps_only_with_cause_18_or_22(void **state)
{
	dialogue_begin_attach(RAT_EUTRAN, COMBINED);
	network_accepts_attach("result=eps cause=18");
	network_releases(DOMAIN_PS);
	device_is_silent(HOUR);
	broadcast(RAT_EUTRAN, "001-01-2-0", 1, false);
	device_sends(TAU "update_type=ta");
	dialogue_end(state);
	dialogue_begin_attach(RAT_EUTRAN, COMBINED);
	network_accepts_attach("result=eps cause=22");
	network_releases(DOMAIN_PS);
	device_sends_after(720, TAU "update_type=combined-imsi-attach");
}

static void test_causes_35_40_and_42(void **state)
{
	begin_update("");
	network_sends("TRACKING_AREA_UPDATE_REJECT cause=35");
	device_sends_after(10, TAU);
	network_sends("TRACKING_AREA_UPDATE_REJECT cause=40");
	network_releases(DOMAIN_PS);
	device_sends("ATTACH_REQUEST identity=GUTI-1");
	dialogue_end(state);
	begin_update("pics.release=11");
	network_sends("TRACKING_AREA_UPDATE_REJECT cause=42");
	device_sends_after(2 * HOUR, "ATTACH_REQUEST identity=IMSI ksi=7");
	dialogue.eps.valid = false;
	network_sends("ATTACH_REJECT cause=35");
	broadcast(RAT_EUTRAN, "001-01-3-0", 1, false);
	device_is_silent(3 * HOUR);
}

static void test_reattach_required_restarts_an_attach(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_EUTRAN, "");
	network_protects(DOMAIN_PS);
	network_sends("DETACH_REQUEST detach_type=no-reattach cause=2");
	device_is_silent(2);
	network_sends("DETACH_REQUEST detach_type=reattach");
	device_sends("DETACH_ACCEPT");
	device_sends("ATTACH_REQUEST");
	assert_int_equal(dialogue.serving->aborts, 1);
}

static void test_reallocation_is_ignored_in_an_update_and_a_detach(void **state)
{
	(void)state;
	begin_update("");
	network_sends("GUTI_REALLOCATION_COMMAND guti=GUTI-2");
	press(MMI_DETACH);
	network_sends("TRACKING_AREA_UPDATE_ACCEPT result=ta tai=001-01-2");
	network_releases(DOMAIN_PS);
	device_sends("DETACH_REQUEST identity=GUTI-1");
	network_sends("GUTI_REALLOCATION_COMMAND guti=GUTI-2");
	device_sends_after(15, "DETACH_REQUEST identity=GUTI-1");
}

static void test_undelivered_request_is_restarted_once(void **state)
{
	dialogue_begin_attached(RAT_EUTRAN, "");
	dialogue.serving->deaf = true;
	broadcast(RAT_EUTRAN, "001-01-2-0", 1, false);
	device_sends(TAU);
	device_sends(TAU);
	device_sends_after(10, TAU);
	device_sends(TAU);
	power_cycle();
	device_sends("ATTACH_REQUEST");
	device_sends("ATTACH_REQUEST");
	device_sends_after(10, "ATTACH_REQUEST");
	dialogue_end(state);
	dialogue_begin_attached(RAT_EUTRAN, "");
	dialogue.serving->deaf = true;
	press(MMI_DETACH);
	device_sends("DETACH_REQUEST");
	device_sends("DETACH_REQUEST");
	device_is_silent(HOUR);
}

static void test_t3440_follows_an_update_without_the_active_flag(void **state)
{
	for (unsigned active = 0; active < 2; active++) {
		begin_update(active ? "ue.follow_on=yes" : "");
		network_sends("TRACKING_AREA_UPDATE_ACCEPT result=ta tai=001-01-2");
		device_is_silent(11);
		assert_int_equal(dialogue.serving->aborts, !active);
		dialogue_end(state);
	}
}

static void test_pages_while_not_updated(void **state)
{
	(void)state;
	begin_update("");
	network_releases(DOMAIN_PS);
	network_pages(DOMAIN_PS, "GUTI-1");
	device_sends(TAU);
	network_pages(DOMAIN_PS, "IMSI");
	device_sends("ATTACH_REQUEST identity=IMSI");
}

static void test_res_is_not_kept_in_idle_mode(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_EUTRAN, "");
	network_challenges("AUTHENTICATION_REQUEST ksi=1");
	device_sends("AUTHENTICATION_RESPONSE");
	network_releases(DOMAIN_PS);
	device_sends_after(10, "ATTACH_REQUEST");
	dialogue.sqn = 0;
	network_challenges("AUTHENTICATION_REQUEST ksi=1");
	device_sends("AUTHENTICATION_FAILURE cause=synch-failure");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DIALOGUE_TEST(test_requests_have_the_ies_of_their_release),
		DIALOGUE_TEST(test_power_removal_loses_the_context_unless_deregistered),
		DIALOGUE_TEST(test_bearers_start_the_secure_exchange),
		DIALOGUE_TEST(test_wrong_hash_gets_the_request_replayed_from_release_14),
		DIALOGUE_TEST(test_deactivated_t3402_means_the_default),
		DIALOGUE_TEST(test_detach_with_an_unlisted_cause_backs_off_from_release_11),
		DIALOGUE_TEST(test_combined_failure_or_reattach_leaves_cs_not_updated),
		DIALOGUE_TEST(test_accept_for_eps_only_with_cause_18_or_22),
		DIALOGUE_TEST(test_causes_35_40_and_42),
		DIALOGUE_TEST(test_reattach_required_restarts_an_attach),
		DIALOGUE_TEST(test_reallocation_is_ignored_in_an_update_and_a_detach),
		DIALOGUE_TEST(test_undelivered_request_is_restarted_once),
		DIALOGUE_TEST(test_t3440_follows_an_update_without_the_active_flag),
		DIALOGUE_TEST(test_pages_while_not_updated),
		DIALOGUE_TEST(test_res_is_not_kept_in_idle_mode),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
