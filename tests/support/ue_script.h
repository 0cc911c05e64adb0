/* A dialogue with the reference device as a list of steps, which also shows the faults. A step may end in
 * "| FAULT ...": the script is then run once more with each of these, and must go wrong at that very step.
 *
 *   gsm|umts|lte [KEY=VALUE ...]   a new device, switched off, and cell A in 001-01-1-1 in network operation mode I
 *   cell NAME AREA [nmo=N] [att=1] [t3212=N] [weaker=N], off NAME, in NAME|none (where the device is)
 *   press ACTION, refuses ACTION, choose PLMN
 *   attach [FIELD=VALUE ...]       switch on, ATTACH REQUEST, accept, release
 *   accept [FIELD=VALUE ...]       as network_accepts_attach()
 *   < MESSAGE                      it sends that, or "frame" or "null" on Gb; <15 after so many seconds; <9-20 between
 *   cause signalling|paging        of that message
 *   silent SECONDS, hangs-up SECONDS (it then releases the connection itself), deaf yes|no
 *   > MESSAGE                      and on LTE also plain, forged or unciphered MESSAGE
 *   challenge good|mac|sqn|amf|gsm [cs], protect [cs], secure, release [cs], page ps|cs IDENTITY
 *   repeat N COUNT                 the last COUNT steps, N more times
 *   faulty                         the fault is switched on here, and not from the start */
#pragma once

#include "tests/support/ue_dialogue.h"

struct script {
	const char *name;
	const char *const *steps; /* ends with NULL */
};
#define SCRIPT(name, ...)                                                                                              \
	{                                                                                                              \
		name, (const char *const[])                                                                            \
		{                                                                                                      \
			__VA_ARGS__, NULL                                                                              \
		}                                                                                                      \
	}

/* Each as a cmocka test. Returns the exit status. */
int scripts_run(const struct script *scripts, size_t count);

#define ATTACH "ATTACH_REQUEST "
#define DETACH "DETACH_REQUEST "
#define LU "LOCATION_UPDATING_REQUEST "
#define LU_ACCEPT "LOCATION_UPDATING_ACCEPT "
#define LU_REJECT "LOCATION_UPDATING_REJECT "
#define RAU "ROUTING_AREA_UPDATE_REQUEST "
#define RAU_ACCEPT "ROUTING_AREA_UPDATE_ACCEPT result=combined "
#define RAU_REJECT "ROUTING_AREA_UPDATE_REJECT "
#define TAU "TRACKING_AREA_UPDATE_REQUEST "
#define TAU_ACCEPT "TRACKING_AREA_UPDATE_ACCEPT "
#define TAU_REJECT "TRACKING_AREA_UPDATE_REJECT "
#define SWITCH_OFF "press switch_off", "< " DETACH "power_off=yes", "silent 1"
#define POWER_CYCLE "press remove_power", "press switch_on"
