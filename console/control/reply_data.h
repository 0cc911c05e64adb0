/* The "data" of replies to programs. docs/control.md describes each. */
#pragma once

#include "console/campaign/choice.h"
#include "console/ladder/row.h"
#include "lua/runner.h"

#include <jansson.h>

json_t *data_of_cases(const struct case_list *cases);
json_t *data_of_steps(const struct case_list *cases);
json_t *data_of_verdict(const struct event *verdict);
json_t *data_of_state(void);
json_t *data_of_orders(void);
json_t *data_of_cells(void);
json_t *data_of_faults(void);
/* With the fields, if it is a message. */
json_t *data_of_row(const struct row *row);
