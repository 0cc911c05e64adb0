/* For sscon check: keeps the advice on the bench and the troubles of its radio, each once, to print them at the end. */
#pragma once

struct check_advice;

/* A talloc chunk, which listens as long as it lives. */
struct check_advice *check_advice_start(void);
void check_advice_print(const struct check_advice *advice);
