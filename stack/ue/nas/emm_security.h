/* The device's side of EPS NAS security. */
#pragma once

#include "stack/ue/nas/link.h"

/* Checks and unwraps what arrived, and passes it on if 24.301 4.4.4.2 allows. */
void emm_security_receive(struct ue *ue, struct bytes wire);
/* `plain` is the encoding of `uplink`. */
void emm_security_send(struct ue *ue, const struct uplink *uplink, struct bytes plain);
void emm_security_send_service_request(struct ue *ue, enum ue_cause cause);
void emm_security_authenticate(struct ue *ue, const struct nas_message *request);
bool emm_security_has_kenb(const struct ue *ue, struct bytes key);
