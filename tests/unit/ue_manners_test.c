/* The manners of the reference device that take time, or start something of their own. */
#include "tests/support/ue_dialogue.h"

#include <osmocom/gsm/protocol/gsm_04_11.h>

#define HOUR 3600

static void test_switch_off_delay(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_GERAN, "ue.switch_off_delay=7");
	press(MMI_SWITCH_OFF);
	device_is_silent(3);
	press(MMI_SWITCH_ON);
	device_sends_after(4, "DETACH_REQUEST power_off=yes");
	device_sends("ATTACH_REQUEST");
}

static void test_boot_delay(void **state)
{
	(void)state;
	dialogue_begin("ue.boot_delay=130");
	broadcast(RAT_EUTRAN, "001-01-1-0", 1, false);
	press(MMI_SWITCH_ON);
	press(MMI_SWITCH_OFF);
	device_is_silent(200);
	press(MMI_SWITCH_ON);
	assert_false(dialogue.serving->on);
	device_sends_after(130, "ATTACH_REQUEST");
}

static void test_search_delay(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_GERAN, "ue.search_delay=75");
	broadcast_nothing();
	device_is_silent(5);
	broadcast(RAT_GERAN, "RAI-4", 1, false);
	network_pages(DOMAIN_CS, "IMSI");
	device_sends_after(70, "ROUTING_AREA_UPDATE_REQUEST");
}

static void test_update_after_attach(void **state)
{
	for (enum rat rat = RAT_GERAN; rat < RAT_COUNT; rat++) {
		bool lte = rat == RAT_EUTRAN;
		dialogue_begin_attach(rat, "ue.update_after_attach=yes");
		network_accepts_attach("");
		device_sends(lte ? "TRACKING_AREA_UPDATE_REQUEST update_type=ta drx=0060"
				 : "ROUTING_AREA_UPDATE_REQUEST update_type=combined drx=0060");
		assert_true(!lte || dialogue.last.octets[0] >> 4 == EPS_INTEGRITY);
		network_sends(lte ? "TRACKING_AREA_UPDATE_ACCEPT result=ta"
				  : "ROUTING_AREA_UPDATE_ACCEPT result=combined rai=RAI-1");
		device_is_silent(HOUR);
		dialogue_end(state);
	}
}

static void test_detach_after_attach(void **state)
{
	for (enum rat rat = RAT_GERAN; rat < RAT_COUNT; rat++) {
		dialogue_begin_attached(rat, "ue.detach_after_attach=yes");
		device_sends("DETACH_REQUEST power_off=no");
		network_sends("DETACH_ACCEPT");
		device_is_silent(HOUR);
		dialogue_end(state);
	}
}

static void test_sms_after_attach(void **state)
{
	for (enum rat rat = RAT_GERAN; rat < RAT_COUNT; rat++) {
		dialogue_begin_attach(rat, "ue.sms_after_attach=yes");
		network_accepts_attach("");
		if (rat == RAT_EUTRAN)
			device_sends("UPLINK_NAS_TRANSPORT");
		else
			assert_true(fake_access_take(dialogue.serving, &dialogue.last));
		struct bytes sms = rat == RAT_EUTRAN ? nas_get_bytes(&dialogue.message, "container")
						     : (struct bytes){ dialogue.last.octets, dialogue.last.length };
		assert_int_equal(sms.data[0], GSM411_PDISC_SMS);
		assert_int_equal(sms.data[1], GSM411_MT_CP_DATA);
		assert_int_equal(sms.data[2], sms.length - 3);
		if (rat == RAT_EUTRAN)
			network_sends("DOWNLINK_NAS_TRANSPORT");
		device_is_silent(HOUR);
		dialogue_end(state);
	}
}

static void test_detach_after_pdp_reject(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_GERAN, "ue.detach_after_pdp_reject=yes");
	device_sends("ACTIVATE_PDP_CONTEXT_REQUEST");
	device_is_silent(5);
	network_sends("ACTIVATE_PDP_CONTEXT_REJECT");
	device_sends("DETACH_REQUEST detach_type=gprs power_off=no");
}

static void test_pdn_disconnect(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_EUTRAN, "ue.pdn_disconnect=yes");
	network_accepts_attach("");
	device_sends("PDN_DISCONNECT_REQUEST bearer=0 linked_bearer=5");
	network_sends("PDN_DISCONNECT_REJECT pti=2");
	device_is_silent(60);
	network_sends("DEACTIVATE_EPS_BEARER_CONTEXT_REQUEST bearer=5");
	device_sends("DEACTIVATE_EPS_BEARER_CONTEXT_ACCEPT bearer=5");
}

static void test_mm_null(void **state)
{
	(void)state;
	dialogue_begin("ue.mm_null=yes");
	broadcast(RAT_GERAN, "RAI-1", 0, true);
	press(MMI_SWITCH_ON);
	device_sends("LOCATION_UPDATING_REQUEST");
	device_sends("MM_NULL sequence=1");
	network_sends("LOCATION_UPDATING_ACCEPT lai=RAI-1 identity=TMSI-1");
	device_sends("MM_NULL sequence=2");
	device_sends("TMSI_REALLOCATION_COMPLETE sequence=3");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DIALOGUE_TEST(test_switch_off_delay),
		DIALOGUE_TEST(test_boot_delay),
		DIALOGUE_TEST(test_search_delay),
		DIALOGUE_TEST(test_update_after_attach),
		DIALOGUE_TEST(test_detach_after_attach),
		DIALOGUE_TEST(test_sms_after_attach),
		DIALOGUE_TEST(test_detach_after_pdp_reject),
		DIALOGUE_TEST(test_pdn_disconnect),
		DIALOGUE_TEST(test_mm_null),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
