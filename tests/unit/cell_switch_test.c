/* The cells of outside base stations, with the test as their operator. */
#include "stack/codec/nas/names.h"
#include "stack/ss/mmi/cell_switch.h"
#include "tests/support/mmi_harness.h"

#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

static struct network *core, *cells;
static struct event_listener listener;
static char prompts[1024];
static uint32_t ticket;

static void hear(void *context, const struct event *event)
{
	(void)context;
	size_t length = strlen(prompts);
	if (event->kind == EV_PROMPT)
		snprintf(prompts + length, sizeof(prompts) - length, "%s%s", length ? " " : "", event->text);
}

static void confirm(struct network *network, const struct command *command)
{
	(void)network;
	if (command->ticket)
		network_succeed(command->ticket);
}

/* `keys` is key, value, ..., NULL. A case has begun. */
static void open_bench(const char *const keys[])
{
	for (; *keys; keys += 2)
		assert_true(config_set(&mmi_harness_config, keys[0], keys[1], NULL));
	assert_true(mmi_harness_open(NULL, NULL));
	mmi_set_operator_present(true);
	core = talloc_zero(NULL, struct network);
	core->execute = confirm;
	cells = cell_switch_open(core, RAT_UTRAN, &mmi_harness_config, NULL);
	listener = (struct event_listener){ .hear = hear };
	event_listen(&listener);
	event_emit(&(struct event){ .kind = EV_CASE });
}

static int teardown(void **state)
{
	event_unlisten(&listener);
	talloc_free(core);
	return mmi_harness_teardown(state);
}

static struct cell on(char name, const char *area)
{
	struct cell cell = { .name = name, .rat = RAT_UTRAN, .on = true, .gprs = true, .nmo = 1 };
	assert_true(area_parse(&cell.area, NAS_RAI, area, NULL));
	return cell;
}

static struct cell off(char name)
{
	return (struct cell){ .name = name, .rat = RAT_UTRAN };
}

/* All that the operator is asked for it. */
static const char *set(struct cell cell)
{
	*prompts = '\0';
	cells->execute(cells, &(struct command){ .kind = COMMAND_CELL, .ticket = ++ticket, .cell = cell });
	while (mmi_answer(NULL))
		continue;
	return prompts;
}

static void expect_refusal(struct cell cell, const char *why)
{
	set(cell);
	mmi_harness_expect(ticket, false, "", why);
}

static void a_level_is_set_before_its_cell_comes_on(void **state)
{
	(void)state;
	open_bench((const char *[]){ "cell1.area", "001-01-1-1", "cell2.area", "001-01-2-1", NULL });
	assert_string_equal(set(on('A', "001-01-1-1")),
			    "Take cell 2 (001-01-2-1) off the air. Put cell 1 (001-01-1-1) on the air.");
	struct cell neighbour = on('B', "001-01-2-1");
	neighbour.weaker = 6;
	assert_string_equal(set(neighbour), "Set cell 1 (001-01-1-1) to the level of a serving cell. "
					    "Set cell 2 (001-01-2-1) 6 dB below the level of a serving cell. "
					    "Put cell 2 (001-01-2-1) on the air.");
	assert_string_equal(set(neighbour), "");
	assert_string_equal(set(on('B', "001-01-2-1")), "Set cell 2 (001-01-2-1) to the level of a serving cell.");
	mmi_harness_expect(ticket, true, "", NULL);
	mmi_set_operator_present(false);
	expect_refusal(neighbour, "needs an operator, or a command in cell2.level");
}

static void the_operator_is_told_what_a_femtocell_must_broadcast(void **state)
{
	(void)state;
	open_bench((const char *[]){ "cell1.nmo", "any", "cell1.t3212", "any", NULL });
	struct cell cell = on('A', "001-01-1-1");
	assert_non_null(strstr(set(cell), "to network operation mode I, T3212 off, and put it on the air."));
	assert_string_equal(set(cell), "");
	cell.nmo = 2;
	cell.t3212 = 1;
	assert_non_null(strstr(set(cell), "off the air. Set the cell of the femtocell to network operation mode II, "
					  "T3212 6 min, and put it on the air."));
	mmi_set_operator_present(false);
	expect_refusal(on('A', "001-01-1-1"), "needs an operator");
}

static void only_a_case_insists_on_its_values(void **state)
{
	(void)state;
	open_bench((const char *[]){ "cell1.nmo", "2", NULL });
	expect_refusal(on('A', "001-01-1-1"), "another value than cell1.nmo states");
	event_emit(&(struct event){ .kind = EV_VERDICT });
	set(on('A', "001-01-1-1"));
	mmi_harness_expect(ticket, true, "", NULL);
}

static void another_cell_of_an_area_is_another_cell_of_the_bench(void **state)
{
	(void)state;
	open_bench((const char *[]){ "cell1.area", "001-01-1-1", "cell2.area", "any", NULL });
	set(on('A', "001-01-1-1"));
	expect_refusal(on('M', "001-01-1-1"), "cell A is on in the same area");
	set(off('A'));
	assert_string_equal(set(on('M', "001-01-1-1")), "Set cell 2 to area 001-01-1-1, and put it on the air.");
	set(off('M'));
	expect_refusal(on('B', "001-01-1-1"), "no other cell for that area");
	event_emit(&(struct event){ .kind = EV_CASE });
	assert_string_equal(set(on('B', "001-01-1-1")), "Put cell 1 (001-01-1-1) on the air.");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, mmi_harness_setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_level_is_set_before_its_cell_comes_on),
		TEST(the_operator_is_told_what_a_femtocell_must_broadcast),
		TEST(only_a_case_insists_on_its_values),
		TEST(another_cell_of_an_area_is_another_cell_of_the_bench),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
