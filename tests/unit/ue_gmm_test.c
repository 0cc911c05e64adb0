/* The reference device's GMM, where no case goes. */
#include "tests/support/ue_dialogue.h"

#include <osmocom/gsm/gsm_utils.h>
#include <stdio.h>

#define HOUR 3600
#define ACCEPT "ATTACH_ACCEPT periodic_timer=off force_to_standby=yes rai=RAI-2 ptmsi=P-TMSI-1 signature=SIG-1 "
#define UPDATE_ACCEPT "ROUTING_AREA_UPDATE_ACCEPT periodic_timer=off force_to_standby=yes "

static void start(const char *settings, enum rat rat)
{
	dialogue_begin(settings);
	broadcast(rat, "RAI-2", 1, false);
	press(MMI_SWITCH_ON);
}

static void attach(const char *settings, enum rat rat)
{
	start(settings, rat);
	device_sends("ATTACH_REQUEST attach_type=combined identity=IMSI tmsi_status=none cksn=7 rai=001-01-65534-255");
	if (rat == RAT_UTRAN)
		network_protects(DOMAIN_PS);
	network_sends(ACCEPT "result=combined identity=TMSI-1");
	device_sends("ATTACH_COMPLETE");
	if (rat == RAT_UTRAN)
		network_releases(DOMAIN_PS);
}

static void test_tlli_is_random_then_local_then_foreign(void **state)
{
	(void)state;
	attach("", RAT_GERAN);
	assert_int_equal(gprs_tlli_type(dialogue.last.identities.tlli), TLLI_LOCAL);
	assert_int_equal(gprs_tlli_type(dialogue.last.identities.old_tlli), TLLI_RANDOM);
	uint32_t local = dialogue.last.identities.tlli;
	broadcast(RAT_GERAN, "RAI-7", 1, false);
	device_sends("ROUTING_AREA_UPDATE_REQUEST update_type=combined rai=RAI-2 signature=SIG-1 -tmsi_status");
	assert_int_equal(dialogue.last.identities.tlli, gprs_tmsi2tlli(local, TLLI_FOREIGN));
}

static void test_unanswered_attach_is_sent_five_times_then_waits_for_t3311(void **state)
{
	(void)state;
	start("", RAT_GERAN);
	device_sends("ATTACH_REQUEST");
	for (int i = 0; i < 4; i++)
		device_sends_after(15, "ATTACH_REQUEST");
	device_sends_after(30, "ATTACH_REQUEST");
}

static void test_lower_layer_failure_counts_as_an_attempt(void **state)
{
	(void)state;
	start("", RAT_GERAN);
	dialogue.serving->deaf = true;
	device_sends("ATTACH_REQUEST");
	for (int i = 0; i < 4; i++)
		device_sends_after(15, "ATTACH_REQUEST");
	device_sends_after(720, "ATTACH_REQUEST");
}

static void test_protocol_errors_end_the_attempts_from_release_6(void **state)
{
	static const int causes[] = { 95, 96, 97, 99, 111 };
	char reject[64];
	for (size_t i = 0; i < 2 * ARRAY_SIZE(causes); i++) {
		start(i % 2 ? "pics.release=6" : "pics.release=5", RAT_GERAN);
		device_sends("ATTACH_REQUEST");
		snprintf(reject, sizeof(reject), "ATTACH_REJECT cause=%d t3302=2min", causes[i / 2]);
		network_sends(reject);
		device_sends_after(i % 2 ? 120 : 15, "ATTACH_REQUEST");
		dialogue_end(state);
	}
}

static void test_each_barring_cause_has_its_reach(void **state)
{
	/* What it sends in the same area, in another, in another PLMN, and where it began after a power cycle. */
	static const char attaches[] = "ATTACH_REQUEST identity=IMSI", updates[] = "LOCATION_UPDATING_REQUEST";
	static const struct {
		int cause;
		const char *then[4];
	} rows[] = {
		{ 3, { NULL, NULL, NULL, attaches } },		{ 6, { NULL, NULL, NULL, attaches } },
		{ 7, { NULL, updates, updates, attaches } },	{ 8, { NULL, NULL, NULL, attaches } },
		{ 11, { NULL, NULL, attaches, NULL } },		{ 12, { NULL, attaches, attaches, attaches } },
		{ 13, { NULL, attaches, attaches, attaches } }, { 14, { NULL, updates, attaches, attaches } },
		{ 15, { NULL, attaches, attaches, attaches } },
	};
	static const char *const areas[] = { "RAI-7", "RAI-6", "RAI-1", "RAI-2" };
	char text[64];
	for (size_t i = 0; i < 2 * ARRAY_SIZE(rows); i++) {
		attach("", RAT_GERAN);
		if (i % 2) {
			power_cycle();
			device_sends("ATTACH_REQUEST identity=P-TMSI-1");
		}
		snprintf(text, sizeof(text), "%s cause=%d",
			 i % 2 ? "ATTACH_REJECT" : "DETACH_REQUEST detach_type=no-reattach", rows[i / 2].cause);
		network_sends(text);
		if (i % 2 == 0)
			device_sends("DETACH_ACCEPT");
		for (size_t k = 0; k < ARRAY_SIZE(areas); k++) {
			if (k == 3)
				power_cycle();
			broadcast(RAT_GERAN, areas[k], 1, false);
			if (rows[i / 2].then[k])
				device_sends(rows[i / 2].then[k]);
			else
				device_is_silent(HOUR);
		}
		dialogue_end(state);
	}
}

static void test_home_plmn_is_forbidden_only_until_switch_off(void **state)
{
	(void)state;
	start("", RAT_GERAN);
	broadcast(RAT_GERAN, "RAI-1", 1, false);
	device_sends("ATTACH_REQUEST");
	network_sends("ATTACH_REJECT cause=11");
	device_is_silent(HOUR);
	power_cycle();
	device_sends("ATTACH_REQUEST");
}

static void test_periodic_update_follows_the_ready_timer(void **state)
{
	(void)state;
	start("", RAT_GERAN);
	device_sends("ATTACH_REQUEST");
	network_sends("ATTACH_ACCEPT result=combined periodic_timer=6min force_to_standby=no rai=RAI-2 ptmsi=P-TMSI-1");
	device_sends("ATTACH_COMPLETE");
	device_sends_after(44 + 360, "ROUTING_AREA_UPDATE_REQUEST update_type=periodic -signature");
	network_sends("ROUTING_AREA_UPDATE_ACCEPT result=ra periodic_timer=6min force_to_standby=yes rai=RAI-2");
	device_sends_after(360, "ROUTING_AREA_UPDATE_REQUEST update_type=periodic");
}

static void test_update_rejects_that_mean_attach_again(void **state)
{
	(void)state;
	attach("", RAT_GERAN);
	broadcast(RAT_GERAN, "RAI-7", 1, false);
	device_sends("ROUTING_AREA_UPDATE_REQUEST");
	network_sends("ROUTING_AREA_UPDATE_REJECT cause=17");
	device_sends_after(15, "ROUTING_AREA_UPDATE_REQUEST");
	network_sends("ROUTING_AREA_UPDATE_REJECT cause=10");
	device_sends("ATTACH_REQUEST identity=P-TMSI-1");
	network_sends(ACCEPT "result=combined");
	device_sends("ATTACH_COMPLETE");
	device_sends_after(15, "ROUTING_AREA_UPDATE_REQUEST"); /* RAI-2 is not this cell's */
	network_sends("ROUTING_AREA_UPDATE_REJECT cause=9");
	device_sends("LOCATION_UPDATING_REQUEST update_type=normal");
	network_sends("LOCATION_UPDATING_ACCEPT lai=RAI-7");
	network_releases(DOMAIN_CS);
	device_sends("ATTACH_REQUEST identity=IMSI -signature");
}

static void test_attach_for_gprs_only_is_followed_by_a_combined_update(void **state)
{
	(void)state;
	start("", RAT_GERAN);
	device_sends("ATTACH_REQUEST");
	network_sends(ACCEPT "result=gprs cause=16");
	device_sends("ATTACH_COMPLETE");
	device_sends_after(15, "ROUTING_AREA_UPDATE_REQUEST update_type=combined-imsi-attach");
	network_sends(UPDATE_ACCEPT "result=ra rai=RAI-2 cause=2");
	network_pages(DOMAIN_CS, "IMSI");
	device_is_silent(HOUR);
	press(MMI_SWITCH_OFF);
	device_sends("DETACH_REQUEST detach_type=gprs power_off=yes");
}

static void test_no_resumption_brings_a_routing_area_update(void **state)
{
	(void)state;
	attach("", RAT_GERAN);
	for (int resumed = 1; resumed >= 0; resumed--) {
		network_pages(DOMAIN_CS, "TMSI-1");
		device_sends("PAGING_RESPONSE identity=TMSI-1");
		device_sends("GPRS_SUSPENSION_REQUEST rai=RAI-2 cause=5");
		network_pages(DOMAIN_PS, "P-TMSI-1");
		network_sends(resumed ? "CHANNEL_RELEASE gprs_resumption=yes" : "CHANNEL_RELEASE");
		device_is_silent(5);
		network_releases(DOMAIN_CS);
	}
	device_sends("ROUTING_AREA_UPDATE_REQUEST update_type=combined");
}

static void test_user_detach_is_repeated_on_t3321(void **state)
{
	(void)state;
	attach("", RAT_GERAN);
	press(MMI_ATTACH);
	device_is_silent(60);
	press(MMI_DETACH);
	device_sends("DETACH_REQUEST detach_type=gprs power_off=no");
	for (int i = 0; i < 4; i++)
		device_sends_after(15, "DETACH_REQUEST");
	device_is_silent(HOUR);
	press(MMI_ATTACH);
	device_sends("ATTACH_REQUEST identity=P-TMSI-1");
}

static void test_switch_on_during_the_switch_off_detach(void **state)
{
	(void)state;
	attach("pics.auto_attach=yes", RAT_GERAN);
	press(MMI_SWITCH_OFF);
	press(MMI_SWITCH_OFF);
	press(MMI_SWITCH_ON);
	device_sends("DETACH_REQUEST detach_type=combined power_off=yes ptmsi=P-TMSI-1 signature=SIG-1");
	device_sends("ATTACH_REQUEST identity=P-TMSI-1 -signature rai=RAI-2");
}

static void test_page_with_the_imsi_makes_it_attach_again(void **state)
{
	(void)state;
	attach("", RAT_GERAN);
	network_pages(DOMAIN_PS, "imsi:001019999999999");
	network_pages(DOMAIN_PS, "P-TMSI-1");
	device_sends("");
	network_pages(DOMAIN_PS, "IMSI");
	device_sends("ATTACH_REQUEST identity=IMSI");
}

static void test_common_procedures(void **state)
{
	(void)state;
	attach("", RAT_GERAN);
	network_sends("PTMSI_REALLOCATION_COMMAND ptmsi=P-TMSI-2 rai=RAI-2");
	device_sends("PTMSI_REALLOCATION_COMPLETE");
	network_sends("IDENTITY_REQUEST identity_type=tmsi");
	device_sends("IDENTITY_RESPONSE identity=P-TMSI-2");
	network_sends("IDENTITY_REQUEST identity_type=imei");
	device_sends("IDENTITY_RESPONSE identity=imei:001010000000010");
	/* 34.108 8.1.2: RES is RAND xor K. */
	network_challenges("AUTHENTICATION_AND_CIPHERING_REQUEST reference=9 cksn=3 imeisv_request=yes");
	device_sends("AUTHENTICATION_AND_CIPHERING_RESPONSE reference=9 res=01000302 imeisv=imeisv:0010100000000101");
	dialogue.sqn = 0;
	network_challenges("AUTHENTICATION_AND_CIPHERING_REQUEST cksn=3");
	device_sends("AUTHENTICATION_AND_CIPHERING_RESPONSE res=01000302");
	device_is_silent(31);
	dialogue.sqn = 0;
	network_challenges("AUTHENTICATION_AND_CIPHERING_REQUEST cksn=4");
	device_sends("AUTHENTICATION_AND_CIPHERING_FAILURE cause=synch-failure");
	network_sends("AUTHENTICATION_AND_CIPHERING_REQUEST rand=00000000000000000000000000000000 cksn=4 "
		      "autn=00000000000000000000000000000000");
	device_sends("AUTHENTICATION_AND_CIPHERING_FAILURE cause=mac-failure -auts");
	power_cycle();
	device_sends("ATTACH_REQUEST cksn=3 identity=P-TMSI-2");
	network_sends("AUTHENTICATION_AND_CIPHERING_REJECT");
	network_pages(DOMAIN_CS, "IMSI");
	device_is_silent(HOUR);
}

static void test_nonsense_gets_a_status(void **state)
{
	(void)state;
	attach("", RAT_GERAN);
	network_sends_hex(DOMAIN_PS, "087f");
	device_sends("GMM_STATUS cause=97");
	network_sends_hex(DOMAIN_PS, "0802");
	device_sends("GMM_STATUS cause=96");
	network_sends("ATTACH_REJECT cause=3");
	device_sends("GMM_STATUS cause=98");
	network_sends("GMM_STATUS cause=97");
	network_sends("GMM_INFORMATION");
	network_sends_hex(DOMAIN_PS, "181501");
	network_sends_hex(DOMAIN_PS, "0f00");
	network_sends_hex(DOMAIN_PS, "08");
	network_pages(DOMAIN_PS, "P-TMSI-1");
	device_sends("");
}

static void test_service_request_in_iu_mode(void **state)
{
	(void)state;
	attach("", RAT_UTRAN);
	network_pages(DOMAIN_PS, "P-TMSI-1");
	device_sends("SERVICE_REQUEST service_type=paging-response identity=P-TMSI-1");
	assert_int_equal(dialogue.last.cause, UE_CAUSE_PAGING_RESPONSE);
	network_sends("AUTHENTICATION_AND_CIPHERING_REQUEST rand=00000000000000000000000000000000 cksn=1");
	device_sends("AUTHENTICATION_AND_CIPHERING_FAILURE cause=23");
	network_challenges("AUTHENTICATION_AND_CIPHERING_REQUEST cksn=1");
	device_sends("AUTHENTICATION_AND_CIPHERING_RESPONSE");
	assert_false(network_secures(DOMAIN_PS, dialogue.vector.ck, 16));
	assert_true(network_secures(DOMAIN_PS, dialogue.vector.ik, 16));
	device_is_silent(60);
	assert_int_equal(dialogue.serving->aborts, 0);

	network_releases(DOMAIN_PS);
	network_pages(DOMAIN_PS, "P-TMSI-1");
	device_sends("SERVICE_REQUEST cksn=1");
	network_sends("SERVICE_REJECT cause=10");
	device_sends_after(10, "ATTACH_REQUEST"); /* T3340 */
	assert_int_equal(dialogue.serving->aborts, 1);
}

static void test_fault_shows_from_its_occasion(void **state)
{
	struct error error;
	(void)state;
	start("", RAT_GERAN);
	device_sends("ATTACH_REQUEST attach_type=combined");
	assert_true(ue_set_fault(dialogue.ue, "wrong-attach-type@3", true, &error));
	device_sends_after(15, "ATTACH_REQUEST attach_type=combined");
	device_sends_after(15, "ATTACH_REQUEST attach_type=gprs");
	device_sends_after(15, "ATTACH_REQUEST attach_type=gprs");
	assert_true(ue_set_fault(dialogue.ue, "wrong-attach-type", false, &error));
	device_sends_after(15, "ATTACH_REQUEST attach_type=combined");

	assert_false(ue_set_fault(dialogue.ue, "bad-rez@2", true, &error));
	assert_string_equal(error.text, "unknown fault 'bad-rez@2'; did you mean bad-res?");
	static const char *const bad[] = { "flood@", "flood@0", "flood@-1", "flood@2x", "flood@99999999999", "@1", "" };
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(ue_set_fault(dialogue.ue, bad[i], true, &error));
}

static void test_flood_outlasts_every_answer(void **state)
{
	(void)state;
	start("", RAT_GERAN);
	assert_true(ue_set_fault(dialogue.ue, "flood", true, NULL));
	for (int i = 0; i < 20; i++) {
		device_sends("ATTACH_REQUEST");
		network_sends(i % 2 ? "ATTACH_REJECT cause=3" : "ATTACH_REJECT cause=11");
		dialogue.serving->count = 0;
	}
	assert_true(ue_set_fault(dialogue.ue, "flood", false, NULL));
	loop_for(SECONDS(1));
	dialogue.serving->count = 0;
	device_is_silent(10);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DIALOGUE_TEST(test_tlli_is_random_then_local_then_foreign),
		DIALOGUE_TEST(test_unanswered_attach_is_sent_five_times_then_waits_for_t3311),
		DIALOGUE_TEST(test_lower_layer_failure_counts_as_an_attempt),
		DIALOGUE_TEST(test_protocol_errors_end_the_attempts_from_release_6),
		DIALOGUE_TEST(test_each_barring_cause_has_its_reach),
		DIALOGUE_TEST(test_home_plmn_is_forbidden_only_until_switch_off),
		DIALOGUE_TEST(test_periodic_update_follows_the_ready_timer),
		DIALOGUE_TEST(test_update_rejects_that_mean_attach_again),
		DIALOGUE_TEST(test_attach_for_gprs_only_is_followed_by_a_combined_update),
		DIALOGUE_TEST(test_no_resumption_brings_a_routing_area_update),
		DIALOGUE_TEST(test_user_detach_is_repeated_on_t3321),
		DIALOGUE_TEST(test_switch_on_during_the_switch_off_detach),
		DIALOGUE_TEST(test_page_with_the_imsi_makes_it_attach_again),
		DIALOGUE_TEST(test_common_procedures),
		DIALOGUE_TEST(test_nonsense_gets_a_status),
		DIALOGUE_TEST(test_service_request_in_iu_mode),
		DIALOGUE_TEST(test_fault_shows_from_its_occasion),
		DIALOGUE_TEST(test_flood_outlasts_every_answer),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
