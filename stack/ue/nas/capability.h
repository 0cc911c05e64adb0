/* What the device says about itself: classmarks, capabilities and DRX parameters. */
#pragma once

#include "stack/ue/nas/message.h"

struct ue;

struct bytes capability_ue_network(const struct ue *ue);
/* The MS network capability that goes into EMM messages; it may be empty. */
struct bytes capability_ms_network_on_lte(const struct ue *ue);
/* Whether it has GSM, GPRS or UMTS. */
bool capability_before_lte(const struct ue *ue);
/* The DRX parameter of an attach, or the one that a manner changes to. */
struct bytes capability_drx(bool changed);
/* Fills in whichever classmarks and capabilities a message must have. */
void capability_fill(const struct ue *ue, struct nas_message *message);
/* What a device of a later release appends to this message; it may be empty. */
struct bytes capability_later_ies(const struct ue *ue, const struct nas_message *message);
