/* The typed members of an event, at the two edges where they are text. */
#include "console/evidence/event_json.h"
#include "lua/bindings.h"

#include <lauxlib.h>
#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define S_TMSI "guti:000-00-0-1-c0000007"

static struct event *heard;

static void hear(void *context, const struct event *event)
{
	heard = event_copy(context, event);
}

/* False if Lua refused it with an error that has `complaint` in it. */
static bool emit_from_lua(void *context, const char *members, const char *complaint)
{
	struct event_listener listener = { .hear = hear, .context = context };
	lua_State *L = luaL_newstate();
	luaL_requiref(L, "ss", bind_ss, true);
	heard = NULL;
	event_listen(&listener);
	bool refused = luaL_dostring(L, talloc_asprintf(context, "ss.emit { %s }", members));
	event_unlisten(&listener);
	if (refused)
		assert_non_null(strstr(lua_tostring(L, -1), complaint));
	assert_true(refused == !heard);
	lua_close(L);
	return !refused;
}

static void words_from_lua_become_types(void **state)
{
	assert_true(emit_from_lua(*state, "kind = 'step', name = 'not-run'", ""));
	assert_true(heard->state == STEP_NOT_RUN && !heard->name);
	assert_true(emit_from_lua(*state, "kind = 'verdict', value = 'N/A', checks = { { observed = 'met' } }", ""));
	assert_true(heard->verdict == VERDICT_NOT_APPLICABLE && heard->checks[0].state == REQUIREMENT_MET);
}

static void a_misspelt_word_from_lua_is_an_error(void **state)
{
	assert_false(emit_from_lua(*state, "kind = 'step', name = 'not_run'", "a step's state cannot be 'not_run'"));
	assert_false(emit_from_lua(*state, "kind = 'step'", "a step's state"));
	assert_false(emit_from_lua(*state, "kind = 'verdict', value = 'pass'", "a verdict cannot be 'pass'"));
	assert_false(emit_from_lua(*state, "kind = 'verdict', value = 'PASS', checks = { { observed = 'meet' } }",
				   "a requirement's state cannot be 'meet'"));
}

static void lua_sees_the_s_tmsi_under_both_names(void **state)
{
	(void)state;
	lua_State *L = luaL_newstate();
	push_event(L, &(struct event){ .kind = EV_MESSAGE, .s_tmsi = S_TMSI });
	assert_string_equal(get_text(L, -1, "s_tmsi"), S_TMSI);
	assert_string_equal(get_text(L, -1, "value"), S_TMSI);
	lua_close(L);
}

/* Reads a line of a journal, and checks that writing the event gives the same line. */
static struct event *through_journal(void *context, const char *line)
{
	struct event event;
	json_t *read = json_loads(line, 0, NULL);
	assert_true(event_from_json(context, read, &event, NULL));
	json_t *written = event_to_json(&event, 0);
	assert_true(json_equal(read, written));
	struct event *copy = event_copy(context, &event);
	json_decref(read);
	json_decref(written);
	return copy;
}

#define LINE(kind, members) "{\"kind\":\"" kind "\",\"seq\":1,\"at\":5," members "}"

static void the_journal_keeps_format_1(void **state)
{
	const struct event *event = through_journal(*state, LINE("step", "\"name\":\"inconclusive\""));
	assert_int_equal(event->state, STEP_INCONCLUSIVE);
	event = through_journal(*state, LINE("message", "\"air\":5,\"value\":\"" S_TMSI "\""));
	assert_string_equal(event->s_tmsi, S_TMSI);
	assert_null(event->value);
	event = through_journal(*state, LINE("verdict", "\"name\":\"t\",\"value\":\"FAIL\",\"ok\":true,"
							"\"checks\":[{\"observed\":\"not observed\",\"ok\":false}]"));
	assert_true(event->verdict == VERDICT_FAIL && event->checks[0].state == REQUIREMENT_NOT_OBSERVED);
}

static int set_up(void **state)
{
	*state = talloc_new(NULL);
	return 0;
}

static int tear_down(void **state)
{
	return talloc_free(*state);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(words_from_lua_become_types),
		cmocka_unit_test(a_misspelt_word_from_lua_is_an_error),
		cmocka_unit_test(lua_sees_the_s_tmsi_under_both_names),
		cmocka_unit_test(the_journal_keeps_format_1),
	};
	return cmocka_run_group_tests(tests, set_up, tear_down);
}
