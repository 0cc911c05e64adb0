#include "lua/sandbox.h"

#include "lua/bindings.h"
#include "lua/library.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MEMORY_LIMIT_MB 32
#define TIME_LIMIT_SECONDS 2 /* of computing, for one coroutine in all its life */
#define INSTRUCTIONS_PER_CHECK 100
#define LUMP MILLISECONDS(5)
#define LARGEST_LUMP MILLISECONDS(250)

static struct {
	size_t used;
	unsigned depth; /* of guarded coroutines; outside them the library must have room to report */
	usec_t checked_at, unbilled, processor_at;
} guard;

static void *allocate(void *unused, void *block, size_t old_size, size_t size)
{
	(void)unused;
	if (!block)
		old_size = 0; /* it then tells the kind of object */
	if (!size) {
		free(block);
		guard.used -= old_size;
		return NULL;
	}
	if (guard.depth && size > old_size && guard.used + (size - old_size) > (size_t)MEMORY_LIMIT_MB << 20)
		return NULL;
	void *resized = realloc(block, size);
	if (resized)
		guard.used += size - old_size;
	return resized;
}

static usec_t read_clock(clockid_t clock)
{
	struct timespec time;
	clock_gettime(clock, &time);
	return SECONDS(time.tv_sec) + time.tv_nsec / 1000;
}

/* The computing time since the last call, in lumps. The wall is cheap to read, but it also runs while the process is
 * stopped or waits for a core, so each lump is held against the processor's clock. */
static usec_t lap(void)
{
	usec_t wall = read_clock(CLOCK_MONOTONIC);
	guard.unbilled += wall - guard.checked_at;
	guard.checked_at = wall;
	if (guard.unbilled < LUMP)
		return 0;
	usec_t processor = read_clock(CLOCK_THREAD_CPUTIME_ID);
	usec_t lump = OSMO_MIN(OSMO_MIN(guard.unbilled, processor - guard.processor_at), LARGEST_LUMP);
	guard.unbilled = 0;
	guard.processor_at = processor;
	return lump;
}

static usec_t *time_spent(lua_State *L)
{
	_Static_assert(LUA_EXTRASPACE >= sizeof(usec_t), "a coroutine must have room for its time");
	return lua_getextraspace(L);
}

static void check_time(lua_State *L, lua_Debug *unused)
{
	(void)unused;
	*time_spent(L) += lap();
	if (*time_spent(L) > SECONDS(TIME_LIMIT_SECONDS)) {
		lua_pushfstring(L, "the script has computed for more than %d s: an endless loop?", TIME_LIMIT_SECONDS);
		lua_error(L);
	}
}

/* resume(coroutine): true, or false and the error. The coroutine keeps its stack, which tells the line. */
static int resume(lua_State *L)
{
	lua_State *coroutine = lua_tothread(L, 1);
	luaL_argexpected(L, coroutine, 1, "coroutine");
	lua_sethook(coroutine, check_time, LUA_MASKCOUNT, INSTRUCTIONS_PER_CHECK);
	int results = 0;
	guard.checked_at = read_clock(CLOCK_MONOTONIC);
	guard.depth++;
	int status = lua_resume(coroutine, L, 0, &results);
	guard.depth--;

	bool alive_or_done = status == LUA_OK || status == LUA_YIELD;
	lua_pushboolean(L, alive_or_done);
	if (alive_or_done) {
		lua_pop(coroutine, results);
		return 1;
	}
	if (status == LUA_ERRMEM)
		lua_pushfstring(L, "the script needs more than %d MB of memory", MEMORY_LIMIT_MB);
	else
		lua_xmove(coroutine, L, 1);
	return 2;
}

static int open_sandbox_module(lua_State *L)
{
	static const luaL_Reg functions[] = { { "resume", resume }, { NULL, NULL } };
	luaL_newlib(L, functions);
	return 1;
}

static int open_library_module(lua_State *L)
{
	const char *name = lua_tostring(L, 1);
	const struct library_module *module = lua_library;
	while (module->name && strcmp(module->name, name) != 0)
		module++;
	if (!module->name)
		return luaL_error(L, "no module %s", name);
	const char *chunk_name = lua_pushfstring(L, "=lua/lib/%s.lua", name);
	if (luaL_loadbufferx(L, module->source, strlen(module->source), chunk_name, "t") != LUA_OK)
		return lua_error(L);
	lua_call(L, 0, 1);
	return 1;
}

static int require(lua_State *L)
{
	luaL_requiref(L, luaL_checkstring(L, 1), open_library_module, false);
	return 1;
}

lua_State *sandbox_open(void)
{
	static const luaL_Reg standard[] = {
		{ LUA_GNAME, luaopen_base },	   { LUA_COLIBNAME, luaopen_coroutine },
		{ LUA_TABLIBNAME, luaopen_table }, { LUA_STRLIBNAME, luaopen_string },
		{ LUA_MATHLIBNAME, luaopen_math }, { LUA_DBLIBNAME, luaopen_debug },
	};
	static const luaL_Reg bindings[] = {
		{ "sandbox", open_sandbox_module },
		{ "ss", bind_ss },
		{ "nas", bind_nas },
		{ "host", bind_host },
	};
	lua_State *L = lua_newstate(allocate, NULL);
	OSMO_ASSERT(L);
	*time_spent(L) = 0; /* new coroutines copy it */
	for (size_t i = 0; i < ARRAY_SIZE(standard); i++)
		luaL_requiref(L, standard[i].name, standard[i].func, true);
	for (size_t i = 0; i < ARRAY_SIZE(bindings); i++)
		luaL_requiref(L, bindings[i].name, bindings[i].func, false);
	lua_settop(L, 0);
	lua_register(L, "require", require);
	return L;
}
