/* One end of the main signalling link on an SDCCH: libosmogsm's LAPDm, told one message at a time so that the fate of
 * each is known. */
#pragma once

#include "stack/core/types.h"

#include <osmocom/gsm/lapdm.h>
#include <osmocom/gsm/protocol/gsm_04_08.h>

#define DATALINK_MAX_MESSAGE 251
#define DATALINK_MAX_FIRST_MESSAGE 20 /* what fits into a SABM */
#define SACCH_HEADER 2		      /* of layer 1 */

struct datalink {
	enum { DATALINK_DOWN, DATALINK_UP, DATALINK_RELEASED, DATALINK_FAILED } state;
	enum { DATALINK_FREE, DATALINK_QUEUED, DATALINK_ON_AIR } message; /* the one that was last given to send */
	uint8_t awaited;						  /* the N(R) that acknowledges it */
	bool rejected_frame;
	/* Must neither free the link nor call into it. */
	void (*received)(void *user, struct bytes message);
	void *user;
	struct lapdm_channel lapdm;
};

enum datalink_block { DATALINK_FILL, DATALINK_FRAME, DATALINK_END_OF_MESSAGE };

/* A talloc chunk. */
struct datalink *datalink_open(void *context, enum lapdm_mode mode, void (*received)(void *user, struct bytes message),
			       void *user);
/* With contention resolution, unless the message is empty. */
void datalink_establish(struct datalink *link, struct bytes message);
/* Only while it is up and `message` is DATALINK_FREE, which it is again when this one is acknowledged. */
void datalink_send(struct datalink *link, struct bytes message);
void datalink_release(struct datalink *link);

/* False if it is not a frame that LAPDm allows. */
bool datalink_receive(struct datalink *link, const uint8_t block[GSM_MACBLOCK_LEN]);
/* Before the next block: a frame that has been sent and is still unanswered is repeated in it, or N200 ends the link.
 */
void datalink_expire_t200(struct datalink *link);
enum datalink_block datalink_next_block(struct datalink *link, uint8_t block[GSM_MACBLOCK_LEN]);

/* A UI frame of SAPI 0, which with no message is the fill frame (44.006 5.4.2.3). */
void datalink_write_ui(uint8_t *frame, size_t size, enum direction direction, struct bytes message);
/* Empty for any other frame. */
struct bytes datalink_read_ui(const uint8_t *frame, size_t size);
bool datalink_is_fill(const uint8_t *frame);
bool datalink_is_information(const uint8_t *frame);
/* N(S) of an I frame. */
uint8_t datalink_sequence(const uint8_t *frame);
