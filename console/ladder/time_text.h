/* Times as the screen, the plain lines and the reports write them. */
#pragma once

#include "stack/core/types.h"

/* Returned by value, so that a call can stand among the arguments of printf. */
struct time_text {
	char text[32];
};
struct time_text minutes_text(usec_t time); /* 12:00 */
struct time_text tenths_text(usec_t time);  /* 12:00.4 */
/* An estimate, rounded up: "40 s", "12 min", "3 h 05 min". */
struct time_text span_text(usec_t time);
