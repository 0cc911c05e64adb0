/* The commands that take a choice of cases, in the words of the command line. */
#pragma once

#include "console/prompt/words.h"
#include "stack/core/reply.h"

struct reply run_cases(const struct words *words);
struct reply list_cases(const struct words *words);
struct reply show_cases(const struct words *words);
