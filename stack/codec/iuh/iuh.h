/* Iuh: HNBAP (25.469), and RANAP (25.413) inside RUA (25.468). */
#pragma once

#include "stack/link/backhaul.h"

#define RUA_PPID 19
#define HNBAP_PPID 20

extern const struct backhaul iuh_backhaul;
