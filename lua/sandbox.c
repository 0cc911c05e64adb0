#include "lua/sandbox.h"

#include "lua/bindings.h"
#include "lua/library.h"
#include "lua/pool.h"

#include <lauxlib.h>
#include <lualib.h>
#include <string.h>
#include <time.h>

#define MEMORY_LIMIT_MB 32
#define STRING_LIMIT_KB 256  /* no hook can stop an operation on a string, so each must be short */
#define TIME_LIMIT_SECONDS 2 /* of computing, for one coroutine in all its life */
#define OUT_OF_MEMORY "the script needs more than " OSMO_STRINGIFY_VAL(MEMORY_LIMIT_MB) " MB of memory"
#define INSTRUCTIONS_PER_CHECK 100
#define DEEPEST_FRAME 200
#define LUMP MILLISECONDS(5)
#define LARGEST_LUMP MILLISECONDS(250)

static struct {
	size_t used;
	unsigned depth; /* of guarded coroutines; outside them the library must have room to report */
	bool string_refused;
	usec_t checked_at, unbilled, processor_at;
} guard;

static void *allocate(void *unused, void *block, size_t old_size, size_t size)
{
	(void)unused;
	bool is_string = !block && old_size == LUA_TSTRING;
	if (!block)
		old_size = 0; /* it then tells the kind of object */
	if (!size) {
		guard.used -= old_size;
		return pool_resize(block, old_size, 0);
	}
	if (guard.depth && is_string && size > (size_t)STRING_LIMIT_KB << 10) {
		guard.string_refused = true;
		return NULL;
	}
	if (guard.depth && size > old_size && guard.used + (size - old_size) > (size_t)MEMORY_LIMIT_MB << 20)
		return NULL;
	void *resized = pool_resize(block, old_size, size);
	if (resized)
		guard.used += size - old_size;
	return resized;
}

static void *allocate_apart(void *unused, void *block, size_t old_size, size_t size)
{
	(void)unused;
	return pool_resize(block, block ? old_size : 0, size);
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
	guard.string_refused = false;
	guard.depth++;
	int status = lua_resume(coroutine, L, 0, &results);
	guard.depth--;

	bool alive_or_done = status == LUA_OK || status == LUA_YIELD;
	lua_pushboolean(L, alive_or_done);
	if (alive_or_done) {
		lua_pop(coroutine, results);
		return 1;
	}
	if (status == LUA_ERRMEM && guard.string_refused)
		lua_pushfstring(L, "the script makes a string of more than %d KB", STRING_LIMIT_KB);
	else if (status == LUA_ERRMEM)
		lua_pushliteral(L, OUT_OF_MEMORY);
	else
		lua_xmove(coroutine, L, 1);
	return 2;
}

/* time_spent([at_least]): the microseconds that count against the running coroutine's limit. */
static int carry_time(lua_State *L)
{
	usec_t at_least = luaL_optinteger(L, 1, 0);
	*time_spent(L) = OSMO_MAX(*time_spent(L), at_least) + lap();
	lua_pushinteger(L, *time_spent(L));
	return 1;
}

/* line_in(coroutine, chunk): the line of the innermost frame of that chunk, if there is one near the top. */
static int line_in(lua_State *L)
{
	lua_State *coroutine = lua_tothread(L, 1);
	luaL_argexpected(L, coroutine, 1, "coroutine");
	const char *chunk = luaL_checkstring(L, 2);
	lua_Debug frame;
	for (int level = 0; level <= DEEPEST_FRAME && lua_getstack(coroutine, level, &frame); level++) {
		if (lua_getinfo(coroutine, "Sl", &frame) && !strcmp(frame.source, chunk)) {
			lua_pushinteger(L, frame.currentline);
			return 1;
		}
	}
	lua_pushnil(L);
	return 1;
}

static int open_sandbox_module(lua_State *L)
{
	static const luaL_Reg functions[] = {
		{ "resume", resume }, { "time_spent", carry_time }, { "line_in", line_in }, { NULL, NULL }
	};
	luaL_newlib(L, functions);
	set_text(L, "OUT_OF_MEMORY", OUT_OF_MEMORY);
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
	const char *chunk_name = lua_pushfstring(L, "=lua/lib/%s.lua", luaL_gsub(L, name, ".", "/"));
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

static lua_State *open_with(lua_Alloc allocator)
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
		{ "rat", bind_rat },
		{ "host", bind_host },
	};
	lua_State *L = lua_newstate(allocator, NULL);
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

lua_State *sandbox_open(void)
{
	return open_with(allocate);
}

lua_State *sandbox_open_apart(void)
{
	return open_with(allocate_apart);
}
