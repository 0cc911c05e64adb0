/* RUA and RANAP between others: the messages that concern a UE's NAS, whoever has sent them. */
#pragma once

#include "stack/codec/per/pdu.h"

/* These fill in `pdu`, and return false if the octets are cut short or malformed. */

/* Its domain, its context and the RANAP message in it, if it has one. */
bool rua_overhear(struct bytes wire, struct pdu *pdu);
/* Adds to what is there. A COMMON ID is a PDU_REGISTER_ACCEPT, as both tie an IMSI to a connection. The direction is
 * set if only one end sends such a message, even for one that is of no other interest. */
bool ranap_overhear(struct bytes wire, struct pdu *pdu);
/* Does it start as RANAP does, and end where it says? SCCP carries other protocols too. */
bool looks_like_ranap(struct bytes wire);
