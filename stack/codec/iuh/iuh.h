/* Iuh: HNBAP (25.469), and RANAP (25.413) inside RUA (25.468). */
#pragma once

#include "stack/codec/per/pdu.h"

#define RUA_PPID 19
#define HNBAP_PPID 20

/* As pdu_decode(). Returns the payload protocol that it was read as, since a transport may not tell. */
uint32_t iuh_decode(uint32_t ppid, struct bytes wire, struct pdu *pdu);
/* As pdu_encode(). */
struct bytes iuh_encode(struct pdu *pdu, uint8_t out[PDU_MAX_LENGTH], uint32_t *ppid);
