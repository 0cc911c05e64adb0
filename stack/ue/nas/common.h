/* What MM, GMM and EMM do alike: identification, authentication and the causes that bar a device. */
#pragma once

#include "stack/ue/nas/sim.h"
#include "stack/ue/nas/timers.h"

#define NO_CAUSE 0

extern const struct identity ue_imeisv;
void common_identify(struct ue *ue, enum service service, const struct nas_message *request);
/* Answers a challenge. The keys, if it was a good one; else NULL. */
const struct auth_vector *common_authenticate(struct ue *ue, enum service service, const struct nas_message *request);
void common_authentication_rejected(struct ue *ue);
void common_forget_challenge(struct ue *ue, enum service service);
/* Forgets the challenge if this message shows that the network has received the RES. */
void common_settle_challenge(struct ue *ue, const struct nas_message *message);
/* Whether a cause of MM or GMM is "retry upon entry into a new cell". */
bool asks_for_new_cell(uint8_t cause);
/* A rejected location update or service request counts as a rejected update. */
enum bar_origin { BY_ATTACH_REJECT, BY_UPDATE_REJECT, BY_DETACH };
/* Does to the SIM what a reject or detach cause demands. False if the cause is none of those that bar the device.
 * `combined` is whether it is IMSI attached, or was asking to be. */
bool common_bar(struct ue *ue, enum service service, uint8_t cause, bool combined, enum bar_origin origin);
/* Whether to answer a page. `due` is whether a correct device would. */
bool common_answers_page(struct ue *ue, enum domain domain, bool due);
