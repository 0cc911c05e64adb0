/* S1AP (36.413), as far as mobility management needs it. */
#pragma once

#include "stack/link/backhaul.h"

#define S1AP_PPID 18

extern const struct backhaul s1ap_backhaul;
