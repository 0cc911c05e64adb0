/* The prompt's line on the screen. readline edits it and never touches the terminal. */
#include "console/prompt/line.h"
#include "console/ui/terminal.h"
#include "console/ui/ui.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#include <readline/readline.h>

static struct {
	const char *unread;
	FILE *nowhere;
	char **offers;
	int offer_count, offer_width;
} input = { .unread = "" };

/* readline asks for more than was typed only in modes that would block; Ctrl-G takes it out of them. */
static int next_octet(FILE *stream)
{
	(void)stream;
	return *input.unread ? (uint8_t)*input.unread++ : KEY_CONTROL('G');
}

static int has_unread(void)
{
	return *input.unread != '\0';
}

static void no_display(void)
{
}

static void keep_offers(char **matches, int count, int longest)
{
	input_forget_offers();
	input.offers = talloc_array(NULL, char *, count);
	input.offer_count = count;
	input.offer_width = longest + 2;
	for (int i = 0; i < count; i++) {
		const char *match = matches[i + 1],
			   *slash = rl_filename_completion_desired ? strrchr(match, '/') : NULL;
		input.offers[i] = talloc_strdup(input.offers, slash ? slash + 1 : match);
	}
}

void input_forget_offers(void)
{
	TALLOC_FREE(input.offers);
}

static void entered(const char *line)
{
	if (line)
		ui_execute(line);
}

void input_open(void)
{
	input.nowhere = fopen("/dev/null", "r+e");
	rl_instream = rl_outstream = input.nowhere;
	rl_prep_term_function = NULL;
	rl_deprep_term_function = NULL;
	rl_getc_function = next_octet;
	rl_input_available_hook = has_unread;
	rl_redisplay_function = no_display;
	rl_completion_display_matches_hook = keep_offers;
	line_open(entered);
}

void input_close(void)
{
	line_close();
	input_forget_offers();
	if (input.nowhere)
		fclose(input.nowhere);
}

/* Is this a whole key that readline has bound? The rest of an unknown sequence would end up in the line, a prefix
 * such as Ctrl-X leaves readline in a state that cannot be interrupted safely, and the start of a bracketed paste
 * makes it block until the end. */
static bool is_safe(const char *typed)
{
	if ((uint8_t)typed[0] >= ' ')
		return true;
	int type = ISFUNC;
	rl_command_func_t *function = rl_function_of_keyseq(typed, NULL, &type);
	return function && type != ISKMAP && function != rl_bracketed_paste_begin;
}

void input_type(const char *typed)
{
	if (!is_safe(typed))
		return;
	for (input.unread = typed; *input.unread;)
		rl_callback_read_char();
	input.unread = "";
}

bool input_busy(void)
{
	return RL_ISSTATE(RL_STATE_ISEARCH | RL_STATE_NSEARCH | RL_STATE_MULTIKEY | RL_STATE_NUMERICARG);
}

const char *input_line(void)
{
	return rl_end ? rl_line_buffer : "";
}

bool input_empty(void)
{
	return !rl_end && !input_busy();
}

static void draw_offers(int bottom)
{
	int width = OSMO_MIN(input.offer_width, COLS - 1), columns = OSMO_MAX((COLS - 1) / OSMO_MAX(width, 1), 1);
	int lines = OSMO_MIN((input.offer_count + columns - 1) / columns, bottom - 3), top = bottom - lines;
	if (lines < 1)
		return;
	char more[48] = "";
	if (lines * columns < input.offer_count)
		snprintf(more, sizeof(more), "%d more: type on", input.offer_count - lines * columns);
	draw_heading((struct box){ top - 1, 0, 1, COLS }, A_BOLD, "Completions", more);
	for (int y = top; y < bottom; y++)
		draw_repeated(y, 0, COLS, A_NORMAL, " ");
	for (int i = 0; i < OSMO_MIN(input.offer_count, lines * columns); i++)
		draw_text(top + i % lines, 1 + i / lines * width, width - 1, A_NORMAL, input.offers[i]);
}

void input_draw(int y)
{
	if (input.offers)
		draw_offers(y);
	int x = 1 + draw_text(y, 1, COLS / 2, A_BOLD, rl_display_prompt ? rl_display_prompt : LINE_PROMPT);
	int room = OSMO_MAX(COLS - x - 2, 1);
	/* A long line scrolls, so that the cursor stays in sight. */
	char *before = talloc_strndup(NULL, rl_line_buffer, rl_point);
	int start = OSMO_MAX(rl_point - 4 * room, 0);
	while (before[start] && ((start && (before[start] & 0xc0) == 0x80) || text_columns(before + start) > room))
		start++;
	draw_text(y, x, COLS - x, A_NORMAL, rl_line_buffer + start);
	move(y, x + text_columns(before + start));
	talloc_free(before);
}
