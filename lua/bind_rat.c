/* The descriptors of the radio accesses, as a list in the order of enum rat. */
#include "lua/bindings.h"
#include "stack/core/rat.h"
#include "stack/ss/ss.h"

#include <lauxlib.h>

/* Unlike set_flag(), it leaves no nil, so that Lua can tell a fact that is false from one that is misspelt. */
static void set_fact(lua_State *L, const char *key, bool value)
{
	lua_pushboolean(L, value);
	lua_setfield(L, -2, key);
}

static void push_descriptor(lua_State *L, enum rat rat)
{
	const struct rat_descriptor *descriptor = rat_of(rat);
	lua_newtable(L);
	set_text(L, "name", get_value_string(rat_names, rat));
	if (descriptor->station_name)
		set_text(L, "station_name", descriptor->station_name);
	else
		set_fact(L, "station_name", false);
	set_text(L, "label", descriptor->label);
	set_text(L, "pics_key", descriptor->pics_key);
#define SET_FACT(fact) set_fact(L, #fact, descriptor->fact)
	SET_FACT(has_gmm);
	SET_FACT(has_emm);
	SET_FACT(gb_mode);
	SET_FACT(iu_mode);
	SET_FACT(has_radio_security);
	SET_FACT(cause_from_tap);

	lua_newtable(L);
	set_integer(L, "reject", descriptor->quiet_before.reject);
	set_integer(L, "release", descriptor->quiet_before.release);
	set_integer(L, "page", descriptor->quiet_before.page);
	lua_setfield(L, -2, "quiet_before");

	lua_newtable(L);
	for (size_t i = 0; descriptor->cause_at(i); i++)
		set_flag(L, descriptor->cause_at(i), true);
	lua_setfield(L, -2, "causes");
}

static int descriptors(lua_State *L)
{
	lua_newtable(L);
	for_each_rat(rat) {
		push_descriptor(L, rat);
		lua_rawseti(L, -2, rat);
	}
	return 1;
}

/* is_supported(name): by the PICS. The SS must be open. */
static int is_supported(lua_State *L)
{
	int rat = get_string_value(rat_names, luaL_checkstring(L, 1));
	luaL_argcheck(L, rat > RAT_NONE, 1, "not a radio access");
	lua_pushboolean(L, rat_of(rat)->is_supported(&ss_config()->pics));
	return 1;
}

int bind_rat(lua_State *L)
{
	static const luaL_Reg functions[] = {
		{ "descriptors", descriptors },
		{ "is_supported", is_supported },
		{ NULL, NULL },
	};
	luaL_newlib(L, functions);
	return 1;
}
