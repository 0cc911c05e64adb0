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
/* A procedure has ended, or the power goes: a fault may delete an item that must be kept. */
void fault_lose_items(struct ue *ue);
/* As sim_power_off(), except for what a fault keeps or forgets. */
void fault_power_off(struct ue *ue);
/* The list that a cause puts the serving cell on, which should be `due`. */
enum forbidden_list fault_forbidden_list(struct ue *ue, enum forbidden_list due);
/* A cause or an authentication reject has just taken a service away. */
void fault_barred(struct ue *ue);
/* It has been switched off, or its SIM is out. */
void fault_gone_off(struct ue *ue);
/* The machines have been told of the new cell. */
void fault_new_cell(struct ue *ue);
void fault_told_to_attach(struct ue *ue);
/* True if a fault has dealt with a downlink message in the place of the machines. */
bool fault_intercepts(struct ue *ue, const struct nas_message *message);
