/* The C modules that the step library can require. They are thin: the convenience is in lua/lib/. Octets cross as
 * hex, times as whole microseconds, and enumerations as their words. */
#pragma once

#include "stack/core/event.h"

#include <lua.h>

int bind_ss(lua_State *L);
int bind_nas(lua_State *L);
int bind_rat(lua_State *L);
int bind_host(lua_State *L);

void push_event(lua_State *L, const struct event *event);
/* The table that lua/lib/settings.lua reads. */
struct config;
void push_settings(lua_State *L, const struct config *config);

/* Read a member of the table at `table`; nil gives NULL, 0 or false. A string lives as long as the table has it. */
const char *get_text(lua_State *L, int table, const char *key);
lua_Integer get_integer(lua_State *L, int table, const char *key);
bool get_flag(lua_State *L, int table, const char *key);
int get_word(lua_State *L, int table, const char *key, const struct value_string *words);

/* Set a member of the table on top; NULL, 0 and no octets leave it nil. */
void set_text(lua_State *L, const char *key, const char *text);
void set_integer(lua_State *L, const char *key, lua_Integer value);
void set_flag(lua_State *L, const char *key, bool value);
void set_hex(lua_State *L, const char *key, struct bytes octets);

void push_hex(lua_State *L, struct bytes octets);
/* Raises an error if `hex` is not hex or does not fit. NULL gives no octets. */
struct bytes to_bytes(lua_State *L, const char *hex, uint8_t *buffer, size_t size);
/* Returns nil and the error's text to Lua. */
int return_error(lua_State *L, const struct error *error);
