/* S1AP (36.413), as far as mobility management needs it. */
#pragma once

#include "stack/codec/per/pdu.h"

#define S1AP_PPID 18

/* As pdu_decode(). Returns the payload protocol that it was read as, since a transport may not tell. */
uint32_t s1ap_decode(uint32_t ppid, struct bytes wire, struct pdu *pdu);
/* As pdu_encode(). */
struct bytes s1ap_encode(struct pdu *pdu, uint8_t out[PDU_MAX_LENGTH], uint32_t *ppid);
