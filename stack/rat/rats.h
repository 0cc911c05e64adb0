/* The descriptors, for the table in rats.c. All others call rat_of(). */
#pragma once

#include "stack/core/rat.h"

extern const struct rat_descriptor geran_descriptor, utran_descriptor, eutran_descriptor;
