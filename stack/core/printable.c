#include "stack/core/printable.h"

#include "stack/core/utf8.h"

#include <stdio.h>
#include <string.h>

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
		if (*text >= ' ' && *text <= '~' && used + 1 < size) { /* nearly all is */
			out[used++] = *text++;
			continue;
		}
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
