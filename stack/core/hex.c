#include "stack/core/hex.h"

#include <string.h>

#define DIGITS "0123456789abcdefABCDEF"
#define BLANKS " \t\r"
#define MIN_OFFSET_DIGITS 4
#define MAX_OFFSET_DIGITS 16

struct output {
	uint8_t *octets;
	size_t size, length;
	struct error *error;
};

static bool starts_with(const char *text, const char *prefix)
{
	return !strncasecmp(text, prefix, strlen(prefix));
}

static uint8_t digit_value(char digit)
{
	return digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10;
}

/* A single digit makes one octet. */
static bool put_digits(struct output *output, const char *digits, size_t count)
{
	for (size_t i = 0; i < count; i += 2) {
		if (output->length == output->size)
			return error_set(output->error, "the hex is longer than %zu octets", output->size);
		output->octets[output->length++] =
			count == 1 ? digit_value(digits[0]) : digit_value(digits[i]) << 4 | digit_value(digits[i + 1]);
	}
	return true;
}

static bool refuse(struct output *output, const char *word, const char *why)
{
	int length = (int)OSMO_MAX(strcspn(word, BLANKS "\n,:"), 1);
	return error_set(output->error, "'%.*s%s' %s", OSMO_MIN(length, 24), word, length > 24 ? "..." : "", why);
}

/* The length of what stands between octets in logs and in source code, or 0. */
static size_t separator(const char *text)
{
	static const char *const longer[] = { "\xc2\xa0" /* no-break space */, "\\\n", "\\\r\n" };
	const char *comment_end = starts_with(text, "/*") ? strstr(text + 2, "*/") : NULL;
	if (comment_end)
		return comment_end + 2 - text;
	for (size_t i = 0; i < ARRAY_SIZE(longer); i++)
		if (starts_with(text, longer[i]))
			return strlen(longer[i]);
	return strspn(text, BLANKS "\n:,-;\"'[]{}");
}

static bool parse_list(struct output *output, const char *text)
{
	while (*text) {
		const char *word = text;
		text += separator(text);
		if (text != word)
			continue;
		bool prefixed = starts_with(text, "0x") || starts_with(text, "\\x");
		text += prefixed ? 2 : 0;
		size_t count = strspn(text, DIGITS);
		if (prefixed && count == 3 && starts_with(text + 2, "0x"))
			count = 2; /* 0x080x03 */
		else if (!count || (text[count] && !separator(text + count) && !starts_with(text + count, "\\x")))
			return refuse(output, word, "is not hex");
		if (count % 2 && !(prefixed && count == 1))
			return refuse(output, word, "has an odd number of hex digits");
		if (!put_digits(output, text, count))
			return false;
		text += count;
	}
	return true;
}

/* Reads the offset that starts a line of a dump. Returns what follows it, or NULL. */
static const char *read_offset(const char *line, uint64_t *offset)
{
	line += starts_with(line, "0x") ? 2 : 0;
	size_t count = strspn(line, DIGITS);
	const char *end = line + count + (line[count] == ':');
	if (count < MIN_OFFSET_DIGITS || count > MAX_OFFSET_DIGITS || (*end && !strchr(BLANKS "\n", *end)))
		return NULL;
	*offset = 0;
	for (size_t i = 0; i < count; i++)
		*offset = *offset << 4 | digit_value(line[i]);
	return end;
}

/* Whether the text up to `end` shows these octets. Blanks do not count, and a dot may stand for any octet. */
static bool is_text_column(const char *text, const char *end, struct bytes octets)
{
	for (size_t i = 0; i < octets.length; i++) {
		if (octets.data[i] == ' ')
			continue;
		text += strspn(text, " ");
		if (text < end && starts_with(text, "\xc2\xb7")) /* Wireshark's middle dot */
			text += 2;
		else if (text < end && (*text == '.' || (uint8_t)*text == octets.data[i]))
			text++;
		else
			return false;
	}
	return text + strspn(text, " ") >= end;
}

static bool is_framed_text_column(const char *text, const char *end, struct bytes octets)
{
	bool framed = end - text >= 2 && ((*text == '|' && end[-1] == '|') || (*text == '>' && end[-1] == '<'));
	return is_text_column(text, end, octets) || (framed && is_text_column(text + 1, end - 1, octets));
}

/* Groups of one width, of which the last may be shorter, and then perhaps a text column. */
static bool parse_dump_line(struct output *output, const char *text, const char *end)
{
	size_t start = output->length, width = 0;
	bool complete = false;
	while (end > text && strchr(BLANKS, end[-1]))
		end--;
	while (text < end) {
		size_t gap = strspn(text, BLANKS);
		text += gap;
		size_t count = strspn(text, DIGITS);
		bool group = count && count % 2 == 0 && (text + count == end || strchr(BLANKS, text[count])) &&
			     !complete && (!width || count <= width);
		if (width &&
		    is_framed_text_column(text, end, (struct bytes){ output->octets + start, output->length - start }))
			return gap > 1 || !group ||
			       refuse(output, text, "may be an octet or the text column; keep the dump's spacing");
		/* A text column that was not kept up when the octets were edited. */
		if (width && gap > 2 && !group && strcspn(text, ".|") < strcspn(text, BLANKS "\n"))
			return true;
		if (!group)
			return refuse(output, text, "is neither hex nor the text column of the dump");
		if (!put_digits(output, text, count))
			return false;
		complete = count < width;
		width = OSMO_MAX(width, count);
		text += count;
	}
	return true;
}

static bool parse_dump(struct output *output, const char *text, uint64_t first)
{
	while (*(text += strspn(text, BLANKS "\n"))) {
		uint64_t offset;
		const char *rest = read_offset(text, &offset), *end = text + strcspn(text, "\n");
		if (!rest)
			return refuse(output, text, "starts a line of the dump, and is not an offset");
		if (offset - first != output->length)
			return refuse(output, text, "is not the offset that follows the lines before it");
		if (!parse_dump_line(output, rest, end))
			return false;
		text = end;
	}
	return true;
}

/* A dump starts with a small offset, set off from the octets; no layer-3 message starts with the octet 00. */
static bool parse_any(struct output *output, const char *text)
{
	uint64_t offset;
	const char *rest = read_offset(text, &offset);
	if (rest && starts_with(text + (starts_with(text, "0x") ? 2 : 0), "00")) {
		size_t gap = strspn(rest, BLANKS), next = strspn(rest + gap, DIGITS);
		if (next && (rest[-1] == ':' || gap > 1 || *rest == '\t' || (next == 2 && !offset)))
			return parse_dump(output, text, offset);
		if (next == 2)
			return refuse(output, text, "may be an offset or two octets; keep the dump's spacing");
	}
	/* The declaration before a C array. */
	const char *equals = strchr(text, '=');
	if (equals && equals[1 + strspn(equals + 1, BLANKS "\n")] == '{')
		text = equals + 1;
	return parse_list(output, text);
}

bool hex_parse(const char *text, uint8_t *out, size_t size, size_t *length, struct error *error)
{
	struct output output = { .octets = out, .size = size, .error = error };
	text += starts_with(text, "\xef\xbb\xbf") ? 3 : 0;
	if (!parse_any(&output, text + strspn(text, BLANKS "\n")))
		return false;
	*length = output.length;
	return output.length || error_set(error, "there are no hex digits");
}
