/* The reference device's EMM, where no case goes. */
#include "tests/support/ue_dialogue.h"

#define HOUR 3600
#define SECURITY_MODE "SECURITY_MODE_COMMAND ciphering=2 integrity=2 ksi=1 replayed_capability="

static void start(const char *settings)
{
	dialogue_begin(settings);
	broadcast(RAT_EUTRAN, "001-01-1-0", 1, false);
	press(MMI_SWITCH_ON);
}

static void authenticate(void)
{
	uint8_t kasme[32];
	network_challenges("AUTHENTICATION_REQUEST ksi=1");
	device_sends("AUTHENTICATION_RESPONSE");
	eps_derive_kasme(&dialogue.vector, &dialogue.serving->cell.area.plmn, kasme);
	assert_true(eps_context_init(&dialogue.eps, kasme, 1, 2, 2));
}

static void secure(void)
{
	device_sends("ATTACH_REQUEST identity=IMSI ksi=7 -last_tai");
	authenticate();
	network_sends(SECURITY_MODE "a020");
	device_sends("SECURITY_MODE_COMPLETE");
	assert_int_equal(dialogue.last.octets[0], 0x47);
	assert_int_equal(dialogue.integrity, INTEGRITY_VERIFIED);
}

static void attach(void)
{
	start("");
	secure();
	network_sends("ATTACH_ACCEPT result=eps t3412=30min tai=001-01-1,001-01-2 guti=GUTI-1");
	device_sends("ATTACH_COMPLETE esm=5200c2");
	network_releases(DOMAIN_PS);
}

static void test_security_mode_is_checked(void **state)
{
	(void)state;
	start("");
	device_sends("ATTACH_REQUEST ue_capability=a020");
	authenticate();
	network_sends(SECURITY_MODE "e020");
	device_sends("SECURITY_MODE_REJECT cause=23");
	dialogue.eps.integrity_key[0] ^= 1;
	network_sends(SECURITY_MODE "a020");
	device_sends("SECURITY_MODE_REJECT cause=24");
	dialogue.eps.integrity_key[0] ^= 1;
	network_sends(SECURITY_MODE "a020 imeisv_request=yes");
	device_sends("SECURITY_MODE_COMPLETE imeisv=imeisv:0010100000000101");
}

static void test_unprotected_messages_are_discarded(void **state)
{
	(void)state;
	start("");
	loop_for(MILLISECONDS(10));
	network_sends("ATTACH_ACCEPT guti=GUTI-1");
	network_sends("IDENTITY_REQUEST identity_type=imei");
	secure();
	network_sends_hex(DOMAIN_PS, "075501");
	dialogue.eps.integrity_key[0] ^= 1;
	network_sends("IDENTITY_REQUEST identity_type=imsi");
	device_is_silent(5);
	dialogue.eps.integrity_key[0] ^= 1;
	network_sends("IDENTITY_REQUEST identity_type=imsi");
	device_sends("IDENTITY_RESPONSE identity=IMSI");
	assert_int_equal(dialogue.last.octets[0], 0x27);
}

static void test_challenge_without_the_separation_bit_is_refused(void **state)
{
	(void)state;
	start("");
	device_sends("ATTACH_REQUEST");
	network_sends("AUTHENTICATION_REQUEST autn=00000000000000000000000000000000");
	device_sends("AUTHENTICATION_FAILURE cause=26");
}

static void test_context_survives_power_off(void **state)
{
	(void)state;
	attach();
	press(MMI_SWITCH_OFF);
	device_sends("DETACH_REQUEST detach_type=eps power_off=yes identity=GUTI-1 ksi=1");
	press(MMI_SWITCH_ON);
	device_sends("ATTACH_REQUEST identity=GUTI-1 ksi=1 last_tai=TAI-1");
	assert_int_equal(dialogue.last.octets[0], 0x17);
	assert_int_equal(dialogue.integrity, INTEGRITY_VERIFIED);
}

static void test_service_request_gives_the_next_kenb(void **state)
{
	uint8_t kenb[32];
	(void)state;
	attach();
	network_pages(DOMAIN_PS, "GUTI-2");
	device_is_silent(5);
	network_pages(DOMAIN_PS, "GUTI-1");
	device_sends("SERVICE_REQUEST ksi=1 sequence=2");
	eps_derive_kenb(&dialogue.eps, 0, kenb);
	assert_false(network_secures(DOMAIN_PS, kenb, sizeof(kenb)));
	eps_derive_kenb(&dialogue.eps, 2, kenb);
	assert_true(network_secures(DOMAIN_PS, kenb, sizeof(kenb)));
	network_sends("GUTI_REALLOCATION_COMMAND guti=GUTI-2");
	device_sends("GUTI_REALLOCATION_COMPLETE");
	network_releases(DOMAIN_PS);
	network_pages(DOMAIN_PS, "GUTI-2");
	device_sends("SERVICE_REQUEST");
	device_is_silent(6);
	assert_int_equal(dialogue.serving->aborts, 1); /* T3417 */
	network_pages(DOMAIN_PS, "IMSI");
	device_sends("ATTACH_REQUEST identity=IMSI ksi=7");
}

static void test_tracking_area_updates(void **state)
{
	(void)state;
	attach();
	broadcast(RAT_EUTRAN, "001-01-2-0", 1, false);
	device_sends_after(1800, "TRACKING_AREA_UPDATE_REQUEST update_type=periodic last_tai=001-01-2");
	network_sends("TRACKING_AREA_UPDATE_ACCEPT result=ta");
	network_releases(DOMAIN_PS);
	broadcast(RAT_EUTRAN, "001-01-3-0", 1, false);
	device_sends("TRACKING_AREA_UPDATE_REQUEST update_type=ta identity=GUTI-1");
	device_sends_after(15 + 10, "TRACKING_AREA_UPDATE_REQUEST update_type=ta");
	network_sends("TRACKING_AREA_UPDATE_ACCEPT result=ta guti=GUTI-2 tai=001-01-3");
	device_sends("TRACKING_AREA_UPDATE_COMPLETE");
}

static void test_network_detach(void **state)
{
	(void)state;
	attach();
	network_pages(DOMAIN_PS, "GUTI-1");
	device_sends("SERVICE_REQUEST");
	network_sends("DETACH_REQUEST detach_type=reattach");
	device_sends("DETACH_ACCEPT");
	device_is_silent(2);
	network_releases(DOMAIN_PS);
	device_sends("ATTACH_REQUEST identity=GUTI-1");
	network_sends("DETACH_REQUEST detach_type=no-reattach cause=12");
	device_sends("DETACH_ACCEPT");
	device_is_silent(HOUR);
	broadcast(RAT_EUTRAN, "001-01-2-0", 1, false);
	device_sends("ATTACH_REQUEST identity=IMSI ksi=7");
}

static void test_t3402_of_an_unprotected_reject_is_not_believed(void **state)
{
	(void)state;
	start("");
	device_sends("ATTACH_REQUEST");
	network_sends("ATTACH_REJECT cause=111 t3402=1min");
	device_is_silent(719);
	loop_for(SECONDS(1));
	secure();
	network_sends("ATTACH_REJECT cause=111 t3402=1min");
	device_sends_after(60, "ATTACH_REQUEST ksi=7");
}

static void test_accept_without_a_bearer_ends_in_a_detach(void **state)
{
	(void)state;
	start("");
	secure();
	network_sends("ATTACH_ACCEPT tai=TAI-1 guti=GUTI-1 esm=0201d11f");
	device_sends("DETACH_REQUEST power_off=no");
}

static void test_sim_as_it_arrives(void **state)
{
	(void)state;
	start("ue.foreign_guti=yes ue.stale_ksi=yes ue.sqn_ahead=yes ue.combined_eps=yes ue.security_octets=5 "
	      "ue.repeat_request=yes");
	for (int i = 0; i < 2; i++)
		device_sends("ATTACH_REQUEST attach_type=combined ksi=0 identity=guti:999-99-32777-9-d4e5f607 "
			     "ue_capability=a020c0c000 network_capability=e5e0 tmsi_status=none");
	assert_int_equal(dialogue.integrity, INTEGRITY_NONE);
	network_challenges("AUTHENTICATION_REQUEST ksi=1");
	device_sends("AUTHENTICATION_FAILURE cause=synch-failure");
	assert_true(auth_resynchronise(&dialogue.config.sim, dialogue.vector.rand,
				       nas_get_bytes(&dialogue.message, "auts").data, &dialogue.sqn));
	authenticate();
	network_sends(SECURITY_MODE "a020c04070");
	device_sends("SECURITY_MODE_COMPLETE");
}

static void test_it_follows_the_cell_to_another_radio_access(void **state)
{
	(void)state;
	attach();
	dialogue.eps.valid = false;
	broadcast(RAT_UTRAN, "RAI-1", 1, false);
	device_sends("ATTACH_REQUEST attach_type=combined identity=IMSI");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DIALOGUE_TEST(test_security_mode_is_checked),
		DIALOGUE_TEST(test_unprotected_messages_are_discarded),
		DIALOGUE_TEST(test_challenge_without_the_separation_bit_is_refused),
		DIALOGUE_TEST(test_context_survives_power_off),
		DIALOGUE_TEST(test_service_request_gives_the_next_kenb),
		DIALOGUE_TEST(test_tracking_area_updates),
		DIALOGUE_TEST(test_network_detach),
		DIALOGUE_TEST(test_t3402_of_an_unprotected_reject_is_not_believed),
		DIALOGUE_TEST(test_accept_without_a_bearer_ends_in_a_detach),
		DIALOGUE_TEST(test_sim_as_it_arrives),
		DIALOGUE_TEST(test_it_follows_the_cell_to_another_radio_access),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
