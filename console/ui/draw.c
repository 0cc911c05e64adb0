#include "console/ui/draw.h"

#include "stack/core/printable.h"

#include <langinfo.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

/* Holds the hex of the longest message. */
#define LONGEST 16384

struct glyphs glyph;
static bool coloured;

static const struct {
	short colour;
	attr_t always, without_colour;
} tones[] = {
	[TONE_PLAIN] = { -1, A_NORMAL, A_NORMAL },
	[TONE_DIM] = { -1, A_DIM, A_NORMAL },
	[TONE_STRONG] = { -1, A_BOLD, A_NORMAL },
	[TONE_UPLINK] = { COLOR_CYAN, A_NORMAL, A_NORMAL },
	[TONE_DOWNLINK] = { COLOR_MAGENTA, A_NORMAL, A_NORMAL },
	[TONE_GOOD] = { COLOR_GREEN, A_NORMAL, A_NORMAL },
	[TONE_BAD] = { COLOR_RED, A_BOLD, A_NORMAL },
	[TONE_WARNING] = { COLOR_YELLOW, A_NORMAL, A_BOLD },
};

void draw_init(void)
{
	static const struct glyphs unicode = { "─", "│", "┤", "├", "┬", "┴", "◀", "▶", "█", "░", "…" };
	static const struct glyphs ascii = { "-", "|", "|", "|", "+", "+", "<", ">", "#", ".", "~" };
	glyph = strcmp(nl_langinfo(CODESET), "UTF-8") ? ascii : unicode;

	const char *no_colour = getenv("NO_COLOR");
	coloured = !(no_colour && *no_colour) && has_colors() && start_color() == OK;
	short background = coloured && use_default_colors() == OK ? -1 : COLOR_BLACK;
	for (size_t tone = 0; coloured && tone < ARRAY_SIZE(tones); tone++)
		if (tones[tone].colour >= 0)
			init_pair(tone, tones[tone].colour, background);
}

attr_t tone_style(enum tone tone)
{
	if (!coloured)
		return tones[tone].always | tones[tone].without_colour;
	return tones[tone].always | (tones[tone].colour >= 0 ? COLOR_PAIR(tone) : A_NORMAL);
}

/* Text is UTF-8 whatever the locale, so mbstowcs() will not do. What the terminal cannot show becomes '?'. The result
 * lasts until the next call. */
static const wchar_t *widen(const char *text)
{
	static char safe[LONGEST];
	static wchar_t wide[LONGEST];
	wchar_t *out = wide;
	for (const uint8_t *in = (const uint8_t *)text_printable(safe, sizeof(safe), text); *in;) {
		int more = octets_to_follow(*in);
		wchar_t code = *in++ & (more ? 0x3f >> more : 0x7f);
		for (; more && *in; more--)
			code = code << 6 | (*in++ & 0x3f);
		*out++ = wcwidth(code) < 0 ? L'?' : code;
	}
	*out = L'\0';
	return wide;
}

/* How many characters fit in `width`. */
static int fitting(const wchar_t *text, int width, int *columns)
{
	int count = 0;
	for (*columns = 0; text[count] && *columns + wcwidth(text[count]) <= width; count++)
		*columns += wcwidth(text[count]);
	return count;
}

static void put(int y, int x, attr_t style, const wchar_t *text, int count)
{
	attrset(style);
	if (count)
		mvaddnwstr(y, x, text, count);
	attrset(A_NORMAL);
}

static int put_cut(int y, int x, int width, attr_t style, const wchar_t *text)
{
	int columns, count = fitting(text, width, &columns);
	bool cut = text[count] && width > 0;
	if (cut)
		count = fitting(text, width - 1, &columns);
	put(y, x, style, text, count);
	if (cut)
		draw_repeated(y, x + columns++, 1, style, glyph.more);
	return columns;
}

int text_columns(const char *text)
{
	return wcswidth(widen(text), LONGEST);
}

int draw_text(int y, int x, int width, attr_t style, const char *text)
{
	return put_cut(y, x, width, style, widen(text));
}

int draw_format(int y, int x, int width, attr_t style, const char *format, ...)
{
	char text[2048];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	return draw_text(y, x, width, style, text);
}

void draw_repeated(int y, int x, int count, attr_t style, const char *one)
{
	wchar_t character[] = { L'?', L'\0' };
	cchar_t cell;
	mbstowcs(character, one, 1);
	setcchar(&cell, character, style & ~A_COLOR, PAIR_NUMBER(style), NULL);
	if (count > 0)
		mvhline_set(y, x, &cell, count);
}

void draw_heading(struct box box, attr_t style, const char *title, const char *remark)
{
	draw_repeated(box.top, box.left, box.width, A_DIM, glyph.across);
	int used = *title ? draw_format(box.top, box.left + 1, box.width - 2, style, " %s ", title) : 0;
	int columns = text_columns(remark) + 2;
	if (*remark && used + columns + 3 <= box.width)
		draw_format(box.top, box.left + box.width - columns - 1, columns, A_DIM, " %s ", remark);
}

void draw_selection(int y, int x, int width)
{
	mvchgat(y, x, width, A_REVERSE, 0, NULL);
}

int draw_wrapped(struct box box, int skip, attr_t style, const char *text)
{
	const wchar_t *rest = widen(text);
	int line = 0;
	do {
		int columns, count = fitting(rest, OSMO_MAX(box.width, 2), &columns), gap = count;
		while (rest[count] && gap && rest[gap] != L' ')
			gap--;
		count = gap ? gap : count;
		int y = line++ - skip;
		if (y == box.height - 1 && y >= 0)
			put_cut(box.top + y, box.left, box.width, style, rest);
		else if (y >= 0 && y < box.height)
			put(box.top + y, box.left, style, rest, count);
		rest += count + wcsspn(rest + count, L" ");
	} while (*rest);
	return line;
}

int wrapped_height(int width, const char *text)
{
	return draw_wrapped((struct box){ .width = width }, 0, A_NORMAL, text);
}
