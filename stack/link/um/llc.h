/* LLC in unacknowledged mode, without ciphering (44.064). */
#pragma once

#include "stack/core/types.h"

#define LLC_SAPI_GMM 1
#define LLC_MAX_INFORMATION 1520
#define LLC_OVERHEAD 6 /* of a UI frame; the others have less */
#define LLC_MAX_FRAME (LLC_MAX_INFORMATION + LLC_OVERHEAD)
#define LLC_SEQUENCE_COUNT 512
#define LLC_DUPLICATE_WINDOW 32 /* a receiver may drop what is this far behind its V(UR) (8.4.2) */

enum llc_kind { LLC_UI, LLC_NULL, LLC_XID, LLC_SABM, LLC_DISC, LLC_DM, LLC_OTHER };
extern const struct value_string llc_kind_names[]; /* "LLC UI" */

struct llc_frame {
	enum llc_kind kind;
	uint8_t sapi;
	bool command;
	bool poll;	   /* P/F */
	uint16_t sequence; /* N(U) */
	struct bytes information;
	uint32_t fcs; /* set when decoding */
};

/* `out` holds the information and LLC_OVERHEAD. Returns the length. */
size_t llc_encode(uint8_t *out, enum direction direction, const struct llc_frame *frame);
/* The information is borrowed from `octets`. */
bool llc_decode(struct llc_frame *frame, enum direction direction, struct bytes octets, struct error *error);
/* The response that a command needs, if any: XID accepts what was proposed, and acknowledged mode is refused. Its
 * information is put in `room`. */
bool llc_response(struct llc_frame *response, const struct llc_frame *frame, uint8_t room[LLC_MAX_INFORMATION]);

/* The XID command with which the network sets the sequence numbers of a mobile to zero (8.5.3.1). */
extern const struct llc_frame llc_reset_command;
bool llc_is_reset(const struct llc_frame *frame);

/* The last UI frames. RLC sends a frame again when its TBF breaks down before the acknowledgement. */
struct llc_history {
	struct {
		uint16_t sequence;
		uint32_t fcs;
		usec_t until;
	} frames[16];
	size_t next;
};
/* Notes the frame. N(U) alone, as in 8.4.2, would also match a new frame from a peer that has started afresh. */
bool llc_is_duplicate(struct llc_history *history, const struct llc_frame *frame);
