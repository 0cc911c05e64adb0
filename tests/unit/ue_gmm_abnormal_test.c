/* The reference device's GMM on Gb: collisions, failures, cell changes and the rules of later releases. */
#include "tests/support/ue_dialogue.h"

#include <osmocom/gsm/gsm_utils.h>

#define HOUR 3600
#define RAU "ROUTING_AREA_UPDATE_REQUEST "
#define RAU_ACCEPT "ROUTING_AREA_UPDATE_ACCEPT force_to_standby=yes "
#define LU "LOCATION_UPDATING_REQUEST "

static void begin_update(const char *area)
{
	dialogue_begin_attached(RAT_GERAN, "");
	broadcast(RAT_GERAN, area, 1, false);
	device_sends(RAU "update_type=combined");
}

static void accept_location(const char *accept)
{
	network_sends(accept);
	network_sends("CHANNEL_RELEASE gprs_resumption=yes");
	network_releases(DOMAIN_CS);
}

static void test_attach_while_imsi_attached_is_combined_from_release_10(void **state)
{
	for (int later = 0; later < 2; later++) {
		dialogue_begin(later ? "pics.auto_attach=no pics.release=10" : "pics.auto_attach=no pics.release=9");
		broadcast(RAT_GERAN, "RAI-1", 1, true);
		press(MMI_SWITCH_ON);
		device_sends(LU);
		accept_location("LOCATION_UPDATING_ACCEPT lai=RAI-1");
		press(MMI_ATTACH);
		device_sends(later ? "ATTACH_REQUEST attach_type=combined"
				   : "ATTACH_REQUEST attach_type=while-imsi-attached");
		dialogue_end(state);
	}
}

static void test_later_releases_add_their_ies(void **state)
{
	dialogue_begin_attached(RAT_GERAN, "ue.combined_eps=yes");
	power_cycle();
	device_sends("ATTACH_REQUEST -ptmsi_type -nri_container -lai");
	dialogue_end(state);
	dialogue_begin_attach(RAT_GERAN, "ue.combined_eps=yes pics.release=11");
	network_accepts_attach("identity=tmsi:11abffff");
	broadcast(RAT_GERAN, "RAI-4", 1, false);
	device_sends(RAU "ptmsi_type=native nri_container=abc0 lai=RAI-1");
	power_cycle();
	device_sends("ATTACH_REQUEST ptmsi_type=native nri_container=abc0 lai=RAI-1");
}

static void test_deactivated_t3302_means_the_default(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_GERAN, "");
	network_sends("ATTACH_REJECT cause=111 t3302=off");
	device_sends_after(720, "ATTACH_REQUEST");
}

static void test_detach_without_a_cause_backs_off_from_release_11(void **state)
{
	static const struct {
		const char *settings, *detach;
		bool returns;
	} rows[] = {
		{ "pics.release=11", "DETACH_REQUEST detach_type=no-reattach", true },
		{ "pics.release=11", "DETACH_REQUEST detach_type=no-reattach cause=17", false },
		{ "pics.release=10", "DETACH_REQUEST detach_type=no-reattach", false },
	};
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		dialogue_begin_attached(RAT_GERAN, rows[i].settings);
		network_sends(rows[i].detach);
		device_sends("DETACH_ACCEPT");
		if (rows[i].returns)
			device_sends_after(720, "ATTACH_REQUEST identity=IMSI cksn=7 -signature -tmsi_status");
		else
			device_is_silent(HOUR);
		dialogue_end(state);
	}
}

static void test_signature_lasts_until_the_detach_is_complete(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_GERAN, "");
	network_sends("PTMSI_REALLOCATION_COMMAND ptmsi=P-TMSI-2 rai=RAI-1");
	device_sends("PTMSI_REALLOCATION_COMPLETE");
	press(MMI_DETACH);
	device_sends("DETACH_REQUEST ptmsi=P-TMSI-2 signature=SIG-1");
	network_sends("PTMSI_REALLOCATION_COMMAND ptmsi=P-TMSI-3 rai=RAI-1");
	device_sends_after(15, "DETACH_REQUEST ptmsi=P-TMSI-2 signature=SIG-1");
	network_sends("DETACH_ACCEPT");
	press(MMI_ATTACH);
	device_sends("ATTACH_REQUEST -signature");
}

static void test_old_ptmsi_lasts_until_a_frame_comes_on_the_new_tlli(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_GERAN, "");
	network_sends("PTMSI_REALLOCATION_COMMAND ptmsi=P-TMSI-2 rai=RAI-1");
	device_sends("PTMSI_REALLOCATION_COMPLETE");
	dialogue.downlink_tlli = 0xc0000001;
	network_sends("GMM_INFORMATION");
	network_pages(DOMAIN_PS, "P-TMSI-1");
	device_sends("");
	assert_int_equal(dialogue.last.identities.tlli, 0xc0000002);
	assert_true(dialogue.last.identities.has_old_tlli);
	dialogue.downlink_tlli = 0xc0000002;
	network_sends("GMM_INFORMATION");
	assert_false(dialogue.serving->identities.has_old_tlli);
	network_pages(DOMAIN_PS, "P-TMSI-1");
	device_is_silent(5);
}

static void test_interrupted_update_is_repeated_on_a_foreign_tlli_and_keeps_its_count(void **state)
{
	(void)state;
	begin_update("RAI-4");
	for (int i = 0; i < 4; i++) {
		network_sends("ROUTING_AREA_UPDATE_REJECT cause=17");
		device_sends_after(15, RAU);
	}
	broadcast(RAT_GERAN, "RAI-1", 1, false);
	device_sends(RAU "rai=RAI-1");
	assert_int_equal(gprs_tlli_type(dialogue.last.identities.tlli), TLLI_FOREIGN);
	network_sends("ROUTING_AREA_UPDATE_REJECT cause=17");
	device_sends(LU "identity=IMSI");
}

static void test_mm_takes_over_after_the_fifth_attach_in_mode_a(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_GERAN, "pics.mode_b=no");
	network_sends("ATTACH_REJECT cause=111");
	device_sends(LU "update_type=normal");
}

static void test_change_of_network_operation_mode(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_GERAN, "");
	broadcast(RAT_GERAN, "RAI-4", 2, false);
	device_sends(LU "update_type=normal identity=TMSI-1");
	device_sends("GPRS_SUSPENSION_REQUEST");
	accept_location("LOCATION_UPDATING_ACCEPT lai=RAI-4");
	device_sends(RAU "update_type=ra");
	network_sends(RAU_ACCEPT "result=ra rai=RAI-4");
	broadcast(RAT_GERAN, "RAI-1", 1, false);
	device_sends(RAU "update_type=combined-imsi-attach");
}

static void test_t3312_that_ran_out_without_coverage_brings_an_imsi_attach(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_GERAN, "");
	network_accepts_attach("periodic_timer=6min");
	broadcast_nothing();
	device_is_silent(400);
	broadcast(RAT_GERAN, "RAI-1", 1, false);
	device_sends(RAU "update_type=combined-imsi-attach");
}

static void test_failed_combined_update_keeps_the_tmsi_only_in_its_location_area(void **state)
{
	begin_update("RAI-4");
	network_sends("ROUTING_AREA_UPDATE_REJECT cause=17");
	device_sends_after(15, RAU "-tmsi_status");
	dialogue_end(state);
	begin_update("RAI-3");
	network_sends("ROUTING_AREA_UPDATE_REJECT cause=17");
	device_sends_after(15, RAU "tmsi_status=none");
}

static void test_accept_for_gprs_only_with_cause_22_or_28(void **state)
{
	dialogue_begin_attach(RAT_GERAN, "");
	network_accepts_attach("result=gprs cause=22");
	device_sends_after(720, RAU "update_type=combined-imsi-attach");
	dialogue_end(state);
	begin_update("RAI-4");
	network_sends(RAU_ACCEPT "result=ra rai=RAI-4 cause=28");
	device_is_silent(HOUR);
	broadcast(RAT_GERAN, "RAI-1", 1, false);
	device_sends(RAU "update_type=combined-imsi-attach tmsi_status=none");
}

static void test_cause_9_brings_mm_in_and_cause_10_detaches_the_imsi(void **state)
{
	begin_update("RAI-4");
	network_sends("ROUTING_AREA_UPDATE_REJECT cause=9");
	device_sends(LU "update_type=normal identity=TMSI-1");
	accept_location("LOCATION_UPDATING_ACCEPT lai=RAI-4");
	device_sends("ATTACH_REQUEST identity=IMSI");
	dialogue_end(state);
	begin_update("RAI-4");
	dialogue.serving->cell.att = true;
	fake_access_broadcast(dialogue.serving, &dialogue.serving->cell);
	network_sends("ROUTING_AREA_UPDATE_REJECT cause=10");
	device_sends("ATTACH_REQUEST identity=P-TMSI-1");
	network_sends("ATTACH_REJECT cause=17");
	press(MMI_SWITCH_OFF);
	device_is_silent(10);
}

static void test_illegal_ms_reaches_the_other_domain_only_from_gmm_when_imsi_attached(void **state)
{
	(void)state;
	dialogue_begin("");
	broadcast(RAT_GERAN, "RAI-1", 2, true);
	press(MMI_SWITCH_ON);
	device_sends(LU);
	network_sends("LOCATION_UPDATING_REJECT cause=3");
	network_releases(DOMAIN_CS);
	device_sends("ATTACH_REQUEST attach_type=gprs");
	power_cycle();
	device_sends(LU);
	network_releases(DOMAIN_CS);
	device_sends("ATTACH_REQUEST attach_type=gprs");
	network_sends("ATTACH_REJECT cause=6");
	device_sends_after(15, LU);
}

static void test_detach_with_cause_2_and_reallocation_are_ignored_in_a_procedure(void **state)
{
	(void)state;
	begin_update("RAI-4");
	network_sends("DETACH_REQUEST detach_type=no-reattach cause=2");
	network_sends("PTMSI_REALLOCATION_COMMAND ptmsi=P-TMSI-2 rai=RAI-4");
	device_sends_after(15, RAU "update_type=combined rai=RAI-1");
	power_cycle();
	device_sends("ATTACH_REQUEST identity=P-TMSI-1");
	network_sends("DETACH_REQUEST detach_type=no-reattach cause=2");
	network_sends("DETACH_REQUEST detach_type=reattach");
	device_sends_after(15, "ATTACH_REQUEST attach_type=combined");
}

static void test_new_cell_in_a_procedure_is_a_cell_update(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_GERAN, "");
	broadcast_nothing();
	broadcast_neighbour();
	device_sends("");
	network_accepts_attach("");
	press(MMI_DETACH);
	device_sends("DETACH_REQUEST");
	broadcast_neighbour();
	device_sends("");
	device_sends_after(15, "DETACH_REQUEST");
}

static void test_new_area_in_a_detach_is_updated_first(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_GERAN, "");
	press(MMI_DETACH);
	device_sends("DETACH_REQUEST");
	broadcast(RAT_GERAN, "RAI-4", 1, false);
	device_sends(RAU);
	network_sends(RAU_ACCEPT "result=combined rai=RAI-4");
	device_sends("DETACH_REQUEST");
}

static void test_new_cell_ends_the_wait_only_after_a_lost_link_or_such_a_cause(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_GERAN, "");
	network_sends("ATTACH_REJECT cause=17");
	broadcast_neighbour();
	device_sends_after(15, "ATTACH_REQUEST");
	network_sends("ATTACH_REJECT cause=63");
	dialogue.serving->deaf = true;
	broadcast_neighbour();
	device_sends("ATTACH_REQUEST");
	broadcast_neighbour();
	device_sends("ATTACH_REQUEST");
}

static void test_deactivated_ready_timer_runs_until_an_accept_without_one(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_GERAN, "");
	network_accepts_attach("ready_timer=off periodic_timer=6min");
	device_is_silent(HOUR);
	broadcast_neighbour();
	device_sends("");
	assert_int_equal(dialogue.last.cause, UE_CAUSE_SIGNALLING);
	broadcast(RAT_GERAN, "RAI-4", 1, false);
	device_sends(RAU);
	network_sends("ROUTING_AREA_UPDATE_ACCEPT result=combined rai=RAI-4 periodic_timer=6min");
	device_sends_after(44 + 360, RAU "update_type=periodic");
}

static void test_cell_notification_makes_cell_updates_null_frames(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_GERAN, "");
	network_accepts_attach("cell_notification=yes force_to_standby=no");
	device_is_silent(40);
	broadcast_neighbour();
	device_sends("");
	assert_int_equal(dialogue.last.cause, UE_CAUSE_CELL_NOTIFICATION);
	device_is_silent(10); /* that frame has not restarted the READY timer */
	broadcast_neighbour();
	device_is_silent(10);
}

static void test_cs_page_is_answered_after_the_update(void **state)
{
	(void)state;
	begin_update("RAI-4");
	network_pages(DOMAIN_CS, "TMSI-1");
	device_is_silent(5);
	network_sends(RAU_ACCEPT "result=combined rai=RAI-4 ptmsi=P-TMSI-2");
	device_sends("ROUTING_AREA_UPDATE_COMPLETE");
	device_sends("PAGING_RESPONSE");
}

static void test_switch_off_looks_for_a_cell_for_5_s(void **state)
{
	for (int late = 0; late < 2; late++) {
		dialogue_begin_attached(RAT_GERAN, "");
		broadcast_nothing();
		press(MMI_SWITCH_OFF);
		device_is_silent(late ? 6 : 4);
		broadcast(RAT_GERAN, "RAI-1", 1, false);
		if (late)
			device_is_silent(10);
		else
			device_sends("DETACH_REQUEST power_off=yes");
		dialogue_end(state);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DIALOGUE_TEST(test_attach_while_imsi_attached_is_combined_from_release_10),
		DIALOGUE_TEST(test_later_releases_add_their_ies),
		DIALOGUE_TEST(test_deactivated_t3302_means_the_default),
		DIALOGUE_TEST(test_detach_without_a_cause_backs_off_from_release_11),
		DIALOGUE_TEST(test_signature_lasts_until_the_detach_is_complete),
		DIALOGUE_TEST(test_old_ptmsi_lasts_until_a_frame_comes_on_the_new_tlli),
		DIALOGUE_TEST(test_interrupted_update_is_repeated_on_a_foreign_tlli_and_keeps_its_count),
		DIALOGUE_TEST(test_mm_takes_over_after_the_fifth_attach_in_mode_a),
		DIALOGUE_TEST(test_change_of_network_operation_mode),
		DIALOGUE_TEST(test_t3312_that_ran_out_without_coverage_brings_an_imsi_attach),
		DIALOGUE_TEST(test_failed_combined_update_keeps_the_tmsi_only_in_its_location_area),
		DIALOGUE_TEST(test_accept_for_gprs_only_with_cause_22_or_28),
		DIALOGUE_TEST(test_cause_9_brings_mm_in_and_cause_10_detaches_the_imsi),
		DIALOGUE_TEST(test_illegal_ms_reaches_the_other_domain_only_from_gmm_when_imsi_attached),
		DIALOGUE_TEST(test_detach_with_cause_2_and_reallocation_are_ignored_in_a_procedure),
		DIALOGUE_TEST(test_new_cell_in_a_procedure_is_a_cell_update),
		DIALOGUE_TEST(test_new_area_in_a_detach_is_updated_first),
		DIALOGUE_TEST(test_new_cell_ends_the_wait_only_after_a_lost_link_or_such_a_cause),
		DIALOGUE_TEST(test_deactivated_ready_timer_runs_until_an_accept_without_one),
		DIALOGUE_TEST(test_cell_notification_makes_cell_updates_null_frames),
		DIALOGUE_TEST(test_cs_page_is_answered_after_the_update),
		DIALOGUE_TEST(test_switch_off_looks_for_a_cell_for_5_s),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
