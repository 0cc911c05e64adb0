/* The symbols of messages and fields agree with the tables, and a wrong use of one panics. */
#include "stack/codec/nas/msg.h"

#include <osmocom/core/panic.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static void test_the_symbols_are_the_names_in_the_tables(void **state)
{
	(void)state;
	bool message_seen[MSG_COUNT] = { [MSG_NONE] = true }, field_seen[FIELD_COUNT] = { [FIELD_NONE] = true };
	struct nas_message message;
	for (size_t i = 0; nas_message_at(i); i++) {
		size_t names = 0, fields = 0;
		nas_init(&message, nas_message_at(i));
		for (enum nas_message_id id = 0; id < MSG_COUNT; id++) {
			if (!msg_is(&message, id))
				continue;
			assert_ptr_equal(msg_find(message.def->protocol, message.def->direction, id), message.def);
			message_seen[id] = true;
			names++;
		}
		for (enum nas_field_id field = 0; field < FIELD_COUNT; field++) {
			field_seen[field] |= msg_defines(&message, field) != NULL;
			fields += msg_defines(&message, field) != NULL;
		}
		if (names != 1 || nas_field_at(message.def, fields))
			fail_msg("%s, or one of its fields, has no symbol", message.def->name);
	}
	assert_null(memchr(message_seen, false, sizeof(message_seen)));
	assert_null(memchr(field_seen, false, sizeof(field_seen)));
}

static void fail_an_assertion(const char *format, va_list arguments)
{
	(void)arguments;
	mock_assert(false, format, __FILE__, __LINE__);
}

static void test_a_field_of_another_message_panics(void **state)
{
	(void)state;
	struct nas_message reject;
	nas_init(&reject, msg_find(NAS_GMM, DOWNLINK, MSG_ATTACH_REJECT));
	assert_null(msg_get(&reject, FIELD_T3302));
	assert_int_equal(msg_number(&reject, FIELD_T3302, 7), 7);
	assert_null(msg_defines(&reject, FIELD_T3402));
	expect_assert_failure(msg_get(&reject, FIELD_T3402));
	expect_assert_failure(msg_number(&reject, FIELD_T3402, 7));
	expect_assert_failure(msg_bytes(&reject, FIELD_SIGNATURE));
	expect_assert_failure(msg_says(&reject, FIELD_RESULT, "combined"));
	expect_assert_failure(msg_set_number(&reject, FIELD_T3402, 2));
}

static void test_a_misspelt_word_panics_even_if_the_field_is_absent(void **state)
{
	(void)state;
	struct nas_message accept;
	nas_init(&accept, msg_find(NAS_GMM, DOWNLINK, MSG_ATTACH_ACCEPT));
	assert_false(msg_says(&accept, FIELD_RESULT, "combined"));
	expect_assert_failure(msg_says(&accept, FIELD_RESULT, "combnied"));
	msg_set_word(&accept, FIELD_RESULT, "combined");
	assert_true(msg_says(&accept, FIELD_RESULT, "combined"));
	assert_false(msg_says(&accept, FIELD_RESULT, "gprs"));
	expect_assert_failure(msg_says(&accept, FIELD_RESULT, "eps"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_symbols_are_the_names_in_the_tables),
		cmocka_unit_test(test_a_field_of_another_message_panics),
		cmocka_unit_test(test_a_misspelt_word_panics_even_if_the_field_is_absent),
	};
	osmo_set_panic_handler(fail_an_assertion);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
