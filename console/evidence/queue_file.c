#include "console/evidence/queue_file.h"

#include "console/evidence/folder.h"
#include "console/evidence/journal.h"
#include "stack/core/text_file.h"

#include <errno.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

bool case_references_have(const struct case_references *list, const char *id)
{
	for (size_t i = 0; i < list->count; i++)
		if (!strcmp(list->items[i].id, id))
			return true;
	return false;
}

void case_references_add(void *context, struct case_references *list, const char *id, const char *path)
{
	if (case_references_have(list, id))
		return;
	list->items = talloc_realloc(context, list->items, struct case_reference, list->count + 1);
	OSMO_ASSERT(list->items);
	list->items[list->count++] =
		(struct case_reference){ talloc_strdup(context, id), talloc_strdup(context, path) };
}

static void add_unless_run(void *context, struct case_references *list, const char *folder, const char *id,
			   const char *path)
{
	char *place = folder_of_case(NULL, folder, id);
	if (access(folder_join(place, place, JOURNAL_FILE), F_OK) != 0)
		case_references_add(context, list, id, path);
	talloc_free(place);
}

bool queue_file_read(void *context, const char *folder, struct case_references *list, struct error *error)
{
	const char *path = folder_join(context, folder, QUEUE_FILE);
	if (access(path, F_OK) != 0)
		return true;
	char *text = text_read_file(context, path, error);
	if (!text)
		return false;
	for (char *line; (line = strsep(&text, "\n"));) {
		const char *id = strsep(&line, "\t");
		if (*id)
			add_unless_run(context, list, folder, id, line ?: "");
	}
	return true;
}

static bool save(void *scratch, const char *path, const struct case_references *list)
{
	const char *draft = talloc_asprintf(scratch, "%s.new", path);
	unlink(draft);
	FILE *out = fopen(draft, "wxe");
	if (!out)
		return false;
	for (const struct case_reference *item = list->items; item < list->items + list->count; item++)
		fprintf(out, "%s\t%.*s\n", item->id, (int)strcspn(item->path, "\n"), item->path);
	bool written = !ferror(out);
	if (fclose(out) == 0 && written && rename(draft, path) == 0)
		return true;
	int cause = errno;
	unlink(draft);
	errno = cause;
	return false;
}

bool queue_file_update(const char *folder, const struct case_info *const *cases, size_t count, struct error *error)
{
	char *path = folder_join(NULL, folder, QUEUE_FILE);
	struct case_references list = { 0 };
	for (size_t i = 0; i < count; i++)
		add_unless_run(path, &list, folder, cases[i]->id, journal_case_path(path, cases[i]));
	bool ok = queue_file_read(path, folder, &list, error);
	if (ok && !list.count)
		unlink(path);
	else if (ok && !save(path, path, &list))
		ok = error_set(error, "cannot write %s: %s", path, strerror(errno));
	talloc_free(path);
	return ok;
}
