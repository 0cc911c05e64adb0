/* From the access strata to the state machines. */
#pragma once

#include "stack/core/ue_access.h"
#include "stack/ue/nas/fsm_event.h"

extern const struct ue_nas_ops serving_ops;
/* Chooses among the radio accesses that have a cell. */
void serving_select(struct ue *ue);
/* Hands an event to the machine that has `domain` on the serving radio access. */
void serving_dispatch(struct ue *ue, enum domain domain, const struct fsm_event *event);
/* Decodes a message and hands it to its machine, or answers with a status. */
void serving_receive(struct ue *ue, enum domain domain, struct bytes octets);
