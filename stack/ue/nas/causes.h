/* What the causes of a reject or of the network's detach do to the SIM and to the choice of PLMN. */
#pragma once

#include "stack/ue/nas/sim.h"

#define NO_CAUSE 0

struct ue;

/* A rejected location update counts as a rejected update. An accept has a cause if it is for packets only. */
enum cause_origin { BY_ATTACH_REJECT, BY_UPDATE_REJECT, BY_SERVICE_REJECT, BY_DETACH, BY_ACCEPT };

/* Does what the cause demands. False if it is none of those that bar the device. `combined` is whether the device is
 * IMSI attached, or was asking to be. */
bool causes_bar(struct ue *ue, enum service service, uint8_t cause, bool combined, enum cause_origin origin);
void causes_authentication_rejected(struct ue *ue);
/* Whether a cause of MM or GMM is "retry upon entry into a new cell". */
bool asks_for_new_cell(uint8_t cause);
/* Whether the cause makes this attempt the last. */
bool causes_end_attempts(struct ue *ue, uint8_t cause);
