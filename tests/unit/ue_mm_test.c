/* The reference device's MM and its modes, where no case goes. */
#include "tests/support/ue_dialogue.h"

#define HOUR 3600

static void accept_update(void)
{
	network_sends("LOCATION_UPDATING_ACCEPT lai=RAI-1 identity=TMSI-1");
	device_sends("TMSI_REALLOCATION_COMPLETE sequence=1");
	network_releases(DOMAIN_CS);
}

static void start(const char *settings, int nmo)
{
	dialogue_begin(settings);
	broadcast(RAT_GERAN, "RAI-1", nmo, true);
	press(MMI_SWITCH_ON);
	device_sends("LOCATION_UPDATING_REQUEST update_type=normal identity=IMSI lai=001-01-65534 sequence=0");
}

static void test_cell_without_gprs_gets_imsi_attach_and_detach(void **state)
{
	(void)state;
	start("", 0);
	accept_update();
	device_is_silent(HOUR);
	press(MMI_SWITCH_OFF);
	device_sends("IMSI_DETACH_INDICATION identity=TMSI-1");
	press(MMI_SWITCH_ON);
	device_sends("LOCATION_UPDATING_REQUEST update_type=imsi-attach identity=TMSI-1 lai=RAI-1");
	accept_update();

	broadcast(RAT_GERAN, "RAI-1", 0, false);
	press(MMI_SWITCH_OFF);
	press(MMI_SWITCH_ON);
	device_is_silent(HOUR);
	network_pages(DOMAIN_CS, "TMSI-1");
	device_sends("PAGING_RESPONSE");
}

static void test_nmo_2_registers_and_detaches_each_domain_by_itself(void **state)
{
	(void)state;
	start("", 2);
	device_is_silent(5);
	accept_update();
	device_sends("ATTACH_REQUEST attach_type=gprs -tmsi_status");
	network_sends("ATTACH_ACCEPT result=gprs rai=RAI-1 ptmsi=P-TMSI-1");
	device_sends("ATTACH_COMPLETE");
	press(MMI_SWITCH_OFF);
	device_sends("DETACH_REQUEST detach_type=gprs power_off=yes");
	device_sends("IMSI_DETACH_INDICATION");
	device_is_silent(1);
	assert_false(dialogue.serving->on);
}

static void test_four_attempts_then_t3212(void **state)
{
	(void)state;
	start("pics.gprs=no", 1);
	dialogue.serving->cell.t3212 = 1;
	fake_access_broadcast(dialogue.serving, &dialogue.serving->cell);
	device_sends_after(20 + 15, "LOCATION_UPDATING_REQUEST");
	network_releases(DOMAIN_CS);
	device_sends_after(15, "LOCATION_UPDATING_REQUEST");
	network_sends("LOCATION_UPDATING_REJECT cause=17");
	device_sends_after(10 + 15, "LOCATION_UPDATING_REQUEST");
	network_releases(DOMAIN_CS);
	device_sends_after(360 - 15, "LOCATION_UPDATING_REQUEST update_type=normal"); /* from the reject */
	accept_update();
	device_sends_after(360, "LOCATION_UPDATING_REQUEST update_type=periodic");
}

static void test_reject_bars_the_area_or_the_sim(void **state)
{
	(void)state;
	start("", 0);
	accept_update();
	broadcast(RAT_GERAN, "RAI-3", 0, true);
	device_sends("LOCATION_UPDATING_REQUEST update_type=normal");
	network_sends("LOCATION_UPDATING_REJECT cause=15");
	network_releases(DOMAIN_CS);
	device_is_silent(HOUR);
	broadcast(RAT_GERAN, "RAI-1", 0, true);
	device_sends("LOCATION_UPDATING_REQUEST update_type=normal identity=TMSI-1");
	network_sends("LOCATION_UPDATING_REJECT cause=2");
	network_releases(DOMAIN_CS);
	broadcast(RAT_GERAN, "RAI-2", 1, true);
	device_sends("ATTACH_REQUEST attach_type=gprs");
}

static void test_common_procedures_and_status(void **state)
{
	(void)state;
	start("ue.classmark_change=yes", 0);
	device_sends("CLASSMARK_CHANGE");
	network_sends("MM_AUTHENTICATION_REQUEST cksn=2 rand=ffffffffffffffffffffffffffffffff");
	device_sends("MM_AUTHENTICATION_RESPONSE sequence=1 -res_extension");
	network_sends("TMSI_REALLOCATION_COMMAND lai=RAI-1 identity=TMSI-2");
	device_sends("TMSI_REALLOCATION_COMPLETE sequence=2");
	network_sends("MM_IDENTITY_REQUEST identity_type=tmsi");
	device_sends("MM_IDENTITY_RESPONSE identity=TMSI-2 sequence=3");
	network_sends("CM_SERVICE_ACCEPT");
	device_sends("MM_STATUS cause=98 sequence=0");
	network_sends("CIPHERING_MODE_COMMAND imeisv_request=yes");
	device_sends("CIPHERING_MODE_COMPLETE imeisv=imeisv:0010100000000101");
	network_sends_hex(DOMAIN_CS, "067e");
	device_sends("RR_STATUS cause=97");
	network_sends("LOCATION_UPDATING_ACCEPT lai=RAI-1 identity=IMSI");
	device_is_silent(11);
	assert_int_equal(dialogue.serving->aborts, 1); /* T3240 */
	network_pages(DOMAIN_CS, "TMSI-2");
	device_is_silent(5);
	network_pages(DOMAIN_CS, "IMSI");
	device_sends("PAGING_RESPONSE identity=IMSI cksn=2");
}

static void test_mode_c_detaches_and_mode_b_attaches(void **state)
{
	(void)state;
	start("pics.auto_attach=no", 1);
	accept_update();
	press(MMI_MODE_C);
	assert_false(ue_mmi(dialogue.ue, MMI_ATTACH, NULL));
	press(MMI_MODE_B);
	device_is_silent(60);
	press(MMI_ATTACH);
	device_sends("ATTACH_REQUEST attach_type=while-imsi-attached");
	network_sends("ATTACH_ACCEPT result=combined rai=RAI-1");
	press(MMI_MODE_C);
	device_sends("DETACH_REQUEST detach_type=gprs power_off=no");
	network_sends("DETACH_ACCEPT");
	device_is_silent(HOUR);
}

static void test_it_refuses_what_its_pics_lacks(void **state)
{
	struct error error;
	(void)state;
	dialogue_begin("pics.gsm=no pics.mode_a=no pics.mode_b=no pics.switch_off_button=no pics.lte=no");
	press(MMI_SWITCH_OFF);
	assert_false(ue_mmi(dialogue.ue, MMI_ATTACH, &error));
	assert_false(ue_mmi(dialogue.ue, MMI_MODE_B, &error));
	assert_string_equal(error.text, "the device has no operation mode B");
	press(MMI_MODE_C);
	broadcast(RAT_GERAN, "RAI-1", 1, true);
	press(MMI_SWITCH_ON);
	device_sends("ATTACH_REQUEST attach_type=gprs");
	assert_false(dialogue.fakes[RAT_EUTRAN].on);
	assert_false(ue_mmi(dialogue.ue, MMI_SWITCH_OFF, &error));
	assert_string_equal(error.text, "the device has no switch-off button");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DIALOGUE_TEST(test_cell_without_gprs_gets_imsi_attach_and_detach),
		DIALOGUE_TEST(test_nmo_2_registers_and_detaches_each_domain_by_itself),
		DIALOGUE_TEST(test_four_attempts_then_t3212),
		DIALOGUE_TEST(test_reject_bars_the_area_or_the_sim),
		DIALOGUE_TEST(test_common_procedures_and_status),
		DIALOGUE_TEST(test_mode_c_detaches_and_mode_b_attaches),
		DIALOGUE_TEST(test_it_refuses_what_its_pics_lacks),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
