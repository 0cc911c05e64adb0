/* Every row of the fault table names messages, fields and values that the codec has. */
#include "stack/ue/faults/table.h"

#include <osmocom/core/panic.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

static const struct fault *row;

static void require(bool holds, const char *otherwise)
{
	if (!holds)
		fail_msg("fault %s: %s", row->about.name, otherwise);
}

static void blame_the_row(const char *format, va_list arguments)
{
	char text[512];
	vsnprintf(text, sizeof(text), format, arguments);
	require(false, text);
}

static bool may_apply(const struct nas_message *message)
{
	const struct rat_descriptor *only = rat_of(row->rat);
	bool eps = message->def->protocol == NAS_EMM || message->def->protocol == NAS_ESM;
	return message->def->direction == UPLINK && (!row->rat || (eps ? only->has_emm : only->has_gmm)) &&
	       (!row->field || msg_defines(message, row->field)) &&
	       (!row->if_field || msg_defines(message, row->if_field));
}

static void check_values(struct nas_message *message)
{
	const struct nas_field *field = msg_defines(message, row->field);
	if (row->if_field)
		msg_set_word(message, row->if_field, row->if_value);
	if (row->value)
		msg_set_word(message, row->field, row->value);
	if (row->otherwise)
		msg_set_word(message, row->field, row->otherwise);
	if (row->effect == DROPS)
		require(field->optional, "a mandatory field cannot be left out");
	if (row->effect == DISTORTS && field->type != NAS_IDENTITY && field->type != NAS_LAI &&
	    field->type != NAS_RAI && field->type != NAS_BYTES)
		msg_set_word(message, row->field, "combined");
}

static void check_message(enum nas_message_id id)
{
	struct nas_message message;
	bool applies = false;
	for (size_t i = 0; nas_message_at(i); i++) {
		nas_init(&message, nas_message_at(i));
		if (msg_is(&message, id) && may_apply(&message)) {
			check_values(&message);
			applies = true;
		}
	}
	require(applies, "the device sends no message of that name with those fields on that radio access");
}

static void test_every_row_fits_the_codec(void **state)
{
	(void)state;
	assert_true(fault_count > 0);
	for (row = fault_table; row < fault_table + fault_count; row++) {
		bool on_field = row->effect == SETS || row->effect == DROPS || row->effect == DISTORTS;
		require((row->message != MSG_NONE) == (row->effect >= OMITS), "its effect and its message disagree");
		require((row->field != FIELD_NONE) == on_field, "its effect and its field disagree");
		require((row->value != NULL) == (row->effect == SETS), "its effect and its value disagree");
		require(!row->if_field == !row->if_value, "its condition needs a field and a value");
		if (row->message)
			check_message(row->message);
		if (row->other_message)
			check_message(row->other_message);
	}
}

static void test_no_row_hides_another(void **state)
{
	(void)state;
	for (row = fault_table; row < fault_table + fault_count; row++) {
		for (const struct fault *earlier = fault_table; earlier < row; earlier++) {
			require(strcmp(earlier->about.name, row->about.name) != 0, "the name is taken");
			require(row->effect != KEEPS || earlier->effect != KEEPS || earlier->erasure != row->erasure ||
					earlier->service != row->service || earlier->item != row->item,
				"an earlier row keeps that item");
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_every_row_fits_the_codec),
		cmocka_unit_test(test_no_row_hides_another),
	};
	osmo_set_panic_handler(blame_the_row);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
