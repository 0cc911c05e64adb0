/* As much of SM and ESM as registration needs. */
#pragma once

#include "stack/ue/nas/fsm_event.h"

void session_handle(struct ue *ue, const struct fsm_event *event);
void session_request_pdp_context(struct ue *ue);
void session_request_pdn_disconnection(struct ue *ue);
/* Asks for a further bearer or PDP context, and for a change of one. */
void session_request_bearer_changes(struct ue *ue);
void session_add_pdn_request(const struct ue *ue, struct nas_message *attach_request);
/* False if the ATTACH ACCEPT brought no default bearer. */
bool session_add_bearer_accept(struct ue *ue, const struct nas_message *attach_accept,
			       struct nas_message *attach_complete);
