/* The cells of `sscon ue`, which no SS sets. They start as the device file's sections say, and follow the lines that
 * are written to station.control: "N on|off|set [AREA] [KEY=VALUE]...", for the cell with that number. */
#pragma once

#include "stack/core/rat.h"

/* For as long as `coverage` lives. */
bool control_open(struct coverage *coverage, enum rat rat, const struct config *config, struct error *error);
