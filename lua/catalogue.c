/* Finds case files and keeps what they say about themselves. */
#include "lua/bindings.h"
#include "lua/calls.h"
#include "lua/case_order.h"
#include "lua/case_text.h"
#include "stack/core/spelling.h"
#include "stack/core/text_file.h"

#include <errno.h>
#include <fts.h>
#include <openssl/sha.h>
#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct entry {
	struct case_info info;
	const char *source;
	struct entry *sibling; /* the next case of the same file */
};

static struct catalogue {
	void *context; /* owns every entry ever handed out */
	struct entry **entries;
	size_t count;
} catalogue;

static const char *copy_text(struct entry *entry, lua_State *L, const char *key)
{
	return talloc_strdup(entry, get_text(L, -1, key));
}

static void copy_requirements(struct entry *entry, lua_State *L)
{
	lua_getfield(L, -1, "requirements");
	size_t count = lua_rawlen(L, -1);
	struct case_requirement *requirements = talloc_array(entry, struct case_requirement, count);
	OSMO_ASSERT(requirements);
	for (size_t i = 0; i < count; i++) {
		lua_rawgeti(L, -1, (lua_Integer)i + 1);
		requirements[i] =
			(struct case_requirement){ copy_text(entry, L, "label"), copy_text(entry, L, "text") };
		lua_pop(L, 1);
	}
	entry->info.requirements = requirements;
	entry->info.requirement_count = count;
	lua_pop(L, 1);
}

static void copy_description(struct entry *entry, lua_State *L)
{
	struct case_info *info = &entry->info;
	info->id = copy_text(entry, L, "id");
	info->title = copy_text(entry, L, "title");
	info->spec = copy_text(entry, L, "spec");
	info->group = case_group(info->id, copy_text(entry, L, "group"));
	info->source = copy_text(entry, L, "source");
	info->clauses = copy_text(entry, L, "clauses");
	info->needs = copy_text(entry, L, "lacks");
	info->rat = get_word(L, -1, "rat", rat_names);
	info->limit = get_integer(L, -1, "limit");
	info->duration = get_integer(L, -1, "duration");

	lua_getfield(L, -1, "steps");
	info->step_count = lua_rawlen(L, -1);
	struct case_step *steps = talloc_array(entry, struct case_step, info->step_count);
	OSMO_ASSERT(steps);
	for (size_t i = 0; i < info->step_count; i++) {
		lua_rawgeti(L, -1, (lua_Integer)i + 1);
		steps[i] = (struct case_step){
			.label = copy_text(entry, L, "label"),
			.direction = get_word(L, -1, "direction", direction_names),
			.name = copy_text(entry, L, "name"),
			.text = copy_text(entry, L, "text"),
		};
		lua_pop(L, 1);
	}
	info->steps = steps;
	lua_pop(L, 1);
	copy_requirements(entry, L);
}

/* The one-shot SHA256() would load OpenSSL's providers, which costs more than reading all cases. */
static const char *hash_of(void *context, const char *text)
{
	uint8_t digest[SHA256_DIGEST_LENGTH];
	SHA256_CTX state;
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
	SHA256_Init(&state);
	SHA256_Update(&state, text, strlen(text));
	SHA256_Final(digest, &state);
#pragma GCC diagnostic pop
	return osmo_hexdump_nospc_c(context, digest, sizeof(digest));
}

/* The first case of the file. */
static struct entry *read_case(const char *path, struct error *error)
{
	if (!catalogue.context)
		catalogue.context = talloc_new(NULL);
	char *source = case_text_read(catalogue.context, path, error);
	if (!source)
		return NULL;
	lua_State *L = call_begin("describe");
	lua_pushstring(L, source);
	lua_pushstring(L, path);
	if (!call_end(2, error)) {
		talloc_free(source);
		return NULL;
	}
	struct entry *first = NULL;
	for (lua_Integer i = (lua_Integer)lua_rawlen(L, -1); i > 0; i--) {
		struct entry *entry = talloc(source, struct entry);
		OSMO_ASSERT(entry);
		*entry = (struct entry){ .source = source, .sibling = first };
		lua_rawgeti(L, -1, i);
		copy_description(entry, L);
		lua_pop(L, 1);
		entry->info.path = talloc_strdup(entry, path);
		entry->info.hash = hash_of(entry, source);
		first = entry;
	}
	return first;
}

static struct entry *with_id(const char *id)
{
	for (size_t i = 0; i < catalogue.count; i++)
		if (!strcmp(catalogue.entries[i]->info.id, id))
			return catalogue.entries[i];
	return NULL;
}

static bool add_entry(struct entry *entry, const char *path, struct error *error)
{
	const struct entry *twin = with_id(entry->info.id);
	if (twin) /* the same file by another way is no mistake */
		return !strcmp(twin->info.hash, entry->info.hash) ||
		       error_set(error, "%s: the id %s belongs to %s", path, entry->info.id, twin->info.path);
	catalogue.entries = talloc_realloc(catalogue.context, catalogue.entries, struct entry *, catalogue.count + 1);
	OSMO_ASSERT(catalogue.entries);
	catalogue.entries[catalogue.count++] = entry;
	return true;
}

static bool add_case(const char *path, struct error *error)
{
	struct entry *entry = read_case(path, error);
	bool added = entry;
	for (; added && entry; entry = entry->sibling)
		added = add_entry(entry, path, error);
	return added;
}

static int compare_entries(const void *left, const void *right)
{
	return case_compare(&(*(struct entry *const *)left)->info, &(*(struct entry *const *)right)->info);
}

static int compare_names(const FTSENT **a, const FTSENT **b)
{
	return strcmp((*a)->fts_name, (*b)->fts_name);
}

bool is_case_file(const char *path)
{
	const char *ending = strrchr(path, '.');
	return ending && !strcasecmp(ending, ".lua");
}

/* Is this file worth reading for that id, which comes without its variant? */
typedef bool file_test(const FTSENT *file, const char *stem);

static bool is_named_after(const FTSENT *file, const char *stem)
{
	const char *name = basename(stem);
	return strlen(name) == file->fts_namelen - strlen(".lua") && osmo_str_startswith(file->fts_name, name);
}

/* For the further cases of a file. One that cannot be read is left to whoever reads the whole folder. */
static bool mentions(const FTSENT *file, const char *stem)
{
	char *text = text_read_file(NULL, file->fts_path, NULL);
	bool found = text && strstr(text, talloc_asprintf(text, "\"%s\"", stem));
	talloc_free(text);
	return found;
}

static bool add_found(const FTSENT *found, file_test *test, const char *stem, struct error *error)
{
	if (found->fts_info == FTS_DNR || found->fts_info == FTS_ERR || found->fts_info == FTS_NS)
		return error_set(error, "%s: %s", found->fts_path, strerror(found->fts_errno));
	if (found->fts_info != FTS_F || found->fts_name[0] == '.' || !is_case_file(found->fts_name))
		return true;
	return (test && !test(found, stem)) || add_case(found->fts_path, error);
}

/* With no test, all. */
static bool add_files(const char *path, file_test *test, const char *stem, struct error *error)
{
	FTS *walk = fts_open((char *[]){ (char *)path, NULL }, FTS_LOGICAL | FTS_NOCHDIR, compare_names);
	if (!walk)
		return error_set(error, "%s: %s", path, strerror(errno));
	struct error first, later;
	size_t failures = 0;
	for (const FTSENT *found; (found = fts_read(walk));)
		failures += !add_found(found, test, stem, failures ? &later : &first);
	fts_close(walk);
	if (catalogue.count)
		qsort(catalogue.entries, catalogue.count, sizeof(struct entry *), compare_entries);
	if (failures > 1)
		return error_set(error, "%s (and %zu more files cannot be read)", first.text, failures - 1);
	return !failures || error_set(error, "%s", first.text);
}

bool runner_add_folder(const char *path, struct error *error)
{
	return add_files(path, NULL, NULL, error);
}

bool runner_add_likely(const char *folder, const char *id, struct error *error)
{
	static file_test *const tests[] = { is_named_after, mentions };
	char *stem = talloc_strndup(NULL, id, case_stem_length(id));
	bool ok = true;
	for (size_t i = 0; ok && i < ARRAY_SIZE(tests) && !runner_knows(id); i++)
		ok = add_files(folder, tests[i], stem, error);
	talloc_free(stem);
	return ok;
}

const struct case_info *runner_listed(const char *id)
{
	const struct entry *entry = with_id(id);
	return entry ? &entry->info : NULL;
}

bool runner_knows(const char *id)
{
	for (size_t i = 0; i < catalogue.count; i++)
		if (case_is_variant_of(catalogue.entries[i]->info.id, id))
			return true;
	return with_id(id);
}

const struct case_info *runner_sibling(const struct case_info *info)
{
	const struct entry *sibling = ((const struct entry *)info)->sibling;
	return sibling ? &sibling->info : NULL;
}

const struct case_info *runner_case_at(size_t index)
{
	return index < catalogue.count ? &catalogue.entries[index]->info : NULL;
}

const struct case_info *runner_find(const char *id_or_path, struct error *error)
{
	struct entry *entry = with_id(id_or_path);
	if (!entry && (is_case_file(id_or_path) || access(id_or_path, F_OK) == 0))
		return (entry = read_case(id_or_path, error)) ? &entry->info : NULL;
	if (entry)
		return &entry->info;

	struct nearest nearest = { .typed = id_or_path };
	for (size_t i = 0; i < catalogue.count; i++)
		nearest_offer(&nearest, catalogue.entries[i]->info.id);
	if (nearest.best)
		error_set(error, "there is no case '%s'; did you mean %s?", id_or_path, nearest.best);
	else
		error_set(error, "there is no case '%s'", id_or_path);
	return NULL;
}

const char *catalogue_source(const struct case_info *info)
{
	return ((const struct entry *)info)->source;
}

void catalogue_clear(void)
{
	talloc_free(catalogue.context);
	catalogue = (struct catalogue){ 0 };
}
