/* The manners that make the device start something of its own once it has attached. */
#pragma once

#include "stack/ue/nas/fsm_event.h"

/* ATTACH COMPLETE, if one was due, has been sent. */
void manners_send_short_message(struct ue *ue);
void manners_after_attach(struct ue *ue);
void manners_handle(struct ue *ue, const struct fsm_event *event);
