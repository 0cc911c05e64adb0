#include "console/prompt/line.h"

#include "console/evidence/state_folder.h"
#include "console/prompt/complete.h"

#include <fcntl.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <readline/history.h>
#include <readline/readline.h>

#define HISTORY_LINES 1000

static void (*on_entered)(const char *line);
static char *history_path;
static struct offers offers;

static char *next_offer(const char *prefix, int count)
{
	static size_t next;
	(void)prefix;
	if (!count)
		next = 0;
	return next < offers.count ? strdup(offers.word[next++]) : NULL;
}

static char **complete_word(const char *prefix, int start, int end)
{
	(void)end;
	void *memory = talloc_new(NULL);
	offers = offers_for(memory, talloc_strndup(memory, rl_line_buffer, start), prefix);
	char **matches = rl_completion_matches(prefix, next_offer);
	rl_attempted_completion_over = !offers.files;
	rl_completion_suppress_append = matches && strchr(matches[0], '=');
	talloc_free(memory);
	return matches;
}

/* Each line goes to the file at once, so that a crash loses none and two consoles keep each other's. */
static void remember(const char *line)
{
	const HIST_ENTRY *last = history_get(history_base + history_length - 1);
	if (!line[strspn(line, " \t")] || (last && !strcmp(last->line, line)))
		return;
	add_history(line);
	if (history_path && append_history(1, history_path))
		write_history(history_path);
}

static void accept_line(char *line)
{
	if (line)
		remember(line);
	on_entered(line);
	free(line);
}

void line_open(void (*entered)(const char *line))
{
	on_entered = entered;
	history_path = state_path(NULL, "history", NULL);
	stifle_history(HISTORY_LINES);
	if (history_path) {
		history_truncate_file(history_path, HISTORY_LINES);
		read_history(history_path);
	}
	using_history();

	rl_readline_name = "sscon";
	rl_catch_signals = rl_catch_sigwinch = rl_change_environment = 0;
	rl_completer_word_break_characters = " \t=";
	rl_attempted_completion_function = complete_word;
	rl_variable_bind("completion-ignore-case", "on");
	rl_variable_bind("show-all-if-ambiguous", "on");
	rl_variable_bind("page-completions", "off");
	rl_variable_bind("enable-bracketed-paste", "off");
	rl_completion_query_items = 0; /* asking would block the loop */
	rl_callback_handler_install(LINE_PROMPT, accept_line);
	/* In the C locale readline would take the octets of a name or a note for editing keys. */
	rl_variable_bind("input-meta", "on");
	rl_variable_bind("convert-meta", "off");
	rl_bind_keyseq_if_unbound("\\e[3~", rl_delete);
}

void line_close(void)
{
	rl_callback_handler_remove();
	rl_clear_history();
	TALLOC_FREE(history_path);
}

void line_clear(void)
{
	rl_callback_sigcleanup();
	/* With readline's own commands, because a recalled line shares its undo list with the history. */
	rl_end_of_history(1, 0);
	rl_delete_text(0, rl_end);
	rl_point = 0;
}

void stream_watch(struct osmo_fd *watch, int fd, unsigned when, int (*ready)(struct osmo_fd *watch, unsigned what))
{
	int flags = fcntl(fd, F_GETFL), own_flags = fcntl(fd, F_GETFD);
	osmo_fd_setup(watch, fd, when, ready, NULL, 0);
	osmo_fd_register(watch);
	/* osmo_fd_register() made it non-blocking, and with it the output and the shell that share the terminal. */
	fcntl(fd, F_SETFL, flags);
	fcntl(fd, F_SETFD, own_flags);
}
