#include "stack/core/utf8.h"

size_t utf8_character(const char *text, uint32_t *code)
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
