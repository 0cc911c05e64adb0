/* Text on the screen. Everything is made printable here, and measured in columns. */
#pragma once

#include "console/ladder/row.h"

#include <curses.h>

struct box {
	int top, left, height, width;
};

/* Line drawing, in UTF-8 or in ASCII as the locale allows. Each is one column wide. */
struct glyphs {
	const char *across, *down, *tee_left, *tee_right, *tee_down, *tee_up, *to_left, *to_right, *full, *empty, *more;
};
extern struct glyphs glyph;

/* After the screen has started. Honours NO_COLOR. */
void draw_init(void);
attr_t tone_style(enum tone tone);

int text_columns(const char *text);
/* Cuts what does not fit in `width`, and returns the columns used. */
int draw_text(int y, int x, int width, attr_t style, const char *text);
int draw_format(int y, int x, int width, attr_t style, const char *format, ...) PRINTF_LIKE(5);
void draw_repeated(int y, int x, int count, attr_t style, const char *one);
/* A rule across the top of `box`, with a title at its left and a remark at its right. */
void draw_heading(struct box box, attr_t style, const char *title, const char *remark);
void draw_selection(int y, int x, int width);
/* Wraps between words, leaves out the first `skip` lines, and returns how many lines the whole text takes. */
int draw_wrapped(struct box box, int skip, attr_t style, const char *text);
int wrapped_height(int width, const char *text);

/* In UTF-8, after the first of a character. */
static inline int octets_to_follow(uint8_t first)
{
	return (first >= 0xc0) + (first >= 0xe0) + (first >= 0xf0);
}

static inline int clamp(int value, int least, int most)
{
	return OSMO_MAX(least, OSMO_MIN(value, most));
}
