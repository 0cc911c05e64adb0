/* The Lua state, and the limits on time and memory that every case runs under. */
#pragma once

#include <lua.h>

/* With the pure standard libraries, and `require` for lua/lib/ and the C bindings only. */
lua_State *sandbox_open(void);
/* One that runs no case, and whose memory does not count against those that do. */
lua_State *sandbox_open_apart(void);
