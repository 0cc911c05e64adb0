/* Puts the cells of outside base stations on the air at their levels and takes them off, by their commands or through
 * the operator. */
#pragma once

#include "stack/core/network.h"

/* A talloc child of `core`. That gets each COMMAND_CELL with the area of the bench's cell, and all other commands as
 * they are. It needs an open MMI from its first command on. NULL if the device file has a bad area. */
struct network *cell_switch_open(struct network *core, enum rat rat, const struct config *config, struct error *error);
