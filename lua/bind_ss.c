/* The module `ss`: commands, events and the clock. */
#include "lua/bindings.h"

#include "stack/codec/nas/auth.h"
#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/names.h"
#include "stack/core/clock.h"
#include "stack/core/event_words.h"
#include "stack/core/random.h"
#include "stack/core/trace.h"
#include "stack/ss/ss.h"

#include <lauxlib.h>

static void push_vector(lua_State *L, const struct auth_vector *vector)
{
	lua_newtable(L);
	set_hex(L, "rand", (struct bytes){ vector->rand, sizeof(vector->rand) });
	set_hex(L, "sres", (struct bytes){ vector->sres, sizeof(vector->sres) });
	set_hex(L, "res", (struct bytes){ vector->res, OSMO_MIN(vector->res_length, sizeof(vector->res)) });
	if (vector->res_length)
		set_hex(L, "autn", (struct bytes){ vector->autn, sizeof(vector->autn) });
}

/* The security header type and the sequence number of a protected LTE message (24.301 9.1). */
static void set_protection(lua_State *L, const struct event *event)
{
	enum { SEQUENCE_OFFSET = 5 };
	if (event->integrity == INTEGRITY_NONE || !event->wire.length)
		return;
	unsigned header = event->wire.data[0] >> 4;
	set_integer(L, "header", header);
	set_flag(L, "ciphered", header == EPS_CIPHERED || header == EPS_CIPHERED_NEW_CONTEXT);
	if (header < EPS_SERVICE_REQUEST && event->wire.length > SEQUENCE_OFFSET) {
		lua_pushinteger(L, event->wire.data[SEQUENCE_OFFSET]);
		lua_setfield(L, -2, "sequence");
	}
}

void push_event(lua_State *L, const struct event *event)
{
	const struct event worded = event_in_words(event);
	lua_createtable(L, 0, 16);
	set_text(L, "kind", get_value_string(event_kind_names, event->kind));
	set_integer(L, "seq", (lua_Integer)event->seq);
	lua_pushinteger(L, event->air);
	lua_setfield(L, -2, "air");
	set_text(L, "rat", get_value_string_or_null(rat_names, event->rat));
	set_text(L, "cell", event->cell ? (char[]){ event->cell, 0 } : NULL);
	set_text(L, "direction", get_value_string_or_null(direction_names, event->direction));
	set_text(L, "domain", get_value_string_or_null(domain_names, event->domain));
	set_text(L, "integrity", get_value_string_or_null(integrity_names, event->integrity));
	set_protection(L, event);
	set_integer(L, "conn", event->conn);
	set_integer(L, "access", event->access);
	set_integer(L, "ticket", event->ticket);
	set_flag(L, "ok", event->ok);
	set_text(L, "name", worded.name);
	set_text(L, "value", worded.value);
	set_text(L, "s_tmsi", event->s_tmsi);
	set_text(L, "text", event->text);
	set_hex(L, "octets", event_message(event));
	if (event->kind == EV_VECTOR && event->wire.length == sizeof(struct auth_vector)) {
		push_vector(L, (const struct auth_vector *)event->wire.data);
		lua_setfield(L, -2, "vector");
	}
}

static struct cell to_cell(lua_State *L, int table)
{
	const char *name = get_text(L, table, "name"), *area = get_text(L, table, "area");
	luaL_argcheck(L, name && name[0] >= 'A' && name[0] < 'A' + CELL_COUNT && area, 1, "not a cell");
	struct cell cell = {
		.name = name[0],
		.rat = get_word(L, table, "rat", rat_names),
		.on = get_flag(L, table, "on"),
		.gprs = get_flag(L, table, "gprs"),
		.nmo = get_integer(L, table, "nmo"),
		.att = get_flag(L, table, "att"),
		.t3212 = get_integer(L, table, "t3212"),
		.weaker = get_integer(L, table, "weaker"),
	};
	struct error error;
	if (!area_parse(&cell.area, area_type(cell.rat), area, &error))
		luaL_error(L, "%s", error.text);
	return cell;
}

/* execute(command): its ticket. The members are those of struct command. */
static int execute(lua_State *L)
{
	luaL_checktype(L, 1, LUA_TTABLE);
	uint8_t message[NAS_MAX_LENGTH];
	struct command command = {
		.kind = get_word(L, 1, "kind", command_names),
		.rat = get_word(L, 1, "rat", rat_names),
		.conn = get_integer(L, 1, "conn"),
		.message = to_bytes(L, get_text(L, 1, "message"), message, sizeof(message)),
		.protection = get_word(L, 1, "protection", protection_names),
		.flaw = get_word(L, 1, "flaw", challenge_flaw_names),
		.domain = get_word(L, 1, "domain", domain_names),
		.cause = get_text(L, 1, "cause"),
		.resume_gprs = get_flag(L, 1, "resume_gprs"),
		.action = get_word(L, 1, "action", mmi_action_names),
		.text = get_text(L, 1, "text"),
		.guided = get_flag(L, 1, "guided"),
	};
	struct error error;
	const char *identity = get_text(L, 1, "identity");
	if (identity && !identity_parse(&command.identity, identity, &error))
		return luaL_error(L, "%s", error.text);
	const char *plmn = get_text(L, 1, "plmn");
	if (plmn && !nas_plmn_parse(&command.plmn, plmn, &error))
		return luaL_error(L, "%s", error.text);
	if (lua_getfield(L, 1, "cell") == LUA_TTABLE)
		command.cell = to_cell(L, lua_gettop(L));
	lua_pushinteger(L, ss_execute(&command, get_flag(L, 1, "by_hand")));
	return 1;
}

/* emit(event): the members are those of struct event, as event_words.h has them. */
static int emit(lua_State *L)
{
	luaL_checktype(L, 1, LUA_TTABLE);
	struct event_check checks[NAS_MAX_VALUES];
	struct event event = {
		.kind = get_word(L, 1, "kind", event_kind_names),
		.rat = get_word(L, 1, "rat", rat_names),
		.direction = get_word(L, 1, "direction", direction_names),
		.ok = get_flag(L, 1, "ok"),
		.name = get_text(L, 1, "name"),
		.value = get_text(L, 1, "value"),
		.text = get_text(L, 1, "text"),
		.step = get_text(L, 1, "step"),
		.ref = get_integer(L, 1, "ref"),
		.measured = get_integer(L, 1, "measured"),
		.low = get_integer(L, 1, "low"),
		.high = get_integer(L, 1, "high"),
	};
	if (lua_getfield(L, 1, "checks") == LUA_TTABLE) {
		event.check_count = OSMO_MIN(lua_rawlen(L, -1), ARRAY_SIZE(checks));
		event.checks = event.check_count ? checks : NULL;
	}
	for (size_t i = 0; i < event.check_count; i++) {
		lua_rawgeti(L, -1, (lua_Integer)i + 1);
		checks[i] = (struct event_check){
			.field = get_text(L, -1, "field"),
			.expected = get_text(L, -1, "expected"),
			.observed = get_text(L, -1, "observed"),
			.ok = get_flag(L, -1, "ok"),
		};
		lua_pop(L, 1);
	}
	struct error error;
	if (!event_from_words(&event, checks, &error))
		return luaL_error(L, "%s", error.text);
	event_emit(&event);
	return 0;
}

static int now(lua_State *L)
{
	lua_pushinteger(L, clock_now());
	return 1;
}

static int freeze(lua_State *L)
{
	if (clock_frozen() != lua_toboolean(L, 1))
		clock_freeze(lua_toboolean(L, 1));
	return 0;
}

static int has_rat(lua_State *L)
{
	lua_pushboolean(L, ss_has_rat(get_string_value(rat_names, luaL_checkstring(L, 1))));
	return 1;
}

/* is_on(name): is that cell on the air, whoever switched it on? */
static int is_on(lua_State *L)
{
	const char *name = luaL_checkstring(L, 1);
	luaL_argcheck(L, name[0] >= 'A' && name[0] < 'A' + CELL_COUNT, 1, "not a cell");
	lua_pushboolean(L, ss_cell(name[0])->on);
	return 1;
}

static int forget(lua_State *L)
{
	(void)L;
	ss_forget();
	return 0;
}

/* draw(stream, count): 1 to count; the same for the same seed and stream. */
static int draw(lua_State *L)
{
	struct random random;
	lua_Integer count = luaL_checkinteger(L, 2);
	luaL_argcheck(L, count > 0 && count <= UINT32_MAX, 2, "nothing to draw from");
	random_init(&random, ss_config()->seed, luaL_checkstring(L, 1));
	lua_pushinteger(L, 1 + random_below(&random, count));
	return 1;
}

static int set_trace_heading(lua_State *L)
{
	trace_set_heading(luaL_checkstring(L, 1));
	return 0;
}

/* trace_note(text, air) */
static int note_in_trace(lua_State *L)
{
	trace_note(luaL_checkinteger(L, 2), luaL_checkstring(L, 1));
	return 0;
}

int bind_ss(lua_State *L)
{
	static const luaL_Reg functions[] = {
		{ "execute", execute },
		{ "emit", emit },
		{ "now", now },
		{ "freeze", freeze },
		{ "has_rat", has_rat },
		{ "is_on", is_on },
		{ "forget", forget },
		{ "draw", draw },
		{ "trace_heading", set_trace_heading },
		{ "trace_note", note_in_trace },
		{ NULL, NULL },
	};
	luaL_newlib(L, functions);
	return 1;
}
