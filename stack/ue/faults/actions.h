/* The faults that make the device start something that it has no reason to, or keep what it must delete. */
#pragma once

#include "stack/ue/faults/faults.h"
#include "stack/ue/nas/link.h"

struct gmm_emm_protocol;

void fault_handle(struct ue *ue, const struct fsm_event *event);
void fault_before_send(struct ue *ue, const struct nas_message *message);
void fault_after_send(struct ue *ue, struct uplink *uplink);
/* Comes before the accept of a network detach. True if a fault has answered in its place. */
bool fault_answers_detach(struct ue *ue, const struct gmm_emm_protocol *protocol);
/* The serving cell's area has just been forbidden. */
void fault_area_forbidden(struct ue *ue);
/* Whether to call an allowed cell forbidden, so as to stay on the serving one. */
bool fault_refuses_cell(struct ue *ue);
/* As sim_erase(), except for the items that a fault keeps. */
void fault_erase(struct ue *ue, enum service service, enum update_status status, enum erasure erasure);
