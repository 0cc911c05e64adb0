/* What the reference device does only on Iu. */
#include "tests/support/ue_dialogue.h"

#define RAU "ROUTING_AREA_UPDATE_REQUEST "

static void test_nothing_but_the_listed_messages_is_taken_before_integrity(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_UTRAN, "");
	network_sends("ATTACH_ACCEPT result=combined rai=RAI-1 ptmsi=P-TMSI-2");
	network_sends("DETACH_REQUEST detach_type=no-reattach");
	network_sends_hex(DOMAIN_PS, "087f");
	device_is_silent(5);
	network_sends("IDENTITY_REQUEST identity_type=imsi");
	device_sends("IDENTITY_RESPONSE");
	network_accepts_attach("");
	network_releases(DOMAIN_PS);
	network_pages(DOMAIN_PS, "P-TMSI-1");
	device_sends("SERVICE_REQUEST");
	network_sends("PTMSI_REALLOCATION_COMMAND ptmsi=P-TMSI-2 rai=RAI-1");
	device_is_silent(5);
}

static void test_each_domain_has_its_own_integrity(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_UTRAN, "");
	network_accepts_attach("");
	network_pages(DOMAIN_CS, "TMSI-1");
	device_sends("PAGING_RESPONSE");
	network_sends("TMSI_REALLOCATION_COMMAND lai=RAI-1 identity=TMSI-2");
	device_is_silent(2);
	network_protects(DOMAIN_CS);
	network_sends("TMSI_REALLOCATION_COMMAND lai=RAI-1 identity=TMSI-2");
	device_sends("TMSI_REALLOCATION_COMPLETE");
}

static void test_unprotected_periodic_accept_may_change_nothing(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_UTRAN, "");
	network_accepts_attach("periodic_timer=6min");
	network_releases(DOMAIN_PS);
	device_sends_after(360, RAU "update_type=periodic");
	network_sends("ROUTING_AREA_UPDATE_ACCEPT rai=RAI-1 ptmsi=P-TMSI-2");
	device_sends_after(15, RAU "ptmsi=P-TMSI-1");
	network_sends("ROUTING_AREA_UPDATE_ACCEPT rai=RAI-1 periodic_timer=off");
	network_releases(DOMAIN_PS);
	device_sends_after(360, RAU "update_type=periodic");
}

static void test_location_update_has_classmark_2_and_needs_a_protected_accept(void **state)
{
	(void)state;
	dialogue_begin("");
	broadcast(RAT_UTRAN, "RAI-1", 0, true);
	press(MMI_SWITCH_ON);
	device_sends("LOCATION_UPDATING_REQUEST classmark2=535880");
	network_sends("LOCATION_UPDATING_ACCEPT lai=RAI-1 identity=TMSI-1");
	network_sends("LOCATION_UPDATING_REJECT cause=25");
	device_sends_after(20 + 15, "LOCATION_UPDATING_REQUEST identity=IMSI");
	broadcast(RAT_GERAN, "RAI-1", 0, true);
	device_sends("LOCATION_UPDATING_REQUEST -classmark2");
}

static void test_unprotected_reject_gives_neither_t3302_nor_cause_25(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_UTRAN, "pics.gsm=no pics.mode_a=no");
	network_sends("ATTACH_REJECT cause=25");
	device_sends_after(15, "ATTACH_REQUEST");
	network_sends("ATTACH_REJECT cause=111 t3302=1min");
	device_sends_after(720, "ATTACH_REQUEST");
	network_protects(DOMAIN_PS);
	network_sends("ATTACH_REJECT cause=111 t3302=1min");
	device_sends_after(60, "ATTACH_REQUEST");
}

static void test_no_follow_on_proceed_starts_t3340(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_UTRAN, "ue.pdp_request=yes");
	network_accepts_attach("follow_on=no");
	device_is_silent(9);
	assert_int_equal(dialogue.serving->aborts, 0);
	device_is_silent(2);
	assert_int_equal(dialogue.serving->aborts, 1);
}

static void test_page_with_the_imsi_aborts_an_update(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_UTRAN, "");
	broadcast(RAT_UTRAN, "RAI-4", 1, false);
	device_sends(RAU);
	network_pages(DOMAIN_PS, "IMSI");
	device_sends("ATTACH_REQUEST identity=IMSI");
}

static void test_no_service_request_while_not_updated(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_UTRAN, "");
	broadcast(RAT_UTRAN, "RAI-4", 1, false);
	device_sends(RAU);
	network_releases(DOMAIN_PS);
	network_pages(DOMAIN_PS, "P-TMSI-1");
	device_sends_after(15, RAU);
}

static void test_security_mode_ends_the_stored_res(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_UTRAN, "");
	network_protects(DOMAIN_PS);
	dialogue.sqn = 0;
	network_challenges("AUTHENTICATION_AND_CIPHERING_REQUEST cksn=1");
	device_sends("AUTHENTICATION_AND_CIPHERING_FAILURE cause=synch-failure");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DIALOGUE_TEST(test_nothing_but_the_listed_messages_is_taken_before_integrity),
		DIALOGUE_TEST(test_each_domain_has_its_own_integrity),
		DIALOGUE_TEST(test_unprotected_periodic_accept_may_change_nothing),
		DIALOGUE_TEST(test_location_update_has_classmark_2_and_needs_a_protected_accept),
		DIALOGUE_TEST(test_unprotected_reject_gives_neither_t3302_nor_cause_25),
		DIALOGUE_TEST(test_no_follow_on_proceed_starts_t3340),
		DIALOGUE_TEST(test_page_with_the_imsi_aborts_an_update),
		DIALOGUE_TEST(test_no_service_request_while_not_updated),
		DIALOGUE_TEST(test_security_mode_ends_the_stored_res),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
