/* What the device's state machines react to. */
#pragma once

#include "stack/ue/nas/message.h"
#include "stack/ue/nas/timers.h"

struct fsm_event {
	enum {
		ON_REVIEW, /* something has changed: start what is due */
		ON_MESSAGE,
		ON_TIMEOUT,
		ON_PAGE,
		ON_LINK_LOST, /* the connection is gone, or a message could not be delivered */
		ON_SECURED,   /* the radio link has been given the right key */
		ON_NEW_CELL,
		ON_NEW_AREA,
	} kind;
	const struct nas_message *message;
	enum ue_timer_id timer;
	const struct identity *identity;
	bool new_plmn, foreign_plmn; /* with ON_NEW_AREA; a foreign one is not equivalent to the last */
	bool request_lost;	     /* with ON_LINK_LOST: the request of the procedure under way was not delivered */
};

/* One state of a machine. False for what it leaves to the handling that all states share. */
typedef bool state_handler(struct ue *ue, const struct fsm_event *event);

bool is_message(const struct fsm_event *event, enum nas_message_id id);
bool is_timeout(const struct fsm_event *event, enum ue_timer_id timer);
