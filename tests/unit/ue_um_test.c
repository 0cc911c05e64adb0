/* What the reference device's NAS needs of its logical link on Um. */
#include "tests/support/um_fixture.h"

#include <string.h>

#define LOCAL_TLLI 0xc0000001

static void assert_next_frame(size_t *from, const char *name, const char *text)
{
	const struct event *frame = next(from, EV_SIGNAL, UPLINK);
	while (strncmp(frame->name, "LLC", 3) != 0)
		frame = next(from, EV_SIGNAL, UPLINK);
	assert_string_equal(frame->name, name);
	assert_string_equal(frame->text, text);
}

static void test_cell_notification_and_sms_have_frames_of_their_own(void **state)
{
	(void)state;
	assert_non_null(um_exchange_up(harness, DOMAIN_PS, UE_CAUSE_SIGNALLING, UM_ATTACH_REQUEST));
	size_t from = harness->event_count;
	um_send_up(phone, DOMAIN_PS, UE_CAUSE_CELL_NOTIFICATION, (struct bytes){ 0 });
	assert_next_frame(&from, "LLC NULL", "SAPI 1, 0 octets of information");
	um_send_up(phone, DOMAIN_PS, UE_CAUSE_SIGNALLING, um_hex(harness, "0904"));
	assert_next_frame(&from, "LLC UI", "SAPI 7, 2 octets of information");
	loop_for(SECONDS(1));
	assert_int_equal(phone->delivered, 3);
}

static void test_a_message_is_handed_up_with_its_tlli(void **state)
{
	(void)state;
	uint32_t conn = um_exchange_up(harness, DOMAIN_PS, UE_CAUSE_SIGNALLING, UM_ATTACH_REQUEST)->conn;
	assert_true(um_send_down(harness, conn, um_hex(harness, UM_ATTACH_ACCEPT))->ok);
	assert_int_equal(phone->access->received_on, UM_RANDOM_TLLI);
	um_set_tlli(phone, LOCAL_TLLI);
	conn = um_exchange_up(harness, DOMAIN_PS, UE_CAUSE_SIGNALLING, UM_ATTACH_COMPLETE)->conn;
	loop_for(SECONDS(10));
	assert_true(um_send_down(harness, conn, um_hex(harness, UM_IDENTITY_REQUEST))->ok);
	assert_int_equal(phone->access->received_on, LOCAL_TLLI);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		UM_TEST(test_cell_notification_and_sms_have_frames_of_their_own),
		UM_TEST(test_a_message_is_handed_up_with_its_tlli),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
