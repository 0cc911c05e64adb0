/* Answering a challenge, and what follows if the network fails to prove itself. */
#pragma once

#include "stack/ue/nas/fsm_event.h"
#include "stack/ue/nas/sim.h"

struct authentication {
	struct auth_vector last; /* the last answered, for a repeated request (24.008 4.7.7.2) */
	unsigned failures;	 /* in a row */
};

/* The keys, if it was a good challenge; else NULL. */
const struct auth_vector *authentication_answer(struct ue *ue, enum service service, const struct nas_message *request);
void authentication_forget(struct ue *ue, enum service service);
/* Forgets the challenge if this message shows that the network has received the RES. */
void authentication_settle(struct ue *ue, const struct nas_message *message);
/* Stops waiting for a better challenge, and starts again the timers that the first bad one stopped. */
void authentication_stop_waiting(struct ue *ue, enum service service);
void authentication_timeout(struct ue *ue, const struct fsm_event *event);
/* Gives the network up once the third failure in a row has been sent. */
void authentication_review(struct ue *ue);
