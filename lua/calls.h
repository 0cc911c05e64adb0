/* Calls from the runner's C side into lua/lib/main.lua. */
#pragma once

#include "lua/runner.h"

#include <lua.h>

/* Pushes a function of main.lua; its arguments go on top. */
lua_State *call_begin(const char *function);
/* The function returns one result, or nil and why. True if the result is neither nil nor false; it is then on top until
 * the next call. */
bool call_end(int argument_count, struct error *error);

/* The text of a case, as it was when it was hashed. */
const char *catalogue_source(const struct case_info *info);
void catalogue_clear(void);
