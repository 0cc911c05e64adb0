#include "stack/core/text.h"

#include <errno.h>
#include <iconv.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

#define MAX_FILE ((size_t)4 << 20)
#define MAX_WORD 64 /* words are compared this far */
#define BYTE_ORDER_MARK 0xfeff
#define DOS_END_OF_FILE 0x1a

/* The length of the UTF-8 character at the start of a string, or 0 if there is none (RFC 3629 clause 4). */
static size_t utf8_character(const char *text, uint32_t *code)
{
	static const uint32_t lowest[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	const uint8_t *octets = (const uint8_t *)text;
	*code = octets[0];
	if (octets[0] < 0x80)
		return 1;
	if (octets[0] < 0xc0 || octets[0] > 0xf4)
		return 0;
	size_t length = octets[0] < 0xe0 ? 2 : octets[0] < 0xf0 ? 3 : 4;
	*code &= 0x7fU >> length;
	for (size_t i = 1; i < length; i++) {
		if ((octets[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (octets[i] & 0x3f);
	}
	bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
	return *code < lowest[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

static bool is_control(uint32_t code)
{
	static const struct {
		uint32_t first, last;
	} ranges[] = {
		{ 0x0000, 0x001f }, /* C0 */
		{ 0x007f, 0x009f }, /* DEL and C1 */
		{ 0x061c, 0x061c }, /* Arabic letter mark */
		{ 0x200e, 0x200f }, /* direction marks */
		{ 0x2028, 0x202e }, /* line and paragraph separators, embeddings, overrides */
		{ 0x2066, 0x2069 }, /* isolates */
		{ 0xfffe, 0xffff }, /* not characters, and not allowed in XML */
	};
	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++)
		if (code >= ranges[i].first && code <= ranges[i].last)
			return true;
	return false;
}

const char *text_printable(char *out, size_t size, const char *text)
{
	const size_t escape_length = strlen("\\xNN");
	size_t used = 0;
	if (!size)
		return out;
	while (text && *text) {
		uint32_t code;
		size_t length = utf8_character(text, &code);
		bool escaped = !length || is_control(code);
		length = OSMO_MAX(length, 1);
		if (used + length * (escaped ? escape_length : 1) >= size)
			break;
		for (; length; length--, text++) {
			if (escaped)
				used += (size_t)snprintf(out + used, size - used, "\\x%02x", (uint8_t)*text);
			else
				out[used++] = *text;
		}
	}
	out[used] = '\0';
	return out;
}

static int fold(char c)
{
	if (c == '-' || c == ' ')
		return '_';
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool text_same_word(const char *a, const char *b)
{
	for (; *a && fold(*a) == fold(*b); a++)
		b++;
	return !*a && !*b;
}

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
	uint8_t cost[MAX_WORD + 1][MAX_WORD + 1];
	for (size_t i = 0; i <= a_length; i++) {
		for (size_t j = 0; j <= b_length; j++) {
			if (!i || !j) {
				cost[i][j] = i + j;
				continue;
			}
			int best = OSMO_MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
			best = OSMO_MIN(best, cost[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
			if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) && fold(a[i - 2]) == fold(b[j - 1]))
				best = OSMO_MIN(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[a_length][b_length];
}

void nearest_offer(struct nearest *nearest, const char *candidate)
{
	size_t typed_length = strnlen(nearest->typed, MAX_WORD), length = strnlen(candidate, MAX_WORD);
	size_t distance = edit_distance(nearest->typed, typed_length, candidate, length);
	/* A word left unfinished is nearer to its whole than to a short word that is merely as long. */
	if (typed_length >= 3 && length > typed_length)
		distance = OSMO_MIN(distance, edit_distance(nearest->typed, typed_length, candidate, typed_length) + 2);
	/* Of two that are equally near, one that starts as typed wins. */
	distance = 2 * distance + (strncasecmp(nearest->typed, candidate, typed_length) != 0);
	if (!nearest->best || distance < nearest->distance) {
		nearest->best = candidate;
		nearest->distance = distance;
	}
}

/* By the byte-order mark, or with none by the zero octets beside the first, ASCII, characters. */
static const char *wide_encoding(struct bytes file)
{
	const uint8_t *start = file.data;
	if (file.length >= 4 && (!memcmp(start, "\xff\xfe\0\0", 4) || !memcmp(start, "\0\0\xfe\xff", 4)))
		return "UTF-32";
	if (file.length >= 2 && (!memcmp(start, "\xff\xfe", 2) || !memcmp(start, "\xfe\xff", 2)))
		return "UTF-16";
	if (file.length >= 4 && start[0] && !start[1] && start[2] && !start[3])
		return "UTF-16LE";
	if (file.length >= 4 && !start[0] && start[1] && !start[2] && start[3])
		return "UTF-16BE";
	return NULL;
}

/* Returns the octets written, or -1. */
static ssize_t convert(char *out, size_t size, struct bytes file, const char *encoding)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	if ((intptr_t)converter == -1)
		return -1;
	char *in = (char *)file.data;
	size_t left = size;
	size_t result = iconv(converter, &in, &file.length, &out, &left);
	iconv_close(converter);
	return result == (size_t)-1 ? -1 : (ssize_t)(size - left);
}

/* In place: checks that it is UTF-8, and takes out what only an editor put there. */
static bool tidy(char *text, size_t length, const char *path, struct error *error)
{
	if (memchr(text, 0, length))
		return error_set(error, "%s: not a text file", path);
	if (length && text[length - 1] == DOS_END_OF_FILE)
		length--;
	text[length] = '\0';

	char *out = text;
	unsigned line = 1;
	for (const char *in = text; *in; in += length) {
		uint32_t code;
		length = utf8_character(in, &code);
		if (!length)
			return error_set(error,
					 "%s:%u: byte 0x%02x is not UTF-8: the file seems to be in a legacy code page "
					 "such as Windows-1252; save it as UTF-8",
					 path, line, (uint8_t)*in);
		bool line_start = out == text || out[-1] == '\n';
		if ((code == BYTE_ORDER_MARK && line_start) || (code == '\r' && in[1] == '\n'))
			continue;
		if (code == '\r' || code == '\n') {
			*out++ = '\n';
			line++;
		} else {
			out = (char *)memmove(out, in, length) + length;
		}
	}
	*out = '\0';
	return true;
}

char *text_decode(void *context, struct bytes file, const char *path, struct error *error)
{
	const char *encoding = wide_encoding(file);
	size_t size = encoding ? file.length * 3 / 2 : file.length; /* two octets of UTF-16 give three at most */
	char *text = talloc_size(context, size + 1);
	OSMO_ASSERT(text);
	ssize_t length = (ssize_t)size;
	if (encoding)
		length = convert(text, size, file, encoding);
	else if (size)
		memcpy(text, file.data, size);

	if (length < 0)
		error_set(error, "%s: starts as %s but is damaged, or is not a text file", path, encoding);
	if (length < 0 || !tidy(text, (size_t)length, path, error))
		TALLOC_FREE(text);
	return text;
}

char *text_read_file(void *context, const char *path, struct error *error)
{
	FILE *stream = fopen(path, "rbe");
	if (!stream) {
		error_set(error, "%s: %s", path, strerror(errno));
		return NULL;
	}
	/* Not sized by stat(), so that a pipe will do. */
	uint8_t *octets = NULL;
	size_t length = 0;
	for (size_t size = BUFSIZ; length <= MAX_FILE && !feof(stream) && !ferror(stream); size *= 2) {
		octets = talloc_realloc_size(context, octets, size);
		OSMO_ASSERT(octets);
		length += fread(octets + length, 1, size - length, stream);
	}

	char *text = NULL;
	if (ferror(stream))
		error_set(error, "%s: %s", path, strerror(errno));
	else if (length > MAX_FILE)
		error_set(error, "%s: larger than %zu MB", path, MAX_FILE >> 20);
	else
		text = text_decode(context, (struct bytes){ octets, length }, path, error);
	talloc_free(octets);
	fclose(stream);
	return text;
}
