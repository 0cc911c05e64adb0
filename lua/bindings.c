#include "lua/bindings.h"

#include "stack/core/rat.h"

#include <lauxlib.h>

const char *get_text(lua_State *L, int table, const char *key)
{
	const char *text = lua_getfield(L, table, key) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
	lua_pop(L, 1);
	return text;
}

lua_Integer get_integer(lua_State *L, int table, const char *key)
{
	lua_getfield(L, table, key);
	lua_Integer value = lua_tointeger(L, -1);
	lua_pop(L, 1);
	return value;
}

bool get_flag(lua_State *L, int table, const char *key)
{
	lua_getfield(L, table, key);
	bool value = lua_toboolean(L, -1);
	lua_pop(L, 1);
	return value;
}

int get_word(lua_State *L, int table, const char *key, const struct value_string *words)
{
	const char *word = get_text(L, table, key);
	int value = word ? get_string_value(words, word) : 0;
	if (value < 0)
		luaL_error(L, "%s cannot be '%s'", key, word);
	return value;
}

void set_text(lua_State *L, const char *key, const char *text)
{
	lua_pushstring(L, text);
	lua_setfield(L, -2, key);
}

void set_integer(lua_State *L, const char *key, lua_Integer value)
{
	if (!value)
		return;
	lua_pushinteger(L, value);
	lua_setfield(L, -2, key);
}

void set_flag(lua_State *L, const char *key, bool value)
{
	lua_pushboolean(L, value);
	lua_setfield(L, -2, key);
}

void set_hex(lua_State *L, const char *key, struct bytes octets)
{
	if (!octets.length)
		return;
	push_hex(L, octets);
	lua_setfield(L, -2, key);
}

void push_hex(lua_State *L, struct bytes octets)
{
	luaL_Buffer buffer;
	size_t size = 2 * octets.length + 1;
	osmo_hexdump_buf(luaL_buffinitsize(L, &buffer, size), size, octets.data, (int)octets.length, NULL, false);
	luaL_pushresultsize(&buffer, size - 1);
}

struct bytes to_bytes(lua_State *L, const char *hex, uint8_t *buffer, size_t size)
{
	int length = hex ? osmo_hexparse(hex, buffer, size) : 0;
	if (length < 0)
		luaL_error(L, "not hex, or more than %d octets", (int)size);
	return (struct bytes){ buffer, length };
}

int return_error(lua_State *L, const struct error *error)
{
	lua_pushnil(L);
	lua_pushstring(L, error->text);
	return 2;
}

static void set_setting(void *L, const char *key, const char *value)
{
	set_text(L, key, value);
}

void push_settings(lua_State *L, const struct config *config)
{
	lua_newtable(L);
	config_each(config, set_setting, L);
	set_integer(L, "release", config->pics.release);
	set_text(L, "link_rat", get_value_string_or_null(rat_names, link_rat(config->link.type)));
}
