/* What the keys do. One table drives them and their hints; a key that is not in it goes to the prompt. */
#pragma once

void keys_press(int code, const char *typed);
void keys_draw_hints(int y);
