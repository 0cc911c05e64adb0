/* The module `host`: the little that the step library needs of the machine. No case can reach it. */
#include "lua/bindings.h"

#include "stack/core/spelling.h"

#include <errno.h>
#include <lauxlib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* nearest(typed, words): the word that was probably meant. */
static int nearest(lua_State *L)
{
	struct nearest search = { .typed = luaL_checkstring(L, 1) };
	luaL_checktype(L, 2, LUA_TTABLE);
	for (lua_Integer i = 1; lua_rawgeti(L, 2, i) == LUA_TSTRING; i++) {
		nearest_offer(&search, lua_tostring(L, -1));
		lua_pop(L, 1);
	}
	lua_pushstring(L, search.best);
	return 1;
}

/* create_file(path, text): true, or nil and why. It never replaces a file. */
static int create_file(lua_State *L)
{
	const char *path = luaL_checkstring(L, 1), *text = luaL_checkstring(L, 2);
	FILE *file = fopen(path, "wxe");
	if (!file)
		return luaL_fileresult(L, false, path);
	bool written = fputs(text, file) >= 0;
	if (fclose(file) != 0 || !written) {
		int cause = errno;
		remove(path);
		errno = cause;
		return luaL_fileresult(L, false, path);
	}
	return luaL_fileresult(L, true, path);
}

static int audit_setting(lua_State *L)
{
	lua_pushstring(L, getenv("SSCON_AUDIT"));
	return 1;
}

static int audit_print(lua_State *L)
{
	fprintf(stderr, "%s\n", luaL_checkstring(L, 1));
	return 0;
}

int bind_host(lua_State *L)
{
	static const luaL_Reg functions[] = {
		{ "nearest", nearest },
		{ "create_file", create_file },
		{ "audit_setting", audit_setting },
		{ "audit_print", audit_print },
		{ NULL, NULL },
	};
	luaL_newlib(L, functions);
	return 1;
}
