/* What the keys do. One table drives them and their hints; a key that is not in it goes to the prompt. */
#pragma once

#include <stddef.h>

struct key_help {
	const char *keys, *meaning;
};

/* NULL past the last. */
const struct key_help *key_help_at(size_t index);
void keys_press(int code, const char *typed);
void keys_draw_hints(int y);
