/* What sscon prints when it has no screen, and the status that it ends with. Every line is made printable. */
#pragma once

#include "stack/core/types.h"

enum exit_status { EXIT_PASS, EXIT_FAIL, EXIT_USAGE, EXIT_INCONC };

/* Prints "sscon: ..." on standard error, and returns EXIT_USAGE. */
enum exit_status complain(const char *format, ...) PRINTF_LIKE(1);
/* A line on standard output. */
void print_safely(const char *format, ...) PRINTF_LIKE(1);
/* A line on standard error. */
void print_progress(const char *format, ...) PRINTF_LIKE(1);

/* 0 if it is no terminal, or does not say. */
int terminal_columns(int fd);
/* Shows a line of ASCII below all that was printed, if standard error is a terminal. It goes with "", and when the
 * functions above print. */
void status_line_set(const char *text);
