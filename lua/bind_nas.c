/* The module `nas`: the codec tables. Field values cross in their text form. */
#include "lua/bindings.h"

#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/names.h"
#include "stack/core/hex.h"

#include <lauxlib.h>
#include <string.h>

/* Room for what the rules add to a message, since a table that grows is built anew each time. */
#define DECODED_MEMBERS 16
#define JUDGED_MEMBERS 32

static void set_definition(lua_State *L, const struct nas_message_def *def)
{
	lua_pushlightuserdata(L, (void *)def);
	lua_setfield(L, -2, "def");
	set_text(L, "name", def->name);
	set_text(L, "label", def->label);
	set_text(L, "protocol", get_value_string(nas_protocol_names, def->protocol));
}

static const struct nas_message_def *check_definition(lua_State *L, int index)
{
	luaL_checktype(L, index, LUA_TLIGHTUSERDATA);
	return lua_touserdata(L, index);
}

static int check_word(lua_State *L, int index, const struct value_string *words)
{
	int value = get_string_value(words, luaL_checkstring(L, index));
	luaL_argcheck(L, value >= 0, index, "unknown word");
	return value;
}

/* find(name, direction, rat): { def, name, label, protocol }, or nil and why. */
static int find(lua_State *L)
{
	struct error error;
	const struct nas_message_def *def = nas_message_named(luaL_checkstring(L, 1), check_word(L, 2, direction_names),
							      check_word(L, 3, rat_names), &error);
	if (!def)
		return return_error(L, &error);
	lua_newtable(L);
	set_definition(L, def);
	return 1;
}

/* field(def, name): { name, label, optional, position }, or nil and why. */
static int field(lua_State *L)
{
	struct error error;
	const struct nas_message_def *def = check_definition(L, 1);
	const struct nas_field *found = nas_field_named(def, luaL_checkstring(L, 2), &error);
	if (!found)
		return return_error(L, &error);
	size_t position = 0;
	while (nas_field_at(def, position) && nas_field_at(def, position) != found)
		position++;
	lua_newtable(L);
	set_text(L, "name", found->name);
	set_text(L, "label", found->label);
	set_flag(L, "optional", found->optional);
	set_integer(L, "position", (lua_Integer)position + 1);
	return 1;
}

/* value(def, field, text): its text form and its form for people, or nil and why. */
static int value(lua_State *L)
{
	struct nas_message message;
	struct error error;
	char text[NAS_TEXT];
	const char *name = luaL_checkstring(L, 2);
	nas_init(&message, check_definition(L, 1));
	if (!nas_set(&message, name, luaL_checkstring(L, 3), &error))
		return return_error(L, &error);
	lua_pushstring(L, nas_text(text, sizeof(text), &message, nas_get(&message, name)));
	lua_pushstring(L, nas_display(text, sizeof(text), &message, nas_get(&message, name)));
	return 2;
}

/* encode(def, fields): hex, or nil and why. */
static int encode(lua_State *L)
{
	struct nas_message message;
	struct error error;
	nas_init(&message, check_definition(L, 1));
	luaL_checktype(L, 2, LUA_TTABLE);
	for (size_t i = 0; nas_field_at(message.def, i); i++) {
		const char *name = nas_field_at(message.def, i)->name, *text = get_text(L, 2, name);
		if (text && !nas_set(&message, name, text, &error))
			return return_error(L, &error);
	}
	uint8_t octets[NAS_MAX_LENGTH];
	size_t length = 0;
	if (!nas_encode(&message, octets, sizeof(octets), &length, &error))
		return return_error(L, &error);
	push_hex(L, (struct bytes){ octets, length });
	return 1;
}

static void set_values(lua_State *L, const char *key, const struct nas_message *message,
		       const char *(*form)(char *, size_t, const struct nas_message *, const struct nas_value *))
{
	char text[NAS_TEXT];
	lua_createtable(L, 0, (int)message->value_count);
	for (size_t i = message->def ? message->value_count : 0; i-- > 0;) { /* backwards: the first of a list counts */
		const struct nas_value *each = &message->values[i];
		if (each->field)
			set_text(L, each->field->name, form(text, sizeof(text), message, each));
	}
	lua_setfield(L, -2, key);
}

/* All of a TAI list, as a set. */
static void set_areas(lua_State *L, const struct nas_message *message)
{
	char text[NAS_TEXT];
	if (!nas_get(message, "tai"))
		return;
	lua_newtable(L);
	for (const struct nas_value *each = message->values; each < message->values + message->value_count; each++)
		if (each->field && !strcmp(each->field->name, "tai"))
			set_flag(L, nas_text(text, sizeof(text), message, each), true);
	lua_setfield(L, -2, "tai_list");
}

/* As a number, which the protocols share where their words differ. */
static void set_cause(lua_State *L, const struct nas_message *message)
{
	if (nas_get(message, "cause"))
		set_integer(L, "cause", nas_get(message, "cause")->number);
}

static enum nas_result check_container(const struct nas_message *message, enum direction direction, struct error *error)
{
	if (!nas_get(message, "esm"))
		return NAS_OK;
	struct nas_message inner;
	if (nas_decode_esm(&inner, nas_get_bytes(message, "esm"), direction, error) == NAS_OK)
		return NAS_OK;
	error_set(error, "in the ESM message container, %s", error->text);
	return NAS_MALFORMED;
}

/* decode(hex, direction): { fields, shown, summary }, with what `find` gives if the message is known, and `unknown` or
 * `malformed` (the reason) if it is not sound. It may have `cause`, `tai_list`, `irregular`, `treatable` and
 * `flawed_field`. A third argument that is true leaves out `shown` and `summary`. */
static int decode(lua_State *L)
{
	size_t digits = 0;
	const char *hex = luaL_checklstring(L, 1, &digits);
	enum direction direction = check_word(L, 2, direction_names);
	bool for_people = !lua_toboolean(L, 3);
	uint8_t room[NAS_MAX_LENGTH];
	size_t size = digits / 2 + 1;
	struct bytes octets = to_bytes(L, hex, size <= sizeof(room) ? room : lua_newuserdatauv(L, size, 0), size);
	struct nas_message message;
	struct error error;
	enum nas_result result = nas_decode(&message, octets, direction, &error);
	if (result == NAS_OK)
		result = check_container(&message, direction, &error);

	lua_createtable(L, 0, for_people ? 0 : direction == UPLINK ? JUDGED_MEMBERS : DECODED_MEMBERS);
	if (result != NAS_OK)
		set_text(L, result == NAS_UNKNOWN ? "unknown" : "malformed", error.text);
	if ((result == NAS_OK || message.treatable) && !nas_is_regular(&message, &error))
		set_text(L, "irregular", error.text);
	if (message.treatable) {
		set_flag(L, "treatable", true);
		set_text(L, "flawed_field", message.flawed ? message.flawed->name : NULL);
	}
	if (message.def) {
		char summary[256];
		set_definition(L, message.def);
		if (for_people)
			set_text(L, "summary", nas_summary(summary, sizeof(summary), &message));
	}
	set_areas(L, &message);
	set_cause(L, &message);
	set_values(L, "fields", &message, nas_text);
	if (for_people)
		set_values(L, "shown", &message, nas_display);
	return 1;
}

/* names(): { ["P-TMSI-1"] = its text form, ... } */
static int names(lua_State *L)
{
	lua_newtable(L);
	for (size_t i = 0; nas_name_at(i); i++)
		set_text(L, nas_name_at(i)->name, nas_name_at(i)->text);
	return 1;
}

static int name_of(lua_State *L)
{
	lua_pushstring(L, nas_name_of(luaL_checkstring(L, 1)));
	return 1;
}

/* identity(text): its text form, or nil and why. */
static int identity(lua_State *L)
{
	struct identity parsed;
	struct error error;
	char text[64];
	if (!identity_parse(&parsed, luaL_checkstring(L, 1), &error))
		return return_error(L, &error);
	lua_pushstring(L, identity_text(text, sizeof(text), &parsed));
	return 1;
}

/* area(text, with_rac): its text form, or nil and why. */
static int area(lua_State *L)
{
	struct area parsed;
	struct error error;
	char text[32];
	enum nas_type type = lua_toboolean(L, 2) ? NAS_RAI : NAS_LAI;
	if (!area_parse(&parsed, type, luaL_checkstring(L, 1), &error))
		return return_error(L, &error);
	lua_pushstring(L, area_text(text, sizeof(text), type, &parsed));
	return 1;
}

/* hex(text as logs print it): plain hex, or nil and why. */
static int hex(lua_State *L)
{
	uint8_t octets[NAS_MAX_LENGTH];
	size_t length = 0;
	struct error error;
	if (!hex_parse(luaL_checkstring(L, 1), octets, sizeof(octets), &length, &error))
		return return_error(L, &error);
	push_hex(L, (struct bytes){ octets, length });
	return 1;
}

/* replayed_capability(ue_capability, ms_capability or nil) */
static int replayed_capability(lua_State *L)
{
	uint8_t ue[UINT8_MAX], ms[UINT8_MAX], replayed[5];
	size_t length = eps_replayed_capability(to_bytes(L, luaL_checkstring(L, 1), ue, sizeof(ue)),
						to_bytes(L, lua_tostring(L, 2), ms, sizeof(ms)), replayed);
	push_hex(L, (struct bytes){ replayed, length });
	return 1;
}

/* hash_mme(plain request) */
static int hash_mme(lua_State *L)
{
	uint8_t request[NAS_MAX_LENGTH], hash[EPS_HASH_LENGTH];
	eps_hash_mme(to_bytes(L, luaL_checkstring(L, 1), request, sizeof(request)), hash);
	push_hex(L, (struct bytes){ hash, sizeof(hash) });
	return 1;
}

/* opaque_fields(): the set of the names of the IEs that an uplink message can be treated without. */
static int opaque_fields(lua_State *L)
{
	const struct nas_message_def *def;
	const struct nas_field *each;
	lua_newtable(L);
	for (size_t i = 0; (def = nas_message_at(i)); i++)
		for (size_t j = 0; def->direction != DOWNLINK && (each = nas_field_at(def, j)); j++)
			if (each->type == NAS_BYTES)
				set_flag(L, each->name, true);
	return 1;
}

/* uplink_words(): by the key of each message of a device's, the set of that, its name, its protocol and its fields. */
static int uplink_words(lua_State *L)
{
	const struct nas_message_def *def;
	const struct nas_field *each;
	lua_newtable(L);
	for (size_t i = 0; (def = nas_message_at(i)); i++) {
		if (def->direction == DOWNLINK)
			continue;
		const char *protocol = get_value_string(nas_protocol_names, def->protocol);
		const char *key = lua_pushfstring(L, "%s.%s", protocol, def->name);
		lua_newtable(L);
		set_flag(L, key, true);
		set_flag(L, def->name, true);
		set_flag(L, protocol, true);
		for (size_t j = 0; (each = nas_field_at(def, j)); j++)
			set_flag(L, each->name, true);
		lua_settable(L, -3);
	}
	return 1;
}

int bind_nas(lua_State *L)
{
	static const luaL_Reg functions[] = {
		{ "find", find },
		{ "field", field },
		{ "value", value },
		{ "encode", encode },
		{ "decode", decode },
		{ "names", names },
		{ "name_of", name_of },
		{ "identity", identity },
		{ "area", area },
		{ "hex", hex },
		{ "hash_mme", hash_mme },
		{ "opaque_fields", opaque_fields },
		{ "uplink_words", uplink_words },
		{ "replayed_capability", replayed_capability },
		{ NULL, NULL },
	};
	luaL_newlib(L, functions);
	return 1;
}
