/* Cell selection on Um. */
#include "tests/support/um_fixture.h"

static void test_it_reads_every_carrier_before_it_camps(void **state)
{
	(void)state;
	assert_true(um_execute(harness, (struct command){ COMMAND_CELL, .cell = um_cell('B', 2, 1) })->ok);
	for (uint16_t forbidden = 1; forbidden <= 2; forbidden++) {
		phone->access->power(phone->access, false);
		phone->forbidden_lac = forbidden;
		phone->campings = 0;
		phone->access->power(phone->access, true);
		loop_for(SECONDS(5));
		assert_int_equal(phone->campings, 1);
		assert_int_not_equal(phone->cell.area.code, forbidden);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		UM_TEST(test_it_reads_every_carrier_before_it_camps),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
