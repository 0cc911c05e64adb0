/* For sscon check: gives the SS one command at a time with no case running, and notes what shows up on the bench. */
#pragma once

#include "stack/core/network.h"

struct watch {
	const char *imsi; /* the SIM's */
	struct event_listener listener;

	struct event *outcome; /* of the last command */
	bool ended;
	uint32_t ticket;     /* 0 while ss_execute() has not yet told it */
	struct error broken; /* empty, or what is wrong with the bench */

	char access[128];	    /* empty, or how the device asked for a channel */
	char message[128];	    /* empty, or its first message */
	struct identity foreign_ue; /* the last IMSI seen that is not the SIM's */
	bool seen;
	usec_t seen_at;
	bool has_late_access; /* one came after that message, */
	usec_t access_lag;    /* by so much */
	enum rat rat;	      /* of the last cell that was set */
};

/* A talloc chunk. */
struct watch *watch_create(const char *imsi);
void watch_forget_device(struct watch *watch);

void watch_command(struct watch *watch, const struct command *command);
/* Runs the loop until either flag is set or a signal stops sscon, for `longest` at most. A flag may be NULL. */
void watch_until(const bool *one, const bool *other, usec_t longest);
bool watch_succeeded(const struct watch *watch);
const char *watch_why_not(const struct watch *watch);
