/* What MM and GMM accept on Iu before integrity protection starts (24.008 4.1.1.1.1). */
#pragma once

#include "stack/ue/nas/message.h"

struct ue;

/* Whether the domain's connection is on Iu and still unprotected. */
bool integrity_lacking(struct ue *ue, enum domain domain);
/* Whether a message may be acted on all the same. */
bool integrity_waived(const struct ue *ue, const struct nas_message *message);
