/* trials SCRIPT [ARGUMENT...]: runs a Lua script that needs many runs against a new reference device each. The step
 * library and the cases are loaded once, and every run is a fork of that. The script gets the module `bench`. */
#include "lua/calls.h"
#include "lua/pool.h"
#include "stack/core/clock.h"
#include "stack/core/loop.h"
#include "stack/rat/bench.h"
#include "stack/ss/mmi/mmi.h"
#include "stack/ue/faults/table.h"

#include <lauxlib.h>
#include <lualib.h>
#include <openssl/evp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define LONGEST_RUN_SECONDS 120 /* of CPU */
#define BRANCHES 2

static struct config config;

/* What a forked run is to do. */
static struct {
	const struct case_info *info;
	const char *fault, *audit;
	lua_State *script; /* argument BRANCHES of its call is a set of FAULT@N */
	lua_Integer branches_left, steps_left;
} plan;

static void set_member(lua_State *L, const char *key, const char *text)
{
	lua_pushstring(L, text);
	lua_setfield(L, -2, key);
}

/* The string at `index` of the list that is argument `list`, or NULL past its end. The list keeps it alive. */
static const char *list_item(lua_State *L, int list, lua_Integer index)
{
	lua_rawgeti(L, list, index);
	const char *item = lua_tostring(L, -1);
	lua_pop(L, 1);
	return item;
}

static bool apply_setting(const char *setting, struct error *error)
{
	char key[64];
	size_t length = strcspn(setting, "=");
	if (!setting[length])
		return error_set(error, "'%s' is not KEY=VALUE", setting);
	snprintf(key, sizeof(key), "%.*s", (int)length, setting);
	if (strcmp(key, "seed") != 0)
		return config_set(&config, key, setting + length + 1, error);
	config.seed = strtoull(setting + length + 1, NULL, 10);
	return true;
}

/* open(settings, paths): the cases in these files and folders, each as { id, path, needs }, for such a device. */
static int open_cases(lua_State *L)
{
	struct error error;
	const char *item;
	luaL_checktype(L, 1, LUA_TTABLE);
	luaL_checktype(L, 2, LUA_TTABLE);
	runner_close();
	config_defaults(&config);
	bool ok = true;
	for (lua_Integer i = 1; ok && (item = list_item(L, 1, i)); i++)
		ok = apply_setting(item, &error);
	ok = ok && config_validate(&config, &error) && runner_open(&config, &error);
	for (lua_Integer i = 1; ok && (item = list_item(L, 2, i)); i++)
		ok = runner_add_folder(item, &error);
	if (!ok)
		return luaL_error(L, "%s", error.text);

	lua_newtable(L);
	const struct case_info *info;
	for (size_t i = 0; (info = runner_case_at(i)); i++) {
		lua_newtable(L);
		set_member(L, "id", info->id);
		set_member(L, "path", info->path);
		set_member(L, "needs", info->needs);
		lua_rawseti(L, -2, (lua_Integer)i + 1);
	}
	lua_gc(call_begin("summary"), LUA_GCCOLLECT);
	return 1;
}

static _Noreturn void leave(bool ok)
{
	fflush(stderr);
	_exit(!ok);
}

static bool ends_well(pid_t child)
{
	int status = 0;
	return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

static void print_event(void *unused, const struct event *event)
{
	(void)unused;
	if (event->kind == EV_VERDICT)
		fprintf(stderr, "verdict %s %s\n", get_value_string(verdict_names, event->verdict),
			event->text ? event->text : "");
	if (event->kind != EV_STEP || event->state != STEP_RUNNING)
		return;
	fprintf(stderr, "step %s\n", event->step);
	if (plan.steps_left-- == 0) {
		fputs("verdict PASS so far\n", stderr);
		leave(true);
	}
}

static void print_occasion(const char *fault, unsigned occasion)
{
	fprintf(stderr, "occasion %s %u\n", fault, occasion);
}

/* Up to its first occasion a fault changes nothing, so its run can branch off from the one with no fault. */
static void branch(const char *fault, unsigned occasion)
{
	char name[96];
	snprintf(name, sizeof(name), "%s@%u", fault, occasion);
	bool wanted = lua_getfield(plan.script, BRANCHES, name) != LUA_TNIL;
	lua_pop(plan.script, 1);
	if (!wanted)
		return;
	fprintf(stderr, "branch %s\n", name);
	fflush(stderr);
	pid_t child = fork();
	if (child == 0) {
		pool_start_afresh();
		faults_watch(NULL);
		if (!bench_set_fault(name, true, NULL))
			leave(false);
		return;
	}
	fprintf(stderr, "\njoin %s\n", ends_well(child) ? "ok" : "crashed");
	if (--plan.branches_left == 0)
		leave(true);
}

static bool set_audit(const char *setting, struct error *error)
{
	lua_State *library = call_begin("summary");
	lua_gc(library, LUA_GCSTOP); /* a collection would copy every page; the sandbox's limit still forces one */
	lua_getglobal(library, "require");
	lua_pushliteral(library, "run.audit");
	if (!call_end(1, error))
		return false;
	lua_getfield(library, -1, "set");
	lua_pushstring(library, setting);
	lua_call(library, 1, 0);
	return true;
}

static bool run_case(struct error *error)
{
	static struct event_listener listener = { .hear = print_event };
	event_listen(&listener);
	if (plan.fault)
		config.faults[config.fault_count++] = plan.fault;
	else
		faults_watch(plan.script ? branch : print_occasion);
	if (!set_audit(plan.audit, error) || !bench_open(&config, error))
		return false;
	mmi_set_operator_present(false);
	if (!runner_start(plan.info, false, error))
		return false;
	while (runner_busy())
		loop_once();
	return true;
}

static _Noreturn void be_child(int output)
{
	static char buffer[1 << 16];
	struct error error;
	pool_start_afresh();
	dup2(output, STDERR_FILENO);
	setvbuf(stderr, buffer, _IOFBF, sizeof(buffer));
	setrlimit(RLIMIT_CPU, &(struct rlimit){ LONGEST_RUN_SECONDS, LONGEST_RUN_SECONDS });
	bool ran = run_case(&error);
	if (!ran)
		fprintf(stderr, "%s\n", error.text);
	leave(ran);
}

/* Runs the plan on the case whose id is the first argument. Returns whether it came to its end, and its lines. */
static int run_plan(lua_State *L)
{
	struct error error;
	plan.info = runner_find(luaL_checkstring(L, 1), &error);
	if (!plan.info)
		return luaL_error(L, "%s", error.text);
	int ends[2];
	pid_t child = pipe(ends) == 0 ? fork() : -1;
	if (child < 0)
		return luaL_error(L, "cannot start a process");
	if (child == 0)
		be_child(ends[1]);
	close(ends[1]);

	luaL_Buffer lines;
	luaL_buffinit(L, &lines);
	for (ssize_t got; (got = read(ends[0], luaL_prepbuffsize(&lines, BUFSIZ), BUFSIZ)) > 0;)
		luaL_addsize(&lines, got);
	luaL_pushresult(&lines);
	close(ends[0]);
	lua_pushboolean(L, ends_well(child));
	lua_insert(L, -2);
	return 2;
}

/* run(id, [fault], [audit]), where `audit` is as SSCON_AUDIT. The lines are the audit's, "step LABEL", "verdict VALUE
 * TEXT" and, with no fault, "occasion FAULT N". */
static int run_one(lua_State *L)
{
	plan = (typeof(plan)){ .fault = luaL_optstring(L, 2, NULL),
			       .audit = luaL_optstring(L, 3, NULL),
			       .steps_left = LUA_MAXINTEGER };
	return run_plan(L);
}

/* run_each(id, faults, steps): a run for each FAULT@N that is a key of `faults`. Its lines, from that occasion on,
 * stand between "branch FAULT@N" and "join ok" or "join crashed". One that gets through so many steps counts as passed.
 * With no such limit, the run with no fault goes on to its verdict too. */
static int run_each(lua_State *L)
{
	luaL_checktype(L, BRANCHES, LUA_TTABLE);
	plan = (typeof(plan)){ .audit = "list", .script = L, .steps_left = luaL_optinteger(L, 3, LUA_MAXINTEGER) };
	plan.branches_left = plan.steps_left == LUA_MAXINTEGER;
	for (lua_pushnil(L); lua_next(L, BRANCHES); lua_pop(L, 1))
		plan.branches_left++;
	return run_plan(L);
}

static void add_aim(lua_State *L, enum nas_message_id message, enum nas_field_id field)
{
	if (!message)
		return;
	lua_pushfstring(L, field ? "%s.%s" : "%s", msg_name(message), field ? msg_field_name(field) : "");
	lua_pushboolean(L, true);
	lua_rawset(L, -3);
}

/* faults(): each as { name, aims }. `aims` is a set of the names of the checks that its row suggests. */
static int list_faults(lua_State *L)
{
	lua_newtable(L);
	for (const struct fault *fault = fault_table; fault < fault_table + fault_count; fault++) {
		lua_newtable(L);
		set_member(L, "name", fault->about.name);
		lua_newtable(L);
		add_aim(L, fault->message, fault->field);
		add_aim(L, fault->other_message, fault->field);
		if (fault->effect == MISTIMES)
			set_member(L, fault->factor < 1 ? "not-early" : "not-late", "");
		if (fault->effect == MISSTATES)
			set_member(L, "establishment-cause", "");
		lua_setfield(L, -2, "aims");
		lua_rawseti(L, -2, fault - fault_table + 1);
	}
	return 1;
}

static int open_bench(lua_State *L)
{
	static const luaL_Reg functions[] = { { "open", open_cases },
					      { "run", run_one },
					      { "run_each", run_each },
					      { "faults", list_faults },
					      { NULL, NULL } };
	luaL_newlib(L, functions);
	return 1;
}

int main(int argc, char **argv)
{
	if (argc < 2) {
		fputs("usage: trials SCRIPT [ARGUMENT...]\n", stderr);
		return 2;
	}
	clock_init(TIME_VIRTUAL);
	/* OpenSSL sets itself up at its first use, which no run should have to repeat. */
	EVP_MAC_free(EVP_MAC_fetch(NULL, "CMAC", NULL));
	EVP_MD_free(EVP_MD_fetch(NULL, "SHA256", NULL));
	EVP_CIPHER_free(EVP_CIPHER_fetch(NULL, "AES-128-CBC", NULL));

	lua_State *L = luaL_newstate();
	luaL_openlibs(L);
	luaL_requiref(L, "bench", open_bench, false);
	bool ok = luaL_loadfile(L, argv[1]) == LUA_OK && lua_checkstack(L, argc);
	for (int i = 2; ok && i < argc; i++)
		lua_pushstring(L, argv[i]);
	ok = ok && lua_pcall(L, argc - 2, 0, 0) == LUA_OK;
	if (!ok)
		fprintf(stderr, "%s\n", lua_tostring(L, -1));
	lua_close(L);
	runner_close();
	return !ok;
}
