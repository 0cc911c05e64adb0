/* For a cmocka file whose tests each get a harness with the first phone camped. */
#pragma once

#include "tests/support/um_harness.h"

#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define UM_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
#define SETTINGS(...) ((const char *const[]){ __VA_ARGS__, NULL })

static struct um_harness *harness;
static struct um_phone *phone;

static inline void open_harness(uint64_t seed, const char *const *settings)
{
	talloc_free(harness);
	harness = um_harness_camped(seed, settings);
	phone = &harness->phones[0];
}

static inline int set_up(void **state)
{
	(void)state;
	open_harness(1, NULL);
	return 0;
}

static inline int tear_down(void **state)
{
	(void)state;
	TALLOC_FREE(harness);
	return 0;
}

static inline void assert_octets(struct bytes got, struct bytes wanted)
{
	assert_int_equal(got.length, wanted.length);
	assert_memory_equal(got.data, wanted.data, wanted.length);
}

static inline const struct event *next(size_t *from, enum event_kind kind, enum direction direction)
{
	const struct event *event = um_await(harness, from, kind, direction, SECONDS(60));
	assert_non_null(event);
	return event;
}
