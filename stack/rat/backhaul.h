/* Joins the core network and base stations, in one process or over SCTP. */
#pragma once

#include "stack/link/backhaul.h"

extern const struct backhaul iuh_backhaul, s1ap_backhaul;

/* Where base stations find the SS. */
const char *backhaul_address(const struct config *config);

/* The three ways of struct rat_descriptor. */
struct network *backhaul_open_builtin(void *context, const struct backhaul *backhaul, const struct config *config,
				      struct coverage **coverage);
struct network *backhaul_open(void *context, const struct backhaul *backhaul, const struct config *config,
			      struct error *error);
struct coverage *backhaul_connect(void *context, const struct backhaul *backhaul, const struct config *config,
				  struct error *error);
