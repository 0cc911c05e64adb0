/* Feeds the event stream and the clock to the step library, and passes the console's requests on to it. */
#include "lua/bindings.h"
#include "lua/calls.h"
#include "lua/sandbox.h"
#include "stack/codec/nas/names.h"
#include "stack/core/clock.h"

#include <lauxlib.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>

struct queued_event {
	struct llist_head entry;
	struct event *event;
};

static struct runner {
	lua_State *L; /* main.lua's table stays at the bottom of its stack */
	struct event_listener listener;
	struct llist_head queue;
	struct osmo_timer_list pump;
	bool busy;
	char summary[512];
} runner;

lua_State *call_begin(const char *function)
{
	lua_settop(runner.L, 1);
	lua_getfield(runner.L, 1, function);
	return runner.L;
}

bool call_end(int argument_count, struct error *error)
{
	bool returned = lua_pcall(runner.L, argument_count, 2, 0) == LUA_OK;
	if (!returned || !lua_toboolean(runner.L, -2))
		return error_set(error, "%s", lua_isstring(runner.L, -1) ? lua_tostring(runner.L, -1) : "no");
	lua_pop(runner.L, 1);
	return true;
}

static void pump_soon(void)
{
	if (!osmo_timer_pending(&runner.pump) || llist_empty(&runner.queue))
		clock_schedule(&runner.pump, 0);
}

/* The stack may be deep in a call of its own, so the library hears the event from the loop. */
static void hear(void *unused, const struct event *event)
{
	(void)unused;
	if (event->kind == EV_VERDICT)
		runner.busy = false;
	if (event->kind > EV_BENCH && event->kind != EV_OPERATOR)
		return;
	struct queued_event *queued = talloc(NULL, struct queued_event);
	OSMO_ASSERT(queued);
	queued->event = event_copy(queued, event);
	pump_soon();
	llist_add_tail(&queued->entry, &runner.queue);
}

static struct queued_event *dequeue(void)
{
	struct queued_event *first = llist_first_entry_or_null(&runner.queue, struct queued_event, entry);
	if (first)
		llist_del(&first->entry);
	return first;
}

/* A mistake in the library itself: the case must end, and not in PASS. */
static void give_up(const struct error *error)
{
	lua_pushstring(call_begin("crashed"), error->text);
	if (!call_end(1, NULL) && runner.busy)
		event_emit(&(struct event){
			.kind = EV_VERDICT, .name = "?", .verdict = VERDICT_INCONC, .text = error->text });
}

/* Events go in one by one, so that the outcome does not depend on how they happened to be batched. */
static void pump(void *unused)
{
	(void)unused;
	struct error error;
	for (struct queued_event *queued; (queued = dequeue()); talloc_free(queued)) {
		push_event(call_begin("hear"), queued->event);
		if (!call_end(1, &error))
			give_up(&error);
	}
	call_begin("tick");
	if (!call_end(0, &error))
		give_up(&error);
	else if (lua_isinteger(runner.L, -1) && llist_empty(&runner.queue))
		clock_schedule_at(&runner.pump, lua_tointeger(runner.L, -1));
}

bool runner_open(const struct config *config, struct error *error)
{
	nas_names_set_imsi(config->sim.imsi);
	runner = (struct runner){ .L = sandbox_open(), .listener.hear = hear };
	INIT_LLIST_HEAD(&runner.queue);
	osmo_timer_setup(&runner.pump, pump, NULL);
	event_listen(&runner.listener);

	push_settings(runner.L, config);
	lua_setglobal(runner.L, "SETTINGS");
	lua_getglobal(runner.L, "require");
	lua_pushstring(runner.L, "main");
	lua_gc(runner.L, LUA_GCSTOP); /* nearly all that loading the library makes is kept */
	bool loaded = call_end(1, error);
	lua_gc(runner.L, LUA_GCRESTART);
	if (loaded)
		return true;
	runner_close();
	return false;
}

void runner_close(void)
{
	if (!runner.L)
		return;
	event_unlisten(&runner.listener);
	osmo_timer_del(&runner.pump);
	while (!llist_empty(&runner.queue))
		talloc_free(dequeue());
	catalogue_clear();
	lua_close(runner.L);
	runner = (struct runner){ 0 };
}

bool runner_rule_at(size_t index, struct rule_info *rule)
{
	lua_State *L = call_begin("rule");
	lua_pushinteger(L, (lua_Integer)index + 1);
	if (!call_end(1, NULL))
		return false;
	*rule = (struct rule_info){ get_text(L, -1, "name"), get_text(L, -1, "clause"), get_text(L, -1, "demands"),
				    get_text(L, -1, "lawful"), get_text(L, -1, "fault") };
	return true;
}

/* upcoming(index), from 1 */
static int push_upcoming(lua_State *L)
{
	struct recorded_commands *commands = lua_touserdata(L, lua_upvalueindex(1));
	const struct event *command = commands->upcoming(commands, luaL_checkinteger(L, 1) - 1);
	if (command)
		push_event(L, command);
	return command != NULL;
}

void runner_replay(struct recorded_commands *commands)
{
	lua_State *L = call_begin("replay");
	lua_pushlightuserdata(L, commands);
	lua_pushcclosure(L, push_upcoming, 1);
	lua_pushboolean(L, commands->before_pixit);
	bool taken = call_end(2, NULL);
	OSMO_ASSERT(taken);
}

void runner_repeat(const struct event *recorded)
{
	struct error error;
	push_event(call_begin("repeat_preamble"), recorded);
	if (!call_end(1, &error))
		give_up(&error);
	pump_soon();
}

bool runner_start(const struct case_info *info, bool guided, struct error *error)
{
	if (runner.busy)
		return error_set(error, "a case is running: let it end, or abort it");
	/* What came before the case is not in its journal, so it must not count. */
	while (!llist_empty(&runner.queue))
		talloc_free(dequeue());
	runner.busy = true;
	lua_State *L = call_begin("start");
	lua_pushstring(L, catalogue_source(info));
	lua_pushstring(L, info->path);
	lua_pushstring(L, info->id);
	lua_pushboolean(L, guided);
	if (!call_end(4, error))
		return runner.busy = false;
	pump_soon();
	return true;
}

bool runner_busy(void)
{
	return runner.busy;
}

bool runner_operate(const char *action, const char *argument, struct error *error)
{
	lua_State *L = call_begin("operate");
	lua_pushstring(L, action);
	lua_pushstring(L, argument);
	return call_end(2, error);
}

struct reply runner_command(const char *const *words, size_t count)
{
	lua_State *L = call_begin("command");
	lua_newtable(L);
	for (size_t i = 0; i < count; i++) {
		lua_pushstring(L, words[i]);
		lua_rawseti(L, -2, (lua_Integer)i + 1);
	}
	struct error error;
	struct reply reply = call_end(1, &error) ? reply_ok("%s", lua_tostring(L, -1)) : reply_of(false, &error);
	pump_soon();
	return reply;
}

bool runner_settling(void)
{
	call_begin("settling");
	return call_end(0, NULL) || !llist_empty(&runner.queue);
}

const char *runner_device_summary(void)
{
	lua_State *L = call_begin("summary");
	snprintf(runner.summary, sizeof(runner.summary), "%s", call_end(0, NULL) ? lua_tostring(L, -1) : "");
	return runner.summary;
}

struct device_state runner_device_state(void)
{
	lua_State *L = call_begin("device_state");
	if (!call_end(0, NULL))
		return (struct device_state){ 0 };
	return (struct device_state){ get_flag(L, -1, "heard"),	    get_flag(L, -1, "attached"),
				      get_flag(L, -1, "connected"), get_text(L, -1, "guti"),
				      get_text(L, -1, "ptmsi"),	    get_text(L, -1, "tmsi") };
}

bool runner_order_at(size_t index, struct order *order)
{
	lua_State *L = call_begin("order");
	lua_pushinteger(L, (lua_Integer)index + 1);
	if (!call_end(1, NULL))
		return false;
	*order = (struct order){ get_text(L, -1, "verb"), get_text(L, -1, "request"), get_text(L, -1, "text"),
				 get_integer(L, -1, "left") };
	return true;
}

const char *runner_order_answer(const char *verb, const struct nas_message_def *request)
{
	lua_State *L = call_begin("order_answer");
	lua_pushstring(L, verb);
	lua_pushfstring(L, "%s.%s", get_value_string(nas_protocol_names, request->protocol), request->name);
	return call_end(2, NULL) ? lua_tostring(L, -1) : NULL;
}

bool runner_is_auto(void)
{
	call_begin("is_auto");
	return call_end(0, NULL);
}
