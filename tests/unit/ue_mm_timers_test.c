/* The timers of the reference device's MM, and its retries in a new cell. */
#include "tests/support/ue_dialogue.h"

#define LU "LOCATION_UPDATING_REQUEST "

static void broadcast_t3212(uint8_t decihours)
{
	dialogue.serving->cell.on = true;
	dialogue.serving->cell.t3212 = decihours;
	fake_access_broadcast(dialogue.serving, &dialogue.serving->cell);
}

static void begin_update(uint8_t t3212)
{
	dialogue_begin("");
	broadcast(RAT_GERAN, "RAI-1", 0, false);
	broadcast_t3212(t3212);
	press(MMI_SWITCH_ON);
	device_sends(LU);
}

static void begin_updated(uint8_t t3212)
{
	begin_update(t3212);
	network_sends("LOCATION_UPDATING_ACCEPT lai=RAI-1");
	network_releases(DOMAIN_CS);
}

static void page(void)
{
	network_pages(DOMAIN_CS, "IMSI");
	device_sends("PAGING_RESPONSE");
}

static void identify(void)
{
	network_sends("MM_IDENTITY_REQUEST identity_type=imsi");
	device_sends("MM_IDENTITY_RESPONSE");
}

static void test_t3240_runs_after_a_page_and_restarts_at_each_message(void **state)
{
	(void)state;
	begin_updated(0);
	page();
	device_is_silent(8);
	identify();
	device_is_silent(9);
	assert_int_equal(dialogue.serving->aborts, 0);
	device_is_silent(2);
	assert_int_equal(dialogue.serving->aborts, 1);
}

static void test_t3212_restarts_only_if_a_page_is_followed_by_an_mm_message(void **state)
{
	(void)state;
	begin_updated(1);
	device_is_silent(100);
	page();
	identify();
	network_releases(DOMAIN_CS);
	device_is_silent(100);
	page();
	network_releases(DOMAIN_CS);
	device_sends_after(260, LU "update_type=periodic");
}

static void test_t3212_takes_a_new_value_by_the_remainder_and_runs_without_service(void **state)
{
	(void)state;
	begin_updated(3);
	device_is_silent(100);
	broadcast_t3212(1); /* 980 s are left, so 260 s */
	broadcast_nothing();
	device_is_silent(200);
	broadcast_t3212(1);
	device_sends_after(60, LU "update_type=periodic");
}

static void test_t3212_starts_at_random_after_switch_on(void **state)
{
	(void)state;
	unsigned in_half[2] = { 0 };
	begin_updated(1);
	for (int i = 0; i < 16; i++) {
		power_cycle();
		usec_t start = clock_now();
		while (!dialogue.serving->count && clock_now() - start <= SECONDS(360))
			loop_for(SECONDS(1));
		device_sends(LU "update_type=periodic");
		in_half[dialogue.last.at - start > SECONDS(180)]++;
		network_sends("LOCATION_UPDATING_ACCEPT lai=RAI-1");
	}
	assert_true(in_half[0] >= 3 && in_half[1] >= 3);
}

static void test_res_is_kept_for_20_s(void **state)
{
	(void)state;
	begin_updated(0);
	page();
	network_protects(DOMAIN_CS);
	for (int i = 0; i < 3; i++) {
		device_is_silent(7);
		dialogue.sqn = 0;
		network_challenges("MM_AUTHENTICATION_REQUEST cksn=1");
		device_sends(i < 2 ? "MM_AUTHENTICATION_RESPONSE" : "MM_AUTHENTICATION_FAILURE cause=synch-failure");
	}
}

static void test_new_cell_ends_the_wait_only_after_a_lost_link_or_such_a_cause(void **state)
{
	(void)state;
	begin_update(0);
	network_sends("CHANNEL_RELEASE cause=1");
	network_releases(DOMAIN_CS);
	broadcast_neighbour();
	device_sends_after(15, LU);
	network_sends("LOCATION_UPDATING_REJECT cause=17");
	network_releases(DOMAIN_CS);
	broadcast_neighbour();
	device_sends_after(15, LU);
	network_sends("LOCATION_UPDATING_REJECT cause=48");
	network_releases(DOMAIN_CS);
	broadcast_neighbour();
	device_sends(LU);
	network_releases(DOMAIN_CS);
	device_is_silent(60);
	broadcast_neighbour();
	device_sends(LU);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DIALOGUE_TEST(test_t3240_runs_after_a_page_and_restarts_at_each_message),
		DIALOGUE_TEST(test_t3212_restarts_only_if_a_page_is_followed_by_an_mm_message),
		DIALOGUE_TEST(test_t3212_takes_a_new_value_by_the_remainder_and_runs_without_service),
		DIALOGUE_TEST(test_t3212_starts_at_random_after_switch_on),
		DIALOGUE_TEST(test_res_is_kept_for_20_s),
		DIALOGUE_TEST(test_new_cell_ends_the_wait_only_after_a_lost_link_or_such_a_cause),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
