/* screen_svg COLUMNS LINES: turns the output of `tmux capture-pane -e -N -p` into a picture. Lines and blocks are drawn
 * as shapes, so that they join up whatever fonts the reader has. */
#include <locale.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

enum { WIDTH = 9, HEIGHT = 18, MARGIN = 10, DEFAULT = 9 };
#define PAPER "#1b1e24"

struct pen {
	int colour, x, y;
	bool bold, dim, reverse;
};

/* For a cell of WIDTH by HEIGHT, from its top left corner. */
static const struct {
	wchar_t character;
	const char *path;
} shapes[] = {
	{ L'─', "m0 9h9v1h-9z" },
	{ L'│', "m4 0h1v18h-1z" },
	{ L'├', "m4 0h1v9h4v1h-4v8h-1z" },
	{ L'┤', "m4 0h1v18h-1v-8h-4v-1h4z" },
	{ L'┬', "m0 9h9v1h-4v8h-1v-8h-4z" },
	{ L'▶', "m0 5l11 4.5l-11 4.5z" },
	{ L'◀', "m9 5l-11 4.5l11 4.5z" },
	{ L'█', "m0 3h9v12h-9z" },
	{ L'░', "m0 7h9v4h-9z" },
};

static const char *shape_of(wchar_t character)
{
	for (size_t i = 0; i < sizeof(shapes) / sizeof(shapes[0]); i++)
		if (shapes[i].character == character)
			return shapes[i].path;
	return NULL;
}

static const char *colour_of(const struct pen *pen)
{
	static const char *const colours[] = { "#5c6370", "#f07178", "#98c379", "#e5c07b",
					       "#61afef", "#d19aee", "#56c8d8", "#d7dae0" };
	return pen->colour < 8 ? colours[pen->colour] : pen->dim ? "#7d8594" : "#d7dae0";
}

static const wchar_t *read_style(struct pen *pen, const wchar_t *text)
{
	do {
		wchar_t *end;
		long code = wcstol(text + 1, &end, 10);
		text = end;
		pen->bold = code == 1 || (pen->bold && code != 0 && code != 22);
		pen->dim = code == 2 || (pen->dim && code != 0 && code != 22);
		pen->reverse = code == 7 || (pen->reverse && code != 0 && code != 27);
		if (!code || (code >= 30 && code <= 39))
			pen->colour = code ? (int)code - 30 : DEFAULT;
	} while (*text == L';');
	return *text ? text + 1 : text;
}

/* One word, or a run of spaces, or of shapes. */
static const wchar_t *draw_run(struct pen *pen, const wchar_t *text)
{
	int length = 1, x = MARGIN + pen->x * WIDTH, y = MARGIN + pen->y * HEIGHT;
	while (text[length] >= L' ' && (text[length] == L' ') == (*text == L' ') &&
	       !shape_of(text[length]) == !shape_of(*text))
		length++;
	const char *ink = pen->reverse ? PAPER : colour_of(pen);
	if (pen->reverse)
		printf("<path d='M%d %dh%d.5v%dH%dz' fill='%s'/>\n", x, y, length * WIDTH, HEIGHT, x, colour_of(pen));
	if (shape_of(*text)) {
		printf("<path fill='%s' d='", ink);
		for (int i = 0; i < length; i++)
			printf("M%d %d%s", x + i * WIDTH, y, shape_of(text[i]));
		puts("'/>");
	} else if (*text != L' ') {
		printf("<text x='%d' y='%d' textLength='%d' fill='%s'%s>", x, y + 14, length * WIDTH, ink,
		       pen->bold ? " font-weight='bold'" : "");
		for (int i = 0; i < length; i++)
			printf(wcschr(L"<>&", text[i]) ? "&#%d;" : "%lc", (wint_t)text[i]);
		puts("</text>");
	}
	pen->x += length;
	return text + length;
}

int main(int argc, char **argv)
{
	if (argc != 3 || !setlocale(LC_CTYPE, "C.UTF-8"))
		return 2;
	long width = strtol(argv[1], NULL, 10) * WIDTH + 2 * MARGIN,
	     height = strtol(argv[2], NULL, 10) * HEIGHT + 2 * MARGIN;
	printf("<svg xmlns='http://www.w3.org/2000/svg' width='%ld' height='%ld' viewBox='0 0 %ld %ld' font-size='15' "
	       "font-family='DejaVu Sans Mono,Menlo,Consolas,monospace'>\n<title>The sscon console</title>\n"
	       "<rect width='100%%' height='100%%' rx='6' fill='" PAPER "'/>\n",
	       width, height, width, height);
	struct pen pen = { .colour = DEFAULT };
	for (wchar_t line[4096]; fgetws(line, 4096, stdin); pen.x = 0, pen.y++)
		for (const wchar_t *text = line; *text && *text != L'\n';)
			text = text[0] == L'\033' && text[1] ? read_style(&pen, text + 1) : draw_run(&pen, text);
	puts("</svg>");
	return 0;
}
