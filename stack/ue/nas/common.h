/* What MM, GMM and EMM do alike: identification, paging and counting attempts. */
#pragma once

#include "stack/ue/nas/sim.h"
#include "stack/ue/nas/timers.h"

extern const struct identity ue_imeisv;
void common_identify(struct ue *ue, enum service service, const struct nas_message *request);
/* Whether to answer a page. `due` is whether a correct device would. */
bool common_answers_page(struct ue *ue, enum domain domain, bool due);
/* Whether to give up after so many failed attempts. */
bool common_was_last_attempt(struct ue *ue, unsigned attempts, unsigned limit);
/* Whether to store a new temporary identity: always, but for a fault. */
bool common_takes_identity(struct ue *ue, enum service service, const struct identity *given);
/* As sim_take_tmsi(), but for that fault. */
bool common_take_tmsi(struct ue *ue, const struct nas_value *identity);
