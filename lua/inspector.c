#include "lua/inspector.h"

#include "lua/bindings.h"
#include "lua/sandbox.h"
#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/names.h"

#include <lauxlib.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>

#define COLLECTOR_PAUSE 300 /* per cent: nearly all that a message makes is garbage by the next */

const struct value_string remark_kind_names[] = {
	{ REMARK_PROCEDURE, "procedure" },
	{ REMARK_FINDING, "finding" },
	{ REMARK_DOUBT, "doubt" },
	{ REMARK_WAIVED, "waived" },
	{ 0, NULL },
};

struct inspector {
	lua_State *L; /* inspect/main.lua's table stays at the bottom of its stack */
};

static int release(struct inspector *inspector)
{
	lua_close(inspector->L);
	return 0;
}

static bool call(lua_State *L, int argument_count, struct error *error)
{
	return lua_pcall(L, argument_count, 1, 0) == LUA_OK ||
	       error_set(error, "%s", lua_isstring(L, -1) ? lua_tostring(L, -1) : "no");
}

struct inspector *inspector_open(void *context, const struct config *config, bool is_described, struct error *error)
{
	struct inspector *inspector = talloc(context, struct inspector);
	OSMO_ASSERT(inspector);
	lua_State *L = inspector->L = sandbox_open_apart();
	talloc_set_destructor(inspector, release);
	push_settings(L, config);
	lua_setglobal(L, "SETTINGS");
	lua_pushboolean(L, is_described);
	lua_setglobal(L, "IS_DESCRIBED");
	lua_getglobal(L, "require");
	lua_pushstring(L, "inspect.main");
	if (!call(L, 1, error))
		TALLOC_FREE(inspector);
	else
		lua_gc(L, LUA_GCINC, COLLECTOR_PAUSE, 0, 0);
	return inspector;
}

static void set_true(lua_State *L, const char *key, bool value)
{
	if (value)
		set_flag(L, key, true);
}

static void set_some(lua_State *L, const char *key, const char *text)
{
	if (text && *text)
		set_text(L, key, text);
}

/* With no key a MAC cannot be checked, so it counts as right; and a header that a log has taken off as there. */
static void set_message(lua_State *L, const struct sighting *message)
{
	enum { SEQUENCE_OFFSET = 5 };
	char text[64];
	unsigned header = rat_of(message->rat)->has_emm && !message->stripped && message->wire.length &&
					  (message->wire.data[0] & 0xf) == 0x7
				  ? message->wire.data[0] >> 4
				  : EPS_PLAIN;
	set_hex(L, "octets", message->plain);
	set_true(L, "unreadable", !message->plain.length || message->may_be_noise);
	set_true(L, "stripped", message->stripped);
	set_true(L, "for_5g", message->for_5g);
	set_true(L, "rat_unsure", message->rat_unsure);
	set_some(L, "integrity", header || message->stripped ? "verified" : NULL);
	set_integer(L, "header", header);
	if (header && header < EPS_SERVICE_REQUEST && message->wire.length > SEQUENCE_OFFSET) {
		lua_pushinteger(L, message->wire.data[SEQUENCE_OFFSET]);
		lua_setfield(L, -2, "sequence");
	}
	if (message->identity.type)
		set_text(L, "s_tmsi", identity_text(text, sizeof(text), &message->identity));
}

static void set_details(lua_State *L, const struct sighting *sighting)
{
	char text[64];
	switch (sighting->kind) {
	case SIGHT_MESSAGE:
		set_message(L, sighting);
		break;
	case SIGHT_ACCESS:
		set_some(L, "value", sighting->cause);
		set_hex(L, "octets", sighting->wire);
		if (sighting->identity.type)
			set_text(L, "text", identity_text(text, sizeof(text), &sighting->identity));
		break;
	case SIGHT_DATA_BLOCK:
		snprintf(text, sizeof(text), "%08x", sighting->tlli);
		set_text(L, "value", text);
		set_hex(L, "octets", sighting->wire);
		break;
	case SIGHT_PAGE:
		set_text(L, "value", identity_text(text, sizeof(text), &sighting->identity));
		break;
	case SIGHT_NOTE:
		lua_pushlstring(L, (const char *)sighting->wire.data, sighting->wire.length);
		lua_setfield(L, -2, "text");
		break;
	default:
		set_flag(L, "ok", true);
	}
}

/* As push_event() would give the event of a run. */
static void push_sighting(lua_State *L, const struct sighting *sighting)
{
	static const char *const kinds[] = {
		[SIGHT_MESSAGE] = "message",
		[SIGHT_ACCESS] = "access",
		[SIGHT_DATA_BLOCK] = "data-block",
		[SIGHT_FRAME] = "frame",
		[SIGHT_SECURED] = "secured",
		[SIGHT_PAGE] = "page",
		[SIGHT_RELEASE] = "release",
		[SIGHT_SIGNAL] = "signal",
		[SIGHT_NOTE] = "note",
		[SIGHT_UNDELIVERED] = "undelivered",
	};
	static const char *const witnesses[] = { "message", "connection", "all" };
	char area[32];
	lua_createtable(L, 0, 16);
	set_text(L, "kind", kinds[sighting->kind]);
	set_text(L, "witness", witnesses[sighting->witness]);
	set_integer(L, "seq", (lua_Integer)sighting->packet);
	lua_pushinteger(L, sighting->air);
	lua_setfield(L, -2, "air");
	set_some(L, "rat", get_value_string_or_null(rat_names, sighting->rat));
	set_some(L, "direction",
		 get_value_string_or_null(direction_names, sighting->by_station ? UPLINK : sighting->direction));
	set_some(L, "domain", get_value_string_or_null(domain_names, sighting->domain));
	set_some(L, "cell", (char[]){ sighting->cell, 0 });
	set_some(L, "name", sighting->name);
	set_some(L, "imsi", sighting->kind == SIGHT_PAGE ? sighting->device->imsi : NULL);
	set_integer(L, "conn", sighting->conn);
	set_integer(L, "access", sighting->access);
	set_true(L, "after_gap", sighting->after_gap);
	set_true(L, "joined_late", sighting->joined_late);
	if (sighting->has_area && sighting->direction == UPLINK)
		set_text(L, "area",
			 area_text(area, sizeof(area), sighting->has_rac ? NAS_RAI : NAS_LAI, &sighting->area));
	set_details(L, sighting);
}

static usec_t get_seconds(lua_State *L, const char *key)
{
	lua_getfield(L, -1, key);
	usec_t span = (usec_t)(lua_tonumber(L, -1) * SECONDS(1));
	lua_pop(L, 1);
	return span;
}

static void read_retry(lua_State *L, struct remark *remark)
{
	remark->retry.after = get_text(L, -1, "after");
	remark->retry.waited = get_seconds(L, "seconds");
	remark->retry.fits = get_flag(L, -1, "fits");
	if (lua_getfield(L, -1, "wait") == LUA_TTABLE) {
		remark->retry.timer = get_text(L, -1, "name");
		remark->retry.shortest = get_seconds(L, "seconds");
		remark->retry.longest = get_seconds(L, "up_to") ?: remark->retry.shortest;
	}
	lua_pop(L, 1);
}

static struct remark read_remark(lua_State *L)
{
	struct remark remark = {
		.kind = get_string_value(remark_kind_names, get_text(L, -1, "kind")),
		.packet = get_integer(L, -1, "packet"),
		.air = get_integer(L, -1, "air"),
		.text = get_text(L, -1, "text"),
		.rule = get_text(L, -1, "rule"),
		.clause = get_text(L, -1, "clause"),
		.waiver = get_text(L, -1, "waiver"),
		.name = get_text(L, -1, "name"),
		.protocol = get_text(L, -1, "protocol"),
		.type = get_text(L, -1, "type"),
		.outcome = get_text(L, -1, "outcome"),
		.cause = get_integer(L, -1, "cause"),
		.duration = get_flag(L, -1, "duration") ? get_integer(L, -1, "duration") : NO_SPAN,
	};
	if (lua_getfield(L, -1, "retry") == LUA_TTABLE)
		read_retry(L, &remark);
	lua_pop(L, 1);
	return remark;
}

static lua_State *begin(struct inspector *inspector, const char *function, const struct captured_device *device)
{
	lua_settop(inspector->L, 1);
	lua_getfield(inspector->L, 1, function);
	lua_pushinteger(inspector->L, device->slot + 1);
	return inspector->L;
}

static void pass_remarks(lua_State *L, remark_listener *listener, void *context)
{
	for (lua_Integer i = 1; lua_istable(L, -1) && lua_rawgeti(L, -1, i) == LUA_TTABLE; i++) {
		struct remark remark = read_remark(L);
		listener(context, &remark);
		lua_pop(L, 1);
	}
}

bool inspector_hear(struct inspector *inspector, const struct sighting *sighting, remark_listener *listener,
		    void *context, struct error *error)
{
	lua_State *L = begin(inspector, "hear", sighting->device);
	push_sighting(L, sighting);
	if (!call(L, 2, error)) {
		call(begin(inspector, "drop", sighting->device), 1, NULL);
		return false;
	}
	pass_remarks(L, listener, context);
	return true;
}

bool inspector_end_device(struct inspector *inspector, const struct captured_device *device, remark_listener *listener,
			  void *context, struct error *error)
{
	if (!call(begin(inspector, "finish", device), 1, error))
		return false;
	pass_remarks(inspector->L, listener, context);
	return true;
}
