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
