#include "stack/core/text_file.h"

#include "stack/core/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

#define MAX_FILE ((size_t)4 << 20)
#define BYTE_ORDER_MARK "\ufeff"
#define DOS_END_OF_FILE 0x1a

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

/* In place: takes out what only an editor put there. */
static bool tidy(char *text, size_t length, const char *path, struct error *error)
{
	if (memchr(text, 0, length))
		return error_set(error, "%s: not a text file", path);
	if (length && text[length - 1] == DOS_END_OF_FILE)
		length--;
	text[length] = '\0';

	char *out = text;
	for (const char *in = text; *in;) {
		bool line_start = out == text || out[-1] == '\n';
		if (line_start && osmo_str_startswith(in, BYTE_ORDER_MARK)) {
			in += strlen(BYTE_ORDER_MARK);
		} else if (*in == '\r') {
			*out++ = '\n';
			in += in[1] == '\n' ? 2 : 1;
		} else {
			*out++ = *in++;
		}
	}
	*out = '\0';
	return true;
}

bool text_check_utf8(const char *text, size_t length, struct error *error)
{
	uint32_t code;
	for (size_t at = 0, step; at < length; at += step)
		if (!(step = utf8_character(text + at, &code)))
			return error_set(error,
					 "byte 0x%02x is not UTF-8: the file seems to be in a legacy code page such as "
					 "Windows-1252; save it as UTF-8",
					 (uint8_t)text[at]);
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
