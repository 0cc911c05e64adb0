/* The device file. inih splits it into sections and keys; quotes and trailing comments are dealt with here, because
 * inih would cut a shell command at its first semicolon. */
#include "stack/core/config_key.h"
#include "stack/core/text_file.h"

#include <ini.h>
#include <osmocom/core/talloc.h>
#include <string.h>

#define BLANKS " \t"

struct reading {
	struct config *config;
	const char *rest;
	int line;
	int *set_on_line; /* by the key's offset in struct config */
	unsigned key_count;
	int failed_line;
	struct error why;
};

/* The length of a space that came with text pasted from a document, or 0. */
static size_t typographic_space(const char *text)
{
	static const char *const spaces[] = { "\u00a0", "\u2007", "\u2009", "\u200b", "\u202f", "\u3000" };
	for (size_t i = 0; i < ARRAY_SIZE(spaces); i++)
		if (osmo_str_startswith(text, spaces[i]))
			return strlen(spaces[i]);
	return 0;
}

/* Without its indentation, which inih would take for the continuation of a value. */
static char *next_line(char *out, int size, void *context)
{
	struct reading *reading = context;
	if (!*reading->rest || reading->failed_line)
		return NULL;
	int length = 0;
	for (; *reading->rest && *reading->rest != '\n'; reading->rest++) {
		char c = *reading->rest;
		size_t space = typographic_space(reading->rest);
		if (space) {
			c = ' ';
			reading->rest += space - 1;
		}
		if (length < size - 1 && (length || !strchr(BLANKS "\f\v", c)))
			out[length++] = c;
	}
	out[length] = '\0';
	reading->rest += *reading->rest == '\n';
	reading->line++;
	/* A section or a key; its value is checked without its comment. */
	if (text_check_utf8(out, strcspn(out, "]=:;#"), &reading->why))
		return out;
	reading->failed_line = reading->line;
	return NULL;
}

static char *trim(char *text)
{
	text += strspn(text, BLANKS);
	for (size_t length = strlen(text); length && strchr(BLANKS, text[length - 1]); length--)
		text[length - 1] = '\0';
	return text;
}

/* If `text` starts with a quotation that is closed: what follows it. `*mark` is the length of each of its marks. */
static char *after_quotation(char *text, size_t *mark)
{
	static const char *const pairs[][2] = {
		{ "\"", "\"" }, { "'", "'" }, { "\u201c", "\u201d" }, { "\u2018", "\u2019" }, { "\u201e", "\u201c" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		*mark = strlen(pairs[i][0]);
		if (!osmo_str_startswith(text, pairs[i][0]))
			continue;
		char *close = strstr(text + *mark, pairs[i][1]);
		while (close && *text == '"' && close[-1] == '\\' && strchr(close + 1, '"'))
			close = strchr(close + 1, '"');
		return close ? close + *mark : NULL;
	}
	return NULL;
}

/* In free text a comment needs a blank before it, and "phone #2" has none. */
static bool starts_comment(const char *at, bool after_blank, bool free_text)
{
	if (*at != ';' && *at != '#')
		return false;
	return !free_text || (after_blank && !(at[0] == '#' && at[1] >= '0' && at[1] <= '9'));
}

/* In place: takes off a trailing comment, and quotes that enclose all the rest. */
static char *bare_value(char *text, bool free_text)
{
	size_t mark;
	char *end = after_quotation(text, &mark);
	const char *next = end ? end + strspn(end, BLANKS) : NULL;
	if (next && (!*next || starts_comment(next, next > end || !free_text, free_text))) {
		*(end - mark) = '\0';
		return text + mark;
	}
	for (char *at = text; *at;) {
		bool after_blank = at == text || strchr(BLANKS, at[-1]);
		if (starts_comment(at, after_blank, free_text)) {
			*at = '\0';
			break;
		}
		/* An apostrophe within a word opens nothing. */
		end = *at == '"' || after_blank || at[-1] == '=' ? after_quotation(at, &mark) : NULL;
		at = end ? end : at + 1;
	}
	return trim(text);
}

/* A second reason must not replace the first unseen. */
static bool waive_once(struct reading *reading, const char *name, char *reason)
{
	size_t before = reading->config->waiver_count;
	reason = bare_value(reason, true);
	if (!text_check_utf8(reason, strlen(reason), &reading->why) ||
	    !config_set_waiver(reading->config, name, reason, &reading->why))
		return false;
	reading->key_count++;
	return reading->config->waiver_count > before || error_set(&reading->why, "%s is there twice", name);
}

static bool set_once(struct reading *reading, const char *name, char *value)
{
	if (config_is_waiver(name))
		return waive_once(reading, name, value);
	const struct config_key *key = config_key_named(name, &reading->why);
	if (!key)
		return false;
	struct config changed = *reading->config;
	value = bare_value(value, key->type == KEY_TEXT);
	if (!text_check_utf8(value, strlen(value), &reading->why) ||
	    !config_key_read(key, &changed, value, &reading->why))
		return false;
	int *earlier = &reading->set_on_line[key->offset];
	if (*earlier && memcmp((char *)&changed + key->offset, (char *)reading->config + key->offset, key->size) != 0)
		return error_set(&reading->why, "%s already has another value, from line %d", key->name, *earlier);
	reading->key_count++;
	*earlier = reading->line;
	*reading->config = changed;
	return true;
}

static int on_key(void *context, const char *section, const char *key, const char *value)
{
	struct reading *reading = context;
	void *scratch = talloc_new(NULL);
	section = trim(talloc_strdup(scratch, section));
	const char *name = *section ? talloc_asprintf(scratch, "%s.%s", section, key) : key;
	if (!set_once(reading, name, talloc_strdup(scratch, value))) {
		reading->failed_line = reading->line;
		if (!*section && !strchr(key, '.'))
			error_set(&reading->why, "no [section] comes before this line: %s", reading->why.text);
	}
	talloc_free(scratch);
	return !reading->failed_line;
}

bool config_read_text(struct config *config, const char *text, const char *path, struct error *error)
{
	/* Debian's inih takes these at run time. The buffer holds any line whole. */
	ini_allow_inline_comments = false;
	ini_allow_multiline = false;
	ini_use_stack = false;
	ini_max_line = ini_initial_alloc = (int)strlen(text) + 3;

	struct config changed = *config;
	struct reading reading = { .config = &changed, .rest = text };
	reading.set_on_line = talloc_zero_array(NULL, int, sizeof(*config));
	OSMO_ASSERT(reading.set_on_line);
	int line = ini_parse_stream(next_line, &reading, on_key, &reading);
	talloc_free(reading.set_on_line);

	if (reading.failed_line && (!line || line == reading.failed_line))
		return error_set(error, "%s:%d: %s", path, reading.failed_line, reading.why.text);
	if (line) /* not quoted: it may hold a secret */
		return error_set(error, "%s:%d: expected [section], key = value, or a comment that starts with # or ;",
				 path, line);
	if (!reading.key_count) /* a failed copy must not become the built-in device */
		return error_set(error, "%s: the file sets no key", path);
	*config = changed;
	return true;
}

bool config_read_file(struct config *config, const char *path, struct error *error)
{
	char *text = text_read_file(NULL, path, error);
	bool read = text && config_read_text(config, text, path, error);
	talloc_free(text);
	return read;
}
